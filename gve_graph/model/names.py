"""Names of corpora and snapshots. A snapshot's ID is `corpus/name`."""

import re
import unicodedata

from gve_graph.model.errors import InputError, cited

DEFAULT_CORPUS = "default"
MAX_NAME = 200

_FORBIDDEN = re.compile("[/\x00-\x1f\x7f-\x9f\ud800-\udfff]")
_HALF_CHARACTER = re.compile("[\ud800-\udfff]")


def check_name(name: str, what: str) -> str:
    """Refuses an invalid name, and composes its accents, which file systems spell differently."""
    if not name.strip() or len(name) > MAX_NAME or _FORBIDDEN.search(name):
        hint = f"1 to {MAX_NAME} characters, without / or control characters"
        raise InputError(f"{cited(name)} cannot be the name of a {what}", hint)
    return unicodedata.normalize("NFC", name)


def check_text(text: str, what: str) -> None:
    """Refuses surrogates, which a terminal in another encoding can pass on in place of text."""
    if found := _HALF_CHARACTER.search(text):
        problem = f"{what} has U+{ord(found[0]):04X}, which is not a valid character"
        raise InputError(problem, "write it in UTF-8")


def snapshot_id(text: str) -> str:
    """Returns a snapshot's full ID. A bare name is in the default corpus."""
    return _full_id(text, "snapshot")


def work_id(text: str) -> str:
    return _full_id(text, "work")


def _full_id(text: str, what: str) -> str:
    corpus, slash, name = text.partition("/")
    if not slash:
        corpus, name = DEFAULT_CORPUS, corpus
    return f"{check_name(corpus, 'corpus')}/{check_name(name, what)}"


def name_from_title(title: str) -> str:
    return re.sub(r"[\s/]", "-", title.strip())
