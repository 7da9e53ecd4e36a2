"""The compiled core. Every kernel releases the GIL and allocates nothing."""
