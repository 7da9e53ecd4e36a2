"""The keys of a scenario that only these worlds have."""
