"""The methods of `project.notes`, which add, list and remove notes."""

from __future__ import annotations

import builtins
from dataclasses import dataclass

from gve_graph.formats.notes import NOTE, is_note, note_markup, notes_of, text_of, type_and_author
from gve_graph.model import names
from gve_graph.model.errors import InputError, NotFoundError
from gve_graph.model.markup.extents import extents
from gve_graph.model.run.runner import Runner
from gve_graph.model.stated_markup import Markup
from gve_graph.project.access import Subject
from gve_graph.project.markup import Markups, removal_summary
from gve_graph.store.writing import EditResult


@dataclass(frozen=True, slots=True)
class NoteInfo:
    """This record describes one note.

    Attributes:
        number: The note's number, which identifies it among the markup of its snapshot.
        text: What the note says. Text that was struck in it is written `[-so-]`, and text that was
            added to it `{+so+}`.
        type: The kind of note, such as `gloss`, if it has one.
        author: Who wrote the note, if that is known.
        passage: The text that the note is on. It is empty for a note at a point.
    """

    number: int
    text: str
    type: str | None
    author: str | None
    passage: str

    @classmethod
    def of(cls, number: int, note: Markup, passage: str) -> NoteInfo:
        return cls(number, text_of(note), *type_and_author(note), passage)


class Notes(Subject):
    """The methods of `project.notes` add, list and remove notes on passages and at points.

    A note is markup, so it follows its words into every version.
    """

    def list(self, snapshot: str, version: str | None = None) -> builtins.list[NoteInfo]:
        """List notes in text order.

        Args:
            snapshot: The snapshot's ID, as `corpus/name`.
            version: The tag or stage of a version, to list only the notes whose passage or point
                it has, with their passages there. By default all notes are listed, each with its
                passage in the latest version that has that.
        """
        chain = self._access.chain(snapshot)
        if version is None:
            found = [(note, passage) for note, _, passage in notes_of(chain)]
        else:
            chosen = chain.version(version)
            text = chain.text(chosen)
            with_text = chain.marking.covers.members
            found = [
                (e.markup, e.text(text))
                for e in sorted(extents(chain, chosen), key=lambda e: (e.start, e.start < e.end))
                if is_note(e.markup) and (e.start < e.end or not with_text.get(e.markup.number))
            ]
        return [NoteInfo.of(note.number, note, passage) for note, passage in found]

    def add(
        self,
        snapshot: str,
        address: str,
        text: str,
        *,
        type: str | None = None,  # noqa: A002 - as the command's --type
        author: str | None = None,
        version: str | None = None,
        point: bool = False,
    ) -> NoteInfo:
        """Write a note on a passage of one version. It then follows that passage into the others.

        Args:
            snapshot: The snapshot's ID, as `corpus/name`.
            address: The passage, as in an operation, such as `3x7`, or just its words.
            text: What the note says. It is plain text, and loses the white space at its ends.
            type: The kind of note, such as `gloss`.
            author: Who wrote the note.
            version: The tag or stage of the version that the address refers to. The default is the
                latest version.
            point: Whether the note stands at the place before the address, and not on its text.

        Example:
            >>> project.notes.add("demo/pen", "red", "A crayon?", version="v0").passage
            'red'
            >>> [(note.text, note.passage) for note in project.notes.list("demo/pen")]
            [('A crayon?', 'red')]
        """
        names.check_text(f"{text}{type}{author}", "the note")
        if not text.strip():
            raise InputError("the note is empty", "give its text after the address")
        note = note_markup([text.strip()], type and type.strip(), author and author.strip())
        added = Markups(self._access).add(
            snapshot, NOTE, address, annotations=note.annotations, version=version, milestone=point
        )
        return NoteInfo.of(added.number, note, added.text)

    def remove(self, snapshot: str, *numbers: int) -> builtins.list[NoteInfo]:
        """Remove notes from every version, all of them or none.

        Args:
            snapshot: The snapshot's ID, as `corpus/name`.
            *numbers: The notes' numbers, as `list` gives them.

        Returns:
            The notes that were removed.
        """
        hint = f"`gve note list {snapshot}` shows the numbers"
        if not numbers:
            raise InputError("no note's number is given", hint)

        def work(runner: Runner, _: int) -> EditResult[list[NoteInfo]]:
            known = {note.number: (note, passage) for note, _, passage in notes_of(runner.chain)}
            for number in numbers:
                if number not in known:
                    raise NotFoundError(f"{snapshot} has no note {number!r}", hint)
            infos = [NoteInfo.of(number, *known[number]) for number in dict.fromkeys(numbers)]
            runner.marker.remove(numbers)
            return EditResult(infos, removal_summary([(NOTE, info.passage) for info in infos]))

        return self._access.writer().edit(names.snapshot_id(snapshot), "markup", work)
