"""Makes a TEI header state given metadata, with as few changes as possible.

Each key goes into the element from which the TEI reader takes it. The header is then read back,
and a `note` with our mark states whatever still differs.
"""

from collections.abc import Collection, Mapping

from gve_graph.export.tei.edited_xml import EditedXml
from gve_graph.export.tei.header_places import add_to, own_header
from gve_graph.export.tei.phrases import LANGUAGE, valid_value
from gve_graph.export.xml_text import attribute, escape, is_id
from gve_graph.files.xml_parsing import Element
from gve_graph.model.entities import is_address
from gve_graph.model.errors import cited
from gve_graph.model.metadata import (
    DATE,
    DATE_KEYS,
    DATE_RANGE,
    DATE_TEXT,
    Metadata,
    in_order,
    is_naming,
)
from gve_graph.readers.tei.metadata import HeaderFields, metadata_of
from gve_graph.readers.tei.own_marks import METADATA, NAMED
from gve_graph.readers.tei.proper_names import name_in
from gve_graph.readers.tei.vocabulary import has_own_text, id_of, name_of

_IDENTIFYING = {"settlement": "settlement", "repository": "repository", "shelfmark": "idno"}
_PLACED = ("author", "recipient", DATE, "language", "licence", *_IDENTIFYING)
_DATING = ("when", "notBefore", "notAfter", "from", "to")
_NEED_NOT_BE = ("availability", "creation", "langUsage", "notesStmt")
"""Such an element goes with its last child."""


def stated_in(xml: EditedXml, in_use: Collection[str] | None) -> Metadata:
    """Reads the metadata as a load would, with the description but without the title."""
    found = metadata_of(xml.root, lambda *_: None, in_use)
    return {key: value for key, value in found.items() if key != "title"}


def state(xml: EditedXml, wanted: Mapping[str, str], in_use: Collection[str] | None) -> list[str]:
    """Changes the header, and returns warnings. `in_use` has the text's hands and stages."""
    keys, warnings = _differing(stated_in(xml, in_use), wanted), list[str]()
    if keys and own_header(xml) is None:
        problem = f"the change of {', '.join(keys)} is left out, since the file has no header"
        return [f"{problem} to hold it; --to gve and --to json keep it"]
    for key in dict.fromkeys(map(_subject, keys)):
        if key in _PLACED or is_naming(key):
            _Header(xml, wanted, warnings).put(key, in_use or ())
            xml.commit()
    if keys:
        placed = [key for key in keys if _subject(key) in _PLACED or key not in wanted]
        _Header(xml, wanted, warnings).remove_notes([*placed, *filter(is_naming, keys)])
        xml.commit()
        found = stated_in(xml, in_use)
        keys = _differing(found, wanted)
        if set(keys) & set(DATE_KEYS):  # A note that states the date replaces all of it.
            keys += [key for key in DATE_KEYS if key not in keys and key in wanted]
    if keys:
        _Header(xml, wanted, warnings).set_notes(keys)
        xml.commit()
        if keys := _differing(stated_in(xml, in_use), wanted):
            warnings.append(
                f"reading this document back will not give its {', '.join(keys)}; "
                "--to gve and --to json keep everything"
            )
    return warnings


def with_description(metadata: Mapping[str, str], description: str) -> Metadata:
    return {**metadata, **({"description": description.strip()} if description.strip() else {})}


def named_content(key: str, name: str, description: str) -> str:
    """Writes the content of the entry for a hand, a stage or a witness."""
    more = f" <desc>{escape(description)}</desc>" * bool(description)
    return f"<name>{escape(name or key)}</name>{more}"


def _differing(found: Mapping[str, str], wanted: Mapping[str, str]) -> list[str]:
    return [key for key in in_order({**wanted, **found}) if found.get(key) != wanted.get(key)]


def _subject(key: str) -> str:
    """Gives one key for all that a single element states."""
    if is_naming(key):
        kind, _, own = key.partition(":")
        return f"{kind.removesuffix('-description')}:{own}"
    return DATE if key in DATE_KEYS else key


