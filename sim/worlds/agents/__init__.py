"""Agents in steps: the facility, the planet with the Earth, and the swarm."""
