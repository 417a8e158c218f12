"""What the readers of PAGE XML and ALTO share. docs/images.md states the rules.

A reader fills the model in `layout`. `passages` joins its lines into one text, `revisions` makes
operations of the struck and added passages, and `snapshots` adds markup, zones and the image.
`documents` works out which files of a folder or an archive are the pages of one work.
"""
