"""Reads from a CSS file which elements to write: `p.speech` makes the property speech a `p`."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import tinycss2

from gve_graph.export.html.content_rules import KNOWN

_COPYING = ("-aese-", "-hrit-")
_ATTRIBUTE = re.compile(r"[a-z_][a-z0-9_.-]*")
# Matches comments and strings, which hide braces, or a rule that starts a line.
_STRUCTURE = re.compile(
    r"""/\*.*?(?:\*/|\Z)|"(?:[^"\\\n]|\\.)*+"?|'(?:[^'\\\n]|\\.)*+'?|\\.|[{}]"""
    r"|(?P<rule>^[ \t]*+(?=[\w.#@][^{};\n]*+\{))",
    re.DOTALL | re.MULTILINE,
)


@dataclass(frozen=True, slots=True)
class Style:
    """The element for a property. `attributes` names the attribute for each copied annotation."""

    tag: str
    css_class: str
    attributes: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Stylesheet:
    css: str
    styles: dict[str, Style]
    warnings: list[str]


def read_stylesheet(text: str) -> Stylesheet:
    """Reads a stylesheet. If several rules give a class an element, the last wins."""
    warnings: list[str] = []
    css = _closed(_unwrapped(text), warnings)
    styles: dict[str, Style] = {}
    for rule in tinycss2.parse_stylesheet(css, skip_comments=True, skip_whitespace=True):
        where = f"line {rule.source_line} of the stylesheet"
        if rule.type == "error":
            warnings.append(f"{where} is no rule, and is passed over")
        if rule.type != "qualified-rule":
            continue
        copied = dict(_copied(rule.content, where, warnings))
        for tag, name in _selectors(rule.prelude):
            if tag not in KNOWN:
                warnings.append(f"{where}: {tag} cannot mark text in a page, so {name} is a span")
            style = Style(tag if tag in KNOWN else "span", name)
            if name not in styles or styles[name].tag != style.tag:
                styles[name] = style
            styles[name].attributes.update(copied)
    return Stylesheet(css, styles, warnings)


def _unwrapped(text: str) -> str:
    """Returns the CSS, which Ecdosis keeps as the `body` of a JSON object with raw line breaks."""
    try:
        body = json.loads(text, strict=False)["body"] if text.lstrip().startswith("{") else text
    except (ValueError, KeyError, RecursionError):
        return text
    return body.encode(errors="replace").decode() if isinstance(body, str) else text


def _closed(css: str, warnings: list[str]) -> str:
    """Ends a rule that lacks its brace where the next starts, or it would hide all later ones."""
    marks = list(_STRUCTURE.finditer(css))
    missing = sum((mark[0] == "{") - (mark[0] == "}") for mark in marks)
    pieces, done, line = [], 0, 1
    blocks: list[bool] = []
    at_rule = False
    for mark in marks if missing > 0 else ():
        if mark["rule"] is not None:
            if missing and blocks and not blocks[-1]:
                blocks.pop()
                missing -= 1
                line += css.count("\n", done, mark.start())
                warnings.append(f"the rule before line {line} of the stylesheet lacks its }}")
                pieces += [css[done : mark.start()], "}"]
                done = mark.start()
            at_rule = css[mark.end()] == "@"
        elif mark[0] == "{":
            blocks.append(at_rule)
            at_rule = False
        elif mark[0] == "}":
            del blocks[-1:]
    return "".join([*pieces, css[done:]])


def _selectors(prelude: list[Any]) -> Iterator[tuple[str, str]]:
    """Yields the selectors of the form `element.class`."""
    selectors: list[list[Any]] = [[]]
    for token in prelude:
        if token == ",":
            selectors.append([])
        elif token.type != "whitespace" or selectors[-1]:
            selectors[-1].append(token)
    for tokens in selectors:
        while tokens and tokens[-1].type == "whitespace":
            tokens.pop()
        if len(tokens) == 3 and tokens[1] == "." and tokens[0].type == tokens[2].type == "ident":
            yield tokens[0].lower_value, tokens[2].value


def _copied(content: list[Any], where: str, warnings: list[str]) -> Iterator[tuple[str, str]]:
    for item in tinycss2.parse_declaration_list(content):
        if item.type != "declaration" or not item.lower_name.startswith(_COPYING):
            continue
        words = [token for token in item.value if token.type != "whitespace"]
        named = len(words) == 1 and words[0].type in ("ident", "string")
        target = words[0].value.lower() if named else ""
        if not _ATTRIBUTE.fullmatch(target) or target == "xmlns":
            warnings.append(f"{where}: {item.name} names no attribute, and is passed over")
        elif target.startswith("on"):
            warnings.append(f"{where}: {target} would run annotations as scripts, and is left out")
        else:
            yield item.name[len(_COPYING[0]) :], target
