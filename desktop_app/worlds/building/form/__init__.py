"""The controls that only a building needs."""
