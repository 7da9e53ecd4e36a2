"""Ranking a building's measures, and finding the best set for a budget."""
