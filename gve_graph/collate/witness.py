"""What a witness is, and the states that it passes through."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from gve_graph.model.chain.chain import Chain, lineage
from gve_graph.model.chain.features import STAGE_NAMES
from gve_graph.model.operations import Address, Feature, Index, NodeId, Operation
from gve_graph.model.run.runner import Runner
from gve_graph.model.snapshot import Snapshot

FIRST_STATE = "{} a.c."
"""The stage of a witness before its corrections, ante correctionem."""


class Form(NamedTuple):
    """The characters from `start` up to `end` are compared as `form`."""

    start: int
    end: int
    form: str


@dataclass(frozen=True, slots=True)
class Witness:
    """One copy of a text.

    Attributes:
        name: The name of its stage.
        snapshot: Its first state is the base text, and its corrected state the latest version.
        features: What the operations that lead to this witness get, such as a hand or a date.
        forms: The compared forms that an editor gave for words of the corrected state.
    """

    name: str
    snapshot: Snapshot
    features: tuple[Feature, ...] = ()
    forms: tuple[Form, ...] = ()

    def corrections(self) -> tuple[list[Operation], str]:
        """Returns the operations from the first state to the corrected one, and that one's text.

        They have no tags, IDs or stages and are addressed by index, so they run in any snapshot
        that has come to the first state's text.
        """
        own = self.snapshot
        if not own.operations:
            return [], own.base
        chain = Runner(replace(own, markup=None)).chain
        return list(_by_index(own, chain)), chain.text(chain.version())


def _by_index(snapshot: Snapshot, chain: Chain) -> Iterator[Operation]:
    """Runs the steps again without the other branches, to see where each address is by then."""
    again = Runner(Snapshot(snapshot.base, base_ids=snapshot.base_ids))
    shifts = {0: 0}

    def index_of(address: Address | None) -> Index | None:
        if not isinstance(address, NodeId) or not address.node_id:
            return address if isinstance(address, Index) else None
        node = address.node_id + shifts[chain.segment_with(address.node_id).born]
        segment = again.chain.segment_with(node)
        if not segment.live:
            return None
        return Index(again.cursor.positions.index_of(segment) + node - segment.first, address.run)

    for version in reversed(lineage(chain.version())):
        step = version.step
        at, to = map(index_of, step.addresses())
        features = tuple(
            each
            for each in step.operation.features
            if not (each.is_global and each.name in STAGE_NAMES)
        )
        # An index cannot name removed text, which an annotation may be about.
        if at is None:
            continue
        untagged = replace(step.operation, input_tag=None, output_tag=None, id=None)
        made = again.apply(replace(untagged, at=at, to=to, features=features)).step
        if step.added:
            shifts[version.layer] = made.added[0].first - step.added[0].first
        yield made.operation
