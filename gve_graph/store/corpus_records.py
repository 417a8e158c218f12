"""Packed records about a corpus, which no query sees: works' revisions, and shelves.

A key is `corpus/work/NAME/REVISION` or `corpus/shelf/TOKEN`. A shelf has the works and the register
of a corpus whose last snapshot went to the trash.
"""

from collections.abc import Iterator
from typing import Any

from gve_graph.store.connection import Transaction, run
from gve_graph.store.recipe_copies import packed, unpacked


def put_record(transaction: Transaction, key: str, value: Any) -> None:
    run(transaction, "write/corpus_records", records=[{"key": key, "content": packed(value)}])


def records(transaction: Transaction, prefix: str, limit: int = 10**6) -> Iterator[tuple[str, Any]]:
    """Yields the keys that start so, from the last in their order, with their values."""
    for key, content in run(transaction, "read/latest_records", prefix=prefix, limit=limit):
        if content is not None:  # Else just removed.
            yield key, unpacked(content)
