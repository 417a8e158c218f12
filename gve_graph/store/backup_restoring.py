"""Restores a whole backup into a database with no snapshots, or part of one into any."""

import json
import pickle
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from gve_graph.files.image_folder import ImageFolder
from gve_graph.formats.json.stored_snapshots import snapshot_of
from gve_graph.model.collector import collector_paused
from gve_graph.model.errors import ConflictError, Location, NotFoundError, cited
from gve_graph.model.limits import MAX_NUMBER
from gve_graph.model.names import snapshot_id
from gve_graph.model.run.runner import Runner
from gve_graph.settings import Author
from gve_graph.store import shelves
from gve_graph.store.archives import RETIRED, SHELVES, SNAPSHOTS, open_archive
from gve_graph.store.connection import Bulk
from gve_graph.store.database import Database
from gve_graph.store.delta import compile_snapshot
from gve_graph.store.image_backup import Hashes, check_images, note_hashes, restore_images
from gve_graph.store.restoring import Restored, bring_back, in_the_way, restorable_batches
from gve_graph.workers import batches, jobs_for_snapshots, local_workers, unspooled, weighed_batches

_BYTES_PER_TASK = 300_000
_NAMES_AT_ONCE = 2_000
_RECORDS_AT_ONCE = 50


def restore(
    connect: Callable[[], Database],
    path: Path,
    only: str | None,
    author: Author,
    count: Callable[[str, int, int], None],
    warn: Callable[[str], None],
) -> int:
    """Restores everything, or `only` the snapshot with that ID or the corpus with that name.

    It reads and runs all recipes first, and resumes an interrupted restore.
    """
    with tempfile.TemporaryFile() as spool, tempfile.TemporaryFile() as others:
        with open_archive(path) as archive:
            head, read, total = archive.head, 0, 0
            named: Hashes = {}
            tasks = weighed_batches(archive.lines(SNAPSHOTS), len, _BYTES_PER_TASK)
            with local_workers(jobs_for_snapshots(head["snapshots"])) as workers:
                for lines, compiled in workers.map(partial(_compile, only), tasks):
                    for restored in compiled:
                        pickle.dump(restored, spool, pickle.HIGHEST_PROTOCOL)
                        if only:
                            held = [restored.compiled.images, restored.belongings]
                            note_hashes(named, only, json.dumps(held).encode())
                    read, total = read + lines, total + len(compiled)
                    count("Reading", read, head["snapshots"])
            if read != head["snapshots"]:
                raise ValueError("snapshots are missing")
            images = {corpus: set(own) for corpus, own in head.get("images", {}).items()}
            if only:
                images = {corpus: own & images.get(corpus, set()) for corpus, own in named.items()}
            check_images(archive.file, images)
            archive_id, tokens, views = head["id"], head["tokens"], head["views"]
            if only is None:
                for names in batches(map(json.loads, archive.lines(RETIRED)), _NAMES_AT_ONCE):
                    pickle.dump(("write/retire", "names", names), others)
                entries = archive.trash()
                for some in weighed_batches(entries, lambda e: len(e["content"]), _BYTES_PER_TASK):
                    pickle.dump(("trash/put", "entries", some), others)
                for some in batches(archive.records(), _RECORDS_AT_ONCE):
                    pickle.dump(("write/corpus_records", "records", some), others)
            found = (_part_of(json.loads(line), only) for line in archive.lines(SHELVES))
            kept = [shelf for shelf in found if shelf]
        if only and not total:
            what = f"snapshot {only}" if "/" in only else f"corpus {cited(only)}"
            raise NotFoundError(f"the backup has no {what}", "an older one", Location(str(path)))
        database = connect()
        database.schema.prepare()
        if only is None and not database.change("write/restore_begin", archive=archive_id):
            hint = (
                "an ID or --corpus to restore only that, or an empty database, such as a new "
                "folder for GVE_HOME"
            )
            raise ConflictError(
                "the database holds snapshots already, so nothing was changed", hint
            )
        if images:
            with open_archive(path) as archive:
                folder = ImageFolder(database.connection.settings.image_folder)
                restore_images(archive.file, folder, images)
        for statement, name, rows in unspooled(others):
            database.change(statement, **{name: Bulk(rows)})
        if only and "/" in only and database.existing([only]):
            raise in_the_way(only)
        for shelf in kept:
            database.connection.write(partial(shelves.unpack, shelf=shelf, author=author))
        done = left_out = 0
        for batch in restorable_batches(unspooled(spool)):
            present = database.existing([restored.compiled.id for restored in batch])
            for taken in present if only else ():
                warn(in_the_way(taken).problem)
                left_out += 1
            if absent := [restored for restored in batch if restored.compiled.id not in present]:
                bring_back(database.connection, author, absent)
            done += len(batch)
            count("Storing", done, total)
        if only is None:
            database.change("write/restore_end", tokens=tokens, views=views)
    return total - left_out


def _part_of(shelf: shelves.Shelf, only: str | None) -> shelves.Shelf | None:
    """A single snapshot comes back with the register, and with the works that list it."""
    corpus, _, name = (only or shelf["corpus"]).partition("/")
    works = [w for w in shelf["works"] if not name or any(part[0] == name for part in w["parts"])]
    return shelf | {"works": works} if corpus == shelf["corpus"] else None


@collector_paused()
def _compile(only: str | None, lines: list[bytes]) -> tuple[int, list[Restored]]:
    """What a line holds besides the recipe and the revision is the snapshot's belongings."""
    restored = []
    for given in map(json.loads, lines):
        name = snapshot_id(given.pop("id"))
        if only in (None, name, name.partition("/")[0]):
            fine = given.pop("granularity") == "character"
            snapshot = snapshot_of(given.pop("document"))
            runner = Runner(snapshot, per_character=fine, max_links=MAX_NUMBER, words=True)
            if not isinstance(given["history"], list):
                raise TypeError("a history is no list")
            restored.append(Restored(compile_snapshot(name, runner), given.pop("revision"), given))
    return len(lines), restored
