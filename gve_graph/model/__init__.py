"""The model says what an edition is. It does no input or output, and imports no other package."""
