"""Collects the errors and warnings about a file, under the numbers of TAGML's rules."""

from collections import Counter
from typing import NamedTuple

from gve_graph.model.errors import InputError, LimitError, Location, Notice

BARE_BRANCH = 16
LAST_TOLERATED = 23
_SHOWN = 20

_HINTS = {
    1: "in text, write [ < and \\ as \\[ \\< and \\\\, and inside a variation | as \\|",
    2: "a name, as in [line>text<line]",
    3: "add its end tag",
    4: "check its name, its layers and any ? against the start tag",
    5: "close the inner markup first, or put the two in different layers",
    6: "one of them, or a list, as in type=['cat','feline']",
    7: "values of one type, or an object, as in {month='March' day=12}",
    8: "declare it at the top, as in [!ns p http://example.org/poetry]",
    9: "another name for one of them",
    10: "resume it, as in [+q>, or end it, as in <q]",
    11: "suspend it first, as in <-q]",
    12: "remove the two tags",
    13: "put this markup in another layer",
    14: "list all of its layers, or none",
    15: "end and start markup in the same branch, or outside the variation",
    16: "markup around each branch, as in <|[del>a<del]|[add>b<add]|>, or --allow-bare-branches",
    17: "one pair of tags around everything",
    18: "a + at its first use, as in [line|+A>",
    19: "one markup around all of the layer, and a + only there",
    20: "put the two in different layers",
    21: "list the layers on the end tag",
    22: "put one of the two in a layer",
    23: "the layers first, as in [l|A n=1>",
}


class BrokenRule(NamedTuple):
    rule: int
    at: int
    problem: str


class Faults:
    """Gathers errors, so that one run shows several, and up to 20 warnings for each rule."""

    def __init__(self, source: str, path: str, *, strict: bool, bare_branches: bool) -> None:
        self.errors: list[BrokenRule] = []
        self.counts: Counter[int] = Counter()
        self._source = source
        self._path = path
        self._warnings: list[BrokenRule] = []
        self._refused = set(range(1, (LAST_TOLERATED if strict else BARE_BRANCH) + 1))
        self._refused -= {BARE_BRANCH} if bare_branches else set()

    def add(self, rule: int, at: int, problem: str) -> None:
        if rule in self._refused:
            self.errors.append(BrokenRule(rule, at, problem))
            if len(self.errors) >= _SHOWN:
                self.check()
        else:
            self.counts[rule] += 1
            if self.counts[rule] <= _SHOWN:
                self._warnings.append(BrokenRule(rule, at, problem))

    def fatal(self, rule: int, at: int, problem: str, hint: str = "") -> InputError:
        """Return the error to raise where reading cannot go on."""
        return self._first_of(
            [*map(self._error, self.errors), self._error(BrokenRule(rule, at, problem), hint)]
        )

    def too_much(self, at: int, problem: str, hint: str) -> LimitError:
        return LimitError(problem, hint, self.location(at))

    def check(self) -> None:
        """Raise the first error, if there is any, with the rest as its `others`."""
        if self.errors:
            raise self._first_of([self._error(fault) for fault in self.errors])

    def notices(self) -> list[Notice]:
        notices = [
            Notice(f"rule {rule}: {problem}", self.location(at))
            for rule, at, problem in sorted(self._warnings, key=lambda fault: fault.at)
        ]
        return notices + [
            Notice(f"rule {rule}: and {count - _SHOWN:,} more like these", Location(self._path))
            for rule, count in sorted(self.counts.items())
            if count > _SHOWN
        ]

    def location(self, at: int) -> Location:
        return Location.of_offset(self._path, self._source, at)

    def _error(self, fault: BrokenRule, hint: str = "") -> InputError:
        rule, at, problem = fault
        return InputError(f"rule {rule}: {problem}", hint or _HINTS[rule], self.location(at))

    @staticmethod
    def _first_of(errors: list[InputError]) -> InputError:
        errors[0].others = [*errors[1:]]
        return errors[0]
