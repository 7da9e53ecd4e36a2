"""Many runs of a building at once. It has no steps: `kernels/run.py` explains the method."""
