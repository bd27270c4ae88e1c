"""All that is on disk or typed: suppliers' profiles, drafts and spreadsheets."""
