"""Lays out versions, changes, IDs and features for a person to read."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from typing import TYPE_CHECKING

import click

from gve_graph.model.errors import cell_width, printable
from gve_graph.project.results import Characters, Features, Pair, VersionInfo

if TYPE_CHECKING:
    from gve_graph.model.compare.differences import Change

_MARKS = {
    "removed": ("[-", "-]", "red"),
    "added": ("{+", "+}", "green"),
    "moved-from": ("[{}>", ">]", "blue"),
    "moved-to": ("{{}>", ">}", "cyan"),
    "annotated": ("<<", ">>", "yellow"),
}
_LONGEST_CHANGE = 60
_DEEPEST_BRANCH = 8
_WORD = re.compile(r"\S+[^\S\n]*|[^\S\n]+|\n")


def marked(change: "Change", text: str, colour: bool) -> str:
    """Put a change's text between the signs of its kind, which are clear even without colour."""
    if change.kind == "same":
        return text
    opening, closing, hue = _MARKS[change.kind]
    text = opening.replace("{}", str(change.move)) + text + closing
    return click.style(text, fg=hue) if colour else text


def diff_text(changes: Sequence["Change"], colour: bool, context: int | None) -> str:
    """Write changes as one marked text.

    With `context`, unchanged text further than that many lines from a change is left out.
    """
    parts = []
    for number, change in enumerate(changes):
        lines = [printable(line) for line in change.text.split("\n")]
        if change.kind != "same":
            parts.append(marked(change, "↵\n".join(lines), colour))
            continue
        if context is not None:
            head = context + 1 if number else 0
            tail = context + 1 if number < len(changes) - 1 else 0
            if len(lines) > head + tail + 1:
                gap = f"[… {len(lines) - head - tail} unchanged lines …]"
                lines[head : len(lines) - tail] = [gap]
        parts.append("\n".join(lines))
    return "".join(parts)


def version_tree(
    versions: Sequence[VersionInfo], names: Mapping[str, str], colour: bool
) -> Iterator[str]:
    """Yield a line for each version.

    The oldest child continues below its parent, and the other children branch off.
    """
    children: dict[str | None, list[VersionInfo]] = {}
    for version in versions:
        children.setdefault(version.parent, []).append(version)
    labelled = []
    waiting = [(versions[0], 0, False)]
    while waiting:
        version, depth, branches = waiting.pop()
        indent = "│ " * (min(depth, _DEEPEST_BRANCH) - branches) + "├─" * branches
        labelled.append((indent + _label(version, names), version))
        for number, child in enumerate(_oldest_then_newest(children.get(version.tag, []))):
            waiting.append((child, depth + bool(number), bool(number)))
    width = max(cell_width(label) for label, _ in labelled)
    for label, version in labelled:
        line = "".join(marked(c, _short(c), colour) for c in version.change)
        yield f"{label}{' ' * (width - cell_width(label))}  {line}".rstrip()


def _oldest_then_newest(children: list[VersionInfo]) -> list[VersionInfo]:
    """Order children so that a stack yields the later ones in layer order, and the oldest last."""
    return children[:1] + children[:0:-1]


def _label(version: VersionInfo, names: Mapping[str, str]) -> str:
    """A stage's name follows its key, which is what commands take."""
    if not version.stage:
        return printable(version.tag)
    name = f": {names[version.stage]}" if version.stage in names else ""
    return printable(f"{version.tag} ({version.stage}{name})")


def _short(change: "Change") -> str:
    text, half = change.text, _LONGEST_CHANGE // 2
    if change.kind != "same" and len(text) > _LONGEST_CHANGE:
        text = f"{text[:half]}…{text[-half:]}"
    return printable(text)


def stage_texts(stages: Iterable[VersionInfo], names: Mapping[str, str]) -> Iterator[str]:
    for version in stages:
        yield _label(version, names)
        yield from (f"  {printable(line)}" for line in version.text.split("\n"))


def with_ids(characters: Characters, width: int) -> Iterator[str]:
    """Yield each line's words, and below them their ID ranges as an operation would write them."""
    text, ids = characters.text, characters.ids
    words = ranges = ""
    start = 0
    # Within a run of consecutive IDs, the ID minus the index is the same.
    for _, run in groupby(range(len(ids)), lambda index: ids[index] - index):
        end = start + sum(1 for _ in run)
        for word in _WORD.finditer(text, start, end):
            shown = printable(word[0]).replace(" ", "·")
            label = f"{ids[word.start()]}" + f"x{len(word[0])}" * (len(word[0]) > 1)
            size = max(cell_width(shown), len(label)) + 1
            if ranges and len(ranges) + size > width:
                yield from (words.rstrip(), ranges.rstrip())
                words = ranges = "    "
            words += shown + " " * (size - cell_width(shown))
            ranges += label.ljust(size)
            if word[0] == "\n":
                yield from (words.rstrip(), ranges.rstrip(), "")
                words = ranges = ""
        start = end
    if ranges:
        yield from (words.rstrip(), ranges.rstrip())


def feature_lines(features: Features, hands: Mapping[str, str]) -> Iterator[str]:
    """Yield the features as lines. Neighbouring IDs with the same features share a line."""
    if features.global_features:
        yield "global"
        yield from (f"  {_pair(pair, hands)}" for pair in features.global_features)
    numbered = enumerate(features.nodes.items())
    for (_, pairs), group in groupby(numbered, lambda item: (item[1][0] - item[0], item[1][1])):
        ids = [node_id for _, (node_id, _) in group]
        where = f"nodes {ids[0]}-{ids[-1]}" if len(ids) > 1 else f"node {ids[0]}"
        yield f"{where}  {' '.join(_pair(pair, hands) for pair in pairs)}"


def _pair(pair: Pair, hands: Mapping[str, str]) -> str:
    name, value = pair
    if value is None:
        return printable(name)
    written = f'{name}="{value}"' if " " in value or not value else f"{name}={value}"
    return printable(
        f"{written} ({hands[value]})" if name == "hand" and value in hands else written
    )
