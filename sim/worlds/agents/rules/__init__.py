"""Which keys each of these worlds has, and which of their values go together."""
