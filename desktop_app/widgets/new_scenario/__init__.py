"""File ▸ New: what to make, and a building's questions."""
