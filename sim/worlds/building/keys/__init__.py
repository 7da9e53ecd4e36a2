"""The keys of a scenario that only a building has."""
