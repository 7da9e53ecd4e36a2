"""One run of a scenario. Importing this loads no numba; making a Simulation does."""
