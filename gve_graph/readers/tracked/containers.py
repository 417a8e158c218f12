"""Opens a word processor's file, or says what it is instead and how to save it."""

from collections.abc import Mapping
from pathlib import PurePath

from lxml import etree

from gve_graph.files.archives import MAX_UNPACKED_BYTES, Archive, is_archive
from gve_graph.files.finding import PAGES_REFUSAL
from gve_graph.files.source_file import SourceFile
from gve_graph.files.xml_parsing import Element, safe_parser
from gve_graph.model.errors import InputError, LimitError, Location
from gve_graph.model.metadata import MAX_VALUE, Metadata
from gve_graph.readers.tracked.ordering import time_of

_SAVE_AS = "open it in Word or LibreOffice, and save it as .docx or .odt"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_OLD_WORD = "this is a Word file in the old .doc format", _SAVE_AS
_RTF = "this is a rich text (RTF) file", _SAVE_AS
_PDF = (
    "this is a PDF file, which has no tracked changes",
    "save the document that it was made from as .docx or .odt, or copy its text into a .txt file",
)
_ENCRYPTED = (
    "the file is encrypted",
    "open it with its password, and save a copy without one as .docx or .odt",
)
_BY_SUFFIX = {".doc": _OLD_WORD, ".rtf": _RTF, ".pdf": _PDF, ".pages": PAGES_REFUSAL}


def opened(source: SourceFile) -> Archive | None:
    """Returns the file as an archive, or None if it may be flat XML. It refuses all else."""
    content, where = source.content, Location(source.path)
    if is_archive(content):
        try:
            archive = Archive(content, source.path, min(source.max_bytes, MAX_UNPACKED_BYTES))
        except LimitError:
            raise
        except InputError:
            raise damaged(source, "its zip archive is cut short or broken") from None
        if any(name.endswith((".iwa", "Index.zip")) for name in archive.names()):
            raise InputError(*PAGES_REFUSAL, where)
        manifest = "META-INF/manifest.xml"
        if manifest in archive and b":encryption-data" in archive.read(manifest):
            raise InputError(*_ENCRYPTED, where)
        return archive
    if content.startswith(_COMPOUND_FILE):
        is_encrypted = "EncryptedPackage".encode("utf-16-le") in content
        raise InputError(*(_ENCRYPTED if is_encrypted else _OLD_WORD), where)
    start = content[:1024].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if start.startswith(b"<"):
        return None
    if start.startswith((b"{\\rtf", b"%PDF-")):
        raise InputError(*(_RTF if start.startswith(b"{") else _PDF), where)
    raise not_a_document(source)


def not_a_document(source: SourceFile) -> InputError:
    where = Location(source.path)
    if named := _BY_SUFFIX.get(PurePath(source.path).suffix.lower()):
        return InputError(*named, where)
    if not source.content:
        return InputError("the file is empty", "get another copy", where)
    problem = "the file is damaged, or is no text document from Word or LibreOffice"
    return InputError(problem, f"{_SAVE_AS}; or name its real format with --from", where)


def damaged(source: SourceFile, how: str) -> InputError:
    hint = "let Word or LibreOffice repair it and save it again, or get another copy"
    return InputError(f"the file is damaged: {how}", hint, Location(source.path))


def parsed(source: SourceFile, content: bytes, part: str = "") -> Element:
    """Parses a part of the file. No word processor defines entities, so none is expanded."""
    what = f"its part {part}" if part else "it"
    try:
        root = etree.fromstring(content, safe_parser(comments=False))
    except etree.XMLSyntaxError as error:
        raise damaged(source, f"{what} is not well-formed XML: {error.msg}") from None
    if root.getroottree().docinfo.doctype and next(root.iter(etree.Entity), None) is not None:
        raise damaged(source, f"{what} uses entities of its own, which are not read")
    return root


def metadata_in(root: Element | None, places: Mapping[str, tuple[str, ...]]) -> Metadata:
    """Gives each key the text of the first element that has any, among those of its names."""
    if root is None:
        return {}
    metadata = {}
    for key, names in places.items():
        texts = ((root.findtext(f".//{{*}}{name}") or "").strip() for name in names)
        value = next(filter(None, texts), "")[:MAX_VALUE]
        if key == "date":
            value = str(time.date()) if (time := time_of(value)) else ""
        if value:
            metadata[key] = value
    return metadata
