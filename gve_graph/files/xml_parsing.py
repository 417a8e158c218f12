"""Parses a file's bytes as XML, without reading anything that the file points to."""

import re
from collections.abc import Callable
from functools import partial
from html.entities import html5
from typing import Any

from lxml import etree

from gve_graph.files.decoding import check_encoding, decode
from gve_graph.files.source_file import SourceFile
from gve_graph.model.errors import InputError, LimitError, Location

Element = etree._Element

BLANKS = " \t\r\n"
"""The characters that XML counts as whitespace. A no-break space is text."""

MAX_DEPTH = 2048
"""The parser's own limit on nested elements."""

_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]{0,100}?encoding\s*=\s*["']([\w.:-]+)["']""")
_UNMARKED_UTF16 = {b"<\0?\0": "utf-16-le", b"\0<\0?": "utf-16-be"}
_LATE_DECLARATION = re.compile(rf"([{BLANKS}]+)(<\?xml\s[^>]*>)")
_ENTITY = r"&(?!(?:amp|lt|gt|quot|apos);)([^\W\d][\w.-]*);"
_ANY_ENTITY = re.compile(_ENTITY)
# An unclosed comment matches to the end, so that a file full of them is scanned only once.
_ENTITY_IN_CONTENT = re.compile(
    rf"<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:]]>|\Z)|<\?.*?(?:\?>|\Z)|{_ENTITY}", re.DOTALL
)
_INTERNAL_ENTITY = re.compile(r"""<!ENTITY\s+([^\s%]+)\s+["']""")
_PARAMETER_REFERENCE = re.compile(r"(?<=[>\[\s])%[\w.-]+;(?=\s*[<\]%])")
_POSITION = re.compile(r", line \d+, column \d+.*", re.DOTALL)


class _NothingOutside(etree.Resolver):
    """Answers with empty text. With `collect_ids` off, libxml2 asks for the external DTD anyway."""

    def resolve(self, system_url: str | None, public_id: str | None, context: Any, /) -> Any:
        return self.resolve_string("", context)


def safe_parser(
    *, huge: bool = True, comments: bool = True, source_file: bool = False
) -> "etree.XMLParser[Element]":
    """Makes an XML parser that loads no DTD and no outside entity, and never uses the network.

    `huge` lifts libxml2's tighter limits on size and depth. Without `comments`, the parser drops
    comments and processing instructions. A parser for a `source_file` takes UTF-8 whatever the
    declaration says, expands the entities that the file defines, and accepts repeated IDs.
    """
    parser = etree.XMLParser(
        encoding="utf-8" if source_file else None,
        resolve_entities="internal" if source_file else False,
        load_dtd=False,
        no_network=True,
        collect_ids=not source_file,
        remove_comments=not comments,
        remove_pis=not comments,
        huge_tree=huge,
    )
    if source_file:
        parser.resolvers.add(_NothingOutside())
    return parser


def parse(source: SourceFile, prepare: Callable[[str], str] = str) -> Element:
    """Returns the root element, without comments and processing instructions.

    `prepare` may change the file's text before it is parsed, and must keep its lines.
    """
    text = decode(source.content, source.path, _encoding(source), source.warn)
    if not text.strip(BLANKS):
        raise InputError("the file is empty", "a TEI document", Location(source.path))
    if late := _LATE_DECLARATION.match(text):
        text = late[2] + late[1] + text[late.end() :]
    declares_entities = "<!ENTITY" in text
    if declares_entities:
        text = _without_parameter_entities(text)
    if _ANY_ENTITY.search(text):
        text = _without_unknown_entities(text, source)
    # The tighter limits on size and depth are needed only where entities can multiply them.
    parser = safe_parser(huge=not declares_entities, comments=False, source_file=True)
    try:
        return etree.fromstring(prepare(text).encode(), parser)
    except etree.XMLSyntaxError as error:
        raise _refusal(error, text, source.path) from None


def exact_text(source: SourceFile) -> tuple[str, Callable[[str], bytes]]:
    """Returns the file's text with its own line ends, and a way to encode text as the file is."""
    content, encoding = source.content, _encoding(source)
    text = decode(content, source.path, encoding, keep_line_ends=True)
    declared = _DECLARED_ENCODING.match(content)
    narrow = "ascii" if declared and b"ascii" in declared[1].lower() else None
    wide = [f"utf-{bits}-{order}" for bits in (16, 32) for order in ("le", "be")]
    for codec in filter(None, (narrow, encoding, "utf-8", *wide)):
        for mark in ("", "\ufeff"):
            if _encoded(mark, codec, text) == content:
                return text, partial(_encoded, mark, codec)
    # Some code pages have two spellings of a character.
    return text, partial(_encoded, "", encoding or "utf-8")


def _encoded(mark: str, codec: str, text: str) -> bytes:
    return (mark + text).encode(codec, "xmlcharrefreplace")


def _encoding(source: SourceFile) -> str | None:
    """Chooses the encoding. A declared code page wins, but editors leave "UTF-8" in any file."""
    if wide := _UNMARKED_UTF16.get(source.content[:4]):
        return wide
    declared = _DECLARED_ENCODING.match(source.content)
    if declared is None:
        return source.encoding
    try:
        name = check_encoding(declared[1].decode())
    except InputError as error:
        if source.encoding:
            return source.encoding
        hint = "correct the XML declaration, or name the encoding with --encoding"
        raise InputError(error.problem, hint, Location(source.path, 1)) from None
    return source.encoding if name.startswith(("utf", "ascii")) else name


def _without_parameter_entities(text: str) -> str:
    """Removes parameter entities, which would pull in declarations from outside the file."""
    end = re.search(r"]\s*>", text)
    if end is None:
        return text
    return _PARAMETER_REFERENCE.sub("", text[: end.end()]) + text[end.end() :]


def _without_unknown_entities(text: str, source: SourceFile) -> str:
    """Spell out each entity that the file itself does not define, and say so."""
    defined = set(_INTERNAL_ENTITY.findall(text))
    line, offset = 1, 0

    def spelled(match: re.Match[str]) -> str:
        nonlocal line, offset
        name = match[1]
        if name is None or name in defined:
            return match[0]
        line += text.count("\n", offset, match.start())
        offset = match.start()
        if usual := html5.get(f"{name};"):
            source.warn(f"unresolved entity: &{name}; is read as in HTML", line)
            return "".join(f"&#{ord(character)};" for character in usual)
        source.warn(f"unresolved entity: &{name}; stays in the text as it is written", line)
        return f"&amp;{name};"

    return _ENTITY_IN_CONTENT.sub(spelled, text)


def _refusal(error: etree.XMLSyntaxError, text: str, path: str) -> InputError:
    line, column = error.position
    lines = text.split("\n", line)
    location = Location(path, line, column, lines[line - 1] if 0 < line <= len(lines) else "")
    message = _POSITION.sub("", error.msg).strip()
    if "Excessive depth" in message:
        limit = re.search(r"\d+", message)
        problem = f"elements are nested more than {int(limit[0]) if limit else MAX_DEPTH:,} deep"
        return LimitError(problem, "flatten the markup", location)
    if re.search("amplification|entity (reference loop|nesting)", message, re.IGNORECASE):
        problem = "the file's entities expand without end, or to far more than its own size"
        return LimitError(problem, "write the text out instead", Location(path))
    hint = "correct the markup at or before this place"
    if not text.lstrip(BLANKS).startswith("<"):
        hint = "name the file's format with --from, if it is not XML"
    elif "EntityRef" in message:
        hint = "write an ampersand as &amp;"
    return InputError(f"the XML is not well-formed: {message}", hint, location)
