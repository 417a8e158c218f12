"""Names the files of a site. A path depends only on its own name, so citations stay true."""

import hashlib
import re
import unicodedata
from urllib.parse import quote

from gve_graph.files.saving import file_stem

ROOT = "../../"
"""Leads from the folder of a text or a work to the site's root."""

_PLAIN = re.compile(r"[a-z0-9][a-z0-9_-]{0,79}")
_UNSAFE = re.compile(r"[^A-Za-z0-9_-]+")


def slug(name: str) -> str:
    """Returns a file name that needs no escaping, and is this name's alone in any file system."""
    if _PLAIN.fullmatch(name) and file_stem(f"/{name}") == name:
        return name
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    legible = _UNSAFE.sub("-", letters).strip("-_")[:80] or "x"
    return f"{legible}~{hashlib.sha256(name.encode()).hexdigest()[:8]}"


def text_folder(snapshot_id: str) -> str:
    return f"texts/{slug(snapshot_id.partition('/')[2])}/"


def text_path(snapshot_id: str) -> str:
    return text_folder(snapshot_id) + page_name(0)


def work_folder(name: str) -> str:
    return f"works/{slug(name)}/"


def entity_path(entity_id: str) -> str:
    return f"register/entries/{slug(entity_id)}.html"


def image_folder(sha256: str) -> str:
    """Returns the address of an image's tiles, which is a IIIF image service of level 0."""
    return f"images/{sha256[:24]}"


def page_name(index: int) -> str:
    """Names a page of something that is divided into several. The first has the index 0."""
    return f"{index + 1}.html" if index else "index.html"


def line_anchor(version: str, line: int | str) -> str:
    """Returns the fragment that cites a line, which workbench/site/citing.js also reads."""
    return f"{quote(version, safe='')}:{line}"
