"""The disease and what acts on it, the same in every world."""
