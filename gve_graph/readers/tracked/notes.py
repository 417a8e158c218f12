"""Turns the draft of a comment, a footnote or an endnote into a note."""

from itertools import groupby

from gve_graph.formats.notes import Content, End, Start, note_markup
from gve_graph.model.stated_markup import Markup
from gve_graph.readers.tracked.draft import Changes, Draft, Piece, Tag, has
from gve_graph.readers.tracked.ordering import time_of

_REVISIONS = {"insertion": "add", "deletion": "del"}
_INLINE = ("hi", "ref")


def note_of(
    body: Draft, note_type: str, around: Changes = (), author: str = "", date: str = ""
) -> Markup:
    """Changes inside the note are added and struck text, unless the note itself is `around` one."""
    pieces = [piece for piece in body.pieces if piece.text]
    while pieces and not pieces[-1].text.strip():
        pieces.pop()
    pieces = pieces[next((i for i, piece in enumerate(pieces) if piece.text.strip()), 0) :]
    if pieces:
        pieces[0].text = pieces[0].text.lstrip()
        pieces[-1].text = pieces[-1].text.rstrip()
    kinds = [
        kind
        for kind in _REVISIONS
        if not (has(around, kind) and all(has(piece.changes, kind) for piece in pieces))
    ]

    def tags_of(piece: Piece) -> list[Tag]:
        marks = [mark.markup for mark in piece.inside if mark.markup.name in _INLINE]
        revisions: list[Tag] = [(_REVISIONS[k], ()) for k in kinds if has(piece.changes, k)]
        return revisions + [(markup.name, tuple(markup.annotations.items())) for markup in marks]

    content: Content = []
    for tags, run in groupby(pieces, tags_of):
        content += (Start(name, dict(annotations)) for name, annotations in tags)
        content.append("".join(piece.text for piece in run))
        content += (End(name) for name, _ in reversed(tags))
    note = note_markup(content, note_type, author)
    if time := time_of(date):
        note.annotations["when"] = time.isoformat().replace("+00:00", "Z")
    return note
