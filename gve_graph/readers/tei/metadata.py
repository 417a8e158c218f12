"""Reads metadata from a TEI header. docs/works.md lists where each key is looked for."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import suppress
from functools import cache, cached_property

from gve_graph.files.xml_parsing import Element
from gve_graph.model.chain.features import STAGE_NAMES
from gve_graph.model.dates import as_iso, is_date
from gve_graph.model.errors import InputError, cited
from gve_graph.model.metadata import (
    DATE,
    DATE_RANGE,
    DATE_TEXT,
    MAX_VALUE,
    Metadata,
    Named,
    changed,
    dated,
    inheriting,
    naming,
)
from gve_graph.model.operations import Operation
from gve_graph.readers.tei.own_marks import METADATA, WORK, is_named
from gve_graph.readers.tei.proper_names import name_in
from gve_graph.readers.tei.vocabulary import (
    XML_LANG,
    has_own_text,
    id_of,
    name_of,
    pointer,
    words_of,
)

Warn = Callable[[str, Element], None]

_NAMES = ("persName", "orgName", "name")
_NAMING = frozenset({"hand", *STAGE_NAMES})
_YEAR = re.compile(r"(?<![0-9])[0-9]{4}(?![0-9])")
_SHELFMARKS = ("callno", "shelfmark", "signature")
_OTHER_DATES = ("publication", "published", "print", "digitization", "accessed", "edition")
_LONGEST_NAME = 80
_ALL_NAMES_KEPT = 20
"""Some projects declare hundreds of hands in every file. Then only those in use are kept."""


def headers_of(root: Element) -> list[Element]:
    """Returns the headers that describe the whole file, the innermost first."""
    headers = [root] if name_of(root) == "teiHeader" else []
    while True:
        headers[:0] = _under(root, "teiHeader")[:1]
        members = _under(root, "TEI", "teiCorpus")
        if len(members) != 1:
            return headers
        if root.get("ana") == WORK:  # That header is the work's, from which its parts inherit.
            headers.clear()
        root = members[0]


def metadata_of(root: Element, warn: Warn, in_use: Collection[str] | None = None) -> Metadata:
    """Reads a document's metadata. `in_use` has the hands and stages of its text, if it has one."""
    found: Metadata = {}
    for header in headers_of(root):
        found = inheriting(found, HeaderFields(header).metadata(warn, in_use))
    return found


def hands_and_stages(operations: Iterable[Operation]) -> set[str]:
    return {
        feature.value
        for operation in operations
        for feature in operation.features
        if feature.name in _NAMING and feature.value
    }


