"""Pictures of the worlds and of charts."""
