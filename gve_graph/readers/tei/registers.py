"""Reads the entities that a file lists, and those that its mentions imply."""

from collections.abc import Iterable, Iterator

from lxml import etree

from gve_graph.files.source_file import SourceFile
from gve_graph.files.xml_parsing import Element
from gve_graph.model.entities import KINDS, MAX_ID, MENTIONS, Entity, is_address, pointers_of
from gve_graph.readers.tei.document import TeiFile
from gve_graph.readers.tei.own_marks import ENTITY, is_named
from gve_graph.readers.tei.proper_names import name_in
from gve_graph.readers.tei.vocabulary import id_of, name_of

_ENTRIES = {
    **dict.fromkeys(("person", "personGrp", "persona"), "person"),
    **dict.fromkeys(("bibl", "biblStruct"), "work"),
    **dict.fromkeys(("event", "object"), "other"),
    "place": "place",
    "org": "organisation",
}
_ENTRY_TAGS = [f"{{*}}{name}" for name in _ENTRIES]
_MENTION_TAGS = [f"{{*}}{name}" for name in MENTIONS]
_NAMES = {
    "person": ("persName", "name"),
    "place": ("placeName", "geogName", "settlement", "name", "label", "region", "country"),
    "organisation": ("orgName", "name"),
    "work": ("title", "name"),
    "other": ("eventName", "objectName", "label", "name", "head"),
}
_PREFERRED = ("main", "pref", "preferred", "reg", "standard", "full", "canonical")
_AUTHORITIES = {
    "gnd": "https://d-nb.info/gnd/",
    "wikidata": "https://www.wikidata.org/entity/",
    "viaf": "https://viaf.org/viaf/",
    "geonames": "https://sws.geonames.org/",
    "orcid": "https://orcid.org/",
}
_ENTRIES_REMEMBERED = 5_000
_READ: dict[bytes, Entity] = {}


def entities_of(document: TeiFile, source: SourceFile) -> tuple[Entity, ...]:
    """Also notes in `source` where each pointer stands that the file itself does not resolve."""
    found: dict[str, Entity] = {}
    for key, entry in listed_entries(document.root):
        if key not in found:
            found[key] = _remembered(key, _ENTRIES.get(name_of(entry), "other"), entry)
    for mention in (each for part in document.parts for each in part.iter(*_MENTION_TAGS)):
        name = name_of(mention)
        for key in pointers_of(name, {"ref": mention.get("ref"), "key": mention.get("key")}):
            if key in found or key in source.mentioned_at:
                continue
            stated = {"org": "organisation"}.get(kind := mention.get("type", ""), kind)
            kind = stated if stated in KINDS else MENTIONS[name]
            if is_address(key):
                found[key] = Entity(key, kind, name_in(mention) or key, "", (key,), True)
            elif (target := document.ids.get(key)) is not None:
                kind = MENTIONS.get(name_of(target), kind) if kind == "other" else kind
                found[key] = Entity(key, kind, name_in(target)[:200] or key, is_implied=True)
            else:
                source.mentioned_at[key] = document.location(mention)
    return tuple(found.values())


def listed_entries(root: Element) -> Iterator[tuple[str, Element]]:
    """Yields each entry of a list of entities, with the entity's ID."""
    for entry in root.iter(*_ENTRY_TAGS):
        key = entry.get("n") if entry.get("ana") == ENTITY else id_of(entry)
        if key and len(key) <= MAX_ID and _is_listed(entry, name_of(entry)):
            yield key, entry


def _is_listed(entry: Element, name: str) -> bool:
    """A `bibl` is an entry only in a list. Ours for sources and authors of notes are none."""
    parent = entry.getparent()
    if name.startswith("bibl"):
        if parent is None or name_of(parent) != "listBibl":
            return False
        return not (parent.get("type") == "sources" and (id_of(entry) or "").startswith("source-"))
    return not is_named(entry)


def _remembered(key: str, kind: str, entry: Element) -> Entity:
    """Editions repeat their registers in every file, so each spelling of an entry is read once."""
    spelling = etree.tostring(entry, with_tail=False)
    if len(_READ) > _ENTRIES_REMEMBERED:
        _READ.clear()
    return _READ.get(spelling) or _READ.setdefault(spelling, _entity(key, kind, entry))


def _entity(key: str, kind: str, entry: Element) -> Entity:
    children: dict[str, list[Element]] = {}
    for child in entry:
        name = name_of(child)
        for each in child if name in ("analytic", "monogr", "objectIdentifier") else (child,):
            children.setdefault(name_of(each), []).append(each)
    named = next((children[name] for name in _NAMES[kind] if name in children), [])
    named = sorted(named, key=lambda e: (e.get("type") not in _PREFERRED, "type" in e.attrib))
    name = next(filter(None, map(name_in, named)), "") or name_in(entry)[:200] or key
    links = dict.fromkeys(_links(entry, named, children))
    return Entity(key, kind, name, _description(kind, children), tuple(links))


def _links(
    entry: Element, named: list[Element], children: dict[str, list[Element]]
) -> Iterator[str]:
    for element in (entry, *named[:1], *children.get("ptr", ()), *children.get("ref", ())):
        for attribute in ("sameAs", "ref", "corresp", "target"):
            if value := element.get(attribute):
                yield from filter(is_address, value.split())
    for number in children.get("idno", ()):
        text = (number.text or "").strip()
        kinds = (number.get(attribute, "").lower() for attribute in ("subtype", "type"))
        if is_address(text):
            yield text
        elif text and (base := next(filter(None, map(_AUTHORITIES.get, kinds)), None)):
            yield base + text


def _description(kind: str, children: dict[str, list[Element]]) -> str:
    """Gives a person's years and occupations, a work's authors, and any notes."""
    years = [_year(children.get(event, ())) for event in ("birth", "death")]
    facts = children.get("author" if kind == "work" else "occupation", ())
    summary = ", ".join(filter(None, ["–".join(years) * any(years), *map(name_in, facts)]))
    notes = [each for name in ("desc", "note", "p") for each in children.get(name, ())]
    return "\n".join(filter(None, [summary, *map(name_in, notes)]))


def _year(events: Iterable[Element]) -> str:
    for event in events:
        for element in (event, *event.iterchildren("{*}date")):
            if when := element.get("when") or element.get("when-iso"):
                return when[: 4 + when.startswith("-")]
    return ""
