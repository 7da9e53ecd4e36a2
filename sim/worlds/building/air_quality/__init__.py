"""Holding each room against a guideline for its air."""
