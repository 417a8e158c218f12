"""The method of `Project` that lists works and snapshots as a library's catalogue does."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from gve_graph.model import names
from gve_graph.model.errors import InputError, cited
from gve_graph.project.access import Subject

ORDERS = ("title", "author", "date", "newest", "revision")


@dataclass(frozen=True, slots=True)
class CatalogueEntry:
    """This record lists a work or a snapshot.

    Attributes:
        kind: Either `work` or `snapshot`.
        id: Its ID, as `corpus/name`.
        caption: What it is called: its title, or its work and label, or else its name.
        title: Its own title. A snapshot's may be empty.
        author: Its author, if that is known.
        date: Its date in ISO 8601, if that is known.
        operations: Its number of operations. A work has that of its parts, if they were summed.
        parts: The number of a work's parts that are stored.
        work: The ID of the work by which a snapshot is cited.
        label: The snapshot's label in that work.
    """

    kind: str
    id: str
    caption: str
    title: str
    author: str | None
    date: str | None
    operations: int | None
    parts: int | None
    work: str | None
    label: str | None


class Cataloguing(Subject):
    def catalogue(
        self,
        corpora: Sequence[str] | None = None,
        *,
        order: str = "title",
        words: str = "",
        work: str | None = None,
        author: str | None = None,
        from_year: int | None = None,
        to_year: int | None = None,
        min_operations: int = 0,
        sums: bool = False,
        offset: int = 0,
        limit: int = 100,
    ) -> list[CatalogueEntry]:
        """Return one page of the works, and of the snapshots that are in no work.

        Without a filter, the time does not grow with the number of snapshots. A filter also finds
        the parts of works: by author and years, those whose works do not fit themselves.

        Args:
            corpora: The corpora to list. By default all are listed.
            order: One of `title`, `author`, `date`, `newest` and `revision`, which puts the most
                operations first. What lacks an author or a date comes last.
            words: Words that must each be part of the ID, the caption or the author.
            work: The ID of a work, to list only its parts.
            author: A text that the author's name must contain, in any case.
            from_year: The earliest year.
            to_year: The latest year.
            min_operations: The least number of operations.
            sums: Whether to add up the operations of each work, which visits its parts. A filter
                and the order `revision` always do.
            offset: The number of entries to skip.
            limit: The largest number of entries to return.

        Example:
            >>> project.catalogue(["demo"], words="dusk")[0].caption
            'The harbour at dusk'
        """
        if order not in ORDERS:
            raise InputError(f"there is no order {cited(order)}", f"one of {', '.join(ORDERS)}")
        if offset < 0 or limit < 0:
            raise InputError("the offset or the limit is negative", "numbers from 0 on")
        names.check_text(f"{words}{author}", "the search")
        listed = [corpora] if isinstance(corpora, str) else corpora
        listed = listed and [names.check_name(corpus, "corpus") for corpus in listed]
        filters = {
            "words": " ".join(words.split()),
            "work": names.work_id(work) if work else None,
            "author": (author or "").strip() or None,
            "from_year": from_year,
            "to_year": to_year,
        }
        is_filtered = min_operations > 0 or any(v not in (None, "") for v in filters.values())
        rows = self._access.connection().listed(
            "read/catalogue_filtered" if is_filtered else "read/catalogue",
            *("id", "caption"),
            **filters,
            min_operations=min_operations,
            corpora=listed,
            order=order,
            sums=sums,
            offset=offset,
            limit=limit,
        )
        return [CatalogueEntry(*row) for row in rows]
