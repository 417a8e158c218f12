"""Searches snapshots. The full-text index names those that can match, and their texts decide.

Every word of every version is in the base text or among the words that some operation left, and the
index holds the terms of both. So the index needs no copy of any version's text. Notes have an index
of their own.
"""

import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import suppress
from heapq import merge
from itertools import islice
from operator import itemgetter
from typing import Any

import neo4j
import regex

from gve_graph.model.errors import InputError, NotFoundError
from gve_graph.model.metadata import names_in
from gve_graph.model.names import check_text
from gve_graph.model.narrowing import Narrowing
from gve_graph.model.operations import Kind
from gve_graph.model.rows import Rows
from gve_graph.model.words import PART_LETTER, REACH, word_parts
from gve_graph.store.connection import Connection
from gve_graph.store.headings import read_heading
from gve_graph.store.reading import count_snapshots, read_path
from gve_graph.store.schema import Schema
from gve_graph.workers import batches

COLUMNS = (
    *("snapshot", "found_in", "version", "stage", "kind", "hand", "before", "match", "after"),
    *("work", "label", "hand_name"),
)
KINDS = {kind.value: [kind.value] for kind in Kind if kind is not Kind.ANNOTATE} | {
    "add": [Kind.ADD_BEFORE.value, Kind.ADD_AFTER.value],
    "move": [Kind.MOVE_BEFORE.value, Kind.MOVE_AFTER.value],
}

_CONTEXT = 30
_TERMS_ASKED = 4
_SNAPSHOTS_PER_READ = 25
_HEADINGS_PER_READ = 500
_APOSTROPHE = "['’]"
_REMOVED_AND_ADDED = ("removed", "words_before"), ("added", "words_after")
_MOVED = (("moved", "words_before"),)

_Hit = dict[str, Any]


def search(
    connection: Connection,
    schema: Schema,
    text: str,
    narrowing: Narrowing,
    hand: str | None,
    kind: str | None,
    limit: int | None,
) -> Rows:
    """Finds the text.

    With `hand` or `kind` it looks only in revised text, as versions and notes have neither.
    """
    check_text(text + (hand or ""), "the search")
    if not text.strip():
        raise InputError("there is nothing to search for", "a word or a phrase")
    if kind is not None and kind not in KINDS:
        raise InputError(f"there is no kind {kind!r} of revision", f"one of {', '.join(KINDS)}")
    if limit is not None and limit < 1:
        raise InputError(f"the limit is {limit}", "1 or more")
    if narrowing.corpus is not None:
        count_snapshots(connection, narrowing.corpus)
    if not schema.is_set_up:
        return Rows((), COLUMNS)
    searching = _Search(connection, text, narrowing, hand, kind)
    hits: Iterable[_Hit] = searching.hits()
    if hand is None and kind is None:
        hits = merge(hits, searching.hits_in_notes(), key=itemgetter("snapshot"))
    return Rows(islice(hits, limit), COLUMNS)


def with_stage_names(connection: Connection, hits: Rows) -> Rows:
    """Adds the column `stage_name`, in which a stage without a name has its key."""
    names = {}
    for ids in batches({hit["snapshot"] for hit in hits if hit["stage"]}, _HEADINGS_PER_READ):
        for row in connection.rows("read/headings", ids=ids):
            names[row["id"]] = names_in(read_heading(row).all_metadata(), "stage")
    named = (
        hit | {"stage_name": names.get(hit["snapshot"], {}).get(hit["stage"], hit["stage"])}
        for hit in hits
    )
    return Rows(named, [*hits.columns, "stage_name"])


