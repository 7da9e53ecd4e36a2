"""A room's ventilation from the log of a CO₂ meter."""
