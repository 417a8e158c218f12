"""The methods of `project.markup`, which add, list and remove markup."""

from __future__ import annotations

import builtins
import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from gve_graph.collate.table.stored import is_alignment
from gve_graph.files.json_text import parse_json
from gve_graph.formats.operations.parser import parse_operation
from gve_graph.model import names
from gve_graph.model.chain.chain import Chain, Version
from gve_graph.model.errors import InputError, Location, NotFoundError, cited
from gve_graph.model.markup.extents import Extent, crosses, extents
from gve_graph.model.operations import Kind, Operation, Quotation
from gve_graph.model.run.runner import Runner
from gve_graph.model.spans import Span
from gve_graph.model.stated_markup import Markup, Scheme, Seen
from gve_graph.project.access import Subject
from gve_graph.store.writing import EditResult

_NAME = r"\w+(?:-\w+)*"
_IN_APOSTROPHES = re.compile("'.+'(#[0-9]+)?", re.DOTALL)
_ADDRESS = re.compile(r'@?[0-9]+([x×][0-9]+)?|".*"(#[0-9]+)?', re.DOTALL)

_Ranges = list[tuple[int, int]]


@dataclass(frozen=True, slots=True)
class MarkupInfo:
    """This record describes one markup as it stands in one version.

    Attributes:
        number: The markup's number, which identifies it within its snapshot.
        name: The markup's name.
        layers: The layers that it is in.
        text: The text that it covers.
        ranges: The offsets `(start, end)` of its pieces in the version's text, in code points.
        annotations: Its annotations, by name.
    """

    number: int
    name: str
    layers: list[str]
    text: str
    ranges: list[tuple[int, int]]
    annotations: dict[str, Any]

    @classmethod
    def of(cls, extent: Extent, text: str) -> MarkupInfo:
        markup = extent.markup
        known = markup.number, markup.name, list(markup.layers)
        return cls(*known, extent.text(text), extent.ranges, markup.annotations)


class Markups(Subject):
    """The methods of `project.markup` add, list and remove the markup of snapshots.

    An address is written as in the operations language, such as `3x7`, or is just the words.
    """

    def list(
        self, snapshot: str, version: str | None = None, *, layer: str | None = None
    ) -> builtins.list[MarkupInfo]:
        """List the markup in a version in text order, the outer before the inner.

        The markup that keeps an editor's alignment is left out; `alignment` shows its effect.

        Args:
            snapshot: The snapshot's ID, as `corpus/name`.
            version: A version's tag or stage. The default is the latest version.
            layer: List only the markup in this layer.
        """
        chain = self._access.chain(snapshot)
        chosen = chain.version(version)
        text = chain.text(chosen)
        found = [extent for extent in extents(chain, chosen) if not is_alignment(extent.markup)]
        return [MarkupInfo.of(e, text) for e in found if layer is None or layer in e.markup.layers]

    def add(
        self,
        snapshot: str,
        name: str,
        *addresses: str,
        layers: Sequence[str] = (),
        annotations: Mapping[str, Any] | None = None,
        version: str | None = None,
        milestone: bool = False,
    ) -> MarkupInfo:
        """Mark text in one version. The markup then follows that text into all the others.

        Args:
            snapshot: The snapshot's ID, as `corpus/name`.
            name: The markup's name.
            *addresses: The text to mark. Several addresses make one discontinuous markup.
            layers: The layers that the markup goes into. `A+B` means the layer B, as a child of A.
            annotations: The markup's annotations, by name. A value is anything that JSON can hold.
            version: The tag or stage of the version that the addresses refer to. The default is the
                latest version.
            milestone: Whether to mark the place before the address, and not its text.

        Example:
            >>> project.markup.add("demo/pen", "noun", "cat", layers=["grammar"]).ranges
            [(2, 5)]
            >>> [found.text for found in project.markup.list("demo/pen", "v0")]
            ['pen']
        """
        _check_name(name, "markup", prefixed=True)
        scheme = _checked_layers([layers] if isinstance(layers, str) else layers)
        own = tuple(dict.fromkeys(layer.rpartition("+")[2] for layer in scheme))
        markup = Markup(name, own, _checked(annotations or {}), milestone)
        if not addresses or (milestone and len(addresses) > 1):
            hint = 'one such as "red pen", 3x7 or @2x7; markup that is no milestone may have more'
            raise InputError(f"{len(addresses)} addresses are given", hint)

        def work(runner: Runner, _: int) -> EditResult[MarkupInfo]:
            chain = runner.chain
            chosen = chain.version(version)
            ranges = addressed_ranges(runner, chosen, addresses)
            ranges = [(ranges[0][0],) * 2] if milestone else ranges
            text = chain.text(chosen)
            _refuse_crossing(chain, chosen, Extent(markup, ranges), text)
            declared = Scheme(_parents(scheme, chain.marking.scheme.layers))
            (added,) = runner.mark([(markup, Seen(tuple(ranges), chosen.tag))], declared)
            info = MarkupInfo.of(Extent(added, ranges), text)
            return EditResult(info, f"add {name} on {cited(info.text)}")

        return self._access.writer().edit(names.snapshot_id(snapshot), "markup", work)

    def remove(
        self,
        snapshot: str,
        markup: str | int | None = None,
        address: str | None = None,
        *,
        layer: str | None = None,
        version: str | None = None,
        all: bool = False,  # noqa: A002 - as the command's --all
    ) -> builtins.list[MarkupInfo]:
        """Find markup in one version, and remove it from all versions.

        Args:
            snapshot: The snapshot's ID, as `corpus/name`.
            markup: The markup's number or its name. By default any markup fits.
            address: The text that the markup is on. If none is on exactly that text, all markup
                that touches it fits.
            layer: The layer that the markup must be in.
            version: The tag or stage of the version to look in. The default is the latest version.
            all: Whether to remove all markup that fits. Otherwise it is an error if several fit.

        Returns:
            The markup that was removed.
        """

        def work(runner: Runner, _: int) -> EditResult[list[MarkupInfo]]:
            chain = runner.chain
            chosen = chain.version(version)
            text, found = chain.text(chosen), extents(chain, chosen)
            if isinstance(markup, int) and markup in chain.marking.items:
                absent = [Extent(chain.marking.items[markup], [])]
                found = [extent for extent in found if extent.markup.number == markup] or absent
            found = [
                extent
                for extent in found
                if markup in (None, extent.markup.name, extent.markup.number)
                and (markup is not None or not is_alignment(extent.markup))
                and (layer is None or layer in extent.markup.layers)
            ]
            if address is not None:
                found = _at(found, addressed_ranges(runner, chosen, [address]))
            infos = [MarkupInfo.of(extent, text) for extent in found]
            if not infos:
                hint = f"`gve markup list {snapshot}` shows what there is"
                raise NotFoundError(f"{chosen.tag} has no such markup", hint)
            if len(infos) > 1 and not all:
                shown = ", ".join(f"{i.number} on {cited(i.text, 20)}" for i in infos[:5])
                problem = f"{len(infos)} markups fit: {shown}{', …' * (len(infos) > 5)}"
                raise InputError(problem, "one's number, or its text, or --all")
            runner.marker.remove(info.number for info in infos)
            return EditResult(infos, removal_summary([(info.name, info.text) for info in infos]))

        return self._access.writer().edit(names.snapshot_id(snapshot), "markup", work)


