"""Parses the operations language. docs/language.md describes it for editors."""

import re
from collections.abc import Iterable
from typing import NoReturn

from gve_graph.files.json_text import parse_json
from gve_graph.formats.operations.details import add_details
from gve_graph.formats.operations.signs import (
    APOSTROPHES,
    OPERATORS,
    OTHER_QUOTES,
    POLICIES,
    QUOTED,
    unescape,
)
from gve_graph.model.errors import InputError, Location, cited
from gve_graph.model.limits import MAX_NUMBER
from gve_graph.model.operations import (
    ADDITIONS,
    WITH_TARGET,
    WITH_VALUE,
    Address,
    Feature,
    Index,
    Kind,
    NodeId,
    Operation,
    Origin,
    Policy,
    Quotation,
)

_SPACE = re.compile(r"\s*")
_TAGS = re.compile(r"\(([^:()]*):([^:()]*)\)\s*")
_RANGE = re.compile(r"(@?)([0-9]+)(?:[x×]([0-9]+))?")
_OCCURRENCE = re.compile(r"#([0-9]*)")
_OPERATOR = re.compile("|".join(map(re.escape, OPERATORS)))
_VALUE_END = re.compile(r'\^[0-9]|@[^\s\[]|\[|\s\{"|$')
_RANK = re.compile(r"\^([0-9]+)\s*")
_GROUP = re.compile(r"[^\s\[]+")
_PREFIXES = re.compile(r"(!?)(\*?)")
_NAME = re.compile(r'(?:[^\s=:^\[\]"!*]|:(?!=))(?:[^\s=:^\[\]"]|:(?!=))*')
_POLICY = re.compile(r"(\^?)(:=|==|=)?")
_FEATURE_VALUE = re.compile(r"(?:[^\s\]]|\](?!\s*(?:$|\{)))+")
# The search for a closing mark gives up at the next feature whose value is quoted.
_BEFORE_CLOSING = rf"""((?:(?!\s[^\s=]+=+["{"".join(OTHER_QUOTES)}])[^\\]|\\.)*?)"""
_SURROGATE = re.compile("[\ud800-\udfff]")

_OPERATOR_HINT = (
    "= to replace, - to delete, +[ or +] to add before or after, >[ or >] to move, "
    "<> to swap, or : to annotate"
)


def parse_script(text: str, path: str = "<operations>") -> list[Operation]:
    """Parse one operation per line. Empty lines and lines that start with `#` are skipped."""
    return parse_lines(enumerate(re.split(r"\r\n?|\n", text), 1), path)


def parse_lines(lines: Iterable[tuple[int, str]], path: str) -> list[Operation]:
    """Parse as `parse_script` does, from lines that come with their numbers."""
    return [
        _Parser(line, path, number).operation()
        for number, line in lines
        if line.lstrip()[:1] not in ("", "#")
    ]


def parse_operation(line: str, path: str = "<operation>") -> Operation:
    return _Parser(line, path, 1).operation()


def parse_stored(line: str) -> Operation:
    """Parse a line from the graph, the history or a backup. Its meaning never changes.

    So only straight double quotes are quotes, and a quotation matches code point for code point.
    """
    return _Parser(line, "<stored>", 1, stored=True).operation()