class HeaderFields:
    """Finds the elements of one header that state each key."""

    def __init__(self, header: Element) -> None:
        self._header = header
        self._file, self._profile = _under(header, "fileDesc"), _under(header, "profileDesc")
        self._sources = _in(self._file, "sourceDesc")
        self._actions = _in(self._profile, "correspDesc/correspAction")
        self._creation = _in(self._profile, "creation")
        self._described = [each for part in self._sources for each in part.iter("{*}msDesc")]

    def metadata(self, warn: Warn, in_use: Collection[str] | None) -> Metadata:
        found = {key: _joined(self._stating(key).values()) for key in ("author", "recipient")}
        found |= date_in(self.elements(DATE), warn)
        for key in ("language", "repository", "settlement", "shelfmark", "licence"):
            found[key] = _joined(self._stating(key).values())
        found = {key: value[:MAX_VALUE] for key, value in found.items() if value}
        found |= self._names(in_use)
        notes = _in(self._file, "notesStmt/note")
        own = [note for note in notes if note.get("ana") == METADATA]
        if own:
            with suppress(InputError):
                stated = {note.get("n", ""): note.text for note in own}
                found = changed(found, stated, lambda problem: warn(problem, own[0]))
        return found

    def elements(self, key: str) -> list[Element]:
        """Returns the elements that state a key: those of the first place that has a value."""
        return list(self._stating(key))

    def actions(self, kind: str) -> list[Element]:
        """Returns the `correspAction` elements of a type, such as `sent`."""
        return [each for each in self._actions if each.get("type") == kind]

    def identifiers(self) -> list[Element]:
        return _in(self._manuscript, "msIdentifier")

    def entries(self, in_use: Collection[str] | None) -> Iterator[tuple[Named, str, Element]]:
        """Yields the entry of each hand, witness and stage that counts, with its key."""
        stages = [each for part in self._sources for each in part.iter("{*}witness")]
        for creation in self._creation:
            stages += creation.iter("{*}change")
        for is_hand, listed in ((True, list(self._header.iter("{*}handNote"))), (False, stages)):
            used = set(in_use) if in_use is not None and len(listed) > _ALL_NAMES_KEPT else None
            entries = listed
            if used is not None and not self._is_exported:
                entries = [each for each in listed if not used.isdisjoint(each.values())]
            for entry in entries:
                own, label = id_of(entry), entry.get("n")
                is_labelled = is_named(entry) or (label in (in_use or ()) and not is_hand)
                key = label if is_labelled and own not in (in_use or ()) else own
                if self._is_exported and not is_named(entry):
                    key = (
                        (entry.text if entry.text in (in_use or ()) else key) if is_hand else label
                    )
                if key and (used is None or key in used):
                    yield "hand" if is_hand else "stage", key, entry

    @cached_property
    def _is_exported(self) -> bool:
        """Our exports with an apparatus spell keys in `@n` and in the text of a `handNote`."""
        is_ours = any(each.get("type") == "snapshot" for each in self._numbers)
        return is_ours and bool(_under(self._header, "encodingDesc/variantEncoding"))

    def _stating(self, key: str) -> dict[Element, str]:
        for found in self._places(key):
            if found and (stating := {e: value for e in found if (value := _value(key, e))}):
                return stating
        return {}

    def _places(self, key: str) -> Iterator[Iterable[Element]]:
        manuscript = self._manuscript
        if key == "author":
            yield _in(self.actions("sent"), *_NAMES)
            yield _in(self._file, "titleStmt/author")
            yield _in(self._items, "author", "bibl/author")
            yield _in(self._citation, "author", "analytic/author", "monogr/author")
            people = (each for part in self._sources for each in part.iter("{*}persName"))
            yield [each for each in people if each.get("role") == "author"]
        elif key == "recipient":
            yield _in(self.actions("received"), *_NAMES)
        elif key == DATE:
            yield _in(self.actions("sent"), "date")[:1]
            yield [each for part in manuscript for each in part.iter("{*}origDate")]
            yield _in(manuscript, "history/origin/date", "history/origin/p/date")
            yield _in(self._creation, "date", "origDate")
            yield dates_of_items(self._items)
            yield self._dates_cited()
        elif key == "language":
            languages = _in(self._profile, "langUsage/language")
            yield sorted(languages, key=lambda each: -_usage(each))[:1]
            yield _in(manuscript, "msContents/textLang", "msContents/msItem/textLang")[:1]
            holder = self._header.getparent()
            if holder is not None:
                yield _under(holder, "text", "sourceDoc")[:1]
                yield [holder]
        elif key == "licence":
            terms = _in(self._file, "publicationStmt/availability")
            yield _in(terms, "licence")
            yield [e for e in _in(terms, "p/ref") if "creativecommons.org" in e.get("target", "")]
            yield terms
        else:
            yield from self._keeping(key, self.identifiers())

    def _keeping(self, key: str, identifiers: list[Element]) -> Iterator[Iterable[Element]]:
        shelved = [each for each in self._numbers if each.get("type", "").lower() in _SHELFMARKS]
        if key == "shelfmark":
            yield _in(identifiers, "idno", "altIdentifier/idno")[:1]
            yield shelved[:1]
        else:
            yield _in(identifiers, key)
        if key == "repository":
            yield _in(identifiers, "institution")
            yield _in(self._citation if shelved or not self._printed else [], "orgName")[:1]

    @cached_property
    def _manuscript(self) -> list[Element]:
        """Of a letter's witnesses the first is the letter. Of other witnesses none is the text."""
        return self._described[:1] if len(self._described) == 1 or self._actions else []

    @cached_property
    def _items(self) -> list[Element]:
        return [item for part in self._manuscript for item in part.iter("{*}msItem")]

    @cached_property
    def _citation(self) -> list[Element]:
        return _in(self._sources, "bibl", "biblStruct")[:1]

    @cached_property
    def _numbers(self) -> list[Element]:
        return _in(self._citation, "idno")

    @cached_property
    def _printed(self) -> bool:
        return bool(_in(self._citation, "publisher", "pubPlace", "monogr"))

    def _dates_cited(self) -> list[Element]:
        """A book that prints a letter or a manuscript does not date it."""
        if self._printed and (self._actions or self._described):
            return []
        return _of_writing(_in(self._citation, "date", "origDate", "monogr/imprint/date"))

    def _names(self, in_use: Collection[str] | None) -> Metadata:
        found: Metadata = {}
        for kind, key, entry in self.entries(in_use):
            is_only_key = entry.text == key and not len(entry)
            if is_only_key and not (entry.get("scribe") or entry.get("scribeRef")):
                continue  # Tidying its white space would make a name of it.
            if len(entry) or kind == "hand" or not self._is_exported:
                found |= naming(kind, key, *self._named(entry))
        return found

    def _named(self, entry: Element) -> tuple[str, str]:
        """Returns the name and the description of a hand, a witness or a stage."""
        if [name_of(child) for child in entry] == ["name", "desc"] and not has_own_text(entry):
            return name_in(entry[0])[:MAX_VALUE], name_in(entry[1])[:MAX_VALUE]
        inner = _under(entry, "change", "listChange")
        text = name_in(entry, without=inner)[:MAX_VALUE]
        names = [name_in(each) for each in _under(entry, *_NAMES, "label", "title", "p/persName")]
        scribe = pointer(entry.get("scribeRef") or entry.get("scribe")) if not names else None
        if scribe:
            people = self._header.iter("{*}person", "{*}persName", "{*}name", "{*}author")
            person = next((each for each in people if id_of(each) == scribe), None)
            plain = "" if "#" in entry.get("scribe", "#") else entry.get("scribe", "")
            names = [plain if person is None else name_in(next(iter(person), person))]
        if not any(names) and (identifiers := _under(entry, "msDesc/msIdentifier")):
            keeping = _in(identifiers, "settlement", "repository", "idno")
            return ", ".join(filter(None, map(words_of, keeping))), ""
        name = next(filter(None, names), text if len(text) <= _LONGEST_NAME else "")
        return name, text * (text != name)


