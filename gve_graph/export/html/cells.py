"""Writes one version's rows as HTML.

Signs are attributes, so a cell's text is only the author's. The marks inside a cell are written
here and not in a template, since they nest and a book has tens of thousands of them.
"""

from bisect import bisect_left, bisect_right
from itertools import groupby
from typing import NamedTuple

import regex

from gve_graph.collate.table.versions import is_inferred
from gve_graph.export.html.margin_notes import VersionMarks
from gve_graph.export.html.operation_notes import OperationNotes, is_uncertain
from gve_graph.export.revisions import AnnotatedText, RevisedText, move_ends
from gve_graph.export.xml_text import attribute, escape
from gve_graph.model.chain.chain import Revised
from gve_graph.model.operations import WITH_TARGET
from gve_graph.model.words import rest_of_word

COLUMN = "\0"
"""Stands for the column in IDs, so that equal cells compare equal. No escaped text holds it."""

_LINE_FEED = '<span class="line-feed">\n</span>'
_LACUNA = '<span class="lacuna" role="img" aria-label="lacuna"></span>'
_CLOSING = regex.compile(r"(?r)[ \n](?:</\w+>)*")
_IN_TOOLTIP = 4


class TableCell(NamedTuple):
    """A cell's HTML, the version's own `text`, and about how many characters are `shown`.

    `labels` are those of the margin's notes whose signs stand in it.
    """

    html: str
    text: str
    shown: int
    labels: list[int]


def cells_of(
    rows: list[list[RevisedText | AnnotatedText]],
    operations: OperationNotes,
    marks: VersionMarks,
    lacunae: list[int],
) -> list[TableCell]:
    """Writes a cell for each row. `lacunae` has the offsets at which the version has lost text."""
    writer = _Writer(rows, operations, marks, lacunae)
    return [writer.cell(row) for row in rows]


