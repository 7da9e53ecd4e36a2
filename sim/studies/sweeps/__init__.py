"""Studies: a scenario run at many values, kept in a folder, and the laws that they show."""
