"""Lays two versions out as one text, in which each segment knows what brought and took it."""

from collections import defaultdict
from typing import NamedTuple

from gve_graph.model.chain.chain import Chain, Revised, Version, route
from gve_graph.model.chain.segments import Segment
from gve_graph.model.compare.differences import moved_between, steady_segments
from gve_graph.model.operations import REMOVALS, WITH_TARGET


class Stretch(NamedTuple):
    """A segment with the markup that it has in `layer`. A moved one has two, with one `move`."""

    segment: Segment
    layer: int
    added_by: Revised | None = None
    removed_by: Revised | None = None
    move: int = 0


def stretches_between(chain: Chain, old: Version, new: Version) -> list[Stretch]:
    """The last stretch is the chain's end, which has no text but may have notes before it."""
    before, after = list(chain.path(old)), list(chain.path(new))
    place = {segment: number for number, segment in enumerate(after)}
    steady = steady_segments(before, place, moved_between(chain, old, new))
    back, forth = route(old, new)
    adder, remover, mover = _causes(chain, back, forth)
    moves = _numbered_moves(before, place, steady, mover)
    stretches: list[Stretch] = []
    arrivals = iter(after)
    for segment in (*before, chain.end):
        if segment in moves:
            stretches.append(Stretch(segment, old.layer, None, mover[segment], moves[segment]))
        elif segment not in steady and segment is not chain.end:
            stretches.append(Stretch(segment, old.layer, None, remover[segment]))
        else:
            for come in arrivals:
                if come is segment:
                    break
                cause = mover[come] if come in moves else adder[come]
                stretches.append(Stretch(come, new.layer, cause, None, moves.get(come, 0)))
            stretches.append(Stretch(segment, new.layer))
    return _with_passing_text(chain, stretches, forth)


def _causes(
    chain: Chain, back: list[Revised], forth: list[Revised]
) -> tuple[dict[Segment, Revised], dict[Segment, Revised], dict[Segment, Revised]]:
    """Finds what adds, removes and last moves each segment. Backwards, an addition removes."""
    adder: dict[Segment, Revised] = {}
    remover: dict[Segment, Revised] = {}
    mover: dict[Segment, Revised] = {}
    for versions, comes, goes in ((back, remover, adder), (forth, adder, remover)):
        for version in versions:
            step = version.step
            comes.update(dict.fromkeys(chain.covering(step.added), version))
            if step.operation.kind in REMOVALS:
                goes.update(dict.fromkeys(chain.covering(step.passage), version))
            elif step.operation.kind in WITH_TARGET:
                mover.update(dict.fromkeys(chain.covering(step.passage + step.other), version))
    return adder, remover, mover


def _numbered_moves(
    before: list[Segment],
    place: dict[Segment, int],
    steady: set[Segment],
    mover: dict[Segment, Revised],
) -> dict[Segment, int]:
    """Gives one number to each passage that one operation moved in one piece."""
    moves: dict[Segment, int] = {}
    count = 0
    expected: tuple[int, Revised] | None = None
    for segment in before:
        if segment in place and segment not in steady:
            count += expected != (place[segment], mover[segment])
            moves[segment], expected = count, (place[segment] + 1, mover[segment])
        else:
            expected = None
    return moves


def _with_passing_text(chain: Chain, known: list[Stretch], forth: list[Revised]) -> list[Stretch]:
    """Puts text that came and went on the way before that which replaced or followed it."""
    layers = {version.layer: version for version in forth}
    waiting: dict[Segment, list[Stretch]] = defaultdict(list)
    for version in reversed(forth):
        step = version.step
        if step.operation.kind in REMOVALS:
            behind = chain.covering(step.added)[0] if step.added else chain.following(version)
            for segment in reversed(chain.covering(step.passage)):
                if adder := layers.get(segment.born):
                    waiting[behind].append(Stretch(segment, version.parent.layer, adder, version))
                else:
                    behind = segment
    stretches: list[Stretch] = []
    todo = known[::-1]
    while todo:
        if earlier := waiting.pop(todo[-1].segment, None):
            todo += earlier
        else:
            stretches.append(todo.pop())
    return stretches
