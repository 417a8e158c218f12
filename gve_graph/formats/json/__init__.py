"""Snapshots, markup and chains as JSON."""
