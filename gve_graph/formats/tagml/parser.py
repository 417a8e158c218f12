"""Parses TAGML's grammar. `tag_rules` checks how the tags fit together."""

import math
from typing import Any, NamedTuple

import regex

from gve_graph.formats.tagml.document import (
    KEEP_SPACE,
    MAX_VALUE_DEPTH,
    NAME,
    SEPARATOR,
    Document,
    first_reading,
)
from gve_graph.formats.tagml.faults import Faults
from gve_graph.formats.tagml.tag_rules import DocumentBuilder, Tag
from gve_graph.model.collector import collector_paused
from gve_graph.model.errors import InputError, Notice, cited
from gve_graph.model.stated_markup import ID, REFERENCE, RICH, RICH_MARKUP, RICH_TEXT

_ = r"[ \t\r\n]*+"
_LAYER = rf"(?:{NAME})?\+{NAME}|{NAME}"
_LAYERS = rf"\|((?:{_LAYER})(?:{_},{_}(?:{_LAYER}))*)"
_TAG = regex.compile(rf"([?+-]?)((?:{NAME}:)?{NAME})(?:~({NAME}))?(?:{_LAYERS})?")
_LATE_LAYERS = regex.compile(_LAYERS)
_SPACE = regex.compile(_)
_TEXT = regex.compile(r"""(?:[^\[<\\]++|\\[\[<|!"'\\])++""")
_BRANCH_TEXT = regex.compile(r"""(?:[^\[<\\|]++|\\[\[<|!"'\\])++""")
_ESCAPE = regex.compile(r"""\\([\[<|!"'\\])""")
_COMMENT = regex.compile(r"(?s)\[!((?:[^!\\]++|\\.|!(?!\]))*+)!\]")
_DIRECTIVE = regex.compile(rf"\[!(?:ns[ \t\r\n]+({NAME})|schema)[ \t\r\n]+([^ \t\r\n\]]++)(?<!!)\]")
_KEY = regex.compile(rf"(:id|(?:{NAME}:)?{NAME}){_}(=|->){_}")
_NAME = regex.compile(NAME)
_STRING = regex.compile(r"""(?s)"((?:[^"\\]++|\\.)*+)"|'((?:[^'\\]++|\\.)*+)'""")
_NUMBER = regex.compile(r"-?[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?")
_BOOLEAN = regex.compile(r"(?i)(true|false)\b")
_VALUES = "a value such as 'text', 12, true, [1,2], {x=1} or [>rich text<]"


class Parsed(NamedTuple):
    """A document with its warnings.

    `rules` are the numbers of the rules that it was warned of. `ids` are all its `:id`s, including
    those in rich text.
    """

    document: Document
    notices: list[Notice]
    rules: frozenset[int]
    ids: frozenset[str]


@collector_paused()
def parse(
    source: str,
    path: str = "<tagml>",
    *,
    strict: bool = False,
    allow_bare_branches: bool = False,
    start: int = 0,
) -> Parsed:
    """Read from the offset `start`. Further errors are the `others` of the one that is raised."""
    faults = Faults(source, path, strict=strict, bare_branches=allow_bare_branches)
    if found := regex.search("[\ud800-\udfff]", source):
        raise faults.fatal(1, found.start(), "this is half a character", "write the file in UTF-8")
    parser = _Parser(source, start, faults)
    document = parser.file()
    faults.check()
    return Parsed(document, faults.notices(), frozenset(faults.counts), frozenset(parser.ids))


