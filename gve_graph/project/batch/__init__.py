"""Exports of a whole corpus, to a folder or as a job in the background."""
