"""Runs operations on a chain, and takes them back."""
