"""What TEI's element names mean for the text. An element that is not listed is inline text."""

import re

from gve_graph.files.xml_parsing import BLANKS, Element

TEI = "{http://www.tei-c.org/ns/1.0}"
XML = "http://www.w3.org/XML/1998/namespace"
XML_ID = f"{{{XML}}}id"
XML_LANG = f"{{{XML}}}lang"
XML_SPACE = f"{{{XML}}}space"
INCLUDE = "{http://www.w3.org/2001/XInclude}include"

GAP = "□"
PLACE = "gve-place"
"""The name of an empty element that the reader makes, to hold a place in the text."""
AUTHOR = "gve-author"
"""An attribute that the reader makes, with a name that no pointer could hold."""
WIDE = re.compile(
    "[\u2e80-\u30ff\u3100-\u312f\u31f0-\u9fff\uf900-\ufaff\ufe30-\ufe4f\uff01-\uff9f"
    "\U00020000-\U0003ffff]"
)
"""Matches a Chinese or Japanese character. A line feed between two of them is no space."""


def names(listed: str) -> frozenset[str]:
    return frozenset(listed.split())


WRAPPERS = names("TEI teiCorpus TEI.2 teiCorpus.2 tei")
DIVISIONS = names(
    "text body front back group floatingText div div0 div1 div2 div3 div4 div5 div6 div7 lg sp "
    "spGrp list table row titlePage docTitle castList sourceDoc surfaceGrp surface zone"
)
LINES = names(
    "l p ab head line speaker item cell dateline salute signed byline opener closer trailer "
    "postscript epigraph argument addrLine titlePart docImprint docEdition castItem u"
)
BLOCKS = LINES | DIVISIONS
DIRECTIONS = names("stage label")
"""Lines of their own in a division, and inline within a line."""
REGISTERS = names(
    "listPerson listPlace listOrg listEvent listNym listObject listRelation listWit person place "
    "org event nym biblStruct biblFull msDesc"
)
NOT_TEXT = REGISTERS | names(
    "note noteGrp metamark fw teiHeader facsimile standOff figDesc desc certainty precision "
    "respons interp interpGrp span spanGrp witDetail wit listTranspose transpose index "
    "graphic binaryObject listApp listChange location rt fs fLib fvLib linkGrp timeline xenoData"
)
FRAGMENT_MARKS = ("witStart", "witEnd", "lacunaStart", "lacunaEnd")
SKIPPED_ZONES = names("pagination library")
MARKS = names("retrace unclear hi supplied damage surplus")
NOT_MARKUP = names(
    "add ins del addSpan delSpan subst substJoin mod restore undo redo alt app lem rdg rdgGrp "
    f"choice {PLACE}"
)
"""They become operations, or decide what is read."""
FRAMES = names("text body sourceDoc")
"""They hold all the text, so they are markup only for the sake of attributes."""
SOURCE_FORMS = names("sic orig abbr am")
EDITED_FORMS = names("corr reg expan ex")
HEADER_PARTS = names(
    "teiHeader fileDesc titleStmt editionStmt publicationStmt seriesStmt notesStmt sourceDesc "
    "encodingDesc profileDesc revisionDesc classDecl taxonomy charDecl editorialDecl tagsDecl "
    "refsDecl projectDesc msDesc physDesc handDesc handNotes creation listChange listWit "
    "listPerson listPlace listOrg listBibl particDesc availability facsimile standOff"
)
_REVISIONS = ("{*}add", "{*}del", "{*}addSpan", "{*}delSpan")


def name_of(element: Element) -> str:
    """The bare name of a TEI element, with or without the namespace; others keep theirs."""
    return str(element.tag).removeprefix(TEI)


def id_of(element: Element) -> str | None:
    return element.get(XML_ID) or element.get("id")


def pointers(value: str | None) -> list[str]:
    """The ids in a list of pointers. Editors often leave the # out."""
    return [word.rpartition("#")[2] for word in value.split()] if value else []


def pointer(value: str | None) -> str | None:
    words = value.split(None, 1) if value else None
    return words[0].rpartition("#")[2] if words else None


def collapsed(text: str) -> str:
    """Makes one space of each run of white space. A pattern would take several times as long."""
    if not ("\n" in text or "\t" in text or "\r" in text or "  " in text):
        return text
    words = b" ".join(text.encode().split()).decode()  # A text would split at no-break spaces.
    return " " * (text[0] in BLANKS) + words + " " * (words != "" and text[-1] in BLANKS)


def words_of(element: Element) -> str:
    text = "".join(element.itertext()) if len(element) else element.text or ""
    return collapsed(text).strip(" ")


def has_text(element: Element) -> bool:
    if element.text and element.text.strip(BLANKS):
        return True
    return len(element) > 0 and any(text.strip(BLANKS) for text in element.itertext())


def has_own_text(element: Element) -> bool:
    """Whether there is more than whitespace around the element's children."""
    if element.text and element.text.strip(BLANKS):
        return True
    return any(child.tail and child.tail.strip(BLANKS) for child in element)


def only_wraps(element: Element) -> bool:
    return len(element) > 0 and not has_own_text(element)


def holds_lines(element: Element) -> bool:
    """Whitespace between lines is layout, even under xml:space="preserve"."""
    return name_of(element) in DIVISIONS or any(name_of(child) in BLOCKS for child in element)


def is_apart(element: Element) -> bool:
    parent = element.getparent()
    return parent is None or name_of(parent) in DIVISIONS


def is_register(bibliography: Element) -> bool:
    """Says whether a `listBibl` lists works for others to point to, and so is not text."""
    in_back = next(bibliography.iterancestors("{*}back", "{*}front"), None) is not None
    return in_back and any(map(id_of, bibliography.iterdescendants()))


def is_editors_heading(element: Element) -> bool:
    """Says whether a `head` or `label` only names a page, or a division that has no text."""
    parent = element.getparent()
    if parent is None or name_of(parent) not in ("div", "surface"):
        return False
    if name_of(parent) == "surface":
        return name_of(element) == "label"
    others = {name_of(each) for each in parent} - {"head"}
    is_apart = next(parent.iterancestors("{*}back"), None) is not None
    return (
        is_apart
        and bool(others)
        and others <= NOT_TEXT | {PLACE, "listBibl"}
        and all(map(is_register, parent.iterchildren("{*}listBibl")))
    )


def has_revisions(element: Element) -> bool:
    return next(element.iter(*_REVISIONS), None) is not None
