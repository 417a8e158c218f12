"""The stated limits. docs/files.md lists them for users."""

DEFAULT_MAX_LINKS = 2_000_000
"""Links of one snapshot: between segments, to features, and from operations to segments."""

MAX_NUMBER = 10**15
"""IDs, runs and ranks stay below this, so that Neo4j and JavaScript hold them exactly."""

MAX_FILE_BYTES = 500_000_000
MAX_JSON_DEPTH = 100
