"""Decodes a file's bytes to text. Every reader uses this module."""

import codecs
from collections.abc import Callable

from gve_graph.model.errors import InputError, Location

# UTF-32 comes first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_LEGACY = [
    *("cp1252", "cp1250", "mac_roman", "cp1251", "koi8_r", "cp1253", "cp1255", "cp1256"),
    *("shift_jis", "gb18030", "big5", "euc_kr"),
]
_NOT_TEXT = {
    b"PK\x03\x04": "a Word or zip file",
    b"%PDF-": "a PDF file",
    b"\xd0\xcf\x11\xe0": "a Word file",
    b"{\\rtf1": "a rich text (RTF) file",
}


def check_encoding(encoding: str) -> str:
    """Returns the encoding's standard name, and refuses an unknown one."""
    try:
        b" ".decode(encoding, "ignore")
        return codecs.lookup(encoding).name
    except (LookupError, ValueError):
        hint = "a name such as cp1252, latin-1, mac_roman or utf-16-le"
        raise InputError(f"there is no text encoding {encoding!r}", hint) from None


def decode(
    content: bytes,
    path: str,
    encoding: str | None = None,
    warn: Callable[[str], None] = lambda problem: None,
    *,
    keep_line_ends: bool = False,
) -> str:
    """The text, with line feeds for CRLF and CR. A legacy code page is never guessed.

    A byte-order mark wins over `encoding`, and so does valid UTF-8 beyond ASCII, which a code
    page all but never produces: one option then serves a folder of mixed files.
    """
    for start, what in _NOT_TEXT.items():
        if content.startswith(start):
            hint = "save it as plain text in UTF-8"
            raise InputError(f"this is {what}, not plain text", hint, Location(path))
    mark, chosen = next((pair for pair in _MARKS if content.startswith(pair[0])), (b"", ""))
    content = content[len(mark) :]
    if not chosen and encoding:
        chosen = check_encoding(encoding)
        if not chosen.startswith("utf") and not content.isascii() and _is_utf8(content):
            warn(f"the file is UTF-8, and was read as that and not as {encoding}")
            chosen = "utf-8"
    if not chosen and (wide := _unmarked_utf16(content)):
        problem = f"byte 0x00 suggests {wide} without a byte-order mark"
        raise InputError(problem, f"--encoding {wide}, or save the file as UTF-8", Location(path))
    try:
        text = content.decode(chosen or "utf-8")
        if chosen not in ("", "utf-8"):
            text.encode()  # Some codecs let half a surrogate pair through.
    except UnicodeDecodeError as error:
        raise _undecodable(content, error.start, chosen or "utf-8", path, bool(mark)) from None
    except UnicodeError:
        raise InputError(f"this is not {chosen}", "another --encoding", Location(path)) from None
    return text if keep_line_ends else _line_feeds(text)


def _line_feeds(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _is_utf8(content: bytes) -> bool:
    try:
        content.decode()
    except UnicodeDecodeError:
        return False
    return True


def _unmarked_utf16(content: bytes) -> str | None:
    """Recognises UTF-16 without a byte-order mark: Latin text has a zero in every other byte."""
    even, odd = content[:400:2].count(0), content[1:400:2].count(0)
    if 0 not in content[:40] or max(even, odd) < min(len(content), 400) / 20:
        return None
    if content.startswith((b":base", b":title")):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _undecodable(content: bytes, offset: int, tried: str, path: str, marked: bool) -> InputError:
    problem = f"byte 0x{content[offset]:02X} is not valid {tried.upper()}"
    likely = None if marked else _likely_encoding(content, offset)
    if likely:
        problem += f"; the file looks like {likely}"
        hint = f"--encoding {likely} if this line reads right, or save the file as UTF-8"
    elif marked:
        hint = "the file is damaged or cut off here: save it again as UTF-8"
    else:
        hint = "name its encoding with --encoding, or save the file as UTF-8"
    before = _line_feeds(content[:offset].decode(likely or tried, "replace"))
    after = _line_feeds(content[offset : offset + 200].decode(likely or tried, "replace"))
    return InputError(problem, hint, Location.of_offset(path, before + after, len(before)))


def _likely_encoding(content: bytes, offset: int) -> str | None:
    from charset_normalizer import from_bytes

    sample = content[content.rfind(b"\n", 0, offset) + 1 :][:100_000]
    matches = list(from_bytes(sample, cp_isolation=_LEGACY, preemptive_behaviour=False))
    # A few accents among ASCII fit many code pages alike. Western Windows is by far the usual.
    mostly_ascii = sum(byte > 127 for byte in sample) < max(len(sample) * 0.3, 4)
    western = [match for match in matches if "cp1252" in match.could_be_from_charset]
    if mostly_ascii and (not matches or (western and western[0].chaos <= matches[0].chaos + 0.02)):
        return "cp1252"
    return matches[0].encoding if matches else None
