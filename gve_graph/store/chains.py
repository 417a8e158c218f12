"""Reads whole chains from the graph: their segments, links, versions and features."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from itertools import groupby
from operator import attrgetter, itemgetter
from typing import Any

from gve_graph.formats.json.works import entity_of
from gve_graph.formats.operations.parser import parse_stored
from gve_graph.model.chain.chain import BASE_TAG, Chain, Revised, Step, Version
from gve_graph.model.chain.features import Entry, FeatureHistory
from gve_graph.model.chain.segments import Link, Segment
from gve_graph.model.collector import collector_paused
from gve_graph.model.errors import InputError
from gve_graph.model.spans import join_spans
from gve_graph.store.connection import Connection, RemovedMeanwhileError, Transaction, run
from gve_graph.store.headings import read_heading
from gve_graph.store.markup_delta import restore_markup
from gve_graph.store.reading import damaged, missing_snapshot, read_whole
from gve_graph.store.source_nodes import stored_source

_ADDED, _PASSAGE, _OTHER, _ANCHOR = range(4)
_FIRST = itemgetter(0)
_SINCE = attrgetter("since")


Row = dict[str, Any]
"""A row of `read/chains`: plain data, which another process can assemble."""


def read_chain(connection: Connection, snapshot_id: str) -> tuple[Chain, Row]:
    return read_whole(connection, [snapshot_id], partial(fetch_chain, snapshot_id=snapshot_id))


def fetch_chain(transaction: Transaction, snapshot_id: str) -> tuple[Chain, Row]:
    """Reads one snapshot once. Raises `TornReadError` if a writer got in between."""
    if rows := fetch_rows(transaction, [snapshot_id]):
        return assemble(rows[0]), rows[0]
    if run(transaction, "read/tokens", ids=[snapshot_id]):
        raise damaged(snapshot_id)
    raise missing_snapshot(transaction, snapshot_id)


def read_rows(connection: Connection, ids: Sequence[str]) -> list[Row]:
    """Reads many snapshots.

    It leaves out any that a writer disturbed: use `read_chain` for those.
    """
    with suppress(RemovedMeanwhileError):
        return connection.read(lambda transaction: fetch_rows(transaction, ids))
    return []


@collector_paused()
def fetch_rows(transaction: Transaction, ids: Sequence[str]) -> list[Row]:
    rows = [dict(row) for row in run(transaction, "read/chains", ids=ids)]
    tokens = {row["id"]: row["token"] for row in run(transaction, "read/tokens", ids=ids)}
    return [row for row in rows if row["token"] == tokens.get(row["id"])]


@collector_paused()
def assemble(row: Row) -> Chain:
    try:
        return _assemble(row)
    except (LookupError, TypeError, ValueError, AttributeError, InputError) as error:
        raise damaged(row["id"]) from error


def _assemble(row: Row) -> Chain:
    heading = read_heading(row)
    heading.source = row["source"] and stored_source(row["source"])
    heading.entities = tuple(sorted(map(entity_of, row["entities"]), key=attrgetter("id")))
    chain = Chain(heading)
    segments = chain.segments
    for first, text in row["base"] + row["added"]:
        segments[first] = Segment(first, text, 0, len(text), 0)
    for source, since, until, target in row["links"]:
        links = (chain.start if source is None else segments[source]).links
        links.append(Link(chain.end if target is None else segments[target], since, until))
    for segment in (chain.start, *segments.values()):
        if len(segment.links) > 1:
            segment.links.sort(key=_SINCE)

    versions = row["versions"]
    steps = _steps(chain, versions, row["uses"])
    chain.add_version(Version(BASE_TAG, 0, sum(len(text) for _, text in row["base"]), None))
    for number in sorted(range(len(versions)), key=lambda number: versions[number][0]):
        layer, tag, length, stage, parent, _, _ = versions[number]
        chain.add_version(Revised(tag, layer, length, stage, chain.versions[parent], steps[number]))
        for segment in chain.covering(steps[number].added):
            segment.born = layer

    for since, until, first, number, position, name, value in sorted(row["features"], key=_FIRST):
        history = chain.global_features
        if first is not None:
            holder = segments[first]
            history = holder.features = holder.features or FeatureHistory()
        history.restore(Entry(versions[number][0], position, name, value), since, until)
    list(restore_markup(chain, row["markup_scheme"], row["markup"]))
    _check(chain)
    return chain


def _steps(chain: Chain, versions: list[Any], uses: list[Any]) -> list[Step]:
    steps = [Step(version[5], parse_stored(version[6])) for version in versions]
    for (number, part), rows in groupby(sorted(uses), itemgetter(0, 1)):
        step = steps[number]
        if part == _ANCHOR:
            step.anchor = next(rows)[2]
            continue
        spans = join_spans([(row[3], chain.segments[row[3]].size) for row in rows])
        if part == _ADDED:
            step.added = spans
        elif part == _PASSAGE:
            step.passage = spans
        else:
            step.other = spans
    return steps


def _check(chain: Chain) -> None:
    latest = chain.versions[-1]
    length = 0
    for segment in chain.path(latest):
        length += segment.size or 1
        if length > latest.length:  # Also ends a cycle of links.
            break
    if length != latest.length or latest.layer != len(chain.revised):
        raise ValueError("the latest version is not whole")
