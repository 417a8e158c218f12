"""Checks and loads files. All of them are read and run before anything is stored."""

import pickle
import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from dataclasses import replace as replace_field
from functools import partial
from importlib import import_module
from pathlib import Path
from threading import Thread
from typing import TYPE_CHECKING, Literal, NamedTuple

from gve_graph.files.decoding import check_encoding
from gve_graph.files.finding import Found
from gve_graph.files.neighbours import Packed
from gve_graph.files.source_file import SourceFile
from gve_graph.formats.json.fingerprints import set_fingerprint
from gve_graph.model.collector import collector_paused
from gve_graph.model.errors import GveError, InputError, Location, Notice
from gve_graph.model.names import DEFAULT_CORPUS, check_name, name_from_title
from gve_graph.model.run.runner import Runner
from gve_graph.model.snapshot import Snapshot
from gve_graph.model.source_document import CHOICES
from gve_graph.project.access import Access, Counter
from gve_graph.project.gathering import Declared, Gathering
from gve_graph.project.page_files import Finder
from gve_graph.project.results import LoadReport, SnapshotInfo
from gve_graph.readers import reader_for
from gve_graph.settings import Settings, check_snapshot
from gve_graph.store.delta import ELEMENTS_PER_TRANSACTION, Compiled, compile_snapshot
from gve_graph.workers import (
    batches,
    count_jobs,
    local_workers,
    threads,
    unspooled,
    weighed_batches,
)

if TYPE_CHECKING:
    from gve_graph.store.database import Database

GRANULARITIES = ("segment", "character")
_BYTES_WORTH_A_POOL = 500_000
_BYTES_PER_TASK = 100_000, 500_000
"""Handing a task over costs as much as reading 10 KB, so tasks grow with the load."""
_TASKS_PER_WORKER = 50
_RUNNERS_KEPT = 8
_TRANSACTIONS_AT_ONCE = 2


@dataclass(slots=True)
class LoadOptions:
    """These options say how files are read and where they go. They check their own values."""

    settings: Settings
    format_name: str | None
    encoding: str | None
    strict: bool
    allow_bare_branches: bool
    choice: str
    split: bool
    corpus: str = DEFAULT_CORPUS
    granularity: str = "segment"
    work: str | None = None

    def __post_init__(self) -> None:
        self.corpus = check_name(self.corpus, "corpus")
        if self.work is not None:
            self.work = check_name(self.work.removeprefix(f"{self.corpus}/"), "work")
        if self.granularity not in GRANULARITIES:
            problem = f"there is no granularity {self.granularity!r}"
            raise InputError(problem, " or ".join(GRANULARITIES))
        if self.choice not in CHOICES:
            raise InputError(f"a choice has no side {self.choice!r}", " or ".join(CHOICES))
        if self.format_name is not None:
            reader_for("", self.format_name)
        if self.encoding is not None:
            check_encoding(self.encoding)


class Prepared(NamedTuple):
    """This snapshot ran without a fault. For storing, it is kept with its runner or pickled."""

    info: SnapshotInfo
    path: str
    kept: tuple[Compiled, Runner] | None = None
    pickled: bytes = b""


class _Waiting(NamedTuple):
    """A compiled snapshot stays pickled until it is stored, so the collector seldom scans it."""

    id: str
    size: int
    compiled: bytes


def _pickled(compiled: Compiled) -> bytes:
    content = pickle.dumps(compiled, pickle.HIGHEST_PROTOCOL)
    return pickle.dumps(_Waiting(compiled.id, compiled.size, content), pickle.HIGHEST_PROTOCOL)


_Purpose = Literal["check", "keep", "spool"]


def _prepare(
    snapshot_id: str, snapshot: Snapshot, path: str, options: LoadOptions, purpose: _Purpose
) -> Prepared:
    per_character = options.granularity == "character"
    check_snapshot(options.settings.limits, snapshot)
    max_links = options.settings.max_links
    to_store = purpose != "check"
    if to_store and snapshot.heading.source and not snapshot.heading.source.fingerprint:
        set_fingerprint(snapshot)
    runner = Runner(snapshot, per_character=per_character, max_links=max_links, words=to_store)
    info, pickled = SnapshotInfo.of(snapshot_id, runner.chain), b""
    if to_store:
        compiled = compile_snapshot(snapshot_id, runner, Path(path).name)
        if purpose == "keep":
            return Prepared(info, path, (compiled, runner))
        pickled = _pickled(compiled)
    runner.break_cycles()
    return Prepared(info, path, None, pickled)


