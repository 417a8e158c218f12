"""The methods of `project.works`, which list, make, describe and read works."""

from __future__ import annotations

import builtins
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from gve_graph.formats.json.works import work_of
from gve_graph.model import names
from gve_graph.model.errors import InputError, NotFoundError, cited
from gve_graph.model.metadata import changed
from gve_graph.model.works import Part, Work, main_place, read_on
from gve_graph.project.access import Access, Subject
from gve_graph.project.describing import checked, shown
from gve_graph.project.results import Revision
from gve_graph.store.headings import read_heading, stored_place
from gve_graph.store.reading import count_snapshots, missing_snapshot, read_path
from gve_graph.store.works import change_work, fetch_work, revisions_of


@dataclass(frozen=True, slots=True)
class WorkInfo:
    """This record lists a work.

    Attributes:
        id: The work's ID, as `corpus/name`.
        title: Its title, or else its name.
        size: The number of its parts that are stored.
        author: Its author, if that is known.
        date: Its date in ISO 8601, if that is known.
    """

    id: str
    title: str
    size: int
    author: str | None
    date: str | None


@dataclass(frozen=True, slots=True)
class PartInfo:
    """This record names one part of a work.

    Attributes:
        snapshot: The snapshot's ID.
        label: What the part is called in this work, such as its folio `5v`. It may be empty.
    """

    snapshot: str
    label: str


@dataclass(frozen=True, slots=True)
class WorkContents:
    """This record describes a work and lists its parts.

    Attributes:
        id: The work's ID, as `corpus/name`.
        title: Its title, or else its name.
        metadata: Its metadata by key, as `project.metadata` gives a snapshot's.
        parts: Its parts that are stored, in their order.
        missing: The IDs of parts that are not stored. Each gets its place when it is.
        revision: Its revision number, which rises with every change.
    """

    id: str
    title: str
    metadata: dict[str, str | int]
    parts: list[PartInfo]
    missing: list[str]
    revision: int


