"""Pages that print well: one file, with no script and nothing to load. Start at `page`."""