class _Writer:
    def __init__(
        self,
        rows: list[list[RevisedText | AnnotatedText]],
        operations: OperationNotes,
        marks: VersionMarks,
        lacunae: list[int],
    ) -> None:
        self._lacunae = lacunae
        self._marks = marks or None
        self._offset = 0
        self._labels: list[int] = []
        self._operations = operations
        self._noted: set[Revised] = set()
        # The links to notes wait for the end of the word, so as not to split it.
        self._links: list[str] = []
        self._ends = move_ends(rows)
        self._text: list[str] = []
        self._shown = 0

    def cell(self, row: list[RevisedText | AnnotatedText]) -> TableCell:
        self._text, self._shown, self._labels = [], 0, []
        html = _LACUNA * (self._offset in self._lacunae)
        html += self._content(row, None) + self._take_links()
        return TableCell(html, "".join(self._text), self._shown, self._labels)

    def _content(self, parts: list[RevisedText | AnnotatedText], inside: str | None) -> str:
        """Writes the parts as HTML. It recurses only as deep as `revised_lines` nests."""
        runs: list[RevisedText | AnnotatedText] = []
        for notes, group in groupby(
            parts, lambda p: p.annotations if isinstance(p, AnnotatedText) else None
        ):
            if notes is None:
                runs.extend(group)
            elif text := "".join([part.text for part in group if isinstance(part, AnnotatedText)]):
                runs.append(AnnotatedText(text, notes))
        written = []
        for run, following in zip(runs, [*runs[1:], None], strict=False):
            if isinstance(run, RevisedText):
                written.append(self._mark(run, inside))
            else:
                going_on = following.annotations if isinstance(following, AnnotatedText) else ()
                written.append(self._words(run, inside, going_on))
        return "".join(written)

    def _words(
        self, words: AnnotatedText, inside: str | None, going_on: tuple[Revised, ...]
    ) -> str:
        self._shown += len(words.text)
        if inside != "del":
            self._text.append(words.text)
        text, notes, operations = words.text, words.annotations, self._operations
        if self._links and inside != "del" and (gap := rest_of_word(text)) < len(text):
            head, tail = text[:gap], text[gap:]
            html = self._spelled(head, inside) + self._take_links() + self._spelled(tail, inside)
        else:
            html = self._spelled(text, inside)
        if not notes:
            return html
        tooltip = attribute("title", "\n\n".join(map(operations.tooltip, notes[-_IN_TOOLTIP:])))
        if not (notes := tuple(note for note in notes if note not in operations.unmarked)):
            return f"<span{tooltip}>{html}</span>"
        ending = sorted(set(notes).difference(self._noted, going_on), key=lambda note: note.layer)
        self._noted.update(ending)
        self._links += [
            f'<a class="{operations.hands[note].colour}" href="#op-{note.layer}" '
            f'data-note="{note.layer}{operations.sign(note)}" aria-label="note {note.layer}"></a>'
            for note in ending
        ]
        colour = operations.hands[notes[-1]].colour
        html = f'<span class="annotated {colour}"{tooltip}>{html}</span>'
        return html if rest_of_word(text[-1]) else _followed(html, self._take_links())

    def _spelled(self, text: str, inside: str | None) -> str:
        """Writes the text that comes next, with a sign for each lacuna in it or after it."""
        if inside == "del":
            return _escaped(text, inside)
        start, lacunae, done = self._offset, self._lacunae, 0
        written: list[str] = []
        self._offset += len(text)
        for end in lacunae[bisect_right(lacunae, start) : bisect_left(lacunae, self._offset + 1)]:
            written += self._noted_text(text[done : end - start], start + done, inside), _LACUNA
            done = end - start
        return "".join(written) + self._noted_text(text[done:], start + done, inside)

    def _noted_text(self, text: str, offset: int, inside: str | None) -> str:
        """Writes the version's own text, with its languages and the marks of its notes."""
        if self._marks is None:
            return _escaped(text, inside)
        written: list[str] = []
        for words, is_noted, language, before, after in self._marks.stretches(text, offset):
            html = _escaped(words, inside)
            html = f"<span{attribute('lang', language)}>{html}</span>" if language else html
            html = f"<mark>{html}</mark>" if is_noted else html
            written += _note_signs(before), _followed(html, _note_signs(after))
            self._labels += before + after
        return "".join(written)

    def _take_links(self) -> str:
        links, self._links = self._links, []
        return "".join(links)

    def _mark(self, mark: RevisedText, inside: str | None, *, signed: bool = True) -> str:
        version, operations = mark.passage[0], self._operations
        moved = version.step.operation.kind in WITH_TARGET
        if mark.kind == "subst":  # One sign after both sides is enough for a replacement.
            return "".join(
                self._mark(side, inside, signed=moved or side.kind == "add")
                for side in mark.content
                if isinstance(side, RevisedText)
            )
        name = "del" if mark.kind == "del" else "ins"
        if version in operations.unmarked:
            return "" if name == "del" else self._content(mark.content, inside)
        # What other witnesses read in a lacuna, or just before its `□`, was not struck by this one.
        is_lost = self._offset in self._lacunae or self._offset + 1 in self._lacunae
        if is_lost and name == "del" and not moved and is_inferred(version.step.operation):
            return ""
        html = self._content(mark.content, "del" if inside == "del" else name)
        colour, sign = operations.hands[version].colour, operations.sign(version)
        look = colour + " moved" * moved + " uncertain" * is_uncertain(version)
        look += " replaced" * (not signed)
        attributes = f' class="{look}"{attribute("title", operations.tooltip(version))}'
        target, label = f"op-{version.layer}", f"operation {version.layer}"
        if moved:
            end, other = ("from", "to") if name == "del" else ("to", "from")
            move = f"move-{COLUMN}-{version.layer}-{mark.passage[1]}"
            if self._ends[mark.passage, mark.kind] is mark:
                attributes += f' id="{move}-{end}"'
            if (mark.passage, "add" if name == "del" else "del") in self._ends:
                target, label = f"{move}-{other}", f"the other end of move {version.layer}"
            self._shown += 2
            sign = f"{version.layer}{sign}→" if name == "del" else f"→{version.layer}{sign}"
        link = f'<a class="{colour}" href="#{target}" data-sign="{sign}" aria-label="{label}"></a>'
        return _followed(f"<{name}{attributes}>{html}</{name}>", link if sign and signed else "")


def _escaped(text: str, inside: str | None) -> str:
    return escape(text).replace("\n", _LINE_FEED) if inside else escape(text)


def _note_signs(labels: list[int]) -> str:
    return "".join(
        f'<a href="#note-{n}" data-label="{n}" aria-label="margin note {n}"></a>' for n in labels
    )


def _followed(html: str, signs: str) -> str:
    """Adds the signs before closing whitespace, or they would seem to belong to what follows."""
    closing = _CLOSING.match(html) if signs else None
    place = closing.start() if closing else len(html)
    return html[:place] + signs + html[place:]
