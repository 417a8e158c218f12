"""Infers the main hand of a file with no header from the document that includes the file."""

import os
from functools import lru_cache
from pathlib import Path
from urllib.parse import unquote

from gve_graph.files.source_file import SourceFile
from gve_graph.files.xml_parsing import parse
from gve_graph.model.errors import InputError
from gve_graph.readers.tei.document import TeiFile
from gve_graph.readers.tei.header import main_hand
from gve_graph.readers.tei.includes import is_local
from gve_graph.readers.tei.vocabulary import INCLUDE, has_revisions

_HEAD_BYTES = 16_384


def inferred_hand(document: TeiFile, source: SourceFile) -> str | None:
    """Looks in the file's folder and in the one above. Documents that disagree give no hand."""
    if document.root.find("{*}teiHeader") is not None or not has_revisions(document.root):
        return None
    try:
        if not is_local(source):
            return None
        own = Path(source.path).resolve()
        claims = {
            hand: path.name
            for folder in (own.parent.parent, own.parent)
            for path in _including_files(folder)
            for hand, parts in [_declared(path, path.stat().st_mtime_ns, source.encoding)]
            if hand and own in parts
        }
    except (OSError, RuntimeError, ValueError):
        return None
    if len(claims) != 1:
        return None
    [(hand, name)] = claims.items()
    source.warn(f"main hand inferred: {hand} is that of {name}, which includes this file")
    return hand


def _including_files(folder: Path) -> list[Path]:
    return _scan(folder, folder.stat().st_mtime_ns) if os.access(folder, os.R_OK) else []


@lru_cache(maxsize=64)
def _scan(folder: Path, _changed: int) -> list[Path]:
    """Lists the files that may include others, once for all the pages of a folder."""
    files = [path for path in sorted(folder.iterdir()) if path.suffix.lower() == ".xml"]
    return [path for path in files if _may_include(path)]


def _may_include(path: Path) -> bool:
    """Without its zero bytes, UTF-16 spells these names as every other encoding does."""
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            has_header = b"teiHeader" in file.read(_HEAD_BYTES).replace(b"\0", b"")
        return has_header and b"XInclude" in SourceFile.open(path).content.replace(b"\0", b"")
    except (OSError, InputError):
        return False


@lru_cache(maxsize=4096)
def _declared(path: Path, _changed: int, encoding: str | None) -> tuple[str | None, set[Path]]:
    """Returns the main hand of a document, and the files that it includes."""
    try:
        root = parse(SourceFile.open(path, encoding))
    except InputError:
        return None, set()
    names = [unquote(include.get("href", "")) for include in root.iter(INCLUDE)]
    return main_hand(root), {Path(os.path.normpath(path.parent / name)) for name in names}
