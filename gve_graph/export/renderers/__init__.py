"""The third stage: renderers, which make text or XML of a tree."""
