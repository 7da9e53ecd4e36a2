"""Setting up a search, steering it and watching it."""
