"""The Earth by country: a world with a route of infection of its own."""
