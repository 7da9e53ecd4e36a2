"""The charts of one ensemble, or of several side by side."""
