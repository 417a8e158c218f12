"""Parses the operations and recipes that callers give, previews them, and rewrites snapshots."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from gve_graph.files import PathLike
from gve_graph.files.source_file import SourceFile
from gve_graph.formats.operations.parser import parse_lines
from gve_graph.model.chain.chain import Chain
from gve_graph.model.compare.change_lines import ChangeLines
from gve_graph.model.errors import GveError, InputError, Location, cited
from gve_graph.model.images import Image
from gve_graph.model.markup.zones import zones_of
from gve_graph.model.names import check_text
from gve_graph.model.operations import Kind, Operation, Quotation
from gve_graph.model.run.runner import Runner
from gve_graph.model.snapshot import Snapshot
from gve_graph.project.access import Access
from gve_graph.project.results import Applied, Preview, Recipe, RewriteReport, SnapshotInfo
from gve_graph.readers import reader_for, suffixes_for
from gve_graph.settings import check_snapshot

Given = str | Mapping[str, Any]
_PATH = "<operations>"
_DEEDS = {
    Kind.REPLACE: "replaces {at} with {new}",
    Kind.DELETE: "deletes {at}",
    Kind.ADD_BEFORE: "adds {new} before {to}",
    Kind.ADD_AFTER: "adds {new} after {to}",
    Kind.MOVE_BEFORE: "moves {at} before {to}",
    Kind.MOVE_AFTER: "moves {at} after {to}",
    Kind.SWAP: "swaps {at} and {to}",
    Kind.ANNOTATE: "annotates {at}",
}


def parse_operations(given: Iterable[Given | Iterable[Given]]) -> list[Operation]:
    """Parse lines, texts of several lines, upstream's JSON objects, and lists of those."""
    operations: list[Operation] = []
    number = 1
    for group in given:
        for item in [group] if isinstance(group, str | Mapping) else group:
            if isinstance(item, str):
                lines = item.replace("\r\n", "\n").replace("\r", "\n").split("\n")
                operations += parse_lines(enumerate(lines, number), _PATH)
                number += len(lines)
            else:
                from gve_graph.formats.operations.objects import parse_object

                operations.append(parse_object(item, _PATH, len(operations) + 1))
                number += 1
    return operations


def changed_words(chain: Chain) -> str | None:
    """Says what the last operation did to which words, unless its own line quotes them."""
    version = chain.revised[-1]
    step, operation = version.step, version.step.operation
    is_quoted = all(isinstance(at, Quotation) for at in (operation.at, operation.to) if at)
    if is_quoted or not (step.passage or step.anchor):
        return None
    target = chain.spell(step.other)
    if step.anchor:
        segment = chain.segment_with(step.anchor)
        target = segment.text[step.anchor - segment.first]
    passage = chain.spell(step.passage)
    deed = _DEEDS[operation.kind].format(
        at=cited(passage), to=cited(target), new=cited(operation.value or "")
    )
    is_part = operation.kind in (Kind.REPLACE, Kind.DELETE) and step.words_before not in passage
    return f"{version.tag} {deed}" + f" in {cited(step.words_before)}" * is_part


def preview(chain: Chain, operations: list[Operation], max_links: int) -> Preview:
    """Run operations on a copy of the chain, and describe what they change."""
    runner = Runner(replace(chain.snapshot(), markup=None), max_links=max_links)
    made = [runner.apply(operation) for operation in operations]
    return _preview(runner.chain, len(made))


def _preview(chain: Chain, count: int) -> Preview:
    made, lines = chain.revised[len(chain.revised) - count :], ChangeLines(chain)
    applied = [Applied.of(version) for version in made]
    return Preview(applied, [lines.of(v) for v in made], chain.text(chain.version()))


def read_one(source: SourceFile, format_name: str | None = None) -> Snapshot:
    """Read a file that must hold exactly one snapshot."""
    readings = list(reader_for(source.path, format_name)(source))
    if len(readings) != 1:
        problem = f"the file holds {len(readings)} snapshots, and one is needed"
        raise InputError(problem, "a file with a single text", Location(source.path))
    if isinstance(readings[0].result, GveError):
        raise readings[0].result
    return readings[0].result


def _kept_images(old: Chain, given: tuple[Image, ...]) -> tuple[Image, ...]:
    """A file's images take the place of the snapshot's, but for those that zones still need."""
    needed = {placed.zone.image for placed in zones_of(old)} - {image.key for image in given}
    return (*given, *(each for each in old.heading.images if not given or each.key in needed))


def rewrite(
    access: Access,
    snapshot_id: str,
    recipe: Recipe | PathLike,
    encoding: str | None,
    *,
    drop: bool,
    store: bool,
) -> RewriteReport:
    """Do the work of `Project.rewrite`. Without `store`, only report the result."""
    from gve_graph.model.run.rewriting import Rewriting

    is_tei, files = False, {}
    if isinstance(recipe, Recipe):
        check_text(recipe.base + recipe.title + recipe.description, "the recipe")
        given = Snapshot(recipe.base, parse_operations([recipe.operations]))
    else:
        file = SourceFile.open(Path(recipe), encoding)
        is_tei = Path(recipe).suffix.lower() in suffixes_for("tei")
        if is_tei and (source := access.chain(snapshot_id).heading.source):
            file.choice = source.choice
        given = read_one(file)
        files = {} if is_tei else file.image_files
        for notice in () if is_tei else file.notices:
            access.progress.warn(str(notice))
        if not (given.base.strip() or is_tei or file.text().strip()):
            hint = "save it again; to empty the base text, give a .gve file with an empty :base"
            raise InputError("the file is empty", hint, Location(file.path))
    check_snapshot(access.settings.limits, given)
    dropped: list[str] = []
    lacking = [0]

    def rework(old: Chain, per_character: bool) -> Runner:
        metadata = given.heading.metadata or old.heading.metadata
        heading = replace(given.heading, source=old.heading.source, metadata=metadata)
        heading.images = _kept_images(old, () if is_tei else given.heading.images)
        wanted = replace(given, heading=heading)
        if isinstance(recipe, Recipe):
            heading = replace(old.heading, title=recipe.title, description=recipe.description)
            same = recipe.base == old.text(old.versions[0])
            wanted = replace(
                given, heading=heading, base_ids=old.snapshot().base_ids if same else None
            )
        max_links = access.settings.max_links
        done = Rewriting(old, wanted, per_character=per_character, max_links=max_links)
        if done.unkept and not drop:
            done.unkept[0].others = [*done.unkept[1:]]
            raise done.unkept[0]
        lacking[:] = [len(old.revised) - len(given.operations)]
        dropped[:] = [error.problem for error in done.unkept] + done.unplaced
        return done.runner

    if store:
        with access.image_folder().keeping(snapshot_id.partition("/")[0], files):
            chain = access.writer().rewrite(snapshot_id, "corrected the recipe", rework)
    else:
        chain = rework(access.chain(snapshot_id), False).chain
    if lacking[0] > 0 and not isinstance(recipe, Recipe):
        access.progress.warn(
            f"{recipe} has fewer operations than the snapshot had, by {lacking[0]:,}. If it is "
            "an old file, `gve revert` brings the rest back, and `gve export --to gve` a new one"
        )
    if is_tei:
        access.progress.warn(
            f"{recipe} corrects the text and the operations, and does not become the snapshot's "
            "source document; `gve load --replace` makes that file the source"
        )
    info = SnapshotInfo.of(snapshot_id, chain, access.author.revision or 0)
    return RewriteReport(info, chain.text(chain.version()), dropped)
