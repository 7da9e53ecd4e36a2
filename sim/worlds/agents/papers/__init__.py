"""Replicating the two papers."""
