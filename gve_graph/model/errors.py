"""Errors that say where, what and what to try, and keep each of these as data."""

import errno
import unicodedata
from typing import NamedTuple

_EXCERPT_WIDTH = 100


class Location(NamedTuple):
    """A location is a place in a file or in a typed operation.

    Attributes:
        path: The file's path, or a name such as `<operations>` if the input is not a file.
        line: The line, counted from 1, or 0 if it is unknown.
        column: The column, counted from 1, or 0 if it is unknown.
        excerpt: The text of that line, which may be empty.
    """

    path: str
    line: int = 0
    column: int = 0
    excerpt: str = ""

    @classmethod
    def of_offset(cls, path: str, source: str, offset: int) -> "Location":
        start = source.rfind("\n", 0, offset) + 1
        end = source.find("\n", start)
        excerpt = source[start:] if end < 0 else source[start:end]
        return cls(path, source.count("\n", 0, offset) + 1, offset - start + 1, excerpt)

    def __str__(self) -> str:
        return ":".join(str(part) for part in (self.path, self.line, self.column) if part)


def _pointer(place: Location) -> str:
    """The excerpt and a caret under the column, cut to fit a terminal."""
    start = max(0, place.column - 1 - _EXCERPT_WIDTH * 3 // 4)
    before = ("…" if start else "") + printable(place.excerpt[start : place.column - 1])
    after = printable(place.excerpt[place.column - 1 : start + _EXCERPT_WIDTH])
    more = "…" if len(place.excerpt) > start + _EXCERPT_WIDTH else ""
    return f"  {before}{after}{more}\n  {' ' * cell_width(before)}^"


class Notice(NamedTuple):
    """A notice is a warning about something that did not stop the work.

    Attributes:
        problem: What the editor should know.
        location: The place that the warning is about.
    """

    problem: str
    location: Location

    def __str__(self) -> str:
        return f"{self.location}: {self.problem}"


def printable(text: str) -> str:
    """The text with a visible sign for each character that would steer a terminal."""
    if text.isprintable():
        return text
    return "".join(map(_sign, text))


def _sign(character: str) -> str:
    if character == "\n":
        return "↵"
    if character < " ":
        return chr(0x2400 + ord(character))
    return "\ufffd" if unicodedata.category(character) in ("Cc", "Cs") else character


def cell_width(text: str) -> int:
    """Terminal cells that the text takes: none for a combining mark, two for CJK and emoji."""
    return sum(
        2 if unicodedata.east_asian_width(character) in "WF" else 1
        for character in text
        if unicodedata.category(character) not in ("Mn", "Me", "Cf")
    )


def cited(text: str, limit: int = 40) -> str:
    """Formats a user's text for a message: in quotes, on one line, and short."""
    return f'"{printable(text if len(text) <= limit else text[: limit - 1] + "…")}"'


def describe_choices(tags: list[str], stages: list[str]) -> str:
    """A hint that lists the versions that do exist."""

    def listed(names: list[str]) -> str:
        return ", ".join(names if len(names) <= 8 else [*names[:5], "…", *names[-2:]])

    return f"a tag ({listed(tags)})" + (f" or a stage ({listed(stages)})" if stages else "")


class GveError(Exception):
    """This is the base class of all errors that gve-graph raises on purpose.

    Attributes:
        problem: What is wrong.
        hint: What to try, which may be empty.
        location: Where the fault is, or None.
        others: Further faults that the same call found.
    """

    def __init__(self, problem: str, hint: str = "", location: Location | None = None) -> None:
        # All three go to the base class, so that the error survives a process pool.
        super().__init__(problem, hint, location)
        self.problem = problem
        self.hint = hint
        self.location = location
        self.others: list[GveError] = []
        """Further faults that the same call found, such as those of a load's other files."""

    def __str__(self) -> str:
        lines = [f"{self.location}: {self.problem}" if self.location else self.problem]
        if self.location and self.location.excerpt and self.location.column:
            lines.append(_pointer(self.location))
        if self.hint:
            lines.append(f"  Try: {self.hint}")
        return "\n".join(lines)


class InputError(GveError):
    """A file, an operation or an option is faulty. Nothing was changed."""


class LimitError(InputError):
    """The input is larger than a stated limit. Nothing was changed."""


class NotFoundError(GveError):
    """There is no such corpus, snapshot or version."""


class ConflictError(GveError):
    """The name is taken, or the snapshot is not in the state that the change needs."""


class StaleError(ConflictError):
    """Someone else has changed the snapshot since the revision that the change was meant for."""


class BusyError(GveError):
    """Too many queries are running. The same call may succeed later."""


class DatabaseError(GveError):
    """Neo4j cannot be set up, reached or used. The same call may succeed later."""


def is_out_of_memory(error: BaseException) -> bool:
    """Recognises a lack of memory, also where it stops an import, a thread or a system call."""
    if isinstance(error, OSError):
        return error.errno == errno.ENOMEM
    signs = "failed to map segment", "can't start new thread", "paging file is too small"
    is_named = isinstance(error, ImportError | RuntimeError) and any(s in str(error) for s in signs)
    return is_named or isinstance(error, MemoryError)
