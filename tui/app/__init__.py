"""All that imports Textual: the app, its main screen and editing state, tabs, flows and dialogs."""