class _Parser:
    __slots__ = ("at", "line", "number", "path", "quotes", "stored")

    def __init__(self, line: str, path: str, number: int, *, stored: bool = False) -> None:
        self.stored = stored
        self.quotes: tuple[str, ...] = ('"',)
        """What opens new text. An operation that quotes its address in single quotes adds them."""
        self.line = line.rstrip()
        self.path = path
        self.number = number
        self.at = len(self.line) - len(self.line.lstrip())

    def operation(self) -> Operation:
        """operation = [tags] address OPERATOR [value | address] tail"""
        line = self.line
        if not line.isascii() and (found := _SURROGATE.search(line)):
            self._fail("this is not a valid character", "write the text in UTF-8", found.start())
        input_tag = output_tag = None
        if line.startswith("(", self.at):
            input_tag, output_tag = self._tags()
        at_column, to_column = self.at + 1, 0
        at = self._address("an operation starts with the text that it acts on", '3x4- or "red "-')
        sign = _OPERATOR.match(line, self.at) or self._no_operator()
        self.at = sign.end()
        kind = OPERATORS[sign[0]]
        value = to = None
        if kind in WITH_VALUE:
            if kind in ADDITIONS and not isinstance(at, Quotation) and at.run > 1:
                hint = "name only the node that the new text goes beside"
                self._fail("an addition takes no run", hint, at_column - 1)
            value = self._value()
        elif kind in WITH_TARGET:
            to_column = self.at + 1
            to = self._target(kind, sign[0])
        operation = Operation(kind, at, to, value, input_tag, output_tag)
        operation.origin = Origin(self.path, self.number, line, at_column, to_column)
        if self.at < len(line):
            self._tail(operation)
        return operation

    def _tags(self) -> tuple[str | None, str | None]:
        """tags = "(" [IN] ":" [OUT] ")" """
        found = _TAGS.match(self.line, self.at)
        if found is None:
            closed = self.line.find(")", self.at)
            if closed > 0 and ":" not in self.line[self.at : closed]:
                tag = self.line[self.at + 1 : closed]
                hint = f"({tag}:) to start from that version, or (:{tag}) to name the new one"
                self._fail("the tags need a colon", hint, closed)
            self._fail("the tags are not of the form (IN:OUT)", "(v1:), (:v5) or (v1:v5)")
        self.at = found.end()
        return found[1].strip() or None, found[2].strip() or None

    def _address(self, problem: str, example: str) -> Address:
        """address = ["@"] NUMBER [("x" | "×") RUN] | quotation"""
        found = _RANGE.match(self.line, self.at)
        if found is None:
            if self.line.startswith("'", self.at):
                self.quotes = ('"', "'")
            if self.line.startswith(self.quotes, self.at):
                return self._quotation()
            if self.line.startswith(tuple(OTHER_QUOTES), self.at):
                self._fail("a quotation needs straight double quotes", 'write it as "pen"')
            self._fail(problem, f"a node ID, an @index or a quotation, as in {example}")
        by_index, number, run = found.groups()
        start = self._number(number)
        size = self._number(run) or 1 if run else 1
        self.at = found.end()
        return Index(start, size) if by_index else NodeId(start, size)

    def _quotation(self) -> Quotation:
        """quotation = QUOTED ["#" OCCURRENCE]"""
        start = self.at
        words = self._quoted()
        if not words:
            self._fail("the quotation is empty", "quote words of the input version", start)
        found = _OCCURRENCE.match(self.line, self.at)
        if found is None:
            return Quotation(words, None, self.stored)
        occurrence = self._number(found[1] or "0")
        if not occurrence:
            self._fail("occurrences count from 1", f"{cited(words)}#1 for the first")
        self.at = found.end()
        return Quotation(words, occurrence, self.stored)

    def _target(self, kind: Kind, sign: str) -> Address:
        start = self.at
        if kind is Kind.SWAP:
            return self._address("a swap needs a second passage right after <>", "1x2<>5x3")
        target = self._address(f"a move needs a target right after {sign}", f"5{sign}4")
        if not isinstance(target, Quotation) and target.run > 1:
            hint = "name only the node that the passage goes beside"
            self._fail("the target of a move takes no run", hint, start)
        return target

    def _value(self) -> str:
        """value = QUOTED | everything up to the tail, trimmed"""
        self._skip_space()
        start = self.at
        if self.line.startswith(self.quotes, start):
            value = self._quoted()
        else:
            end = _VALUE_END.search(self.line, start)
            self.at = end.start() if end else len(self.line)
            value = self.line[start : self.at].rstrip()
        if not value:
            hint = 'write it in quotes, as in 3="new"; to remove text, delete it, as in 3x4-'
            self._fail("the new text is empty", hint, start)
        return value

    def _tail(self, operation: Operation) -> None:
        """tail = ["^" RANK] ["@" GROUP] ["[" {feature} "]"] [JSON object]"""
        line = self.line
        self._skip_space()
        if line.startswith("^", self.at):
            rank = _RANK.match(line, self.at) or self._fail("a rank is a whole number", "^1 or ^2")
            operation.rank = self._number(rank[1])
            self.at = rank.end()
        if line.startswith("@", self.at):
            self.at += 1
            operation.group = self._word(_GROUP) or self._fail("the group has no name", "@reorder")
            self._skip_space()
        if line.startswith("[", self.at):
            operation.features = self._features()
            self._skip_space()
        if line.startswith("{", self.at):
            here = Location(self.path, self.number, self.at + 1, line)
            add_details(operation, parse_json(line[self.at :], here), here)
        elif self.at < len(line):
            hint = "only ^RANK, @GROUP and [FEATURES] may follow, in this order"
            if line[self.at] == "#":
                hint = "put a comment on a line of its own"
            self._fail(f"{cited(line[self.at :], 20)} is left over after the operation", hint)

    def _features(self) -> tuple[Feature, ...]:
        opened = self.at
        self.at += 1
        features: list[Feature] = []
        while True:
            self._skip_space()
            if self.line.startswith("]", self.at):
                self.at += 1
                return tuple(features)
            if self.at == len(self.line):
                hint = "end the line with ], and quote a value or new text that holds [ or ]"
                self._fail("the features that open here are not closed", hint, opened)
            features.append(self._feature())

    def _feature(self) -> Feature:
        """feature = ["!"] ["*"] NAME ["^"] [("=" | ":=" | "==") VALUE]"""
        line = self.line
        negated, is_global = self._always(_PREFIXES).groups()
        name = self._word(_NAME) or self._fail(
            "a feature needs a name", "[hand=pencil *version^=A], with no space around ="
        )
        short_lived, sign = self._always(_POLICY).groups()
        value = self._word(_FEATURE_VALUE) if sign else None
        if sign == "=" and value is None:
            hint = f'{name} alone for a flag, {name}="" for an empty value, and no space after ='
            self._fail(f"the feature {cited(name)} has no value", hint)
        if self.at < len(line) and line[self.at] != "]" and not line[self.at].isspace():
            hint = 'a space between features, and \\" for a quote inside a value'
            self._fail(f"{cited(line[self.at])} cannot follow the feature {cited(name)}", hint)
        policy = POLICIES[sign] if sign else Policy.MULTIPLE
        return Feature(name, value, policy, bool(negated), bool(is_global), bool(short_lived))

    def _word(self, bare: re.Pattern[str]) -> str | None:
        if self.line.startswith('"', self.at):
            return self._quoted()
        may_be_quoted = self.line[self.at : self.at + 1] in OTHER_QUOTES and not self.stored
        if may_be_quoted and (text := self._in_other_quotes()) is not None:
            return text
        found = bare.match(self.line, self.at)
        if found is None:
            return None
        self.at = found.end()
        return found[0]

    def _in_other_quotes(self) -> str | None:
        """Reads up to the closing mark that ends a word. None means that the mark is text."""
        opening = self.line[self.at]
        pattern = rf"{_BEFORE_CLOSING}[{OTHER_QUOTES[opening]}](?=[\s\]\[=^]|:=|$)"
        found = re.compile(pattern).match(self.line, self.at + 1)
        if found is None:
            if opening in "“„«" and self.line[self.at + 1 : self.at + 2].isalnum():
                hint = f'close it, or write "{opening}…" if the mark is part of the value'
                self._fail("the quote that opens here is not closed", hint)
            return None
        self.at = found.end()
        text = unescape(found[1], "'")
        return text.strip() if opening in "«‹" else text  # French sets spaces inside them.

    def _quoted(self) -> str:
        if self.line.startswith("'", self.at):
            single = APOSTROPHES.match(self.line, self.at) or self._fail(
                "the quote that opens here is not closed",
                "end it with '; inside it, write \\' for an apostrophe that ends a word",
            )
            self.at = single.end()
            return unescape(single[1], "'")
        found = QUOTED.match(self.line, self.at) or self._fail(
            "the quote that opens here is not closed",
            'end it with "; inside it, write \\" for a quote, \\\\ for a backslash '
            "and \\n for a line break",
        )
        self.at = found.end()
        return unescape(found[1])

    def _number(self, digits: str) -> int:
        number = int(digits) if len(digits) < 100 else MAX_NUMBER
        if number >= MAX_NUMBER:
            self._fail("this number is too large", f"one below {MAX_NUMBER:,}")
        return number

    def _no_operator(self) -> NoReturn:
        rest = self.line[self.at :]
        if rest[:1].isspace() and _OPERATOR.match(rest.lstrip()):
            self._fail("no space may stand before the operator", "remove it")
        if rest[:1] in ("x", "×"):
            self._fail("a run is a number, and follows only an ID or an index", "3x4 or @2x4")
        self._fail("an operator is missing here", _OPERATOR_HINT)

    def _always(self, pattern: re.Pattern[str]) -> re.Match[str]:
        found = pattern.match(self.line, self.at)
        assert found is not None, "the pattern matches the empty string"
        self.at = found.end()
        return found

    def _skip_space(self) -> None:
        if self.line[self.at : self.at + 1].isspace():
            self._always(_SPACE)

    def _fail(self, problem: str, hint: str, offset: int | None = None) -> NoReturn:
        column = (self.at if offset is None else offset) + 1
        raise InputError(problem, hint, Location(self.path, self.number, column, self.line))
