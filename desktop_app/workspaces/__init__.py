"""One module for each job that the window does."""