_Outcome = Prepared | Declared | GveError | Notice


@collector_paused()
def _read_file(file: Found, options: LoadOptions, purpose: _Purpose) -> list[_Outcome]:
    path = str(file.path)
    try:
        reader = reader_for(path, options.format_name)
        if file.among:
            source = SourceFile.open_among(file.among, file.path, options.encoding)
        elif file.content is None:
            source = SourceFile.open(file.path, options.encoding)
        else:
            source = SourceFile(path, file.content, options.encoding, stands_alone=True)
        source.strict, source.allow_bare_branches = options.strict, options.allow_bare_branches
        source.choice, source.split, source.name = options.choice, options.split, file.name
        if limits := options.settings.limits:
            source.max_bytes = limits.max_body_bytes
        readings = list(reader(source))
    except GveError as error:
        return [error]
    if file.single and len(readings) != 1:
        problem = f"the file holds {len(readings)} snapshots, and one is needed"
        return [InputError(problem, "give it no name, to store each under its own", Location(path))]
    outcomes: list[_Outcome] = []
    declared = Declared(
        file._replace(content=file.content and b"", among=None), source.works, source.entities
    )
    for number, (title, result) in enumerate(readings, 1):
        name = (
            file.name if len(readings) == 1 else name_from_title(title) or f"{file.name}-{number}"
        )
        try:
            if isinstance(result, GveError):
                raise result
            snapshot_id = f"{options.corpus}/{check_name(name, 'snapshot')}"
            outcomes.append(_prepare(snapshot_id, result, path, options, purpose))
            declared.add(snapshot_id.partition("/")[2], result, source)
        except GveError as error:
            problem = f"{name}: {error.problem}" if len(readings) > 1 else error.problem
            outcomes.append(type(error)(problem, error.hint, error.location or Location(path)))
    return [*source.notices, *outcomes, declared]


def _read_files(
    files: list[Found], options: LoadOptions, purpose: _Purpose
) -> tuple[int, list[_Outcome]]:
    return len(files), [outcome for file in files for outcome in _read_file(file, options, purpose)]


def _read_all(
    paths: Iterable[Path] | Found,
    options: LoadOptions,
    jobs: int | None,
    store: bool,
    report: LoadReport,
    gathering: Gathering,
    count: Counter,
) -> Iterator[Prepared]:
    """Read and run the files, and yield the sound snapshots. Faults go into the report."""
    files = []
    finder = Finder(options.format_name, options.encoding, options.work, options.settings.limits)
    for found in finder.find(paths):
        if isinstance(found, Found):
            files.append(found)
        elif isinstance(found, Declared):
            gathering.take(found)
        else:
            _add_to_report(found, report)
    gathering.expect(files)
    origins: dict[str, str] = {}
    while files:
        for outcome in _outcomes(files, options, jobs, store, count):
            if isinstance(outcome, Declared):
                gathering.take(outcome)
            elif not isinstance(outcome, Prepared):
                _add_to_report(outcome, report)
            elif store and (other := origins.get(outcome.info.id)):
                problem = f"{outcome.info.id} is also the name of a snapshot in {other}"
                hint = "rename one of them, or load their common folder"
                report.errors.append(InputError(problem, hint, Location(outcome.path)))
            else:
                origins[outcome.info.id] = outcome.path
                report.snapshots.append(outcome.info)
                yield outcome
        files = gathering.further_files()


