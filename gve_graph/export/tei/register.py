"""Writes entities as TEI lists, from which the TEI reader gets the same ones back."""

from collections.abc import Iterable

from gve_graph.export.xml_text import attribute, escape
from gve_graph.model.entities import Entity
from gve_graph.readers.tei.own_marks import ENTITY

_ELEMENTS = {
    "person": ("listPerson", "person", "persName"),
    "place": ("listPlace", "place", "placeName"),
    "organisation": ("listOrg", "org", "orgName"),
    "work": ("listBibl", "bibl", "title"),
    "other": ("listObject", "object", "objectName"),
}


def register_lines(entities: Iterable[tuple[Entity, str]]) -> list[str]:
    """Writes a list for each kind. Each entity comes with the `xml:id` that its entry gets."""
    entries: dict[str, list[str]] = {}
    for entity, key in entities:
        entries.setdefault(_ELEMENTS[entity.kind][0], []).append(_entry(entity, key))
    return [line for name, own in entries.items() for line in (f"<{name}>", *own, f"</{name}>")]


def _entry(entity: Entity, key: str) -> str:
    _, element, naming = _ELEMENTS[entity.kind]
    attributes = attribute("xml:id", key)
    if key != entity.id:
        attributes += f'{attribute("n", entity.id)} ana="{ENTITY}"'
    content = f"<{naming}>{escape(entity.name)}</{naming}>"
    if element == "object":  # It has room for only one `idno`.
        content = f"<objectIdentifier>{content}</objectIdentifier>"
        attributes += attribute("corresp", " ".join(entity.links))
    else:
        content += "".join(f'<idno type="URI">{escape(link)}</idno>' for link in entity.links)
    content += "".join(f"<note>{escape(line)}</note>" for line in entity.description.splitlines())
    return f"<{element}{attributes}>{content}</{element}>"
