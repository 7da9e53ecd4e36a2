"""The window's part for the facility, the planet and the swarm."""
