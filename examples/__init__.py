"""The snapshots that `gve demo` loads."""
