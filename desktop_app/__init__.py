"""The entry point and everything that is seen."""
