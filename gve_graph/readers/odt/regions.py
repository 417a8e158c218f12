"""Reads OpenDocument's list of changed regions, to which marks in the text point."""

from collections import defaultdict
from typing import Literal, NamedTuple

from gve_graph.files.xml_parsing import Element
from gve_graph.readers.odt.styles import OFFICE, TEXT
from gve_graph.readers.tracked.draft import Change, Changes, Draft, Piece

_KINDS: dict[object, Literal["insertion", "deletion", "format"]] = {
    TEXT + "insertion": "insertion",
    TEXT + "deletion": "deletion",
    TEXT + "format-change": "format",
}
_XML_ID = "{http://www.w3.org/XML/1998/namespace}id"
_SHORTEST_MOVE = 6


class Region(NamedTuple):
    """Text that was inserted and then deleted has both changes. `removed` holds deleted text."""

    changes: Changes
    formats: Changes
    removed: Element | None


class Regions:
    def __init__(self, body: Element) -> None:
        self.by_id: dict[str, Region] = {}
        self.placed: set[Element] = set()
        """The deletions whose text is in the draft."""
        for element in body.iter(TEXT + "changed-region"):
            changes = [_change(child) for child in element if child.tag in _KINDS]
            region = Region(
                tuple(change for change in changes if change.kind != "format"),
                tuple(change for change in changes if change.kind == "format"),
                element.find(TEXT + "deletion"),
            )
            for key in filter(None, (element.get(TEXT + "id"), element.get(_XML_ID))):
                self.by_id[key] = region

    def finish(self, draft: Draft) -> None:
        for key, (_, _, removed) in self.by_id.items():
            if removed is not None and removed not in self.placed and len(removed) > 1:
                self.placed.add(removed)
                draft.source.warn(f"deletion left out: the text does not say where {key[:40]} was")
        if not any(change.move for region in self.by_id.values() for change in region.changes):
            _recognise_moves(draft.pieces)


def _change(element: Element) -> Change:
    info = element.find(OFFICE + "change-info")
    stated = {} if info is None else {str(e.tag).rpartition("}")[2]: e.text or "" for e in info}
    author = " ".join(stated.get("creator", "").split())
    move = stated.get("move-id", "")
    return Change(_KINDS[element.tag], author, stated.get("date", ""), "", move * (move != "1"))


def _recognise_moves(pieces: list[Piece]) -> None:
    """Finds moves in a file that names none, much as LibreOffice does when it shows them.

    A move is several words that an author deletes once and inserts once on the same day.
    """
    runs: list[tuple[Change, int, list[Piece]]] = []
    for index, piece in enumerate(pieces):
        if len(piece.changes) == 1:
            change = piece.changes[0]
            if runs and runs[-1][0] == change and runs[-1][1] + len(runs[-1][2]) == index:
                runs[-1][2].append(piece)
            else:
                runs.append((change, index, [piece]))
    alike: dict[tuple[str, str, str], list[tuple[Change, int, list[Piece]]]] = defaultdict(list)
    for run in runs:
        text = "".join([piece.text for piece in run[2]]).strip("\n")
        if len(text) >= _SHORTEST_MOVE and " " in text.strip():
            alike[text, run[0].author, run[0].date[:10]].append(run)
    for found in alike.values():
        if len(found) == 2 and found[0][0].kind != found[1][0].kind:
            if found[0][1] + len(found[0][2]) == found[1][1]:
                continue
            for change, _, held in found:
                changes = (change._replace(move=str(found[0][1])),)
                for piece in held:
                    piece.changes = changes
