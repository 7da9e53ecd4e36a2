"""A working building from a handful of answers."""