class _Header:
    """Makes one round of changes. It is stale once they are committed."""

    def __init__(self, xml: EditedXml, wanted: Mapping[str, str], warnings: list[str]) -> None:
        header = own_header(xml)
        assert header is not None
        self._xml, self._wanted, self._warnings = xml, wanted, warnings
        self._header, self._fields = header, HeaderFields(header)

    def put(self, key: str, in_use: Collection[str]) -> None:
        if is_naming(key):
            self._naming(key, in_use)
            return
        found, value = self._fields.elements(key), self._wanted.get(key, "")
        if key == "language":  # The language of the text is markup, and stays.
            found = [each for each in found if name_of(each) in ("language", "textLang")]
        if not self._xml.can_change(*found):
            return
        if not value and not (key == DATE and DATE_TEXT in self._wanted):
            self._remove(found)
        elif key == DATE:
            self._date(found)
        elif key == "language":
            self._language(found, value)
        elif key == "licence":
            self._licence(found, value)
        elif key in _IDENTIFYING:
            self._identifier(_IDENTIFYING[key], found, value)
        else:
            self._people(key, found, value.split("; "))

    def remove_notes(self, keys: Collection[str]) -> None:
        self._remove([note for key, note in self._notes().items() if key in keys])

    def set_notes(self, keys: list[str]) -> None:
        """An empty note says that the key has no value, whatever the other elements say."""
        notes, lines = self._notes(), []
        for key in keys:
            content = escape(self._wanted.get(key, ""))
            if key in notes:
                self._xml.rewrite(notes[key], content)
            else:
                lines.append(f'<note ana="{METADATA}"{attribute("n", key)}>{content}</note>')
        if lines:
            self._add("fileDesc/notesStmt/note", *lines)

    def _notes(self) -> dict[str, Element]:
        notes = self._header.iterfind("{*}fileDesc/{*}notesStmt/{*}note")
        own = (note for note in notes if note.get("ana") == METADATA)
        return {note.get("n", ""): note for note in own if self._xml.can_change(note)}

    def _add(self, path: str, *lines: str) -> None:
        add_to(self._xml, self._header, path, lines)

    def _fill(self, parent: Element, name: str, content: str, attributes: Metadata) -> None:
        """Adds an element, or uses the empty one of that name that stands ready."""
        ready = next((child for child in parent if name_of(child) == name), None)
        if ready is not None and self._xml.can_change(ready) and not name_in(ready):
            self._xml.rewrite(ready, content, attributes)
        else:
            add_to(self._xml, parent, name, [_element(name, content, attributes)])

    def _remove(self, elements: list[Element]) -> None:
        """Empties an element that its parent cannot do without."""
        for element in elements:
            parent = element.getparent()
            assert parent is not None
            is_last = all(child in elements for child in parent) and not has_own_text(parent)
            if not is_last or element is not parent[0]:
                self._xml.remove(element)
            elif name_of(parent) in _NEED_NOT_BE:
                self._xml.remove(parent)
            else:
                self._xml.rewrite(element, "", _without_dates() | {"target": "", "mainLang": ""})

    def _people(self, key: str, found: list[Element], names: list[str]) -> None:
        spare = [each for each in found if name_in(each) not in names]
        new = [name for name in names if name not in map(name_in, found)]
        for element, name in zip(spare, new, strict=False):
            self._xml.rewrite(element, escape(name))
            if pointer := element.get("ref") or element.get("key"):
                self._warnings.append(
                    f"the {key} {cited(name)} still points to {pointer}, as "
                    f"{cited(name_in(element))} did; correct that if this is someone else"
                )
        self._remove(spare[len(new) :])
        if not (new := new[len(spare) :]):
            return
        action = self._fields.actions("sent" if key == "author" else "received")
        named = [_element("persName", escape(name), {}) for name in new]
        if found:
            self._xml.add_after(
                found[-1], [_element(name_of(found[-1]), escape(name), {}) for name in new]
            )
        elif action:
            add_to(self._xml, action[0], "persName", named)
        elif key == "author":
            self._add("fileDesc/titleStmt/author", *(f"<author>{escape(n)}</author>" for n in new))
        else:
            lines = '<correspAction type="received">', *named, "</correspAction>"
            self._add("profileDesc/correspDesc/correspAction", *lines)

    def _date(self, found: list[Element]) -> None:
        """An `msItem` may date a chapter, so its date stays, and `creation` goes before it."""
        wanted = self._wanted
        stated = wanted.get(DATE_RANGE) or wanted.get(DATE, "")
        content = escape(wanted.get(DATE_TEXT, stated))
        found = [each for each in found if next(each.iterancestors("{*}msItem"), None) is None]
        is_span = any(each.get("from") or each.get("to") for each in found)
        names = ("when",) if "/" not in stated else _DATING[3:] if is_span else _DATING[1:3]
        attributes = _without_dates()
        for name, end in zip(names, stated.split("/"), strict=True):
            if end not in ("", ".."):
                attributes[name if valid_value(name, end) else f"{name}-iso"] = end
        if len(found) == 1:
            has_words = DATE_TEXT in wanted or name_in(found[0])
            self._xml.rewrite(found[0], content if has_words else None, attributes)
        elif sent := self._fields.actions("sent"):
            self._fill(sent[0], "date", content, attributes)
        elif not found:
            self._add("profileDesc/creation/date", _element("date", content, attributes))

    def _language(self, found: list[Element], value: str) -> None:
        if not valid_value(LANGUAGE, value):
            return
        if found:
            key = "ident" if name_of(found[0]) == "language" else "mainLang"
            self._xml.rewrite(found[0], "", {key: value})
        else:
            self._add("profileDesc/langUsage/language", f'<language ident="{value}"/>')

    def _licence(self, found: list[Element], value: str) -> None:
        is_link = is_address(value) and valid_value("target", value) and " " not in value
        content, target = escape(value), {"target": value if is_link else ""}
        if found and name_of(found[0]) == "licence":
            self._xml.rewrite(found[0], content, target)
            self._remove(found[1:])
        else:
            line = _element("licence", content, target)
            self._add("fileDesc/publicationStmt/availability/licence", line)

    def _identifier(self, name: str, found: list[Element], value: str) -> None:
        if found:
            self._xml.rewrite(found[0], escape(value))
            self._remove(found[1:])
        elif identifiers := self._fields.identifiers():
            self._fill(identifiers[0], name, escape(value), {})
        elif next(self._header.iter("{*}msDesc"), None) is None:
            line = _element(name, escape(value), {})
            self._add(f"fileDesc/sourceDesc/msDesc/msIdentifier/{name}", line)

    def _naming(self, subject: str, in_use: Collection[str]) -> None:
        """Adds no entry for a stage, since that would give the text another version."""
        kind, _, key = subject.partition(":")
        name = self._wanted.get(subject, "")
        description = self._wanted.get(f"{kind}-description:{key}", "")
        content = named_content(key, name, description) * bool(name or description)
        entries = [
            entry
            for own_kind, own, entry in self._fields.entries(in_use)
            if (own_kind, own) == (kind, key)
        ]
        for entry in filter(self._xml.can_change, entries):
            names = [each for each in entry if name_of(each) in ("persName", "orgName", "name")]
            if (
                name
                and len(names) == 1
                and name_in(names[0]) != name
                and self._xml.can_change(*names)
            ):
                self._xml.rewrite(names[0], escape(name))
            elif all(name_of(each) in ("persName", "name", "desc") for each in entry):
                self._xml.rewrite(entry, content)
        if kind == "hand" and content and not entries:
            # Whoever writes a header on its own has given out the IDs of the rest.
            is_whole = self._xml.root is not self._header
            is_free = is_id(key) and is_whole and key not in map(id_of, self._xml.root.iter())
            attributes = {"xml:id": key * is_free, "n": key, "ana": NAMED}
            self._add("profileDesc/handNotes/handNote", _element("handNote", content, attributes))


def _without_dates() -> Metadata:
    return {name + suffix: "" for name in _DATING for suffix in ("", "-iso")}


def _element(name: str, content: str, attributes: Mapping[str, str]) -> str:
    return f"<{name}{''.join(attribute(*pair) for pair in attributes.items())}>{content}</{name}>"
