"""The stated limits. docs/files.md lists them for users."""

DEFAULT_MAX_LINKS = 2_000_000
"""Links of one snapshot: between segments, to features, and from operations to segments."""

MAX_NUMBER = 10**15
"""IDs, runs and ranks stay below this, so that Neo4j and JavaScript hold them exactly."""

MAX_FILE_BYTES = 500_000_000
MAX_JSON_DEPTH = 100

MAX_ALIGNED_WORDS = 3_000_000
"""The words of all the versions in one alignment table: 250 witnesses of a long chapter."""

MAX_EXPORT_CHARACTERS = 200_000_000
MAX_EXPORT_SEGMENTS = 5_000_000
"""What the chosen versions of one export may add up to, if they are more than two."""

MAX_IMAGE_BYTES = 1_000_000_000
MAX_IMAGE_PIXELS = 250_000_000
