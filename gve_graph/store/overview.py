"""Reads what a corpus holds, without reading its texts."""

from collections.abc import Sequence
from typing import NamedTuple

from gve_graph.formats.json.works import entity_of
from gve_graph.model.entities import Entity
from gve_graph.model.works import Work
from gve_graph.store.connection import Connection
from gve_graph.store.headings import stored_place
from gve_graph.store.reading import count_snapshots


class Overview(NamedTuple):
    """Each snapshot's caption and date, each work with its stored parts' IDs and labels."""

    texts: dict[str, tuple[str, str]]
    works: list[tuple[Work, Sequence[tuple[str, str]]]]
    register: list[Entity]
    stages: set[str]


def read_overview(connection: Connection, corpus: str, stages: Sequence[str]) -> Overview:
    """Of the names in `stages`, the result has those that some snapshot has as a stage or tag."""
    count_snapshots(connection, corpus)  # An unknown corpus is an error.
    [row] = connection.rows("read/overview", corpus=corpus, stages=list(stages))
    return Overview(
        {name: (caption, date or "") for name, caption, date in row["texts"] if caption},
        [
            (stored_place(about, 0, "").work, [(name, label) for name, label in parts if name])
            for about, parts in row["works"]
            if about
        ],
        [entity_of(entity) for entity in row["register"] if entity["id"]],
        set(row["stages"]),
    )
