"""Entities, which a corpus keeps in one register, and the markup that mentions them."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any
from urllib.parse import unquote

from gve_graph.model.stated_markup import RICH_MARKUP, Markup

KINDS = ("person", "place", "organisation", "work", "other")
MAX_ID = 1_000
MENTIONS_LAYER = "mentions"
"""The markup layer of the mentions that an editor marks."""

MENTIONS = {
    **dict.fromkeys(("persName", "author", "surname", "forename", "addName"), "person"),
    **dict.fromkeys(("placeName", "settlement", "country", "region", "district"), "place"),
    **dict.fromkeys(("geogName", "bloc"), "place"),
    **dict.fromkeys(("title", "bibl"), "work"),
    **dict.fromkeys(("rs", "name", "objectName", "eventName"), "other"),
    "orgName": "organisation",
}
"""Markup of these names mentions what its `ref` or `key` names, which is usually of this kind."""

_SCHEME = re.compile(r"^https?://(?:www\.)?|/+$")


@dataclass(frozen=True, slots=True)
class Entity:
    """A person, place, organisation or work. `links` are addresses in authority files.

    An entity that `is_implied` has no entry in any list: a mention gave only its address.
    """

    id: str
    kind: str
    name: str
    description: str = ""
    links: tuple[str, ...] = ()
    is_implied: bool = False

    def joined(self, other: "Entity") -> "Entity":
        """Fills this entry's gaps from another entry for the same entity."""
        first, second = (other, self) if self.is_implied > other.is_implied else (self, other)
        links: dict[str, str] = {}
        for link in first.links + second.links:
            links.setdefault(link_key(link), link)
        return replace(
            first,
            name=first.name if first.name != first.id else second.name,
            description=first.description or second.description,
            links=tuple(links.values()),
        )


def link_key(link: str) -> str:
    """Is equal for addresses that differ only in `http` or `https`, `www.` and a last slash."""
    return _SCHEME.sub("", link)


def entity_finder(entities: Iterable[Entity]) -> Callable[[Iterable[str]], list[Entity]]:
    """Returns what finds the entities that pointers name, by their IDs or one of their links."""
    by_id = {entity.id: entity for entity in entities}
    by_link = {link_key(link): entity for entity in by_id.values() for link in entity.links}

    def find(pointers: Iterable[str]) -> list[Entity]:
        named = (by_id.get(pointer) or by_link.get(link_key(pointer)) for pointer in pointers)
        return list(dict.fromkeys(filter(None, named)))

    return find


def is_address(pointer: str) -> bool:
    return pointer.startswith(("http://", "https://"))


def pointers_of(name: str, annotations: Mapping[str, Any]) -> list[str]:
    """Returns the IDs of the entities that markup of this name mentions.

    `#x`, `x`, `persons.xml#x` and `psn:x` all name `x`. Any other address is an ID as it stands.
    A `key` counts if `ref` gives no ID but addresses.
    """
    if name not in MENTIONS:
        return []
    ref, key = annotations.get("ref"), annotations.get("key")
    if ref is None and key is None:
        return []
    found = list(map(_id_of, ref.split())) if isinstance(ref, str) else []
    if isinstance(key, str | int) and all(map(is_address, found)):
        found.append(str(key).strip().removeprefix("#"))
    return [pointer for pointer in dict.fromkeys(found) if 0 < len(pointer) <= MAX_ID]


def mentions_in(markup: Markup) -> Iterator[str]:
    """Yields the pointers of the markup, and those of the markup inside its rich text."""
    yield from pointers_of(markup.name, markup.annotations)
    for value in markup.annotations.values():
        inner = value.get(RICH_MARKUP) if isinstance(value, dict) else None
        for each in inner if isinstance(inner, list) else ():
            if isinstance(each, dict) and isinstance(own := each.get("annotations"), dict):
                yield from pointers_of(str(each.get("name")), own)


@lru_cache(maxsize=4096)
def _id_of(pointer: str) -> str:
    if "#" in pointer:
        return unquote(pointer.rpartition("#")[2])
    return pointer if is_address(pointer) else pointer.partition(":")[2] or pointer