class Works(Subject):
    """The methods of `project.works` list, make, describe and read works.

    A work is snapshots of one corpus in an order. Its ID is `corpus/name`, and its parts inherit
    its metadata. A snapshot may be in several works.
    """

    def list(self, corpus: str | None = None) -> builtins.list[WorkInfo]:
        """List works in the order of their IDs.

        Args:
            corpus: The corpus to list. By default all corpora are listed.
        """
        connection = self._access.connection()
        if corpus is not None:
            count_snapshots(connection, corpus := names.check_name(corpus, "corpus"))
        return [WorkInfo(*row) for row in connection.listed("read/works", "id", corpus=corpus)]

    def show(self, work: str) -> WorkContents:
        """Return a work's title, metadata and parts.

        Args:
            work: The work's ID, as `corpus/name`.
        """
        work_id = names.work_id(work)
        row = self._row(work_id, None)
        about, corpus = stored_place(row["about"], 0, "").work, work_id.partition("/")[0]
        parts = [PartInfo(snapshot, label) for snapshot, label, _ in row["parts"]]
        stored = {part.snapshot for part in parts}
        listed = (f"{corpus}/{name}" for name in row["listed"] if name)
        self._access.author.revision = row["revision"]
        missing = [name for name in listed if name not in stored]
        title = about.title or about.name
        return WorkContents(work_id, title, shown(about.stated()), parts, missing, row["revision"])

    def set(
        self,
        work: str,
        snapshots: Iterable[str],
        *,
        title: str | None = None,
        labels: Mapping[str, str] | None = None,
    ) -> WorkContents:
        """Make a work, or give it other parts or another order. Its metadata stays.

        A missing part keeps its place, after the part that it followed.

        Args:
            work: The work's ID, as `corpus/name`.
            snapshots: The IDs of its parts in order. A bare name is in the work's corpus.
            title: The work's title. By default it stays as it is.
            labels: New labels, by the parts' IDs. Any other part keeps the label that it has here
                or in another work.

        Example:
            >>> made = project.works.set("demo/both", ["pen", "arzdc"], labels={"pen": "1r"})
            >>> made.parts[0]
            PartInfo(snapshot='demo/pen', label='1r')
        """
        work_id = names.work_id(work)
        corpus, _, name = work_id.partition("/")
        given = [snapshots] if isinstance(snapshots, str) else snapshots
        ids = [_part_id(corpus, each) for each in given]
        named = {_part_id(corpus, each): label for each, label in (labels or {}).items()}
        names.check_text("".join([title or "", *named.values()]), "the title or a label")
        _check_parts(ids, named)
        connection = self._access.connection()
        headings = {
            row["id"]: read_heading(row) for row in connection.rows("read/headings", ids=ids)
        }
        for absent in (each for each in ids if each not in headings):
            raise connection.read(partial(missing_snapshot, snapshot_id=absent))

        def change(old: Work | None) -> Work:
            earlier = {part.name: part for part in old.parts} if old else {}
            parts = []
            for each in ids:
                own, place = each.partition("/")[2], main_place(headings[each].places)
                part = earlier.get(own) or Part(own, place.label if place else "")
                parts.append(part._replace(label=named.get(each, part.label).strip()))
            new = old or Work(name)
            stored = self._access.database().existing([f"{corpus}/{n}" for n in earlier])
            parts = _with_missing(parts, new.parts, {each.partition("/")[2] for each in stored})
            return replace(new, title=new.title if title is None else title, parts=tuple(parts))

        self._change(work_id, "set", change)
        return self.show(work_id)

    def set_metadata(self, work: str, changes: Mapping[str, str | int | None]) -> WorkContents:
        """Change some of a work's metadata, which its parts inherit.

        Args:
            work: The work's ID, as `corpus/name`.
            changes: The new values by key, as for `project.set_metadata`.
        """
        work_id, given = names.work_id(work), checked(changes, self._access.progress.warn)

        def change(old: Work | None) -> Work:
            if old is None:
                raise _missing(self._access, work_id)
            stated = changed(old.stated(), given, lambda _: None)
            title, description = stated.pop("title", ""), stated.pop("description", "")
            return replace(old, title=title, description=description, metadata=stated)

        self._change(work_id, "meta", change)
        return self.show(work_id)

    def remove(self, work: str) -> None:
        """Remove a work. Its snapshots stay, and `revert` brings it back.

        Args:
            work: The work's ID, as `corpus/name`.
        """
        work_id = names.work_id(work)

        def change(old: Work | None) -> None:
            if old is None:
                raise _missing(self._access, work_id)

        self._change(work_id, "remove", change)

    def log(self, work: str) -> builtins.list[Revision]:
        """List a work's revisions, newest first. `operations` counts its parts.

        Args:
            work: The work's ID, as `corpus/name`. The work may have been removed.
        """
        found = []
        for entry in self._revisions(names.work_id(work)):
            about = entry.pop("work") or {"title": "", "parts": []}
            size = sum(bool(part[0]) for part in about["parts"])
            found.append(Revision(**entry, summary=about["title"], operations=size))
        return found

    def revert(self, work: str, revision: int | None = None) -> WorkContents:
        """Bring back an earlier state of a work, as a new revision.

        Args:
            work: The work's ID, as `corpus/name`. The work may have been removed.
            revision: A number that `log` gives. The default is the state before the last change.
        """
        work_id = names.work_id(work)
        entries = self._revisions(work_id)
        fitting = [e for e in entries if e["revision"] == revision] if revision else entries[1:]
        earlier = next((entry["work"] for entry in fitting if entry["work"]), None)
        if earlier is None:
            which = f"no revision {revision} with parts" if revision else "no earlier revision"
            raise NotFoundError(f"the work {work_id} has {which}", f"`gve work log {work_id}`")
        self._change(work_id, "revert", lambda _: work_of(earlier))
        return self.show(work_id)

    def text(self, work: str, stage: str | None = None) -> str:
        """Read a work on through its parts. Each part starts on a new line.

        Args:
            work: The work's ID, as `corpus/name`.
            stage: A stage or a tag. A part that lacks it gives its latest version, as all do by
                default.

        Example:
            >>> _ = project.works.set("demo/both", ["pen", "arzdc"])
            >>> project.works.text("demo/both", "v0")
            'a red pen\\nARZDC'
        """
        work_id = names.work_id(work)
        names.check_text(stage or "", "the stage")
        row = self._row(work_id, stage)
        if stage is not None and not any(has for _, _, has in row["parts"]):
            problem = f"no part of {work_id} has a version or stage {cited(stage)}"
            raise NotFoundError(problem, "`gve versions --stages ID` for one of its parts")
        if missing := len(row["listed"]) - len(row["parts"]):
            self._access.progress.warn(
                f"missing part: the text lacks {missing:,} of the {len(row['listed']):,} parts of "
                f"{work_id}, which `gve work show` names"
            )
        connection = self._access.connection()
        return read_on(
            read_path(connection, s, stage if has else None)[0] for s, _, has in row["parts"]
        )

    def captions(self, corpus: str | None = None) -> dict[str, str]:
        """Return what each untitled part is called, by its ID: its work's title and its label.

        Args:
            corpus: The corpus of the works. By default it is all corpora.
        """
        corpus = None if corpus is None else names.check_name(corpus, "corpus")
        rows = self._access.connection().listed("read/captions", "id", "caption", corpus=corpus)
        return {row["id"]: row["caption"] for row in rows}

    def _row(self, work_id: str, version: str | None) -> Any:
        rows = self._access.connection().listed(
            "read/work_parts", "about", id=work_id, version=version
        )
        if not rows:
            raise _missing(self._access, work_id)
        return rows[0]

    def _revisions(self, work_id: str) -> builtins.list[Any]:
        entries = self._access.connection().read(partial(revisions_of, work_id=work_id))
        if not entries:
            raise _missing(self._access, work_id)
        return entries

    def _change(
        self, work_id: str, action: str, change: Callable[[Work | None], Work | None]
    ) -> None:
        author, database = self._access.author, self._access.database()
        database.schema.prepare()
        write = partial(change_work, work_id=work_id, author=author, action=action, change=change)
        work, revision = database.connection.write(write)
        author.reached(revision if work else 0)


