"""What a building adds to the Simulate workspace."""
