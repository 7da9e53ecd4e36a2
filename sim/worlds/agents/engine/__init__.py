"""One run of agents, step by step."""