class _Parser:
    def __init__(self, source: str, start: int, faults: Faults) -> None:
        self.ids: dict[str, int] = {}
        self._source = source
        self._at = start
        self._faults = faults
        self._namespaces: dict[str, str] = {}
        self._references: list[tuple[str, int]] = []

    def file(self) -> Document:
        """file = { _ | comment | directive } { item }"""
        builder = DocumentBuilder(self._faults)
        while not builder.keeps_space:
            start = self._at
            self._take(_SPACE)
            if found := self._take(_DIRECTIVE):
                if found[1]:
                    self._namespaces[found[1]] = found[2]
                else:
                    builder.document.schemas.append(found[2])
            elif self._sees("[!"):
                self._comment(builder)
            else:
                self._at = start
                break
        self._items(builder, 0)
        document = builder.close(needs_root=True)
        document.namespaces = self._namespaces
        used = {name for name, _ in self._references}
        for name, at in self.ids.items():
            if name not in used:
                self._faults.add(24, at, f"nothing refers to the :id {name}")
        for name, at in self._references:
            if name not in self.ids:
                self._faults.add(25, at, f"nothing has the :id {name}")
        return document

    def _items(self, builder: DocumentBuilder, depth: int) -> None:
        """item = text | comment | start | resume | end | milestone | variation"""
        source = self._source
        while (at := self._at) < len(source):
            pair = source[at : at + 2]
            if pair == "[!":
                self._comment(builder)
            elif pair[0] == "[":
                self._start(builder, depth)
            elif pair == "<|":
                self._at += 2
                builder.fork(at)
            elif pair == "<]" and depth:
                return
            elif pair[0] == "<":
                self._end(builder)
            elif pair == "|>" and builder.variations:
                self._at += 2
                builder.join()
            elif pair[0] == "|" and builder.variations:
                self._at += 1
                builder.bar(at)
            elif found := self._take(_BRANCH_TEXT if builder.variations else _TEXT):
                builder.text(_unescaped(found[0]))
            else:
                raise self._faults.fatal(1, at, f"{cited(pair)} is no escape")

    def _comment(self, builder: DocumentBuilder) -> None:
        """comment = "[!" anything up to the first unescaped "!]" """
        at = self._at
        found = self._take(_COMMENT)
        if found is None:
            if _DIRECTIVE.match(self._source, at):
                raise self._faults.fatal(
                    1, at, "this directive follows content", "move it to the top"
                )
            raise self._faults.fatal(1, at, "this comment never ends", "add !]")
        if found[0] == KEEP_SPACE:
            builder.keeps_space = True
        elif found[0] != SEPARATOR:
            builder.comment(at, _unescaped(found[1]))

    def _tag(self, signs: str) -> tuple[str, Tag]:
        """tag = [name ":"] name ["~" name] [layers]"""
        at = self._at
        found = _TAG.match(self._source, at + 1)
        if found is None or found[1] not in signs:
            if self._source[at : at + 2] in ("[>", "<]", "[]"):
                raise self._faults.fatal(2, at, "this tag has no name")
            raise self._faults.fatal(1, at, f"this {self._source[at]} starts no tag")
        self._at = found.end()
        sign, name, suffix, layers = found.groups("")
        if ":" in name and self._source[at] == "[":
            prefix = name.partition(":")[0]
            if prefix not in self._namespaces:
                self._faults.add(8, at, f"the prefix {prefix} has no namespace")
        return sign, Tag(at, name, suffix, _listed(layers), sign == "?")

    def _start(self, builder: DocumentBuilder, depth: int) -> None:
        """start = "[" ["?"] tag { __ annot } _ ">", and likewise a milestone and a resume"""
        sign, tag = self._tag("?+")
        annotations: dict[str, Any] = {}
        while self._skip() and sign != "+" and self._annotation(annotations, depth):
            pass
        if annotations and not tag.layers and (late := self._take(_LATE_LAYERS)):
            self._faults.add(23, late.start(), "the layers stand after the annotations")
            tag = tag._replace(layers=_listed(late[1]))
            self._skip()
        milestone = not sign and self._sees("]")
        if not milestone and not self._sees(">"):
            hint = "a tag such as [line|A n=1> or [pb n=2]; in text, write \\[ for ["
            raise self._unexpected(tag.at, f"the tag [{sign}{tag.name}", hint)
        self._at += 1
        if sign == "+":
            builder.resume(tag)
        else:
            builder.start(tag, annotations, milestone=milestone)

    def _end(self, builder: DocumentBuilder) -> None:
        """end = "<" ["?" | "-"] tag _ "]" """
        sign, tag = self._tag("?-")
        self._skip()
        if not self._sees("]"):
            hint = "an end tag such as <line] or <line|A]; in text, write \\< for <"
            raise self._unexpected(tag.at, f"the tag <{sign}{tag.name}", hint)
        if any("+" in layer for layer in tag.layers):
            raise self._faults.fatal(1, tag.at, "an end tag cannot declare a layer", "remove the +")
        self._at += 1
        builder.end(tag, suspends=sign == "-")

    def _annotation(self, members: dict[str, Any], depth: int) -> bool:
        """annot = key _ "=" _ value | key _ "->" name | ":id" _ "=" _ name"""
        found = self._take(_KEY)
        if found is None:
            return False
        key, at = found[1], found.start()
        value: Any
        if key == ID or found[2] == "->":
            name = self._take(_NAME)
            if name is None or (key == ID and found[2] == "->"):
                raise self._unexpected(
                    at, f"the annotation {key}", ":id=x or who->x, with no quotes"
                )
            value = name[0]
            if key != ID:
                self._references.append((value, at))
                value = {REFERENCE: value}
            elif self.ids.setdefault(value, at) != at:
                self._faults.add(9, at, f"the :id {value} is taken")
        else:
            value = self._value(depth)
        if key in members:
            self._faults.add(6, at, f"the annotation {key} is given twice")
        members[key] = value
        return True

    def _value(self, depth: int) -> Any:
        """value = string | number | boolean | list | object | rich"""
        at = self._at
        if found := self._take(_STRING):
            return _unescaped(found[1] or found[2] or "")
        if found := self._take(_NUMBER):
            if len(found[0]) > 1_000 or not math.isfinite(float(found[0])):
                raise self._faults.too_much(at, "this number is too large", "put it in quotes")
            return float(found[0]) if found[1] or found[2] else int(found[0])
        if found := self._take(_BOOLEAN):
            return found[0].lower() == "true"
        if self._sees("'") or self._sees('"'):
            raise self._faults.fatal(1, at, "this string never ends", "add its closing quote")
        if not self._sees("[") and not self._sees("{"):
            raise self._unexpected(at, "an annotation", _VALUES)
        if depth >= MAX_VALUE_DEPTH:
            problem = f"annotations are nested more than {MAX_VALUE_DEPTH} deep"
            raise self._faults.too_much(at, problem, "give the inner value an :id, and refer to it")
        read = self._rich if self._sees("[>") else self._list if self._sees("[") else self._object
        return read(depth + 1)

    def _list(self, depth: int) -> list[Any]:
        """list = "[" _ value { _ "," _ value } _ "]" """
        at, values = self._at, list[Any]()
        while not values or self._sees(","):
            self._at += 1
            self._skip()
            values.append(self._value(depth))
            self._skip()
        if not self._sees("]"):
            raise self._unexpected(at, "a list", "commas between its values, as in [1,2,3]")
        self._at += 1
        kinds = sorted({kind_of(value) for value in values})
        if len(kinds) > 1 or kinds == ["rich text"]:
            self._faults.add(7, at, f"this list holds {' and '.join(kinds)}")
        return values

    def _object(self, depth: int) -> dict[str, Any]:
        """object = "{" _ annot { _ [","] _ annot } _ "}" """
        at, members = self._at, dict[str, Any]()
        while not members or not self._sees("}"):
            self._at += not members or self._sees(",")
            self._skip()
            if not self._annotation(members, depth):
                raise self._unexpected(at, "an object", "one or more members, as in {x=1 y=2}")
            self._skip()
        self._at += 1
        return members

    def _rich(self, depth: int) -> dict[str, Any]:
        """rich = "[>" { item } "<]" """
        at, builder = self._at, DocumentBuilder(self._faults)
        self._at += 2
        self._items(builder, depth)
        if not self._sees("<]"):
            raise self._faults.fatal(1, at, "this rich text never ends", "add <]")
        self._at += 2
        inner = builder.close(needs_root=False)
        markup = [
            {
                "name": mark.name,
                "layers": list(mark.layers),
                "annotations": mark.annotations,
                "text": first_reading(mark.text(inner.text)),
            }
            for mark in inner.markup
        ]
        written = self._source[at + 2 : self._at - 2]
        return {RICH: written, RICH_TEXT: first_reading(inner.text), RICH_MARKUP: markup}

    def _take(self, pattern: regex.Pattern[str]) -> regex.Match[str] | None:
        found = pattern.match(self._source, self._at)
        if found:
            self._at = found.end()
        return found

    def _skip(self) -> bool:
        """Pass white space, and say whether there was any."""
        start = self._at
        if self._source[start : start + 1].isspace():
            self._take(_SPACE)
        return self._at > start

    def _sees(self, text: str) -> bool:
        return self._source.startswith(text, self._at)

    def _unexpected(self, start: int, what: str, hint: str) -> InputError:
        if self._at >= len(self._source):
            return self._faults.fatal(1, start, f"the file ends inside {what}", hint)
        problem = f"{cited(self._source[self._at])} is not expected in {what}"
        return self._faults.fatal(1, self._at, problem, hint)


def kind_of(value: Any) -> str:
    """Name the type of an annotation's value, in the plural."""
    if isinstance(value, dict):
        return "rich text" if RICH in value else "references" if REFERENCE in value else "objects"
    kinds = {bool: "booleans", int: "numbers", float: "numbers", str: "strings", list: "lists"}
    return kinds.get(type(value), "nothing")


def _listed(layers: str) -> tuple[str, ...]:
    return tuple([layer.strip() for layer in layers.split(",")]) if layers else ()


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(r"\1", text) if "\\" in text else text
