"""Checks and applies view definitions, which are Alexandria's with the further key `version`."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any

from gve_graph.files.json_text import parse_json
from gve_graph.files.source_file import SourceFile
from gve_graph.model.chain.chain import Chain
from gve_graph.model.errors import InputError, Location, cited

LATEST = "latest"
_PAIRS = ("includeLayers", "excludeLayers"), ("includeMarkup", "excludeMarkup")
KEYS = (*_PAIRS[0], *_PAIRS[1], "version")
_EXAMPLE = 'an object such as {"includeLayers": ["T"], "excludeMarkup": ["p"]}'


@dataclass(frozen=True, slots=True)
class ViewFilter:
    """Decides which markup a view shows. With no lists, it shows all markup."""

    include_layers: frozenset[str]
    exclude_layers: frozenset[str]
    include_markup: frozenset[str]
    exclude_markup: frozenset[str]
    own_layers: frozenset[str]

    @classmethod
    def of(cls, definition: dict[str, Any], own_layers: Collection[str]) -> "ViewFilter":
        """Markup in `own_layers`, where the file's commits have put theirs, is always shown."""
        a, b, c, d = (frozenset(definition.get(key, ())) for pair in _PAIRS for key in pair)
        return cls(a, b, c, d, frozenset(own_layers))

    def shows(self, name: str, layers: Collection[str]) -> bool:
        if not self.own_layers.isdisjoint(layers):
            return True
        if name in self.exclude_markup or (self.include_markup and name not in self.include_markup):
            return False
        if layers and self.include_layers:
            return not self.include_layers.isdisjoint(layers)
        return not layers or not self.exclude_layers.issuperset(layers)


def stated_in(source: SourceFile) -> Any:
    """Read a file that holds a view's definition as JSON."""
    return parse_json(source.filled_text(_EXAMPLE), Location(source.path, 1))


def idle_lists(definition: dict[str, Any], chain: Chain) -> Iterator[str]:
    """Yield a warning for each list that names nothing in the snapshot, as after a typo."""
    marking = chain.marking
    present = list(marking.scheme.layers), sorted({m.name for m in marking.items.values()})
    for pair, known in zip(_PAIRS, present, strict=True):
        for key in pair:
            if key in definition and set(known).isdisjoint(definition[key]):
                listed = ", ".join(map(cited, definition[key][:8]))
                instead = ", ".join(known[:8]) + ", …" * (len(known) > 8) or "none"
                yield f"the view's {key} ({listed}) fits nothing: the snapshot has {instead}"


def checked(given: object, where: Location | None = None) -> dict[str, Any]:
    """Check a definition, and return it without empty lists and unknown keys."""
    if not isinstance(given, dict):
        raise InputError("a view's definition must be a JSON object", _EXAMPLE, where)
    definition = {key: given[key] for key in KEYS if given.get(key) not in (None, [], ())}
    for pair in _PAIRS:
        for key in definition.keys() & pair:
            names = definition[key]
            if not isinstance(names, list | tuple) or not all(isinstance(n, str) for n in names):
                raise InputError(f"{key} must be a list of names", _EXAMPLE, where)
            definition[key] = list(names)
        if definition.keys() >= set(pair):
            raise InputError(f"the view has both {pair[0]} and {pair[1]}", "one of them", where)
    if not isinstance(definition.get("version", ""), str):
        raise InputError("version must be a name", f'a tag, a stage or "{LATEST}"', where)
    if not definition:
        raise InputError(f"the view has none of {', '.join(KEYS)}", _EXAMPLE, where)
    return definition
