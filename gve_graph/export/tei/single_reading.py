"""Renders one version as a `lem` or `rdg` that shows every revision on the way to it."""

from typing import Literal

from gve_graph.export.components import Component
from gve_graph.export.context import Context
from gve_graph.export.revisions import AnnotatedText, Passage, RevisedText, move_ends, revised_lines
from gve_graph.export.tei.pointers import Pointers, inline, place_of, pointing
from gve_graph.export.tree import Node
from gve_graph.export.xml_text import attribute
from gve_graph.model.operations import WITH_TARGET, Kind


class SingleReading(Component):
    """Writes one version. `line` says whether the `lines` filter's lines get `l` or `lb`."""

    line: Literal["l", "lb"] = "l"

    def __call__(self, branch: Node, context: Context) -> str:
        version, pointers = context.version_of(branch), Pointers.of(context)
        lines = list(revised_lines(branch, context))
        writer = _Writer(pointers, version.tag, lines)
        written = [writer.content(line) for line in lines]
        if self.line == "l":
            content = "\n<l>" + "</l>\n<l>".join(written) + "</l>\n"
        else:
            content = "<lb/>".join(written)
        name = "lem" if version is context.preferred else "rdg"
        stage = attribute("n", version.tag) + pointing("change", [pointers.stages[version]])
        return f"<{name}{pointers.wit([version])}><mod{stage}>{content}</mod></{name}>"


class _Writer:
    def __init__(
        self, pointers: Pointers, tag: str, lines: list[list[RevisedText | AnnotatedText]]
    ) -> None:
        self._pointers = pointers
        self._ends: dict[tuple[Passage, str], tuple[RevisedText, str]] = {}
        for key, mark in move_ends(lines).items():
            end = "from" if mark.kind == "del" else "to"
            name = pointers.new(f"{pointers.operations[mark.passage[0]]}-{tag}-{end}")
            self._ends[key] = mark, name

    def content(self, parts: list[RevisedText | AnnotatedText]) -> str:
        return "".join([self._part(part) for part in parts])

    def _part(self, part: RevisedText | AnnotatedText, *, in_subst: bool = False) -> str:
        if isinstance(part, AnnotatedText):
            if not part.annotations or not part.text:
                return inline(part.text)
            attributes = self._pointers.of_operations(part.annotations)
            return f'<seg type="annotated"{attributes}>{inline(part.text)}</seg>'
        version = part.passage[0]
        if in_subst:  # The `subst` has the other attributes.
            attributes = pointing("source", [self._pointers.operations[version]])
        else:
            attributes = self._pointers.of_operation(version)
        if part.kind == "subst":
            content = "".join([self._part(side, in_subst=True) for side in part.content])
        else:
            attributes = self._link(part) + attributes + place_of(version) * (part.kind == "add")
            content = self.content(part.content)
        return f"<{part.kind}{attributes}>{content}</{part.kind}>"

    def _link(self, mark: RevisedText) -> str:
        kind = mark.passage[0].step.operation.kind
        if kind not in WITH_TARGET:
            return ""
        first, name = self._ends[mark.passage, mark.kind]
        other = self._ends.get((mark.passage, "add" if mark.kind == "del" else "del"))
        return (
            attribute("xml:id", name if first is mark else None)
            + attribute("type", "swap" if kind is Kind.SWAP else "move")
            + pointing("corresp", other[1:] if other else ())
        )
