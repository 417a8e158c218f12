"""Reading genetic TEI into operations and markup, with no database, beside standoffconverter."""

import importlib
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from lxml import etree

from benchmarks.measuring import Row, compare, seconds
from gve_graph.files.source_file import SourceFile
from gve_graph.readers.tei import read_tei

CORPORA = Path(__file__).parents[2] / "shared" / "corpora"
_NAMESPACES = {"tei": "http://www.tei-c.org/ns/1.0"}

_Files = dict[Path, bytes]


def run() -> Iterator[Row]:
    """Both sides start from bytes in memory, and parse them."""
    files = {path: path.read_bytes() for path in sorted(CORPORA.rglob("*.xml"))}
    if not files:
        print(f"Skipping the import benchmarks: no TEI in {CORPORA}", file=sys.stderr)
        return
    try:
        peer = importlib.import_module("standoffconverter")
    except ImportError as error:
        hint = "pip install standoffconverter"
        print(f"Skipping the import benchmarks: {error}. Try: {hint}", file=sys.stderr)
        return

    def convert(content: bytes) -> object:
        return peer.Standoff(etree.fromstring(content), _NAMESPACES)

    accepted = {path: content for path, content in files.items() if _accepts(convert, content)}
    yield _compare(f"Read {len(accepted)} TEI files / standoffconverter", 2, accepted, convert)
    corpora: dict[str, _Files] = {}
    for path, content in accepted.items():
        corpora.setdefault(path.relative_to(CORPORA).parts[0], {})[path] = content
    for name, own in corpora.items():
        yield _compare(f"  of these, the {len(own)} of {name}", None, own, convert)


def _accepts(convert: Callable[[bytes], object], content: bytes) -> bool:
    """It refuses a file without exactly one `text`, and lxml one that repeats an id."""
    try:
        convert(content)
    except (ValueError, etree.XMLSyntaxError):
        return False
    return True


def _compare(
    measure: str, bound: float | None, files: _Files, convert: Callable[[bytes], object]
) -> Row:
    def ours() -> None:
        for path, content in files.items():
            read_tei(SourceFile(str(path), content))

    def theirs() -> None:
        for content in files.values():
            convert(content)

    return compare(measure, bound, partial(seconds, ours), partial(seconds, theirs))
