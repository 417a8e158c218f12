"""Markup as it lies on the characters of a chain, in each version."""
