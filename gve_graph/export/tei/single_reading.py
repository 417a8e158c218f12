"""Renders one version as a `lem` or `rdg` that shows every revision on the way to it."""

from typing import Literal

from gve_graph.export.components import Component
from gve_graph.export.context import Context
from gve_graph.export.revisions import AnnotatedText, Passage, RevisedText, move_ends, revised_lines
from gve_graph.export.tei.inline_markup import InlineMarkup
from gve_graph.export.tei.pointers import Pointers, place_of, pointing
from gve_graph.export.tree import Node
from gve_graph.export.xml_text import attribute
from gve_graph.model.chain.chain import Version
from gve_graph.model.operations import WITH_TARGET, Kind


class SingleReading(Component):
    """Writes one version. `line` says whether the `lines` filter's lines get `l` or `lb`."""

    line: Literal["l", "lb"] = "l"

    def __call__(self, branch: Node, context: Context) -> str:
        version, pointers = context.version_of(branch), Pointers.of(context)
        lines = list(revised_lines(branch, context))
        writer = _Writer(context, version, lines)
        written = [writer.line(line) for line in lines]
        if self.line == "l":
            content = "\n<l>" + "</l>\n<l>".join(written) + "</l>\n"
        else:
            content = "<lb/>".join(written)
        content = InlineMarkup.of(context).finish(content)
        name = "lem" if version is context.preferred else "rdg"
        stage = attribute("n", version.tag) + pointing("change", [pointers.stages[version]])
        return f"<{name}{pointers.wit([version])}><mod{stage}>{content}</mod></{name}>"


class _Writer:
    def __init__(
        self, context: Context, version: Version, lines: list[list[RevisedText | AnnotatedText]]
    ) -> None:
        self._pointers = pointers = Pointers.of(context)
        self._markup = InlineMarkup.of(context)
        self._version = version
        self._offset = 0
        self._ends: dict[tuple[Passage, str], tuple[RevisedText, str]] = {}
        for key, mark in move_ends(lines).items():
            end = "from" if mark.kind == "del" else "to"
            name = pointers.new(f"{pointers.operations[mark.passage[0]]}-{version.tag}-{end}")
            self._ends[key] = mark, name

    def line(self, parts: list[RevisedText | AnnotatedText]) -> str:
        """Writes the next line. Its live text tells how far the version has come."""
        content = self.content(parts)
        self._offset += 1
        return content + self._markup.points(self._version, self._offset - 1, self._offset)

    def _text(self, part: AnnotatedText) -> str:
        if part.struck:
            return self._markup.struck(part.struck[0], part.text, part.struck[1])
        self._offset += len(part.text)
        return self._markup.text(part.text, self._version, self._offset - len(part.text))

    def content(self, parts: list[RevisedText | AnnotatedText]) -> str:
        return "".join([self._part(part) for part in parts])

    def _part(self, part: RevisedText | AnnotatedText, *, in_subst: bool = False) -> str:
        if isinstance(part, AnnotatedText):
            if not part.annotations or not part.text:
                return self._text(part)
            attributes = self._pointers.of_operations(part.annotations)
            return f'<seg type="annotated"{attributes}>{self._text(part)}</seg>'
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
