"""Every change to a snapshot. Each is one transaction under the snapshot's lock."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Generic, NamedTuple, TypeVar

from gve_graph.formats.json.stored_snapshots import snapshot_of
from gve_graph.formats.operations.writer import format_operation
from gve_graph.model.chain.chain import Chain, Revised
from gve_graph.model.collector import collector_paused
from gve_graph.model.errors import ConflictError, GveError, InputError
from gve_graph.model.images import Image
from gve_graph.model.operations import Operation
from gve_graph.model.run.runner import Runner
from gve_graph.model.snapshot import Heading, Snapshot
from gve_graph.settings import Author, Settings, check_request, check_snapshot
from gve_graph.store import history, trash
from gve_graph.store.cached_snapshots import CachedSnapshot, SnapshotCache, fill
from gve_graph.store.chains import fetch_chain
from gve_graph.store.changes import DoneAlreadyError, PendingChange, removed_meanwhile
from gve_graph.store.connection import Bulk, Connection, Transaction, run
from gve_graph.store.delta import Compiled, compile_snapshot
from gve_graph.store.headings import heading_properties, image_properties, read_heading
from gve_graph.store.places import place_snapshots
from gve_graph.store.reading import list_snapshots, missing_snapshot, weight
from gve_graph.store.recipe_copies import heading_part, packed
from gve_graph.store.schema import Schema
from gve_graph.store.shelves import close_if_empty
from gve_graph.store.stored_recipes import check_against_copy
from gve_graph.workers import weighed_batches

_OPERATIONS_PER_REMOVAL = 3_000

_Result = TypeVar("_Result")


class EditResult(NamedTuple, Generic[_Result]):
    """What an edit gives its caller, and its line in the history: none if it changed nothing."""

    result: _Result
    summary: str | None


class _NothingToDoError(Exception):
    """Rolls back the raised revision of a change that changes nothing."""


class Writer:
    def __init__(
        self,
        connection: Connection,
        schema: Schema,
        settings: Settings,
        cache: SnapshotCache,
        author: Author,
    ) -> None:
        self._connection = connection
        self._schema = schema
        self._settings = settings
        self._max_links = settings.max_links
        self._cache = cache
        self._author = author
        self.revisions: dict[str, int] = {}
        """The revision numbers of the snapshots that this writer has loaded."""
        self.replaced: set[str] = set()
        """The IDs of those that took the place of another."""

    @collector_paused()
    def load(
        self, corpus: str, batch: Sequence[Compiled], *, replace: bool, runner: Runner | None = None
    ) -> None:
        """Store all of the batch or none. The `runner` of a batch of one goes into the cache."""
        self._schema.prepare()
        change = PendingChange[set[str]](self._connection, self._author)
        ids = sorted(compiled.id for compiled in batch)

        def work(transaction: Transaction) -> set[str]:
            run(transaction, "write/claim", corpus=corpus, ids=ids)
            locked = change.lock(transaction, ids)
            if len(locked) < len(ids):
                raise removed_meanwhile()
            taken = {row["id"] for row in locked if row["writes"]}
            if taken and not replace:
                raise name_taken(min(taken))
            back = history.ways_back(transaction, list(taken)) if taken else {}
            if taken:
                _clear(transaction, list(taken))
            elements = fill(transaction, batch, elements=runner is not None)
            for action in ("load", "replace"):
                chosen = [c for c in batch if (c.id in taken) == (action == "replace")]
                if chosen:
                    entries = [(c.id, c.source, back.get(c.id)) for c in chosen]
                    change.record(transaction, action, entries)
            if runner is not None:
                cache[:] = [CachedSnapshot(runner, elements[0], change.token)]
            return taken

        cache: list[CachedSnapshot] = []
        self.replaced |= change.commit(work)
        self.revisions |= change.revisions
        for cached in cache:
            self._cache.keep(batch[0].id, cached)

    def store(self, snapshot_id: str, snapshot: Snapshot, source: str, *, replace: bool) -> Chain:
        """Run one snapshot and load it. `source` says in the history where it came from."""
        check_snapshot(self._settings.limits, snapshot)
        runner = Runner(snapshot, max_links=self._max_links, words=True)
        compiled = compile_snapshot(snapshot_id, runner, source)
        self.load(snapshot_id.partition("/")[0], [compiled], replace=replace)
        return runner.chain

    def append(
        self, snapshot_id: str, operations: Callable[[Runner], Iterable[Operation]]
    ) -> list[Revised]:
        """Append all of the operations or none. They are asked for under the lock."""

        def work(runner: Runner, _: int) -> EditResult[list[Revised]]:
            made: list[Revised] = []
            try:
                for operation in operations(runner):
                    made.append(runner.apply(operation))
            except InputError:
                for _version in made:
                    runner.undo()
                raise
            lines = [format_operation(v.step.operation, details=False) for v in made[:20]]
            return EditResult(made, "; ".join(lines) or None)

        return self.edit(snapshot_id, "apply", work, recovers=True)

    def undo(self, snapshot_id: str) -> Revised:
        def work(runner: Runner, _: int) -> EditResult[Revised]:
            if not runner.chain.revised:
                hint = f"`gve remove {snapshot_id}` removes the snapshot itself"
                raise ConflictError(f"{snapshot_id} has no operation to undo", hint)
            version = runner.chain.revised[-1]
            return EditResult(version, format_operation(version.step.operation, details=False))

        return self.edit(snapshot_id, "undo", work, recovers=True)

    def edit(
        self,
        snapshot_id: str,
        action: str,
        work: Callable[[Runner, int], EditResult[_Result]],
        *,
        recovers: bool = False,
        images: list[Image] | None = None,
    ) -> _Result:
        """Lets `work` append operations, and add and remove markup: all of that or nothing.

        `work` gets the snapshot's runner and revision under its lock, and may be called again.
        `recovers` promises that `work` leaves the runner as it was if it raises. A list given as
        `images` is filled with the snapshot's images, and is stored as `work` leaves it.
        """
        change = PendingChange[_Result](self._connection, self._author)
        unchanged: list[_Result] = []

        def locked(transaction: Transaction) -> _Result:
            row = change.lock_one(transaction, snapshot_id)
            last, revision = row["writes"][-1], row["revision"] - 1
            cached = self._cache.take(snapshot_id)
            if not cached or (cached.token, cached.elements.snapshot) != (last, row["element"]):
                cached = CachedSnapshot.read(transaction, snapshot_id, last)
            runner = cached.runner
            runner.max_links, runner.marker.earlier = self._max_links, {}
            count, scheme = len(runner.chain.revised), runner.chain.marking.scheme.copy()
            heading = None
            if images is not None:
                heading = read_heading(run(transaction, "read/headings", ids=[snapshot_id])[0])
                images[:] = heading.images
            try:
                result, summary = work(runner, revision)
            except GveError:
                if recovers:
                    self._cache.keep(snapshot_id, cached)
                raise
            if self._settings.limits and len(runner.chain.revised) > count:
                longest = max(version.length for version in runner.chain.revised[count:])
                check_request(self._settings.limits, len(runner.chain.revised) - count, longest)
            if summary is None:
                unchanged.append(result)
                self._author.reached(revision)
                raise _NothingToDoError
            undone = None
            if action == "undo":
                step = runner.chain.revised[-1].step
                undone = format_operation(replace(step.operation, id=step.id))
                part = cached.undo(transaction)
            else:
                part = cached.store(transaction)
            if heading and images is not None and tuple(images) != heading.images:
                new = replace(heading, images=tuple(images))
                part["properties"] = heading_properties(new, runner.cursor.per_character)
                given = {"id": snapshot_id, "images": image_properties(images)}
                run(
                    transaction,
                    "write/images",
                    snapshots=[given | {"properties": part["properties"]}],
                )
            else:
                heading = None
            back = history.way_back(runner, count, scheme, undone, heading)
            change.record(transaction, action, [(snapshot_id, summary, back)], packed(part))
            # Kept before the commit, for the next thread. If that fails, the token will not match.
            cached.token = change.token
            self._cache.keep(snapshot_id, cached)
            return result

        try:
            return change.commit(locked)
        except _NothingToDoError:
            return unchanged[-1]

    def describe(self, changes: Mapping[str, Callable[[Heading], Heading]], action: str) -> int:
        """Changes titles, descriptions, metadata or images, all or none, and counts them.

        A function gets the heading without its source document, and may be called again.
        """
        change = PendingChange[int](self._connection, self._author)

        def work(transaction: Transaction) -> int:
            run(transaction, "write/hold", ids=sorted(changes))
            rows = {row["id"]: row for row in run(transaction, "read/headings", ids=[*changes])}
            entries, given, pictured = [], Bulk(), Bulk()
            for name, changed in changes.items():
                if name not in rows:
                    raise missing_snapshot(transaction, name)
                row, old = rows[name], read_heading(rows[name])
                if (new := changed(old)) != old:
                    properties = heading_properties(new, row["granularity"] == "character")
                    part = packed(heading_part(properties, row["operations"]))
                    given.append({"id": name, "properties": properties, "part": part})
                    if new.images != old.images:
                        pictured.append({"id": name, "images": image_properties(new.images)})
                    back = history.heading_way_back(old, row["operations"])
                    entries.append((name, _heading_summary(old, new), back))
                elif len(changes) == 1:
                    self._author.reached(row["revision"])
            if entries:
                ids = [name for name, _, _ in entries]
                change.lock(transaction, ids)
                run(transaction, "write/headings", snapshots=given)
                if pictured:
                    run(transaction, "write/images", snapshots=pictured)
                place_snapshots(transaction, ids)
                change.record(transaction, action, entries)
            return len(entries)

        return change.commit(work)

    def rewrite(
        self, snapshot_id: str, summary: str, rework: Callable[[Chain, bool], Runner]
    ) -> Chain:
        """Replace the recipe by what `rework` makes of the chain, given its granularity."""
        return self._renew(
            snapshot_id, "rewrite", summary, lambda _, chain, __, fine: rework(chain, fine)
        )

    def revert(self, snapshot_id: str, number: int) -> Chain:
        def earlier(transaction: Transaction, chain: Chain, current: int, fine: bool) -> Runner:
            document = history.earlier_document(transaction, snapshot_id, chain, current, number)
            snapshot = snapshot_of(document)
            return Runner(snapshot, per_character=fine, max_links=self._max_links, words=True)

        return self._renew(snapshot_id, "revert", f"to revision {number}", earlier)

    @collector_paused()
    def _renew(
        self,
        snapshot_id: str,
        action: str,
        summary: str,
        make: Callable[[Transaction, Chain, int, bool], Runner],
    ) -> Chain:
        change = PendingChange[Chain](self._connection, self._author)

        def work(transaction: Transaction) -> Chain:
            locked = change.lock_one(transaction, snapshot_id)
            chain, row = fetch_chain(transaction, snapshot_id)
            check_against_copy(transaction, snapshot_id, chain)
            fine = row["granularity"] == "character"
            runner = make(transaction, chain, locked["revision"] - 1, fine)
            _clear(transaction, [snapshot_id])
            fill(transaction, [compile_snapshot(snapshot_id, runner, summary)], elements=False)
            back = history.whole_way_back(chain)
            change.record(transaction, action, [(snapshot_id, summary, back)])
            return runner.chain

        return change.commit(work)

    def remove_one(self, snapshot_id: str, *, forever: bool) -> None:
        if not self._remove([snapshot_id], forever):
            raise self._connection.read(
                lambda transaction: missing_snapshot(transaction, snapshot_id)
            )

    def remove_corpus(self, corpus: str, *, forever: bool) -> int:
        rows = list_snapshots(self._connection, corpus)
        batches = weighed_batches(rows, weight, _OPERATIONS_PER_REMOVAL)
        count = sum(len(self._remove([row["id"] for row in batch], forever)) for batch in batches)
        if not count:  # The corpus has only a register or works.
            self._connection.write(lambda transaction: close_if_empty(transaction, corpus))
        return count

    def _remove(self, ids: Sequence[str], forever: bool) -> list[str]:
        """Remove snapshots of one corpus together. Returns those that existed."""
        change = PendingChange[list[str]](self._connection, self._author)
        seen: dict[str, int] = {}

        def work(transaction: Transaction) -> list[str]:
            rows = change.lock(transaction, ids)
            if not change.may_be_committed:
                seen.clear()
                seen.update((row["id"], row["writes"][-1]) for row in rows)
            elif not any(seen.get(row["id"]) in row["writes"] for row in rows):
                raise DoneAlreadyError  # Whatever has these names now was loaded afterwards.
            if not forever:
                trash.put(transaction, list(seen), self._author.name, change.token)
            last = [[row["id"], row["revision"] - 1] for row in rows if row["id"] in seen]
            run(transaction, "write/retire", names=last)
            _clear(transaction, list(seen))
            run(transaction, "write/remove", ids=list(seen))
            if seen:
                close_if_empty(transaction, ids[0].partition("/")[0])
            return list(seen)

        for snapshot_id in ids:
            self._cache.take(snapshot_id)
        if removed := change.commit(work):
            self._author.reached(0)
        return removed


def _clear(transaction: Transaction, ids: list[str]) -> None:
    """Deletes the graphs of locked snapshots, even those whose base text is cut off."""
    if broken := set(ids).difference(row["id"] for row in run(transaction, "write/clear", ids=ids)):
        run(transaction, "write/sweep", ids=list(broken))


def _heading_summary(old: Heading, new: Heading) -> str:
    before, after = old.stated(), new.stated()
    keys = [key for key in before | after if before.get(key) != after.get(key)]
    stated = [f"{key} = {after[key]}" if after.get(key) else f"no {key}" for key in keys]
    known = set(old.images)
    return "; ".join(stated + [f"add {i.label or i.key}" for i in new.images if i not in known])


def name_taken(snapshot_id: str) -> ConflictError:
    hint = "--replace to overwrite it, or --corpus to store this one elsewhere"
    return ConflictError(f"{snapshot_id} exists already", hint)
