"""Writes names, values and text in TAGML. What TAGML cannot spell gets the nearest form."""

import json
import math
from collections.abc import Iterable, Mapping
from typing import Any

import regex

from gve_graph.formats.tagml.document import MAX_VALUE_DEPTH, NAME
from gve_graph.formats.tagml.parser import kind_of, parse
from gve_graph.model.errors import InputError, cited
from gve_graph.model.markup.overflow import free_name
from gve_graph.model.stated_markup import ID, REFERENCE, RICH

_NAME = regex.compile(NAME)
_PREFIXED = regex.compile(f"(?:{NAME}:)?{NAME}")
_NOT_IN_NAME = regex.compile(r"[^\w-]|^-|-$")
_NOT_IN_URI = regex.compile(r"[ \t\r\n\]]|!$")
_IN_STRING = str.maketrans({sign: f"\\{sign}" for sign in "'\\"})
_IN_COMMENT = str.maketrans({sign: f"\\{sign}" for sign in "!\\"})
_XML = "http://www.w3.org/XML/1998/namespace"


def escaped(text: str, *, in_branch: bool) -> str:
    """Escapes the signs of TAGML. Replacing each is far faster than `translate` beyond ASCII."""
    for sign in "\\[<|" if in_branch else "\\[<":
        text = text.replace(sign, f"\\{sign}")
    return text


def comment(wording: str) -> str:
    return f"[!{wording.translate(_IN_COMMENT)}!]"


def plain_name(name: str) -> str:
    return name if _NAME.fullmatch(name) else _NOT_IN_NAME.sub("_", name) or "_"


class Speller:
    """Spells one document. `changes` lists what it could not write as it is stored."""

    def __init__(self, namespaces: Mapping[str, str]) -> None:
        self.changes: dict[str, None] = {}
        self._namespaces = {p: uri for p, uri in namespaces.items() if _NAME.fullmatch(p)}
        self._ids: set[str] = set()
        self._tags: dict[str, str] = {}

    def directives(self, schemas: Iterable[str]) -> list[str]:
        """Return the schema and namespace lines. Call this last, as a tag can add a namespace."""
        lines = [f"[!schema {_uri(schema)}]" for schema in schemas]
        return lines + [f"[!ns {prefix} {_uri(uri)}]" for prefix, uri in self._namespaces.items()]

    def name(self, name: str, *, prefixed: bool = False) -> str:
        if (_PREFIXED if prefixed else _NAME).fullmatch(name):
            return name
        spelled = plain_name(name)
        self.changes[f"the name {cited(name)} is written {spelled}"] = None
        return spelled

    def tag(self, name: str) -> str:
        if name not in self._tags:
            self._tags[name] = self.name(name, prefixed=True)
            prefix, colon, _ = self._tags[name].partition(":")
            if colon:
                self._namespaces.setdefault(prefix, _XML if prefix == "xml" else f"urn:x-{prefix}")
        return self._tags[name]

    def annotations(self, members: Mapping[str, Any], depth: int = 0) -> str:
        written: dict[str, str] = {}
        for key, value in members.items():
            if key == ID:
                written[ID] = f"={self._id(str(value))}"
                continue
            name = free_name(self.name(key, prefixed=True), written)
            if isinstance(value, dict) and value.keys() == {REFERENCE}:
                written[name] = f"->{self.name(str(value[REFERENCE]))}"
            else:
                written[name] = f"={self._value(key, value, depth)}"
        return " ".join(name + value for name, value in written.items())

    def _id(self, name: str) -> str:
        chosen = self.name(name)
        if chosen in self._ids:
            chosen = free_name(chosen, self._ids, len(self._ids) + 1)
            self.changes[f"the :id {cited(name)} is not unique, and gets a number"] = None
        self._ids.add(chosen)
        return chosen

    def _value(self, key: str, value: Any, depth: int) -> str:
        if isinstance(value, str):
            return f"'{value.translate(_IN_STRING)}'"
        if isinstance(value, bool):
            return str(value).lower()
        if _is_number(value):
            return repr(value)
        if _fits(value, depth):
            if isinstance(value, list):
                return f"[{','.join(self._value(key, item, depth + 1) for item in value)}]"
            if RICH not in value:
                return f"{{{self.annotations(value, depth + 1)}}}"
            if self._is_rich(str(value[RICH]), depth):
                return f"[>{value[RICH]}<]"
        self.changes[f"a value of {cited(key)} has no TAGML type, and is written as JSON text"] = (
            None
        )
        return self._value(key, json.dumps(value, ensure_ascii=False), depth)

    def _is_rich(self, source: str, depth: int) -> bool:
        """Say whether `source` parses as rich text, since anyone can store anything as that."""
        opening = "\n".join(self.directives(())) + "[a a=" + "{a=" * depth
        try:
            parsed = parse(f"{opening}[>{source}<]{'}' * depth}]", allow_bare_branches=True)
        except InputError:
            return False
        value: Any = parsed.document.marks[0].annotations
        for _ in range(depth + 1):
            value = value["a"]
        if value[RICH] != source or parsed.ids & self._ids:
            return False
        self._ids |= parsed.ids
        return True


def _is_number(value: Any) -> bool:
    return (
        math.isfinite(value)
        if isinstance(value, float)
        else (isinstance(value, int) and abs(value) < 10**308)
    )


def _fits(value: Any, depth: int) -> bool:
    """Say whether TAGML can write the value as the list or the object that it is."""
    if not isinstance(value, list | dict) or not value or depth >= MAX_VALUE_DEPTH:
        return False
    if isinstance(value, dict):
        return True
    kinds = {kind_of(item) for item in value}
    if kinds == {"numbers"}:
        return all(map(_is_number, value))
    if kinds in ({"lists"}, {"objects"}):
        return all(_fits(item, depth + 1) for item in value)
    return kinds in ({"strings"}, {"booleans"})


def _uri(uri: str) -> str:
    return _NOT_IN_URI.sub(lambda found: f"%{ord(found[0]):02X}", uri) or "urn:x-none"
