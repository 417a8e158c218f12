"""Narrows a search or a library query to a work, an author and years."""

from typing import NamedTuple

from gve_graph.model import names
from gve_graph.model.errors import InputError

_FURTHEST_YEAR = 10**15


class Narrowing(NamedTuple):
    """The parameters of these names, as every statement about a corpus takes them."""

    corpus: str | None = None
    work: str | None = None
    author: str | None = None
    from_year: int | None = None
    to_year: int | None = None

    def checked(self) -> "Narrowing":
        """Gives the work its full ID, and takes the corpus from that."""
        corpus = None if self.corpus is None else names.check_name(self.corpus, "corpus")
        work = None if self.work is None else work_in(corpus, self.work)
        own = work.partition("/")[0] if work else corpus
        if corpus not in (None, own):
            raise InputError(f"the work {work} is not in the corpus {corpus}", "the work alone")
        names.check_text(self.author or "", "the author")
        first, last = self.from_year, self.to_year
        for year in (first, last):
            if year is not None and not (isinstance(year, int) and abs(year) < _FURTHEST_YEAR):
                raise InputError(f"{year!r} is no year", "a whole number such as 1816")
        if first is not None and last is not None and first > last:
            raise InputError(f"the years run backwards, from {first} to {last}", "exchange them")
        return Narrowing(own, work, (self.author or "").strip() or None, first, last)


def work_in(corpus: str | None, work: str) -> str:
    """Returns a work's full ID. A bare name is in `corpus`, or else in the default corpus."""
    return names.work_id(work if "/" in work or corpus is None else f"{corpus}/{work}")
