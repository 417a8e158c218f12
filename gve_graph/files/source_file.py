"""A file that is being read: its bytes, its name in messages, and the warnings about it."""

import os
import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path

from gve_graph.files.decoding import decode
from gve_graph.files.image_files import ImageFile, measure
from gve_graph.files.neighbours import Among
from gve_graph.model.entities import Entity
from gve_graph.model.errors import InputError, LimitError, Location, Notice
from gve_graph.model.images import Image
from gve_graph.model.limits import MAX_FILE_BYTES
from gve_graph.model.source_document import CHOICES
from gve_graph.model.works import Work

_CONTROL = re.compile("[\x00-\x08\x0e-\x1f]")


@dataclass(slots=True)
class SourceFile:
    """A file's bytes. `path` is what messages call it; readers add to `notices`."""

    path: str
    content: bytes
    encoding: str | None = None
    notices: list[Notice] = field(default_factory=list)
    strict: bool = False
    allow_bare_branches: bool = False
    stands_alone: bool = False
    """True for an upload, which must not lead a reader to any file on this machine."""
    choice: str = CHOICES[0]
    """The side of each TEI `choice` that is read as the text."""
    split: bool = False
    """Each `TEI` in a `teiCorpus` is to be a snapshot of its own."""
    max_bytes: int = MAX_FILE_BYTES
    """The most that a source document inside this file may unpack to."""
    name: str = ""
    """The name that the file's snapshot or work gets in its corpus."""
    works: list[Work] = field(default_factory=list)
    """A reader adds the works that the file declares. Their parts have a `file` or a `name`."""
    entities: list[Entity] = field(default_factory=list)
    """A reader adds the entities of a file that gives no snapshot."""
    mentioned_at: dict[str, Location] = field(default_factory=dict)
    """A reader may add where each pointer to an entity first stands, for a warning."""
    image_files: dict[str, ImageFile] = field(default_factory=dict)
    """The files that `offer_image` took, by their hashes. A load that goes ahead keeps them."""
    among: Among | None = None
    """For a page of a folder or an archive, the files among which its image is."""

    @classmethod
    def open_among(cls, among: Among, path: Path, encoding: str | None) -> "SourceFile":
        file = among.neighbours.file(path)
        if isinstance(file, bytes):
            return cls(str(path), file, encoding, stands_alone=True, among=among)
        return replace(cls.open(file, encoding), among=among)

    @classmethod
    def open(cls, path: Path, encoding: str | None = None) -> "SourceFile":
        try:
            with path.open("rb") as file:
                too_large = path.stat().st_size > MAX_FILE_BYTES
                content = (
                    b"" if too_large else file.read() if path.is_file() else _read_pipe(file.read)
                )
        except OSError as error:
            problem = f"the file cannot be read: {error.strerror}"
            raise InputError(problem, "check the path", Location(str(path))) from None
        if too_large or len(content) > MAX_FILE_BYTES:
            problem = f"the file is larger than {MAX_FILE_BYTES // 10**6} MB"
            raise LimitError(problem, "divide it into several files", Location(str(path)))
        return cls(str(path), content, encoding)

    def text(self, *, keep_line_ends: bool = False) -> str:
        text = decode(
            self.content, self.path, self.encoding, self.warn, keep_line_ends=keep_line_ends
        )
        if found := _CONTROL.search(text):
            problem = f"the control character U+{ord(found[0]):04X} is kept as part of the text"
            line = text.count("\n", 0, found.start()) + 1
            self.warn(f"{problem}; if the file is UTF-16, name that with --encoding", line)
        return text

    def filled_text(self, hint: str) -> str:
        """Return the text, and refuse a blank file with a `hint` of what it should hold."""
        text = self.text()
        if not text.strip():
            raise InputError("the file is empty", hint, Location(self.path))
        return text

    def offer_image(self, file: ImageFile | None, name: str, key: str, label: str = "") -> Image:
        """Checks and measures a local image, and offers it to the load. Nothing is stored yet.

        The image `is_missing` if `file` is None, names no file, or is a path while this file is an
        upload. It then has only its `name`, and the reader decides whether to warn.

        Raises:
            InputError: The file is no image, or is past the limits.
        """
        # Unlike Path.is_file, isfile never raises.
        is_usable = isinstance(file, Path) and not self.stands_alone and os.path.isfile(file)  # noqa: PTH113
        if file is None or not (is_usable or isinstance(file, bytes)):
            return Image(key, label, name=name)
        path = name if isinstance(file, bytes) else str(file)
        sha256, width, height, has_more_pages = measure(file, path)
        if has_more_pages:
            self.warn(f"image with several pages: only the first of {name} is shown")
        self.image_files[sha256] = file
        return Image(key, label, width, height, sha256, name=name)

    def warn(self, problem: str, line: int = 0) -> None:
        self.notices.append(Notice(problem, Location(self.path, line)))

    def warn_of_blanks(self, text: str, first_line: int = 1) -> None:
        """Warns of trailing blanks in exact text, where they shift all later IDs."""
        ends = [found for blank in " \t" if (found := f"{text}\n".find(f"{blank}\n")) >= 0]
        if ends:
            line = first_line + text.count("\n", 0, min(ends))
            self.warn("blanks at the end of a line: they are kept as characters of the text", line)
        elif text.endswith("\n\n"):
            line = first_line + text.rstrip("\n").count("\n") + 1
            self.warn("blank lines at the end: they are kept as characters of the text", line)


def _read_pipe(read: Callable[[int], bytes]) -> bytes:
    """Reads a pipe up to the size limit, since a pipe has no size to check beforehand."""
    content = bytearray()
    while len(content) <= MAX_FILE_BYTES and (chunk := read(1 << 20)):
        content += chunk
    return bytes(content)
