"""A measure as a change to a scenario: making, taking and describing it, and keeping it in step."""
