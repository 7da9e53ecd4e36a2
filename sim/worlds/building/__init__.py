"""A building with real diseases and shared air."""
