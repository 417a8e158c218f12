"""Standoff properties: STIL, XML by recipe, and HTML by a stylesheet."""
