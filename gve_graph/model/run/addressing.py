"""Resolves an address (an ID, an index or a quotation) to segments, or says why it cannot."""

from collections.abc import Sequence
from dataclasses import replace

from gve_graph.model.chain.chain import Revised, Version, lineage
from gve_graph.model.chain.segments import Segment
from gve_graph.model.errors import GveError, cited
from gve_graph.model.operations import (
    ADDITIONS,
    MOVES,
    REMOVALS,
    Address,
    Index,
    Kind,
    NodeId,
    Operation,
    Quotation,
)
from gve_graph.model.run.cursor import Cursor
from gve_graph.model.run.quotations import QuotationFinder, nearest_match
from gve_graph.model.run.spellings import decomposed, is_plain

_OCCURRENCES_SHOWN = 5
_CONTEXT = 15


class RefusalError(GveError):
    """Says why an operation cannot run. The runner adds which operation it is, and where."""

    def __init__(self, problem: str, hint: str, part: str = "at") -> None:
        super().__init__(problem, hint)
        self.part = part


class Resolver:
    """Resolves addresses in the cursor's version, cutting segments where they start and end."""

    def __init__(self, cursor: Cursor) -> None:
        self._cursor = cursor
        self.finder = QuotationFinder(cursor)

    def settled(self, operation: Operation, version: Version) -> Operation:
        """Restates quotations that match by equivalence, so that they also match exactly.

        A stored line is read exactly and an exported one by equivalence, and both must agree.
        """
        at, to = operation.at, operation.to
        kind = operation.kind
        if isinstance(at, Quotation) and self._needs_settling(at):
            at = self._settled(at, version, kind if kind in ADDITIONS else None)
        if isinstance(to, Quotation) and self._needs_settling(to):
            try:
                to = self._settled(to, version, kind if kind in MOVES else None)
            except RefusalError as refusal:
                raise RefusalError(refusal.problem, refusal.hint, "to") from None
        is_same = at is operation.at and to is operation.to
        return operation if is_same else replace(operation, at=at, to=to)

    def _needs_settling(self, quotation: Quotation) -> bool:
        return not (quotation.exact or (self._cursor.is_plain and is_plain(quotation.text)))

    def _settled(self, quotation: Quotation, version: Version, anchoring: Kind | None) -> Address:
        """Quotes the version's own spelling, or gives an index if that is not enough."""
        lengths = dict(self.finder.find_equivalent(quotation.text))
        start = self._chosen(quotation, list(lengths), version)
        words = self._cursor.read(start, lengths[start])
        exact, wanted = self.finder.find(words), quotation.occurrence
        if (exact[wanted - 1 : wanted] if wanted else exact) == [start]:
            return Quotation(words, wanted)
        if anchoring is None:
            return Index(start, len(words))
        return Index(start + len(words) - 1 if anchoring.endswith("after") else start)

    def passage(self, address: Address, version: Version) -> list[Segment]:
        """The addressed characters as whole segments."""
        segment, offset, run = self._start(address, version)
        return self._take(segment, offset, run, version, self._cursor.layer)

    def anchor(self, address: Address, version: Version, *, after: bool) -> tuple[int, Segment]:
        """The anchor's ID, and a segment that starts or, with `after`, ends with it."""
        cursor = self._cursor
        segment, offset, run = self._start(address, version)
        if after and run > 1:
            index = cursor.positions.index_of(segment) + offset + run - 1
            segment, offset = cursor.positions.locate(index)
        node_id = segment.first + offset
        if after and offset + 1 < segment.size:
            cursor.split(segment, offset + 1)
        elif offset and not after:
            segment = cursor.split(segment, offset)
        return node_id, segment

    def passage_even_if_removed(self, address: Address, version: Version) -> list[Segment]:
        """Resolves a passage like `passage`, but an ID may also name text that an ancestor had."""
        if isinstance(address, NodeId):
            segment = self._cursor.chain.holder(address.node_id)
            if segment is not None and not segment.live and segment.removed_in:
                return self._removed_passage(segment, address)
        return self.passage(address, version)

    def _removed_passage(self, segment: Segment, address: NodeId) -> list[Segment]:
        chain = self._cursor.chain
        offset = address.node_id - segment.first
        ancestor = chain.revised[segment.removed_in - 1].parent
        while True:
            try:
                return self._take(segment, offset, address.run, ancestor, ancestor.layer)
            except RefusalError:
                if not isinstance(ancestor, Revised) or ancestor.layer == segment.born:
                    raise
                ancestor = ancestor.parent

    def _take(
        self, segment: Segment, offset: int, run: int, version: Version, layer: int
    ) -> list[Segment]:
        cursor = self._cursor
        taken = [segment]
        missing = run - segment.size + offset
        while missing > 0:
            segment = segment.after(layer)
            if segment is cursor.chain.end:
                raise RefusalError(
                    f"a run of {run} passes the end of {version.tag}",
                    f"a run of at most {run - missing}",
                )
            taken.append(segment)
            missing -= segment.size
        if missing:
            cursor.split(segment, segment.size + missing)
        if offset:
            taken[0] = cursor.split(taken[0], offset)
        return taken

    def _start(self, address: Address, version: Version) -> tuple[Segment, int, int]:
        cursor = self._cursor
        if isinstance(address, NodeId):
            segment = cursor.chain.holder(address.node_id)
            if segment is None or not segment.live:
                raise self._absent_node(address.node_id, segment, version)
            return segment, address.node_id - segment.first, address.run
        if isinstance(address, Quotation):
            found = self.finder.find(address.text)
            address = Index(self._chosen(address, found, version), len(address.text))
        if not 0 <= address.index < cursor.length:
            raise RefusalError(
                f"index {address.index} is past the end of {version.tag}",
                f"an index from @0 to @{cursor.length - 1}" if cursor.length else _EMPTY_HINT,
            )
        segment, offset = cursor.positions.locate(address.index)
        return segment, offset, address.run

    def _absent_node(self, node_id: int, segment: Segment | None, version: Version) -> RefusalError:
        revised = self._cursor.chain.revised
        see_ids = "`gve text ID --ids` shows the IDs"
        if segment is None:
            if not self._cursor.length:
                return RefusalError(f"there is no node {node_id}", _EMPTY_HINT)
            hint = "IDs start at 1, and @0 is the first index" if node_id == 0 else see_ids
            return RefusalError(f"there is no node {node_id}", f"quote the words instead; {hint}")
        character = cited(segment.text[node_id - segment.first])
        problem = f"node {node_id} ({character}) is not in {version.tag}"
        if segment.removed_in:
            remover = revised[segment.removed_in - 1]
            return RefusalError(
                f"{problem}: {_name(remover)} {_removal(remover)} it",
                f"write @{node_id} if you meant an index, quote the words, "
                f"or branch from a version that has the node, as in ({remover.parent.tag}:)",
            )
        adder = revised[segment.born - 1]
        return RefusalError(
            f"{problem}: {_name(adder)} added it on another branch",
            f"branch from a version that has the node, as in ({adder.tag}:)",
        )

    def _chosen(self, quotation: Quotation, found: Sequence[int], version: Version) -> int:
        words, wanted = quotation.text, quotation.occurrence
        if not found:
            raise self._absent_words(words, version)
        if len(found) == 1 if wanted is None else 1 <= wanted <= len(found):
            return found[(wanted or 1) - 1]
        times = "once" if len(found) == 1 else f"{len(found)} times"
        lines = [f"{cited(words)} occurs {times} in {version.tag}"]
        if wanted is not None:
            lines[0] += f", so there is no #{wanted}"
        for number, index in enumerate(found[:_OCCURRENCES_SHOWN], 1):
            start = max(0, index - _CONTEXT)
            context = self._cursor.read(start, index - start + len(words) + _CONTEXT)
            lines.append(f"    #{number} at @{index}: {cited(context, 80)}")
        if len(found) > _OCCURRENCES_SHOWN:
            lines.append(f"    and {len(found) - _OCCURRENCES_SHOWN} more")
        hint = f"choose one, as in {cited(words)}#{min(2, len(found))}, or quote more words"
        raise RefusalError("\n".join(lines), hint)

    def _absent_words(self, words: str, version: Version) -> RefusalError:
        problem = f"{cited(words)} is not in {version.tag}"
        for ancestor in lineage(version):
            step = ancestor.step
            removed = step.passage if step.operation.kind in REMOVALS else ()
            if decomposed(words) in decomposed(self._cursor.chain.spell(removed)):
                problem += f": {_name(ancestor)} {_removal(ancestor)} it"
                break
        if not self._cursor.length:
            return RefusalError(problem, _EMPTY_HINT)
        nearest = nearest_match(words, self.finder.text())
        if nearest is None:
            return RefusalError(problem, "quote the input version exactly, with its spacing")
        hint = f"the nearest match, {cited(nearest, 80)}"
        if nearest.split() == words.split() and "\xa0" in nearest + words:
            hint += ", which differs by a no-break space"
        return RefusalError(problem, hint)


_EMPTY_HINT = 'the version is empty: add to it with @0+["text"'


def _name(version: Revised) -> str:
    origin = version.step.operation.origin
    line = f"line {origin.line}, " if origin and origin.line and origin.path[:1] != "<" else ""
    return f"operation {version.layer} ({line}{version.parent.tag} to {version.tag})"


def _removal(version: Revised) -> str:
    return "deleted" if version.step.operation.kind is Kind.DELETE else "replaced"
