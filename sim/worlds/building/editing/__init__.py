"""The edits that only a building has: of its rooms, its weeks and its imported plan."""
