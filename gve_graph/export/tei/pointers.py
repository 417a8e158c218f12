"""The `xml:id`s of one document, and the attributes that point to them.

The header declares everything that this class can point to, so no pointer dangles.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from gve_graph.export.context import Context
from gve_graph.export.xml_text import attribute, escape, is_id
from gve_graph.model.chain.chain import Revised, Version
from gve_graph.model.entities import is_address, pointers_of
from gve_graph.model.operations import Source

_UNSAFE = re.compile(r"[^A-Za-z0-9_.-]")
_PLACE = re.compile(r"[\w-]+( [\w-]+)*", re.ASCII)
_CERTAINTIES = {0: None, 1: "high", 2: "medium"}
_AGENTS = frozenset(
    {"agent", "author", "editor", "organisation", "organization", "person", "scholar", "scribe"}
)
"""A source of one of these types is responsible for an operation. Any other only attests it."""


class Ids:
    """The IDs of one file. The parts of a work share them, under `KEY` in `Context.shared`."""

    KEY = "tei-ids"

    def __init__(self) -> None:
        self.of_entities: dict[str, str] = {}
        self._taken: dict[str, int] = {}

    def new(self, wish: str) -> str:
        """Returns an unused ID as close to `wish` as XML allows."""
        name = base = _UNSAFE.sub("_", wish if wish[:1].isalpha() else f"_{wish}")
        while name in self._taken:
            self._taken[base] += 1
            name = f"{base}-{self._taken[base]}"
        self._taken[name] = 1
        return name

    def list_entity(self, key: str) -> str:
        """Gives an entity its own ID if that can be, and else another."""
        is_free = is_id(key) and key not in self._taken
        self.of_entities[key] = key if is_free else self.new("entity")
        self._taken.setdefault(self.of_entities[key], 1)
        return self.of_entities[key]


class Pointers:
    def __init__(self, context: Context) -> None:
        self._ids: Ids = context.shared.get(Ids.KEY) or Ids()
        self.entities = [
            (entity, self._ids.list_entity(entity.id))
            for entity in context.chain.heading.entities
            if entity.id not in self._ids.of_entities
        ]
        self._attributes: dict[Revised, str] = {}
        revised = context.chain.revised
        self.operations = {version: self.new(f"o{version.step.id}") for version in revised}
        self.stages = {version: self.new(f"s{n}") for n, version in enumerate(context.versions)}
        self.witnesses = {version: self.new(version.tag) for version in context.versions}
        self.hands: dict[str, str] = {}
        self.sources: dict[str, tuple[str, Source]] = {}
        self.agents: dict[str, str] = {}
        for version in revised:
            hand = version.step.operation.feature("hand")
            if hand and hand not in self.hands:
                self.hands[hand] = self.new(hand)
            for source in version.step.operation.sources:
                if str(source) not in self.sources:
                    self.sources[str(source)] = self.new(f"source-{source.id}"), source

    @classmethod
    def of(cls, context: Context) -> "Pointers":
        if "tei" not in context.shared:
            context.shared["tei"] = cls(context)
        pointers: Pointers = context.shared["tei"]
        return pointers

    def new(self, wish: str) -> str:
        """Returns an unused ID as close to `wish` as XML allows."""
        return self._ids.new(wish)

    def mention(self, name: str, annotations: Mapping[str, Any]) -> dict[str, str]:
        """Returns the `ref` and `key` by which markup names its entities here, if it names any."""
        keys, listed = pointers_of(name, annotations), self._ids.of_entities
        refs = [
            k if is_address(k) else f"#{k}" for k in keys if is_address(k) or listed.get(k) == k
        ]
        spelled = [k for k in keys if not is_address(k) and listed.get(k, k) != k]
        if spelled and all(map(is_address, refs)):  # Only `key` can spell this ID.
            return {"ref": " ".join(refs), "key": spelled[0]}
        given = str(annotations.get("ref", "")).split()
        refs += [pointer for pointer in given if is_address(pointer) and "#" not in pointer]
        return {"ref": " ".join(dict.fromkeys(refs))} if any(k in listed for k in keys) else {}

    def agent(self, name: str) -> str:
        """Returns the ID of a person or an organisation, whom the header then declares."""
        if name not in self.agents:
            self.agents[name] = self.new(f"agent-{name}")
        return self.agents[name]

    def wit(self, versions: Iterable[Version]) -> str:
        return pointing("wit", (self.witnesses[version] for version in versions))

    def of_operation(self, version: Revised) -> str:
        """Writes `source` for the operation and its sources, with its hand, agents and so on."""
        if version not in self._attributes:
            self._attributes[version] = self.of_operations([version])
        return self._attributes[version]

    def of_operations(self, versions: Sequence[Revised], *, listed: bool = False) -> str:
        """Writes `source` for all the operations, and the other attributes where they agree.

        An operation's `listed` item in the header does not point to itself, and has no `hand`.
        """
        operations = [version.step.operation for version in versions]
        sources = [source for operation in operations for source in operation.sources]
        own = [] if listed else [self.operations[version] for version in versions]
        text = pointing("source", own + [self.sources[str(source)][0] for source in sources])
        if not any(op.features or op.sources or op.rank or op.group for op in operations):
            return text
        name = _agreed(operation.feature("hand") for operation in operations)
        if name and not listed:
            text += pointing("hand", [self.hands[name]])
        agents = [source.id for source in sources if (source.type or "").lower() in _AGENTS]
        agents += [operation.feature("resp") or "" for operation in operations]
        text += pointing("resp", map(self.agent, filter(None, agents)))
        text += attribute("cert", _agreed(_CERTAINTIES.get(op.rank, "low") for op in operations))
        return text + attribute("n", _agreed(operation.group for operation in operations))


def place_of(version: Revised) -> str:
    """Writes an addition's `place`, if its feature of that name has a value that TEI accepts."""
    place = version.step.operation.feature("place")
    return attribute("place", place) if place and _PLACE.fullmatch(place) else ""


def pointing(name: str, ids: Iterable[str]) -> str:
    targets = " #".join(dict.fromkeys(ids))
    return f' {name}="#{targets}"' if targets else ""


def inline(text: str) -> str:
    """Escapes text for a place where no `l` can end, with `lb` for each line feed."""
    return escape(text).replace("\n", "<lb/>")


def in_lines(parts: Iterable[str]) -> str:
    """Wraps markup in an `lg`, with an `l` for each line that a literal line feed ends."""
    return "<lg>\n<l>" + "".join(parts).replace("\n", "</l>\n<l>") + "</l>\n</lg>"


def _agreed(values: Iterable[str | None]) -> str | None:
    distinct = set(values)
    return distinct.pop() if len(distinct) == 1 else None
