"""The files of a published site. docs/export.md lists them.

A text's own files come from its chain, in `text_files`, together with its `Entry`. The pages that
list texts are made from the entries alone, so an unchanged text need not be read again.
"""
