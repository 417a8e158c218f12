"""A straightforward reading of TEI, to check the importer against. It shares no code with it.

It uses another XML parser, knows nothing of operations or their order, and only counts the
additions, deletions and restorations around each bit of text.
"""

import re
from dataclasses import dataclass
from itertools import pairwise
from xml.etree import ElementTree

ID = "{http://www.w3.org/XML/1998/namespace}id"
SPACE = "{http://www.w3.org/XML/1998/namespace}space"
NOT_TEXT = {"teiHeader", "note", "metamark", "fw", "facsimile", "span", "listTranspose"}
LINES = {
    *("l", "p", "ab", "head", "line", "speaker", "item", "cell", "dateline", "signed", "salute"),
    *("byline", "closer", "opener", "addrLine", "titlePart", "epigraph", "postscript"),
}
HOLDS_LINES = {"text", "body", "div", "div1", "lg", "sp", "zone", "list", "front", "titlePage"}
BEFORE_APP = "\0"


@dataclass
class Bit:
    text: str
    added: int = 0
    deleted: int = 0
    set_aside: bool = False


def tidy(text):
    """The lines that have text, with single spaces."""
    lines = (re.sub(" +", " ", line).strip(" ") for line in text.split("\n"))
    return [line for line in lines if line]


def ids(pointers):
    return [pointer.lstrip("#") for pointer in (pointers or "").split()]


