"""One run of a building, to look at."""
