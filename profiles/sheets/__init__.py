"""Spreadsheets, in and out: file -> Sheet -> blocks of rows -> Items -> planned rows -> file."""
