"""Puts a draft's changes in the order of time, as turns that belong to sittings."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, timezone
from itertools import groupby
from math import inf

from gve_graph.model.errors import cited
from gve_graph.readers.tracked.draft import NEVER, Change, Changes, Draft, Piece

_FIRST_REAL_YEAR = 1980
"""Programs that scrub a time leave 1970, 1900 or the like in its place."""
_REPLACEMENT_SECONDS = 300
_ZONE_STEP = timedelta(minutes=15)
_LONGEST_NAME = 150


@dataclass(slots=True, eq=False)
class Turn:
    """All that one author changed at one time. `rule` says what gives it its `rank`."""

    author: str
    time: datetime | None
    seconds: float = inf
    rule: str = "date"
    rank: int = 0
    sitting: str = ""

    @property
    def when(self) -> str:
        return self.time.isoformat().replace("+00:00", "Z") if self.time else ""


def time_of(date: str) -> datetime | None:
    """Reads a date in ISO 8601. It gives None for a faulty one, and for one that was scrubbed."""
    try:
        time = datetime.fromisoformat(date.strip())
    except ValueError:
        return None
    return time.replace(microsecond=0) if _FIRST_REAL_YEAR <= time.year < 9999 else None


class Order:
    """Gives each piece its `born` and `dead`, which are ranks in `turns`. Rank 0 is the base."""

    def __init__(self, draft: Draft) -> None:
        self._source = draft.source
        pieces = draft.pieces
        sets = dict.fromkeys([piece.changes for piece in pieces])
        sets.update((barrier.cell, None) for barrier in draft.barriers if barrier.cell)
        restyled = [each.change for piece in pieces for each in piece.restylings]
        self.turn_of = self._turns([*(change for each in sets for change in each), *restyled])
        self.turns = [Turn("", None), *self._sorted(sets)]
        self._number()
        self._late: dict[Turn, dict[Turn, Turn]] = {}
        lives = {changes: self._life(changes) for changes in sets}
        late = self._late
        self.turns = [t for turn in self.turns for t in (turn, *late.get(turn, {}).values())]
        self._number()
        self._name_sittings()
        self.lives = {
            changes: (born.rank, dead.rank if dead else NEVER, comes_by, goes_by)
            for changes, (born, dead, comes_by, goes_by) in lives.items()
        }
        for piece in pieces:
            if piece.changes:
                piece.born, piece.dead, piece.comes_by, piece.goes_by = self.lives[piece.changes]

    def _turns(self, changes: list[Change]) -> dict[Change, Turn]:
        """Word's `date` is the author's clock. Only newer files also say what that was in UTC."""
        has_zones = all(change.utc_date for change in changes if change.date)
        by_time: dict[tuple[str, datetime | None], Turn] = {}
        turns: dict[Change, Turn] = {}
        undated = []
        for change in dict.fromkeys(changes):
            time = time_of(change.date)
            if time and has_zones and (utc := time_of(change.utc_date)):
                time = _in_zone(time, utc)
            turn = by_time.get((change.author, time))
            if turn is None:
                turn = by_time[change.author, time] = Turn(change.author, time)
                if time:
                    turn.seconds = (time if time.tzinfo else time.replace(tzinfo=UTC)).timestamp()
                else:
                    undated.append(change.author)
            turns[change] = turn
        if undated:
            authors = ", ".join(cited(author or "nobody") for author in undated[:5])
            self._source.warn(f"order inferred: changes by {authors} have no usable time")
        return turns

    def _sorted(self, sets: Iterable[Changes]) -> list[Turn]:
        """Among turns of one time, an author who deletes another's text follows that one."""
        turns = list(dict.fromkeys(self.turn_of.values()))
        sharing = Counter(turn.seconds for turn in turns)
        depth = dict.fromkeys(turns, 0)
        pairs = {
            (self.turn_of[added], self.turn_of[removed]): None
            for changes in sets
            for added in changes
            for removed in changes
            if (added.kind, removed.kind) == ("insertion", "deletion")
        }
        tied = [(a, b) for a, b in pairs if a is not b and a.seconds == b.seconds]
        for _ in range(min(len(tied), 10)):
            for earlier, later in tied:
                depth[later] = max(depth[later], depth[earlier] + 1)
        for turn in turns:
            if turn.time is None or sharing[turn.seconds] > 1:
                turn.rule = "document"
        return sorted(turns, key=lambda turn: (turn.seconds, depth[turn]))

    def _number(self) -> None:
        for rank, turn in enumerate(self.turns):
            turn.rank = rank

    def _life(self, changes: Changes) -> tuple[Turn, Turn | None, str, str]:
        """Text is there after the last of its insertions, and until the first of its deletions."""
        born, dead, comes_by, goes_by = self.turns[0], None, "", ""
        for change in changes:
            turn = self.turn_of[change]
            if change.kind == "insertion":
                if turn.rank > born.rank or (turn is born and change.move):
                    born, comes_by = turn, change.move
            elif dead is None or turn.rank < dead.rank or (turn is dead and change.move):
                dead, goes_by = turn, change.move
        if dead is None or dead.rank > born.rank:
            return born, dead, comes_by, goes_by
        if comes_by and dead.seconds < born.seconds < inf:
            return born, born, "", ""  # It was struck before the move, and the other end has it.
        late = self._late.setdefault(born, {})
        if dead not in late:
            rule = "nesting" if dead.time and born.time else "document"
            late[dead] = Turn(dead.author, dead.time, dead.seconds, rule)
            if dead.seconds < born.seconds < inf:
                self._source.warn(
                    f"nesting contradicts the times: {cited(dead.author)} deletes at {dead.when} "
                    f"what {cited(born.author)} inserts at {born.when}, and is put after that"
                )
        return born, late[dead], comes_by, goes_by

    def _name_sittings(self) -> None:
        taken: Counter[str] = Counter()
        for name, turns in groupby(self.turns[1:], _author_and_day):
            taken[name] += 1
            for turn in turns:
                turn.sitting = name if taken[name] == 1 else f"{name} ({taken[name]})"

    def join_neighbours(self, pieces: list[Piece]) -> None:
        """Gives one turn to the runs of one change, and to the two sides of a replacement."""
        clusters: dict[str, list[tuple[Piece, bool, Turn]]] = {}
        for piece in pieces:
            if not (piece.born or piece.dead != NEVER):
                if clusters and piece.text:
                    _settle(clusters.values())
                    clusters = {}
                continue
            sides = [(True, self.turns[piece.born])] if piece.born and not piece.comes_by else []
            if piece.dead != NEVER and not piece.goes_by:
                sides.append((False, self.turns[piece.dead]))
            if piece.born and piece.dead != NEVER:
                is_own = self.turns[piece.born].sitting == self.turns[piece.dead].sitting
                sides = [] if is_own else sides
            continued = {}
            for is_added, turn in sides:
                cluster = clusters.get(turn.sitting)
                if cluster and _belongs(cluster, is_added, turn):
                    del clusters[turn.sitting]
                else:
                    cluster = []
                cluster.append((piece, is_added, turn))
                continued[turn.sitting] = cluster
            _settle(clusters.values())
            clusters = continued
        _settle(clusters.values())


