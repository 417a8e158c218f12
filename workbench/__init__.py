"""The web pages of the workbench, which use only the HTTP API."""
