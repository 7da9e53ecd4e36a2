"""The numba code. `stepping.py` is the order of a step."""
