"""Figures described as data, for the window and for files alike."""
