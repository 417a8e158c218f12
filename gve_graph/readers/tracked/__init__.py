"""What Word's and LibreOffice's tracked changes have in common. docs/drafts.md states the rules.

The reader of a format writes its text into a `draft`, as pieces under changes. `ordering` puts the
changes in the order of time, `line_feeds` works out when each paragraph's end shows, and `moves`
pairs the two ends of each move. `recording` then makes the operations, and `extents` the markup.
`containers` opens a file, or says what it is instead.
"""