def stored_work(access: Access, work_id: str) -> Work:
    """Returns a work with all that it holds, and sets `author.revision` to its revision."""
    work, revision = access.connection().read(partial(fetch_work, work_id=work_id))
    if work is None:
        raise _missing(access, work_id)
    access.author.revision = revision
    return work


def _missing(access: Access, work_id: str) -> NotFoundError:
    from difflib import get_close_matches

    known = [info.id for info in Works(access).list()]
    close = [each for each in known if each.partition("/")[0] == work_id.partition("/")[0]]
    hint = " or ".join(get_close_matches(work_id, close, 3)) or "`gve work list`"
    if access.connection().read(partial(revisions_of, work_id=work_id, limit=1)):
        hint = f"`gve work revert {work_id}`, or `gve trash list` if its corpus was removed"
    return NotFoundError(f"there is no work {work_id}", hint)


def _part_id(corpus: str, given: str) -> str:
    part = names.snapshot_id(given if "/" in given else f"{corpus}/{given}")
    if (other := part.partition("/")[0]) != corpus:
        hint = f"a work's ID that starts with {other}/, since a work stays within its corpus"
        raise InputError(f"{part} is not in the work's corpus {corpus}", hint)
    return part


def _check_parts(ids: list[str], labels: Mapping[str, str]) -> None:
    if not ids:
        raise InputError("the work has no parts", "name its snapshots, or remove the work")
    seen: set[str] = set()
    for each in ids:
        if each in seen:
            raise InputError(f"{each} is named twice", "name each part once")
        seen.add(each)
    for each in labels.keys() - seen:
        raise InputError(f"{each} has a label, but is no part", "name it among the parts too")


def _with_missing(parts: list[Part], earlier: Iterable[Part], stored: set[str]) -> list[Part]:
    """Puts each earlier part that is not stored after the kept part that came before it."""
    kept = {part.name for part in parts}
    after: dict[str | None, list[Part]] = {}
    last = None
    for part in earlier:
        if part.name in kept:
            last = part.name
        elif part.name and part.name not in stored:
            after.setdefault(last, []).append(part)
    following = (each for part in parts for each in (part, *after.get(part.name, ())))
    return [*after.get(None, ()), *following]
