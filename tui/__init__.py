"""All that a person sees: the commands, the renderers and the app."""
