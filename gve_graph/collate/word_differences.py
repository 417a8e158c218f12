"""Compares two versions by their words, so that equal text is equal whatever its IDs."""

from dataclasses import replace
from itertools import groupby

from gve_graph.collate.revision import revise
from gve_graph.collate.table.versions import is_inferred
from gve_graph.model.chain.chain import Chain, Version, route
from gve_graph.model.compare.differences import Change, differences
from gve_graph.model.run.runner import Runner
from gve_graph.model.snapshot import Snapshot

_CHANGED = ("removed", "added")


def word_differences(chain: Chain, old: Version, new: Version) -> list[Change]:
    """Interleaves the texts of two versions, and marks the words that only one of them has.

    What the operations say stands, moves included, unless collating the two texts anew leaves
    less text removed and added. That happens where a reading went and came back. An editor's own
    operations give way only if it leaves less than half.
    """
    by_identity = differences(chain, old, new)
    if not {change.kind for change in by_identity}.issuperset(_CHANGED):
        return by_identity
    collated = _collated(chain.text(old), chain.text(new))
    refined, (back, forth) = _refined(by_identity), route(old, new)
    factor = 1 if any(is_inferred(each.step.operation) for each in back + forth) else 2
    return _joined(collated if factor * _size(collated) < _size(refined) else refined)


def _collated(old: str, new: str) -> list[Change]:
    chain = Runner(Snapshot(old, revise(old, new))).chain
    return differences(chain, chain.versions[0], chain.versions[-1])


def _refined(changes: list[Change]) -> list[Change]:
    """Looks for equal words in each stretch that was removed and added at one place."""
    refined: list[Change] = []
    moves = max((change.move or 0 for change in changes), default=0)
    for is_changed, group in groupby(changes, lambda change: change.kind in _CHANGED):
        found = list(group)
        old, new = ("".join(c.text for c in found if c.kind == kind) for kind in _CHANGED)
        if is_changed and (old == new or _share_most(set(old.split()), set(new.split()))):
            found = [replace(c, move=c.move and c.move + moves) for c in _collated(old, new)]
            moves = max(moves, *(change.move or 0 for change in found))
        refined += found
    return refined


def _share_most(old: set[str], new: set[str]) -> bool:
    """A word or two that a replacement has kept by chance are no reason to divide it."""
    return 2 * len(old & new) > min(len(old), len(new)) > 0


def _size(changes: list[Change]) -> int:
    """Counts the characters removed and added, other than white space."""
    return sum(len("".join(change.text.split())) for change in changes if change.kind in _CHANGED)


def _joined(changes: list[Change]) -> list[Change]:
    runs = groupby(changes, lambda change: (change.kind, change.move))
    return [Change(kind, "".join(each.text for each in run), move) for (kind, move), run in runs]
