"""A straightforward reading of one witness from an apparatus. It shares no code with the reader.

It is told how the sigla are related, and reads the file once for each witness.
"""

import re
from xml.etree import ElementTree

ID = "{http://www.w3.org/XML/1998/namespace}id"
SKIPPED = {"note", "witDetail", "interpGrp", "front", "back", "desc"}
BLOCKS = {"p", "head", "div", "l", "w"}


def parse(path):
    root = ElementTree.parse(path).getroot()
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root if root.tag == "text" else root.find("text")


def sigla(element, attribute="wit"):
    return [each.lstrip("#") for each in element.get(attribute, "").split()]


class Witness:
    """`names` are the witness's siglum and those that it follows, the nearest first."""

    def __init__(self, text, names, *, before_correction=False):
        self.names, self.before_correction = names, before_correction
        self.parts, self.ends, self.breaks_off_at = [], {}, ""
        marks = [
            mark.tag
            for reading in text.iter("rdg")
            if set(names) & set(sigla(reading))
            for mark in reading
            if mark.tag in ("witStart", "witEnd")
        ]
        self.extant = marks[:1] != ["witStart"]
        self.starts = {sigla(app, "from")[0]: app for app in text.iter("app") if app.get("from")}
        self.read(text)
        self.words = "".join(self.parts).split()

    def write(self, text):
        if self.extant and not self.ends:
            self.parts.append(text or "")

    def read(self, element):
        tag, key = element.tag, element.get(ID) or element.get("id")
        if tag in ("witStart", "witEnd"):
            self.extant = tag == "witStart"
        if tag in (*BLOCKS, "witStart"):
            self.parts.append(" ")
        if key in self.starts:
            self.read_linked(self.starts[key], self.starts[key])
        if tag == "app" and element.get("to"):
            self.read_linked(element, sigla(element, "to")[0])
        elif tag == "app" and not element.get("from"):
            self.read_entry(element)
        elif tag == "note":
            for app in element.iter("app"):
                if app.get("to"):
                    self.read(app)
        elif tag == "gap":
            self.write("□")
        elif tag not in SKIPPED and tag != "app":
            self.read_content(element)
        self.extant = self.extant and key != self.breaks_off_at
        for end in (key, element):
            if end in self.ends:
                self.parts.append(" " * (end is element))
                self.extant = self.ends.pop(end) and self.extant
        if tag in BLOCKS:
            self.parts.append(" ")

    def read_content(self, element):
        self.write(element.text)
        for child in element:
            self.read(child)
            self.write(child.tail)

    def choose(self, app):
        """Returns the witness's reading, a `witDetail` for its lacuna, or None."""
        for name in self.names:
            own = [each for each in app if each.tag in ("lem", "rdg") and name in sigla(each)]
            details = [each for each in app.findall("witDetail") if name in sigla(each)]
            early = [
                each
                for each in own
                if each.get("type") == "a.c."
                or any(
                    "".join(d.itertext()) == "a.c." and sigla(d, "target") == [each.get(ID)]
                    for d in details
                )
            ]
            late = sorted(
                (each for each in own if each not in early),
                key=lambda r: (
                    "type" in r.attrib or any(sigla(d, "target") == [r.get(ID)] for d in details)
                ),
            )
            if chosen := (early if self.before_correction else []) or late:
                return chosen[0]
            for detail in details if not own else ():
                if detail.get("type") == "lac":
                    return detail
                first = sigla(detail, "target")[0]
                return next(each for each in app if first in (each.get("n"), each.get(ID)))
        return None

    def read_entry(self, app):
        reading = self.choose(app)
        reading = app.find("lem") if reading is None else reading
        if reading is None or reading.find("ref") is not None:
            return
        if reading.tag == "witDetail" or reading.get("type") == "illegible":
            self.write(" □ ")
        else:
            self.read_content(reading)

    def read_linked(self, app, end):
        reading = self.choose(app)
        if reading is None:
            return
        text = re.sub(r"\s+", " ", "".join(reading.itertext())).strip()
        marks = [each.tag for other in app if self.names[0] in sigla(other) for each in other]
        marks = [mark for mark in marks if mark.startswith("wit")]
        self.extant = self.extant or "witStart" in marks
        spelled = any(
            "".join(each.itertext()).strip() for each in app if each.find("witStart") is not None
        )
        if text or not marks or spelled:
            self.parts.append(" " * (not self.extant))
            self.parts.append(" " * ("witStart" in marks or bool(self.ends)) + text)
            self.ends[end] = marks[-1:] != ["witEnd"]
        elif marks[-1] == "witEnd":
            self.breaks_off_at = end
        else:
            self.parts.append(" ")
