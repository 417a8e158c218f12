"""Works out the operations that turn one text into another."""

from collections.abc import Callable, Mapping

from gve_graph.collate.alignment import align, without_chance
from gve_graph.collate.edits import operations_for, stretches
from gve_graph.collate.near_spellings import equate_near
from gve_graph.collate.options import DEFAULTS, CollationOptions
from gve_graph.collate.passages import find_passages
from gve_graph.collate.rearranging import rearrange
from gve_graph.collate.swaps import find_swaps
from gve_graph.collate.words import read_pair, weigh
from gve_graph.model.operations import Feature, Operation

_MAX_NESTING = 3


def revise(
    old: str,
    new: str,
    options: CollationOptions = DEFAULTS,
    *,
    forms: Mapping[str, str] | None = None,
    label: Callable[[str, str], tuple[Feature, ...]] | None = None,
) -> list[Operation]:
    """Operations, addressed by index, that give exactly `new` when run in order on `old`.

    Swaps and moves come first, then all other changes from left to right. Those are worked out
    on the rearranged text, so a poor guess at a move can cost operations but never a character.
    `forms` has the compared form of some words. `label` gives the features of a change, from the
    text that it removes and adds.
    """
    if old == new:
        return []
    before, after = read_pair(old, new, options, forms)
    if options.near_spellings:
        equate_near(before, after, align(before, after), options)
    weights = weigh(before, after)
    kept = align(before, after)
    operations: list[Operation] = []
    for _ in range(_MAX_NESTING if options.moves else 0):
        passages, steady = find_passages(before, after, kept, weights)
        if not passages:
            break
        swaps, moves, steady = find_swaps(before, after, passages, steady)
        rearranged, before = rearrange(before, after, swaps, moves, steady)
        operations += rearranged
        kept = align(before, after)
        if not any(part.may_hold_moves for parts in (moves, *swaps) for part in parts):
            break
    pairs = stretches(before, after, without_chance(kept, before, after, weights), options)
    edits = operations_for(pairs)
    if label:
        for edit, pair in zip(edits, (pair for pair in pairs if pair[0] != pair[1]), strict=True):
            edit.features = label(*pair)
    return operations + edits
