"""Results as sentences, Rich renderables and JSON, for the commands and the app alike."""