def _belongs(cluster: list[tuple[Piece, bool, Turn]], is_added: bool, turn: Turn) -> bool:
    _, was_added, last = cluster[-1]
    if turn is last or (turn.time and turn.seconds // 60 == last.seconds // 60):
        return True
    is_near = abs(turn.seconds - last.seconds) <= _REPLACEMENT_SECONDS
    return is_added != was_added == cluster[0][1] and (is_near or abs(turn.rank - last.rank) == 1)


def _settle(clusters: Iterable[list[tuple[Piece, bool, Turn]]]) -> None:
    for cluster in clusters:
        rank = max([turn.rank for _, _, turn in cluster])
        for piece, is_added, _ in cluster:
            if is_added:
                piece.born = rank
            else:
                piece.dead = rank


def _author_and_day(turn: Turn) -> str:
    return (
        f"{turn.author[:_LONGEST_NAME] or 'Unknown'} {turn.time.date() if turn.time else 'undated'}"
    )


def _in_zone(clock: datetime, utc: datetime) -> datetime:
    offset = clock.replace(tzinfo=None) - utc.replace(tzinfo=None)
    if abs(offset) > timedelta(hours=18):
        return clock
    return clock.replace(tzinfo=timezone(round(offset / _ZONE_STEP) * _ZONE_STEP))