def removal_summary(removed: Sequence[tuple[str, str]]) -> str:
    """Describe removed markup for the history, from the name and the text of each."""
    return "remove " + "; ".join(f"{name} on {cited(text)}" for name, text in removed[:20])


def addressed_ranges(runner: Runner, version: Version, addresses: Sequence[str]) -> _Ranges:
    """Find the ranges that addresses name in a version.

    Each address runs as an annotate operation, which is then undone. So it has the same meaning and
    the same errors as in an operation.
    """
    chain, spans = runner.chain, list[Span]()
    for address in addresses:
        names.check_text(address, "the address")
        operation = Operation(Kind.ANNOTATE, Quotation(address))
        is_quoted = _IN_APOSTROPHES.fullmatch(address) and address not in chain.text(version)
        if not address or is_quoted or _ADDRESS.fullmatch(address):
            operation = parse_operation((address or '""').replace("\n", "\\n") + ":", "<address>")
        operation.input_tag = version.tag
        try:
            spans.extend(runner.apply(operation).step.passage)
        except InputError as error:
            raise InputError(error.problem.partition(": ")[2], error.hint, error.location) from None
        runner.undo()
    wanted = set(chain.covering(spans))
    ranges: _Ranges = []
    start = found = 0
    for segment in chain.path(version):
        end = start + segment.size
        if segment in wanted:
            found += 1
            ranges.append((ranges.pop()[0] if ranges and ranges[-1][1] == start else start, end))
        start = end
    if not ranges or found < len(wanted):
        raise InputError(f"that text is not in {version.tag}", "name a version that has it")
    return ranges


def _at(found: list[Extent], ranges: _Ranges) -> list[Extent]:
    """Choose the markup that is on exactly these ranges, or else all markup that touches them."""
    start, end = ranges[0][0], ranges[-1][1]
    return [extent for extent in found if extent.ranges == ranges] or [
        extent
        for extent in found
        if any((a < end and start < b) or a == b == start for a, b in extent.ranges)
    ]


def _refuse_crossing(chain: Chain, version: Version, new: Extent, text: str) -> None:
    for other in extents(chain, version) if new.markup.layers else ():
        shared = [layer for layer in new.markup.layers if layer in other.markup.layers]
        if shared and crosses(new.ranges, other.ranges):
            raise InputError(
                f"in the layer {shared[0]}, this would cross {other.markup.name} on "
                f"{cited(other.text(text))}",
                "another layer: within one, markup must nest",
            )


def _checked_layers(layers: Sequence[str]) -> Sequence[str]:
    for layer in layers:
        for name in layer.split("+", 1):
            _check_name(name, "layer")
    return layers


def _parents(layers: Sequence[str], known: Mapping[str, str | None]) -> dict[str, str | None]:
    declared = dict(known)
    for parent, _, child in (layer.rpartition("+") for layer in layers):
        if parent and (parent == child or declared.get(child, parent) != parent):
            problem = f"the layer {child} cannot become a child of {parent}"
            raise InputError(problem, "a new name: a layer gets its parent when it is first used")
        if parent:
            declared.setdefault(parent, None)
        declared.setdefault(child, parent or None)
    return declared


def _check_name(name: str, what: str, *, prefixed: bool = False) -> None:
    pattern = f"(?:{_NAME}:)?{_NAME}" if prefixed else _NAME
    if len(name) > names.MAX_NAME or not re.fullmatch(pattern, name):
        hint = "letters, digits and underscores, with hyphens only inside"
        raise InputError(f"{cited(name)} cannot be the name of a {what}", hint)


def _checked(annotations: Mapping[str, Any]) -> dict[str, Any]:
    for name in annotations.keys() - {":id"}:
        _check_name(name, "markup's annotation", prefixed=True)
    try:
        text = json.dumps(dict(annotations), allow_nan=False)
    except (TypeError, ValueError, RecursionError) as error:
        hint = "texts, numbers, true, false, and lists and objects of those"
        raise InputError(f"an annotation cannot be stored: {error}", hint) from None
    checked: dict[str, Any] = parse_json(text, Location("<annotations>"))
    return checked
