"""Keeps each published text's `Entry` beside the record of the site's files."""

import hashlib
import json
import sqlite3
import zlib
from collections.abc import Iterator

from gve_graph.export.site.entry import Entry, Mention, Record, Share, Summary
from gve_graph.formats.json.compact import compact_json

TABLES = """
CREATE TABLE IF NOT EXISTS texts (
  text TEXT PRIMARY KEY, summary TEXT, images TEXT, records_digest TEXT, records BLOB
);
CREATE TABLE IF NOT EXISTS mentions (text TEXT, entity TEXT, mention TEXT);
CREATE INDEX IF NOT EXISTS mentions_by_text ON mentions (text);
CREATE INDEX IF NOT EXISTS mentions_by_entity ON mentions (entity);
CREATE TABLE IF NOT EXISTS substitutions (
  text TEXT, old TEXT, new TEXT, times INTEGER, PRIMARY KEY (text, old, new)
) WITHOUT ROWID;
"""


class SiteEntries:
    def __init__(self, records: sqlite3.Connection) -> None:
        self._records = records

    def put(self, text: str, entry: Entry, images: list[str]) -> None:
        self.remove(text)
        found = compact_json(entry.records).encode()
        packed = hashlib.sha256(found).hexdigest(), zlib.compress(found, 1)
        row = text, compact_json(entry.summary), " ".join(images), *packed
        self._records.execute("INSERT INTO texts VALUES (?, ?, ?, ?, ?)", row)
        mentions = [(text, mention.entity, compact_json(mention)) for mention in entry.mentions]
        self._records.executemany("INSERT INTO mentions VALUES (?, ?, ?)", mentions)
        pairs = [(text, *pair, times) for pair, times in entry.substitutions.items()]
        self._records.executemany("INSERT INTO substitutions VALUES (?, ?, ?, ?)", pairs)

    def remove(self, text: str) -> None:
        for table in ("texts", "mentions", "substitutions"):
            self._records.execute(f"DELETE FROM {table} WHERE text = ?", [text])

    def texts(self) -> dict[str, str]:
        """Return each text's ID, with a hash of what search finds in it."""
        return dict(self._records.execute("SELECT text, records_digest FROM texts ORDER BY text"))

    def images(self) -> dict[str, str]:
        """Return the hash of each local image, with the ID of a text that has it."""
        rows = self._records.execute("SELECT text, images FROM texts WHERE images <> ''")
        return {sha256: text for text, listed in rows for sha256 in listed.split()}

    def summary(self, snapshot_id: str) -> Summary | None:
        query = "SELECT summary FROM texts WHERE text = ?"
        if not (row := self._records.execute(query, [snapshot_id]).fetchone()):
            return None
        summary = Summary(*json.loads(row[0]))
        return summary._replace(shares=[Share(*share) for share in summary.shares])

    def records(self, snapshot_id: str) -> list[Record]:
        rows = self._records.execute("SELECT records FROM texts WHERE text = ?", [snapshot_id])
        return [Record(*one) for (packed,) in rows for one in json.loads(zlib.decompress(packed))]

    def mentions(self, entity_id: str) -> Iterator[tuple[str, Mention]]:
        query = "SELECT text, mention FROM mentions WHERE entity = ? ORDER BY rowid"
        rows = self._records.execute(query, [entity_id])
        return ((text, Mention(*json.loads(mention))) for text, mention in rows)

    def mention_counts(self) -> dict[str, int]:
        query = "SELECT entity, count(*) FROM mentions GROUP BY entity ORDER BY entity"
        return dict(self._records.execute(query))

    def substitutions(self, limit: int) -> list[tuple[str, str, int]]:
        query = """SELECT old, new, sum(times) AS times FROM substitutions
                   GROUP BY old, new ORDER BY times DESC, old, new LIMIT ?"""
        return self._records.execute(query, [limit]).fetchall()
