"""The HTTP API. Its routes call a `Project`, and have no logic of their own."""
