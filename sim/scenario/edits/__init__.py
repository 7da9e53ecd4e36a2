"""Edits as users mean them."""
