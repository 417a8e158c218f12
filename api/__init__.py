"""The HTTP API and the workbench: routes over a Project, with no logic of their own."""
