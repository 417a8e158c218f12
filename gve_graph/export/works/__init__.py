"""Exports a whole work. A pipeline's `[work]` names its writer, and `files` is the default."""