class _Search:
    def __init__(
        self,
        connection: Connection,
        text: str,
        narrowing: Narrowing,
        hand: str | None,
        kind: str | None,
    ) -> None:
        prefix = f"{narrowing.corpus}/" if narrowing.corpus else ""
        self._within = narrowing._asdict() | {"prefix": prefix}
        self._connection = connection
        self._hand = hand
        self._kinds = KINDS[kind] if kind else None
        self._pattern = _pattern(text)
        # A term holds no quotation mark or backslash, so in quotes it is no search syntax.
        self._terms = [term for term in word_parts(text) if len(term) <= REACH]
        self._asked = [f'"{term}"' for term in sorted(self._terms, key=len)[-_TERMS_ASKED:]]

    def hits(self) -> Iterator[_Hit]:
        """Yields each snapshot's hits: first in its versions, then in its revisions."""
        for batch in batches(self._candidates(), _SNAPSHOTS_PER_READ):
            rows = self._connection.rows(
                "read/search_texts",
                candidates=batch,
                versions=self._hand is None and self._kinds is None,
                hand=self._hand,
                kinds=self._kinds,
                context=_CONTEXT + REACH,
            )
            for row in rows:
                with suppress(NotFoundError):  # It was removed while it was read.
                    yield from [*self._in_versions(row), *self._in_revisions(row)]

    def hits_in_notes(self) -> Iterator[_Hit]:
        """By snapshot and number. A phrase may run across a revision in one of the readings."""
        given = self._within | {"terms": " AND ".join(self._asked)}
        for row in self._connection.listed("read/search_notes", "id", "tag", **given):
            texts = filter(None, row["texts"])
            found = (list(self._pattern.finditer(unicodedata.normalize("NFC", t))) for t in texts)
            for match in next(filter(None, found), []):
                yield _hit(match, row, "note", row["tag"], row["stage"])

    def _candidates(self) -> Iterator[dict[str, Any]]:
        name = "read/search" if self._asked else "read/search_all"  # No index has punctuation.
        return map(dict, self._connection.listed(name, "id", terms=self._asked, **self._within))

    def _in_versions(self, row: neo4j.Record) -> Iterator[_Hit]:
        for found_in, tag, stage, length, pieces in row["versions"]:
            if tag is None:  # A writer has deleted the version.
                continue
            text = "".join(filter(None, pieces))
            if len(text) != length:  # A writer got in between.
                text = read_path(self._connection, row["id"], tag)[0]
            for match in self._pattern.finditer(unicodedata.normalize("NFC", text)):
                yield _hit(match, row, found_in, tag, stage)

    def _in_revisions(self, row: neo4j.Record) -> Iterator[_Hit]:
        for tag, stage, operation, surroundings in row["revisions"]:
            if tag is None or "kind" not in operation:  # A writer has deleted it.
                continue
            around = {is_new: sides for is_new, *sides in surroundings}
            for found_in, words in _MOVED if "moved" in operation else _REMOVED_AND_ADDED:
                changed = operation.get(found_in, "")
                sign = "+" if found_in == "added" else "-"
                phrases = [t[1:] for t in operation.get("terms", "").split() if t[0] == sign]
                if match := self._in_side(changed, operation.get(words, ""), " ".join(phrases)):
                    if sides := around.get(found_in == "added"):
                        match = self._in_place(changed, *sides) or match
                    kind, hand = operation["kind"], operation.get("hand")
                    yield _hit(match, row, found_in, tag, stage, kind, hand)

    def _in_place(
        self, changed: str, before: list[str | None], after: list[str | None]
    ) -> regex.Match[str] | None:
        """The match that touches the changed text, as that stands in its version."""
        left, middle, right = (
            unicodedata.normalize("NFC", "".join(filter(None, pieces)))
            for pieces in (before, [changed], after)
        )
        matches = self._pattern.finditer(left + middle + right)
        return next(
            (m for m in matches if len(left) < m.end() and m.start() < len(left + middle)), None
        )

    def _in_side(self, changed: str, words: str, phrases: str) -> regex.Match[str] | None:
        """Matches the changed text, or else the words or phrases that the operation touched."""
        if not set(self._terms).issubset(word_parts(f"{words} {phrases}")):
            return None
        texts = (unicodedata.normalize("NFC", text) for text in (changed, words, phrases))
        return next(filter(None, map(self._pattern.search, texts)), None)


def _pattern(text: str) -> regex.Pattern[str]:
    """The text as whole words, in any case, and with any kind of whitespace or apostrophe."""
    text = unicodedata.normalize("NFC", text).strip()
    literal = r"\s+".join(regex.escape(word) for word in text.split())
    literal = regex.sub(_APOSTROPHE, _APOSTROPHE, literal)
    opening = f"(?<!{PART_LETTER})" if regex.match(PART_LETTER, text[0], regex.V1) else ""
    closing = f"(?!{PART_LETTER})" if regex.match(PART_LETTER, text[-1], regex.V1) else ""
    return regex.compile(f"(?V1)(?i-f:{opening}{literal}{closing})")


def _hit(
    match: regex.Match[str],
    row: neo4j.Record,
    found_in: str,
    tag: str,
    stage: str | None,
    kind: str | None = None,
    hand: str | None = None,
) -> _Hit:
    text, start, end = match.string, match.start(), match.end()
    context = text[max(0, start - _CONTEXT) : start], match[0], text[end : end + _CONTEXT]
    names = dict(zip(row.get("hands") or (), row.get("hand_names") or (), strict=False))
    known = row["id"], found_in, tag, stage, kind, hand
    cited = row["work"], row["label"], names.get(hand, hand)
    return dict(zip(COLUMNS, (*known, *context, *cited), strict=True))