class Reading:
    """`first` and `final` of a file, or of one of its `drafts`, which go from oldest to latest."""

    def __init__(self, path, witness=None, drafts=()):
        self.root = ElementTree.parse(path).getroot()
        for element in self.root.iter():
            element.tag = element.tag.rpartition("}")[2]
        self.witness, self.drafts = witness, list(drafts)
        self.bits, self.extents, self.places = [], {}, {}
        known = {element.get(ID) for element in self.root.iter()}
        self.margins, self.edges = {}, []
        for zone in self.root.iter("zone"):
            if zone.get("type") == "left_margin":
                anchor = "".join(ids(zone.get("corresp")))
                self.margins.setdefault(anchor if anchor in known else "", []).append(zone)
        self.read(self.root, None, True)
        for zone in self.margins.get("", ()):
            self.read_content(zone, True)
        self.undone = {key for undo in self.root.iter("undo") for key in ids(undo.get("target"))}
        self.count_revisions()
        self.first = self.spell(bit for bit in self.bits if not bit.added)
        self.written_order = list(self.bits)
        self.transpose()
        self.final = self.spell(bit for bit in self.bits if bit.deleted <= 0 and not bit.set_aside)

    def spell(self, bits):
        text = "".join(bit.text for bit in bits)
        word_end = r"""([^\W\d_]|[)\]”]|[,.;:!?]["'’]*)"""
        text = re.sub(rf"{word_end}{BEFORE_APP}+(?=[^\W\d_])", r"\1 ", text)
        return text.replace(BEFORE_APP, "")

    def letters(self, element, version):
        """The element's text in `v0` or `final`, as written and without whitespace."""
        bits = self.written_order[slice(*self.extent(element))]
        if version == "v0":
            bits = [bit for bit in bits if not bit.added]
        else:
            bits = [bit for bit in bits if bit.deleted <= 0 and not bit.set_aside]
        return "".join(self.spell(bits).split())

    def write(self, text):
        self.bits.append(Bit(text))

    def read(self, element, parent, written):
        tag = element.tag
        if tag == "zone" and element.get("type") in ("pagination", "library", "left_margin"):
            return
        if self.witness and element.get("change"):
            written = self.drafts.index(ids(element.get("change"))[0]) <= self.drafts.index(
                self.witness
            )
        is_line = tag in LINES | HOLDS_LINES or (
            tag in ("stage", "label") and parent.tag in HOLDS_LINES
        )
        if is_line or tag == "lb" or element.get("unit") in ("tei:p", "tei:l", "tei:lg"):
            self.write("\n")
        start = len(self.bits)
        self.write("")
        if tag == "gap":
            self.write("□")
        elif tag == "g" and not element.text:
            declared = self.root.find(f".//char[@{ID}='{element.get('ref')[1:]}']/mapping")
            self.write("" if declared is None else declared.text or "")
        elif tag == "space":
            self.write(" ")
        elif tag == "choice":
            own = [child for child in element if child.tag in ("sic", "orig", "abbr")]
            self.read((own or element)[0], element, written)
        elif tag == "app":
            self.read_apparatus(element, written)
        elif tag not in NOT_TEXT:
            self.read_content(element, written)
        self.extents[element] = (start, len(self.bits))
        for named in element.iter() if tag in NOT_TEXT else [element]:
            self.places.setdefault(named.get(ID), []).append(element)
            for zone in self.margins.get(named.get(ID), ()):
                self.read_margin(zone)
        if is_line:
            self.write("\n")

    def read_content(self, element, written):
        between = [element.text, *(child.tail for child in element)]
        is_wrapper = element.tag in ("subst", "mod", "overw") and element.get(SPACE) != "preserve"
        for text, child in zip(between, [*element, None], strict=True):
            is_blank = not (text or "").strip()
            if text and (written or is_blank) and not (is_wrapper and is_blank):
                self.write(re.sub("[ \t\n]+", " ", text))
            if child is not None:
                self.read(child, element, written)

    def read_apparatus(self, app, written):
        if any(reading.get("wit") for reading in app):
            self.write(BEFORE_APP)
        listed = [reading for reading in app if self.witness in ids(reading.get("wit"))]
        lemma = app.find("lem")
        self.read((listed or [app[0] if lemma is None else lemma])[0], app, written or bool(listed))

    def read_margin(self, zone):
        """It stands between spaces. They and its line ends are added if the text beside them is."""
        self.write(" ")
        start = len(self.bits)
        self.read_content(zone, True)
        worded = [index for index in range(start, len(self.bits)) if self.bits[index].text.strip()]
        for index in range(start, len(self.bits)):
            if not worded or not worded[0] <= index <= worded[-1]:
                self.bits[index].text = ""
        self.write(" ")
        if worded:
            self.edges += (start - 1, worded[:1]), (len(self.bits) - 1, worded[-1:])
        for pair in pairwise(worded):
            self.edges += [(index, pair) for index in range(*pair) if self.bits[index].text == "\n"]

    def extent(self, element):
        """Where the element's bits start and end, or those of the span that it opens."""
        start, end = self.extents[element]
        for key in ids(element.get("spanTo")):
            ends = [self.extents[target][1] for target in self.places.get(key, ())]
            end = next((later for later in ends if later > start), start)
        return start, end

    def targets(self, pointers):
        found = [self.places.get(key) for key in pointers]
        return [self.extent(each[0]) for each in found] if all(found) else []

    def count_revisions(self):
        for element in self.extents:
            for bit in self.bits[slice(*self.extent(element))]:
                bit.added += element.tag in ("add", "addSpan")
                bit.deleted += element.tag in ("del", "delSpan")
                bit.deleted -= element.tag == "restore"
        for space, neighbours in self.edges:
            self.bits[space].added += min(self.bits[index].added for index in neighbours)
        for alt in self.root.iter("alt"):
            for start, end in self.targets(ids(alt.get("target")))[1:]:
                for bit in self.bits[start:end]:
                    bit.set_aside = True

    def transpose(self):
        """Shorter ones first, as one may lie inside a passage of another."""
        wanted = [
            self.targets([key for pointer in each for key in ids(pointer.get("target"))])
            for each in self.root.iter("transpose")
            if each.get(ID) not in self.undone
        ]
        for order in sorted(filter(None, wanted), key=lambda each: max(each)[1] - min(each)[0]):
            if len(order) == 2:
                order = sorted(order, reverse=True)
            passages = [self.bits[start:end] for start, end in order]
            for (start, end), passage in reversed(list(zip(sorted(order), passages, strict=True))):
                self.bits[start:end] = passage