def dates_of_items(items: Iterable[Element]) -> list[Element]:
    """Returns the dates of writing that `msItem` elements give."""
    cited_items = [each for each in _in(items, "bibl") if not _under(each, "publisher", "pubPlace")]
    return _of_writing([*_in(items, "docDate", "date"), *_in(cited_items, "date")])


def date_in(elements: list[Element], warn: Warn) -> Metadata:
    """Reads the date that elements give. Several give the range that takes them all in."""
    dates = [_date(element, warn) for element in elements]
    ends = sorted(
        end for each in dates for end in each.get(DATE_RANGE, each.get(DATE, "..")).split("/")
    )
    known = [end for end in ends if end != ".."]
    if len(dates) > 1 and known:
        worded = _joined(each.get(DATE_TEXT, "") for each in dates)
        return dated(f"{known[0]}/{known[-1]}", lambda _: None) | (
            {DATE_TEXT: worded} if worded else {}
        )
    return dates[0] if dates else {}


def _date(element: Element, warn: Warn) -> Metadata:
    text, stated = name_in(element), _stated_date(element)
    if not stated and not is_date(as_iso(text)):
        years = _YEAR.findall(text)
        if not years:
            warn(f"faulty date: {cited(text)} has no year, and is kept as date_text", element)
            return {DATE_TEXT: text}
        stated = f"{min(years)}/{max(years)}"
    found = dated(stated or text, lambda problem: warn(problem, element))
    if text and text != found.get(DATE) and text != found.get(DATE_RANGE):
        faulty = found.get(DATE_TEXT, text)
        found[DATE_TEXT] = text if faulty == text else f"{text} ({faulty})"
    return found


def _stated_date(element: Element) -> str:
    def first(*names: str) -> str:
        values = (element.get(name) or element.get(f"{name}-iso") for name in names)
        return next(filter(None, values), "").strip()

    start, end = first("from", "notBefore"), first("to", "notAfter")
    return first("when") or (f"{start}/{end}" if start or end else "")


def _value(key: str, element: Element) -> str:
    if key == "language":
        return element.get("ident") or element.get("mainLang") or element.get(XML_LANG) or ""
    stated = element.get("target", "") if key == "licence" else ""
    return stated or (key == DATE and _stated_date(element)) or name_in(element)


def _of_writing(dates: list[Element]) -> list[Element]:
    return [each for each in dates if each.get("type", "").lower() not in _OTHER_DATES]


def _usage(language: Element) -> int:
    usage = language.get("usage", "")
    return int(usage[:3]) if usage.isdecimal() else 0


def _joined(values: Iterable[str]) -> str:
    return "; ".join(dict.fromkeys(filter(None, values)))


def _in(parents: Iterable[Element], *paths: str) -> list[Element]:
    found: list[Element] = []
    for parent in parents:
        found += _under(parent, *paths)
    return found


def _under(parent: Element, *paths: str) -> list[Element]:
    """Follows paths of child names, in any namespace. This is faster than lxml's `findall`."""
    found: list[Element] = []
    for path in paths:
        level = [parent]
        for tag in _tags(path):
            above, level = level, []
            for each in above:
                level += each.iterchildren(tag)
        found += level
    return found


@cache
def _tags(path: str) -> list[str]:
    return [f"{{*}}{name}" for name in path.split("/")]
