"""Exports a work. Its parts are read a few at a time, and nothing is saved until all are done."""

from collections.abc import Iterator
from pathlib import Path

from gve_graph.export.pipeline import Export
from gve_graph.export.whole_work import Files
from gve_graph.files.keeping import Keeper
from gve_graph.files.saving import encode_for, file_stem, unwritable
from gve_graph.model.chain.chain import Chain
from gve_graph.model.errors import GveError, InputError, Location
from gve_graph.model.works import Part
from gve_graph.project.access import Access
from gve_graph.project.works import Works, stored_work
from gve_graph.store.chains import assemble, read_chain, read_rows
from gve_graph.store.reading import TornReadError
from gve_graph.workers import batches

_PARTS_PER_READ = 20


def export_work(access: Access, work_id: str, export: Export, folder: Path | None) -> str | Files:
    contents, work = Works(access).show(work_id), stored_work(access, work_id)
    corpus, stored = work_id.partition("/")[0], {part.snapshot for part in contents.parts}
    listed = {f"{corpus}/{part.name}": part for part in work.parts}
    present = [each for each in listed if each in stored]
    if not present:
        raise InputError(f"no part of {work_id} is stored", "load its parts, or restore them")
    if missing := len(work.parts) - len(present):
        access.progress.warn(
            f"missing part: the export lacks {missing:,} of the {len(work.parts):,} parts of "
            f"{work_id}, which `gve work show` names"
        )

    def parts() -> Iterator[tuple[Part, Chain]]:
        for done, (snapshot_id, chain) in enumerate(_chains(access, present), 1):
            yield listed[snapshot_id], chain
            access.progress.count("Exporting", done, len(present))

    result, warnings = export.run_work(work_id, work, parts)
    paths = () if isinstance(result, str) else result
    if work.source and any(Path(path).name == work.source.name for path in paths):
        warnings = [*warnings, *_changed_items(Works(access), work_id)]
    for warning in warnings:
        access.progress.warn(warning)
    if folder is not None:
        own = f"{file_stem(work_id)}.{export.extension}"
        save_files(access.keeper(), folder, {own: result} if isinstance(result, str) else result)
    return result


def _changed_items(works: Works, work_id: str) -> Iterator[str]:
    """Names the works that the file's `msItem` elements gave, and that were changed since."""
    for info in works.list(work_id.partition("/")[0]):
        if info.id.startswith(f"{work_id}-"):
            actions = [entry.action for entry in works.log(info.id)]
            if actions[-1] == "load" != actions[0]:
                yield f"the changes to {info.id} are not written into the file's msContents"


def save_files(keeper: Keeper, folder: Path, files: Files) -> None:
    paths = {folder / relative: document for relative, document in files.items()}
    for relative in (Path(each) for each in files):
        if relative.anchor or ".." in relative.parts:
            problem, hint = "this path leaves the folder", "report it to the makers of the format"
            raise GveError(problem, hint, Location(str(relative)))
    for parent in dict.fromkeys(path.parent for path in paths):
        try:
            parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise unwritable(parent, error) from None
    for path, document in paths.items():
        with keeper.saved(path) as file:
            file.write(encode_for(path, document))


def _chains(access: Access, ids: list[str]) -> Iterator[tuple[str, Chain]]:
    connection = access.connection()
    for some in batches(ids, _PARTS_PER_READ):
        rows = {row["id"]: row for row in read_rows(connection, some)}
        for snapshot_id in some:
            try:
                chain = assemble(rows.pop(snapshot_id))
            except (KeyError, TornReadError):  # A writer got in between.
                chain = read_chain(connection, snapshot_id)[0]
            yield snapshot_id, chain
