"""What the views of all worlds share."""
