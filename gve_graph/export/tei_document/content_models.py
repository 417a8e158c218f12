"""What TEI P5 allows where, as far as the writer needs to know to keep a document valid."""

import re

from gve_graph.readers.tei.vocabulary import LINES, names

PHRASES = names(
    "abbr addName corr country distinct emph expan foreign forename genName geogName gloss hi "
    "measure mentioned name num objectName orgName orig persName placeName q ref reg region "
    "roleName rs seg settlement sic soCalled supplied surname surplus term title unclear"
)
"""They can stand wherever a name can, and can hold each other and our revisions."""
INLINE = PHRASES | names(
    "add addSpan am anchor app c caesura cb choice damage damageSpan date del delSpan ex fw g gap "
    "gb graphic handShift index lb listTranspose m metamark milestone mod note pb pc ptr redo "
    "restore retrace ruby s secl space subst substJoin time undo w ?"
)
"""Any element that we write can be put around these."""
TEXT_ONLY = names(
    "am c code depth dim ex formula g geo height ident idno locus m oRef pc postBox postCode tag "
    "val width"
)
"""They cannot hold all that we write, so they are closed before it and opened again after it."""
NARROW = names("line zone w")
"""They can hold `seg`, `hi` and revisions, but no names and no `subst`."""
HOLD_TEXT = (
    PHRASES
    | NARROW
    | (LINES - names("epigraph argument postscript"))
    | names("add damage date del lem mod quote rb rdg restore retrace s said stage time")
)
ALTERNATIVES = names("app rdgGrp choice ruby")
"""Only one of their children is in the text at a time."""

WORD = re.compile(r"[\w:.-]+")
WORDS = re.compile(r"[\w:;.,()%#-]+( [\w:;.,()%#-]+)*")
_POINTERS = re.compile(r"(?a)((#|https?://)?[\w./-]+(#[\w.-]+)?)( #?[\w./-]+)*")
_TYPED = names(
    "ab corr date div head lg name num orgName pb persName placeName q quote ref reg rs seg term "
    "title"
)
_NAMING = names("name objectName orgName persName placeName rs term title")
_ATTRIBUTES = {
    "n": (re.compile(r"\S+( \S+)*"), None),
    "rend": (WORDS, None),
    "rendition": (_POINTERS, None),
    "facs": (_POINTERS, None),
    "xml:lang": (re.compile(r"[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*"), None),
    "type": (WORD, _TYPED - {"q"}),
    "ref": (_POINTERS, _NAMING),
    "key": (WORDS, _NAMING),
    "target": (_POINTERS, names("ref ptr")),
    "reason": (WORD, names("supplied surplus unclear")),
    "place": (WORD, names("note")),
    "when": (re.compile(r"(?a)[12]\d{3}(-(0[1-9]|1[0-2])(-(0[1-9]|1\d|2[0-8]))?)?"), {"date"}),
}


def allows(element: str, attribute: str, value: object) -> bool:
    """Says whether the attribute is sure to be valid on the element."""
    pattern, elements = _ATTRIBUTES.get(attribute, (None, None))
    if pattern is None or not isinstance(value, str) or not pattern.fullmatch(value):
        return False
    return elements is None or element in elements
