"""A building's values that do not go together, or do not do what they seem to."""
