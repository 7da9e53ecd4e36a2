"""A building from above, and the tools that change it."""
