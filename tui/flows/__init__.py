"""Tasks that take a dialog or several. `tui.actions` gives each its key and label."""
