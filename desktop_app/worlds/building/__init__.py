"""The window's part for a building."""
