"""Decodes a file's bytes to text. Every reader uses this module."""

import codecs
from collections.abc import Callable

from gve_graph.files.encodings import better_than_utf8, likely_encodings, unmarked_utf16
from gve_graph.model.errors import InputError, Location, cited

# UTF-32 comes first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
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
    page produces only in a few short words: one option then serves a folder of mixed files.
    """
    for start, what in _NOT_TEXT.items():
        if content.startswith(start):
            hint = "save it as plain text in UTF-8"
            raise InputError(f"this is {what}, not plain text", hint, Location(path))
    mark, chosen = next((pair for pair in _MARKS if content.startswith(pair[0])), (b"", ""))
    content = content[len(mark) :]
    if not chosen and encoding:
        chosen = check_encoding(encoding)
        if chosen == "utf-16":
            chosen = unmarked_utf16(content) or chosen
        may_be_utf8 = not chosen.startswith("utf") and not content.isascii() and _is_utf8(content)
        if may_be_utf8 and not better_than_utf8(content, chosen):
            warn(f"the file is UTF-8, and was read as that and not as {encoding}")
            chosen = "utf-8"
    is_named = mark or (encoding and check_encoding(encoding).startswith("utf"))
    if not is_named and (wide := unmarked_utf16(content)):
        problem = f"byte 0x{min(content[:400]):02X} suggests {wide} without a byte-order mark"
        raise InputError(problem, f"--encoding {wide}, or save the file as UTF-8", Location(path))
    try:
        text = content.decode(chosen or "utf-8")
        if chosen not in ("", "utf-8"):
            text.encode()  # Some codecs let half a surrogate pair through.
    except UnicodeDecodeError as error:
        raise _undecodable(content, error.start, chosen or "utf-8", path, bool(mark)) from None
    except UnicodeError:
        raise InputError(f"this is not {chosen}", "another --encoding", Location(path)) from None
    if not chosen and (other := better_than_utf8(content, "cp1251", "gb18030")):
        warn(f"the file was read as UTF-8, but reads better with --encoding {other}")
    return text if keep_line_ends else _line_feeds(text)


def _line_feeds(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _is_utf8(content: bytes) -> bool:
    try:
        content.decode()
    except UnicodeDecodeError:
        return False
    return True


def _undecodable(content: bytes, offset: int, tried: str, path: str, marked: bool) -> InputError:
    problem = f"byte 0x{content[offset]:02X} is not valid {tried.upper()}"
    likely, *others = [tried] if marked else likely_encodings(content, offset)
    if marked:
        hint = "the file is damaged or cut off here: save it again as UTF-8"
    else:
        problem += f"; the file looks like {likely}"
        hint = f"--encoding {likely} if this line reads right, or save the file as UTF-8"
    if likely.startswith("utf-16") and not marked:
        offset -= offset % 2
    if others and likely != "cp1252":  # So few words read as well in another encoding.
        readings = (cited(content[offset:][:20].decode(name, "ignore")) for name in others[:3])
        hint += "; " + ", ".join(map("{} gives {}".format, others, readings))
    before = _line_feeds(content[:offset].decode(likely, "replace"))
    after = _line_feeds(content[offset : offset + 200].decode(likely, "replace"))
    return InputError(problem, hint, Location.of_offset(path, before + after, len(before)))
