"""Where agents are and how they move: a module for each world, and their parts."""
