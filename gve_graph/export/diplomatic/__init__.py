"""The sheet as a picture."""
