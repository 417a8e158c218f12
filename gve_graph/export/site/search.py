"""Has Pagefind make the index that the search page reads.

Pagefind does not read the site's pages, where revisions cut words apart and every version repeats
the text. It reads a small page for each `Record`.
"""

import subprocess
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

import regex

from gve_graph.export.site.entry import Record
from gve_graph.export.site.frame import File, Frame
from gve_graph.model.errors import GveError
from gve_graph.model.words import UNSPACED

_KINDS = {"text": "Text", "deleted": "Deleted text and variants", "notes": "Notes"}
_UNSPACED = regex.compile(rf"(?V1)(?={UNSPACED})\X")
_NO_LANGUAGE = "zxx"
"""An edition mixes languages and spellings, so no language's rules may shorten its words."""


class Indexed(NamedTuple):
    """A text's records, with its folder and caption, and the values of its filters."""

    folder: str
    caption: str
    works: Sequence[str]
    author: str
    records: Sequence[Record]


def search_files(frame: Frame, texts: Iterable[Indexed]) -> Iterator[File]:
    with tempfile.TemporaryDirectory(prefix="gve-search-") as name:
        folder, has_words = Path(name), False

        def write(text: Indexed, record: Record) -> None:
            passages = [(quote(tag, safe=""), _spaced(words)) for tag, words in record.passages]
            known = {"text": text, "record": record, "kind": _KINDS[record.kind]}
            _, page = frame.page("", "record.html", **known, passages=passages)
            (folder / f"{text.folder}{record.kind}-{record.page}".replace("/", "-")).write_bytes(
                page
            )

        for text in texts:
            for record in text.records:
                write(text, record)
                has_words |= any(any(map(str.isalnum, words)) for _, words in record.passages)
        if not has_words:  # Pagefind makes no empty index, so it gets the home page's title.
            title = Record("text", "index.html", "", [("", f"Contents {frame.title}")])
            write(Indexed("", frame.title, (), "", ()), title)
        _index(folder)
        for file in sorted((folder / "pagefind").rglob("*")):
            is_unused = any(word in file.name for word in ("-ui.", "-highlight."))
            if file.is_file() and not is_unused:
                yield file.relative_to(folder).as_posix(), file.read_bytes()


def _spaced(text: str) -> str:
    """Makes a word of each character of a script without spaces, as site/search-page.js does."""
    return text if text.isascii() else _UNSPACED.sub(r" \g<0> ", text)


def _index(folder: Path) -> None:
    from pagefind_bin import get_executable

    hint = "free some space, or set `search = false` in edition.toml"
    try:
        command = [str(get_executable()), "--site", ".", "--force-language", _NO_LANGUAGE]
        done = subprocess.run(command, cwd=folder, capture_output=True, check=False)
    except OSError as error:
        raise GveError(f"Pagefind cannot be started: {error}", hint) from None
    if done.returncode:
        said = done.stderr.decode(errors="replace").strip()[-300:]
        raise GveError(f"Pagefind could not make the search index: {said}", hint)
