"""Takes XML apart into plain text and property lists."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from heapq import merge
from unicodedata import normalize

import regex
from lxml import etree

from gve_graph.files.source_file import SourceFile
from gve_graph.files.xml_parsing import BLANKS, parse
from gve_graph.formats.standoff.list_files import Source, Warn, opened
from gve_graph.formats.standoff.properties import Property
from gve_graph.formats.standoff.xml_rules import Rule, XmlRules, read_xml_rules
from gve_graph.model.errors import InputError, cited

MAIN = ""
WHITESPACE = ("trim", "collapse", "keep")

_XML = {"http://www.w3.org/XML/1998/namespace": "xml"}
_LETTER = r"[\p{L}\p{M}]"
_BROKEN_WORD = regex.compile(rf"(?<!{_LETTER})({_LETTER}++)(-[ \t]*\n\s*)(?=({_LETTER}+))")


def strip(
    xml: SourceFile,
    recipe: Source | None,
    dictionary: Source | None,
    whitespace: str,
    warn: Warn,
) -> tuple[str, dict[str, list[Property]]]:
    """Return the text, and its lists by layer: `MAIN`, and the layers that the rules name."""
    if whitespace not in WHITESPACE:
        raise InputError(f"white space cannot be {cited(whitespace)}", " or ".join(WHITESPACE))
    rules = XmlRules() if recipe is None else read_xml_rules(opened(recipe, "recipe", xml.encoding))
    try:
        root = parse(xml)
    except InputError as error:
        if "--from" not in error.hint and "TEI" not in error.hint:
            raise
        raise InputError(error.problem, "an XML document", error.location) from None
    for notice in xml.notices:
        warn(str(notice))
    stripper = _Stripper(rules, whitespace)
    for event, element in etree.iterwalk(root, events=("start", "end")):
        (stripper.open if event == "start" else stripper.close)(element)
    text, lists = "".join(stripper.text.pieces), stripper.lists
    if dictionary is not None:
        listed = opened(dictionary, "dictionary", xml.encoding).filled_text("a word on each line")
        words = set(_folded(listed).split())
        lists[MAIN] = list(merge(lists[MAIN], _hyphens(text, words), key=lambda item: item.start))
    return text, lists


@dataclass(slots=True)
class _Text:
    whitespace: str
    pieces: list[str] = field(default_factory=list)
    length: int = 0

    def add(self, chunk: str | None) -> None:
        """White space at either edge shrinks to one character, or to none after white space.

        A line feed with no indentation after it stays there too, unless all is to collapse.
        """
        if chunk and self.whitespace != "keep":
            first = len(chunk) - len(chunk.lstrip(BLANKS))
            last = max(len(chunk.rstrip(BLANKS)), first)
            breaks = self.whitespace == "trim" and chunk[first - 1] == "\n"
            stays = first and self.pieces and (breaks or self.pieces[-1][-1] not in BLANKS)
            chunk = chunk[first - 1 if stays else first : last + 1]
        if chunk:
            self.pieces.append(chunk)
            self.length += len(chunk)


class _Stripper:
    def __init__(self, recipe: XmlRules, whitespace: str) -> None:
        self.text = _Text(whitespace)
        self.lists: dict[str, list[Property]] = {MAIN: []}
        self.lists |= {layer.name: [] for layer in recipe.layers}
        self._layers = {m.xml_name: layer.name for layer in recipe.layers for m in layer.milestones}
        self._removals = set(recipe.removals)
        self._rules: dict[str, list[Rule]] = {}
        for rule in recipe.rules:
            self._rules.setdefault(rule.xml_name, []).append(rule)
        # Per open element: its list, its place there, and its own text if it is removed.
        self._open: list[tuple[list[Property], int, _Text | None]] = []

    def open(self, element: etree._Element) -> None:
        local = etree.QName(element).localname
        name = f"{element.prefix}:{local}" if element.prefix else local
        attributes = dict(_attributes(element))
        removed = bool(self._open and self._open[-1][2]) or bool({name, local} & self._removals)
        properties = self.lists[self._layers.get(name) or self._layers.get(local, MAIN)]
        for rule in self._rules.get(name) or self._rules.get(local) or []:
            if _has(attributes, rule.attribute):
                name = rule.prop_name
                attributes = {k: v for k, v in attributes.items() if k not in rule.attribute}
                break
        self._open.append(
            (properties, len(properties), _Text(self.text.whitespace) if removed else None)
        )
        start = self.text.length
        properties.append(Property(name, start, start, tuple(attributes.items())))
        self._add(element.text)

    def close(self, element: etree._Element) -> None:
        properties, place, taken = self._open.pop()
        if taken is None:
            properties[place] = properties[place]._replace(end=self.text.length)
        else:
            content = "".join(taken.pieces)
            content = content if taken.whitespace == "keep" else content.rstrip(BLANKS)
            kept = {"content": content} if content else {}
            properties[place] = properties[place]._replace(more={**kept, "removed": True})
        if self._open:
            self._add(element.tail)

    def _add(self, chunk: str | None) -> None:
        (self._open[-1][2] or self.text).add(chunk)


def _attributes(element: etree._Element) -> Iterator[tuple[str, str]]:
    for key, value in element.items():
        name = etree.QName(key)
        if name.namespace is None:
            yield name.localname, value
        else:
            prefixes = {uri: prefix for prefix, uri in element.nsmap.items() if prefix} | _XML
            yield f"{prefixes[name.namespace]}:{name.localname}", value


def _has(attributes: Mapping[str, str], wanted: Mapping[str, str]) -> bool:
    """Say whether the wanted attributes are there, however their accents are composed."""
    return all(
        key in attributes and normalize("NFC", attributes[key]) == normalize("NFC", value)
        for key, value in wanted.items()
    )


def _folded(words: str) -> str:
    return normalize("NFC", words.casefold())


def _hyphens(text: str, words: Collection[str]) -> Iterator[Property]:
    """A hyphen at a line's end is weak if the word exists without it, and not with it."""
    for found in _BROKEN_WORD.finditer(text):
        left, right = _folded(found[1]), _folded(found[3])
        weak = left + right in words and f"{left}-{right}" not in words
        yield Property("weak" if weak else "strong", *found.span(2))
