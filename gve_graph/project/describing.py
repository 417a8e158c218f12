"""The methods of `Project` that read and change the metadata of snapshots."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from gve_graph.files import PathLike
from gve_graph.model import names
from gve_graph.model.errors import InputError, Location, NotFoundError
from gve_graph.model.metadata import YEAR, changed, in_order, plain_key, year_of
from gve_graph.model.rows import Rows
from gve_graph.project.access import Subject

if TYPE_CHECKING:
    from gve_graph.model.snapshot import Heading

_SNAPSHOTS_AT_ONCE = 500
_ID_COLUMNS = ("id", "snapshot")


class Describing(Subject):
    def metadata(self, snapshot: str, *, own: bool = False) -> dict[str, str | int]:
        """Return a snapshot's title, description and metadata by key, with `year` as a number.

        Args:
            snapshot: The snapshot's ID, as `corpus/name`.
            own: Whether to leave out what the snapshot inherits from its works.
        """
        from gve_graph.store.headings import read_heading
        from gve_graph.store.reading import missing_snapshot

        snapshot_id, connection = names.snapshot_id(snapshot), self._access.connection()
        rows = connection.rows("read/headings", ids=[snapshot_id])
        if not rows:
            raise connection.read(partial(missing_snapshot, snapshot_id=snapshot_id))
        heading, self._access.author.revision = read_heading(rows[0]), rows[0]["revision"]
        return shown(heading.stated() | ({} if own else heading.all_metadata()))

    def set_metadata(
        self, snapshot: str, changes: Mapping[str, str | int | None]
    ) -> dict[str, str | int]:
        """Change some of a snapshot's metadata, as a new revision, and return all of it.

        A date is written as `1816`, `1816-08` or `1816-08-21`, and a range as `1816-08/1817`. Any
        other date is kept as `date_text`, with a warning.

        Args:
            snapshot: The snapshot's ID, as `corpus/name`.
            changes: The new values by key. An empty text or None removes a key. `title` and
                `description` are keys too, and `hand:KEY` and `stage:KEY` give names.

        Example:
            >>> project.set_metadata("demo/pen", {"author": "Ann Lee", "date": "1901-05"})["year"]
            1901
        """
        snapshot_id, given = (
            names.snapshot_id(snapshot),
            checked(changes, self._access.progress.warn),
        )
        self._access.writer().describe({snapshot_id: partial(_changed, given)}, "meta")
        now = self.metadata(snapshot_id)
        for key in (key for key, value in given.items() if not value and key in now):
            self._access.progress.warn(f"{snapshot_id} still inherits its {key} from a work")
        return now

    def metadata_table(self, corpus: str) -> Rows:
        """Return a row for each snapshot with its ID and its own metadata, to edit and load again.

        Args:
            corpus: The name of the corpus.
        """
        from gve_graph.store.headings import read_heading
        from gve_graph.store.reading import list_snapshots
        from gve_graph.workers import batches

        connection = self._access.connection()
        ids = (row["id"] for row in list_snapshots(connection, names.check_name(corpus, "corpus")))
        found = [
            (row["id"], read_heading(row).stated())
            for some in batches(ids, _SNAPSHOTS_AT_ONCE)
            for row in connection.rows("read/headings", ids=some)
        ]
        used = {key: "" for _, own in found for key in own if key not in _ID_COLUMNS}
        keys = list(in_order(dict.fromkeys(("author", "date"), "") | used))
        keys = ["title", *(key for key in keys if key != "title")]
        rows = [{"id": name} | {key: own.get(key) for key in keys} for name, own in sorted(found)]
        return Rows(rows, ["id", *keys])

    def load_metadata(
        self, file: PathLike, *, corpus: str = names.DEFAULT_CORPUS, encoding: str | None = None
    ) -> int:
        """Change the metadata of many snapshots from a CSV or TSV file.

        The column `id` names the snapshots, and each other column is a key. An empty cell changes
        nothing. The whole file is checked before anything is stored.

        Args:
            file: The path of the file.
            corpus: The corpus of the IDs that have no `/`.
            encoding: The code page of a file that is not Unicode, such as `cp1252`.

        Returns:
            The number of snapshots that changed.
        """
        from gve_graph.workers import batches

        rows = _read_table(Path(file), corpus, encoding, self._access.progress.warn)
        present = set(self._access.database().existing([*rows]))
        hint = "`gve list` to see the IDs, or --corpus for names without their corpus"
        if absent := [
            NotFoundError(f"there is no snapshot {name}, so nothing was changed", hint, where)
            for name, (where, _) in rows.items()
            if name not in present
        ]:
            absent[0].others = [*absent[1:]]
            raise absent[0]
        count = done = 0
        for some in batches(rows, _SNAPSHOTS_AT_ONCE):
            changes = {name: partial(_changed, rows[name][1]) for name in some}
            count += self._access.writer().describe(changes, "meta")
            self._access.progress.count("Storing", done := done + len(some), len(rows))
        return count


def shown(stated: Mapping[str, str]) -> dict[str, str | int]:
    """Order metadata for a caller, with the title first and the year after the date."""
    found: dict[str, str | int] = {k: stated[k] for k in ("title", "description") if k in stated}
    for key, value in in_order(stated).items():
        found[key] = value
        if key == "date" and (year := year_of(stated)) is not None:
            found[YEAR] = year
    return found


def checked(changes: Mapping[str, str | int | None], warn: Callable[[str], None]) -> dict[str, str]:
    """Refuse faulty keys and values, and warn once of a faulty date."""
    given = {plain_key(key): "" if value is None else str(value) for key, value in changes.items()}
    changed({}, given, warn)
    return given


def _changed(given: Mapping[str, str], heading: Heading) -> Heading:
    stated = changed(heading.stated(), given, lambda _: None)
    return replace(heading, title="", description="").stating(stated)


def _read_table(
    path: Path, corpus: str, encoding: str | None, warn: Callable[[str], None]
) -> dict[str, tuple[Location, dict[str, str]]]:
    from gve_graph.files.source_file import SourceFile
    from gve_graph.files.spreadsheets import read_records

    hint = "a first row such as id,author,date, and a row of as many cells for each snapshot"
    source = SourceFile.open(path, encoding)
    records = read_records(source.filled_text(hint), source.path)
    head, *records = [each for each in records if "".join(each.cells).strip()] or records
    keys = [cell.strip() for cell in head.cells]
    column = next((n for n, key in enumerate(keys) if key.lower() in _ID_COLUMNS), None)
    twice = [key for n, key in enumerate(keys) if key and key.lower() in map(str.lower, keys[:n])]
    if column is None or twice:
        problem = f"the column {twice[0]} stands twice" if twice else "there is no column id"
        raise InputError(problem, hint, Location(source.path, head.line))
    rows: dict[str, tuple[Location, dict[str, str]]] = {}
    for line, cells in records:
        try:
            filled = {n: cell for n, cell in enumerate(cells) if cell.strip()}
            if column not in filled or any(n >= len(keys) or not keys[n] for n in filled):
                lacking = "a cell in no column" if column in filled else "no ID"
                raise InputError(f"this row has {lacking}", hint)
            name = filled.pop(column).strip()
            name = names.snapshot_id(name if "/" in name else f"{corpus}/{name}")
            if name in rows:
                raise InputError(
                    f"{name} also has the row in line {rows[name][0].line}", "join the two"
                )
            given = {keys[n]: cell for n, cell in filled.items()}
            rows[name] = (
                Location(source.path, line),
                checked(given, partial(source.warn, line=line)),
            )
        except InputError as error:
            raise InputError(error.problem, error.hint, Location(source.path, line)) from None
    for notice in source.notices:
        warn(str(notice))
    return rows
