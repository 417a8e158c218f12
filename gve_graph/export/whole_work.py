"""What a work's writer is given: the work, and its parts ready to be rendered."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

from gve_graph.export.context import Context
from gve_graph.export.tree import Node
from gve_graph.model.chain.chain import Chain
from gve_graph.model.errors import GveError, Location, NotFoundError, cited
from gve_graph.model.works import Part, Work

Files = dict[str, str]
"""Documents by their paths in a folder, with `/` between the names."""

_WARNINGS_KEPT = 50
_WORDS_OF_A_KIND = 4
"""Warnings about parts are of one kind if they start with so many equal words."""


class Stages(Protocol):
    """The stages of a pipeline, as `Export` runs them."""

    @property
    def extension(self) -> str: ...

    def start(
        self, chain: Chain, snapshot_id: str, versions: Sequence[str] | None, preferred: str | None
    ) -> tuple[Node, Context]: ...

    def render(self, tree: Node, context: Context) -> Any: ...

    def finish(self, result: Any, context: Context) -> str: ...


@dataclass(slots=True)
class WholeWork:
    """Tells a work's writer what is being exported.

    Attributes:
        id: The work's ID, as `corpus/name`.
        work: The work, with its metadata and all its parts, the missing ones too.
        parts: Reads each stored part with its chain, in the work's order.
        stages: The pipeline, for a writer that runs its stages apart.
        versions: The names of the versions that were asked for, if any.
        preferred: The name of the version that was asked for as the main text, if any.
        shared: What the `Context.shared` of each part starts with.
    """

    id: str
    work: Work
    parts: Callable[[], Iterable[tuple[Part, Chain]]]
    stages: Stages
    versions: Sequence[str] | None = None
    preferred: str | None = None
    shared: dict[str, Any] = field(default_factory=dict)
    _warnings: dict[str, list[tuple[str, str]]] = field(default_factory=dict)
    _asked: dict[str, bool] = field(default_factory=dict)

    @property
    def title(self) -> str:
        return self.work.title or self.work.name

    def snapshot_id(self, part: Part) -> str:
        return f"{self.id.partition('/')[0]}/{part.name}"

    def each(self, write: Callable[[Part, Chain], Any]) -> Iterator[Any]:
        """Yields what `write` makes of each part. An error names the part."""
        for part, chain in self.parts():
            try:
                result = write(part, chain)
            except GveError as error:
                where = error.location or Location(self.snapshot_id(part))
                raise type(error)(error.problem, error.hint, where) from None
            yield result
        for name in (name for name, is_found in self._asked.items() if not is_found):
            problem = f"no part of {self.id} has a version or stage {cited(name)}"
            raise NotFoundError(problem, "`gve versions --stages ID` for one of its parts")

    def start(self, part: Part, chain: Chain) -> tuple[Node, Context]:
        """Builds a part's tree. Its latest version stands in for each version that it lacks."""
        versions = [
            self.version_in(chain, name) for name in version_names(self.versions or (), chain)
        ]
        preferred = self.preferred and self.version_in(chain, self.preferred)
        tree, context = self.stages.start(chain, self.snapshot_id(part), versions, preferred)
        context.shared.update(self.shared)
        return tree, context

    def document(self, part: Part, chain: Chain) -> str:
        """Returns a part as it is exported on its own."""
        tree, context = self.start(part, chain)
        document = self.stages.finish(self.stages.render(tree, context), context)
        self.warn(context.warnings, part)
        return document

    def version_in(self, chain: Chain, name: str) -> str:
        is_found = name in ("all", "$first", "$last") or chain.find(name) is not None
        self._asked[name] = self._asked.get(name) or is_found
        return name if is_found else chain.versions[-1].tag

    def warn(self, warnings: Iterable[str], part: Part | None = None) -> None:
        for warning in warnings:
            kind = " ".join(warning.split()[:_WORDS_OF_A_KIND]) if part else warning
            self._warnings.setdefault(kind, []).append((part.name if part else "", warning))

    def warnings(self) -> list[str]:
        """Returns the first warning of each kind, with its part and the number of others."""
        lines = []
        for alike in sorted(self._warnings.values(), key=lambda own: bool(own[0][0])):
            (name, warning), others = alike[0], len({name for name, _ in alike}) - 1
            where = self.snapshot_id(Part(name)) if name else self.id
            more = f", and the like in {others:,} more part{'s' * (others > 1)}" * (others > 0)
            lines.append(f"{where}{more}: {warning}")
        if (left_out := len(lines) - _WARNINGS_KEPT) > 0:
            lines[_WARNINGS_KEPT:] = [f"{self.id}: {left_out:,} more warnings are not shown"]
        return lines


def version_names(given: Iterable[str], chain: Chain) -> list[str]:
    """Divides names at their commas, except the name of a stage that has commas itself."""
    names = ([name] if chain.find(name) else name.split(",") for name in given)
    return [name.strip() for own in names for name in own if name.strip()]