def _outcomes(
    files: list[Found], options: LoadOptions, jobs: int | None, store: bool, count: Counter
) -> Iterator[_Outcome]:
    is_small = len(files) < 2 or sum(file.size for file in files) < _BYTES_WORTH_A_POOL
    size = min(count_jobs(jobs or 1 if is_small else jobs), len(files))
    if any(file.among and isinstance(file.among.neighbours, Packed) for file in files):
        size = 1  # An open archive cannot be handed to another process.
    keep = store and size == 1 and len(files) <= _RUNNERS_KEPT
    purpose: _Purpose = "keep" if keep else "spool" if store else "check"
    work = partial(_read_files, options=options, purpose=purpose)
    share = sum(file.size for file in files) // (size * _TASKS_PER_WORKER)
    least, most = _BYTES_PER_TASK
    tasks = weighed_batches(files, lambda file: file.size + 1000, min(max(least, share), most))
    done = 0
    with local_workers(size) as workers:
        if store and size > 1:
            # Storing needs the driver, which is slow to load. This process only waits meanwhile.
            Thread(target=import_module, args=("neo4j",)).start()
        for number, outcomes in workers.map(work, tasks):
            yield from outcomes
            done += number
            count("Reading", done, len(files))


def _add_to_report(outcome: GveError | Notice, report: LoadReport) -> None:
    if isinstance(outcome, Notice):
        report.warnings.append(outcome)
    else:
        report.errors.append(outcome)


def check_files(
    paths: Iterable[Path], options: LoadOptions, jobs: int | None, count: Counter
) -> LoadReport:
    """Read and run all files, and report on them without a database."""
    report = LoadReport()
    gathering = Gathering(options.corpus, report, None)
    for _ in _read_all(paths, options, jobs, False, report, gathering, count):
        pass
    gathering.store_entities(override=False)
    return report


def load_files(
    access: Access,
    paths: Iterable[Path] | Found,
    options: LoadOptions,
    jobs: int | None,
    *,
    replace: bool,
    keep_going: bool,
) -> LoadReport:
    """Read and run all files, and then store their entities, works and snapshots.

    Compiled snapshots wait in a temporary file, so a corpus need not fit in memory.
    """
    report, count = LoadReport(), access.progress.count
    gathering = Gathering(options.corpus, report, access)
    kept: list[tuple[Compiled, Runner]] = []
    with tempfile.SpooledTemporaryFile(max_size=8_000_000) as spool:
        for prepared in _read_all(paths, options, jobs, True, report, gathering, count):
            if prepared.kept and len(kept) < _RUNNERS_KEPT:
                kept.append(prepared.kept)
            else:
                spool.write(_pickled(prepared.kept[0]) if prepared.kept else prepared.pickled)
        if not keep_going:
            _stop_at_faults(report)
        if not (report.snapshots or gathering.has_anything):
            return report
        writer = access.writer()
        taken = set() if replace else _taken(access.database(), report)
        if not replace:
            gathering.check_works()
        if not keep_going:
            _stop_at_faults(report)
        gathering.store_images(taken)
        gathering.store_entities(override=replace)
        gathering.store_works(options.work)
        waiting = (each for each in unspooled(spool) if each.id not in taken)
        for compiled, runner in kept:
            if compiled.id not in taken:
                writer.load(options.corpus, [compiled], replace=replace, runner=runner)
                report.stored.append(compiled.id)

        @collector_paused()
        def store(batch: list[_Waiting]) -> list[str]:
            compiled = [pickle.loads(each.compiled) for each in batch]
            writer.load(options.corpus, compiled, replace=replace)
            return [each.id for each in batch]

        tasks = weighed_batches(waiting, lambda c: c.size, ELEMENTS_PER_TRANSACTION)
        with threads(1 if jobs == 1 else _TRANSACTIONS_AT_ONCE) as workers:
            for ids in workers.map(store, tasks):
                report.stored.extend(ids)
                count("Storing", len(report.stored), len(report.snapshots) - len(taken))
    report.snapshots = [
        replace_field(info, revision=writer.revisions.get(info.id, 0)) for info in report.snapshots
    ]
    report.replaced = [name for name in report.stored if name in writer.replaced]
    return report


def _taken(database: "Database", report: LoadReport) -> set[str]:
    """Find the snapshots whose IDs are taken, and add an error to the report for each."""
    from gve_graph.store.writing import name_taken

    ids = (info.id for info in report.snapshots)
    taken = [found for batch in batches(ids, 5_000) for found in database.existing(batch)]
    report.errors.extend(map(name_taken, taken))
    return set(taken)


def _stop_at_faults(report: LoadReport) -> None:
    if report.errors:
        first = report.errors[0]
        first.others = report.errors[1:]
        raise first
