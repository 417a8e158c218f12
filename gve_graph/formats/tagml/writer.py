"""Writes a document as TAGML text."""

from typing import NamedTuple

from gve_graph.formats.tagml.document import (
    BLANKS,
    FORK,
    JOIN,
    KEEP_SPACE,
    SEPARATOR,
    SIGN,
    WRITTEN_SIGNS,
    Document,
    Mark,
)
from gve_graph.formats.tagml.spelling import Speller, comment, escaped
from gve_graph.formats.tagml.tag_order import Event, TagOrder, is_comment

_CHANGES_SHOWN = 10


class Written(NamedTuple):
    """TAGML text, with its marks in the order in which they start there."""

    text: str
    marks: list[Mark]
    warnings: list[str]


def write(document: Document) -> Written:
    """Write TAGML that reads back as the same text. No line feed is added: it would be text."""
    return _Writer(document).write()


class _Writer:
    def __init__(self, document: Document) -> None:
        self._document = document
        self._speller = Speller(document.namespaces)
        self._order = TagOrder(document, self._speller)
        self._declared: set[str] = set()
        self._marks: list[Mark] = []

    def write(self) -> Written:
        text, tags = self._document.text, self._order.tags
        signs = (offset for found in SIGN.finditer(text) for offset in found.span())
        offsets = sorted({0, len(text), *tags, *signs})
        pieces: list[str] = []
        depth, begun = 0, False
        for start, end in zip(offsets, [*offsets[1:], len(text)], strict=True):
            pieces += map(self._tag, tags.get(start, ()))
            run = text[start:end]
            if run in WRITTEN_SIGNS:
                depth += (run == FORK) - (run == JOIN)
                pieces.append(WRITTEN_SIGNS[run])
            elif run:
                if not begun and not (pieces and run.strip(BLANKS)):
                    pieces.append(KEEP_SPACE)
                elif run[0] == ">" and pieces[-1] == "|":
                    pieces.append(SEPARATOR)
                begun = True
                pieces.append(escaped(run, in_branch=depth > 0))
        lines = [*self._speller.directives(self._document.schemas), "".join(pieces)]
        changes = list(self._speller.changes)
        if len(changes) > _CHANGES_SHOWN:
            changes[_CHANGES_SHOWN:] = [f"and {len(changes) - _CHANGES_SHOWN:,} more such changes"]
        return Written("\n".join(lines), self._marks, changes)

    def _tag(self, event: Event) -> str:
        kind, spelled = event
        mark, layers = spelled.mark, spelled.layers
        name = f"{spelled.name}~{spelled.suffix}" if spelled.suffix else spelled.name
        if kind in ("start", "alone"):
            self._marks.append(mark)
            layers = [self._declaring(layer) for layer in layers]
        if is_comment(mark):
            return comment(mark.annotations["text"])
        name += f"|{','.join(layers)}" if layers else ""
        if kind in ("suspend", "resume"):
            return f"<-{name}]" if kind == "suspend" else f"[+{name}>"
        name = "?" * mark.optional + name
        if kind == "end":
            return f"<{name}]"
        if mark.annotations:
            name += f" {self._speller.annotations(mark.annotations)}"
        return f"[{name}]" if kind == "alone" else f"[{name}>"

    def _declaring(self, layer: str) -> str:
        if layer in self._declared:
            return layer
        parent = self._order.layers[layer] or ""
        self._declared.update((layer, parent))
        return f"{parent}+{layer}"
