"""The table of rooms, and whether their air is good enough."""
