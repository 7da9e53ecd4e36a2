"""The compiled part of a building's runs. `run.py` is the order of things."""
