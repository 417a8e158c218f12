"""Gathers the works and entities that the files of one load declare, and stores them."""

import os
from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path, PurePosixPath

from gve_graph.files.finding import Found, name_from_path
from gve_graph.files.image_files import ImageFile
from gve_graph.files.source_file import SourceFile
from gve_graph.model.entities import Entity, link_key, mentions_in
from gve_graph.model.errors import ConflictError, Location, Notice, cited
from gve_graph.model.snapshot import Snapshot
from gve_graph.model.works import Part, Place, Work, natural_order
from gve_graph.project.access import Access
from gve_graph.project.results import LoadReport
from gve_graph.settings import Author
from gve_graph.workers import batches

_ENTITIES_AT_ONCE = 5_000


@dataclass(slots=True)
class Declared:
    """This is what one file says about its corpus. `names` are those of its sound snapshots."""

    file: Found
    works: list[Work]
    register: list[Entity]
    names: list[str] = field(default_factory=list)
    entities: list[Entity] = field(default_factory=list)
    places: list[tuple[str, Place]] = field(default_factory=list)
    pointers: dict[str, Location] = field(default_factory=dict)
    images: list[tuple[str, str, ImageFile | None]] = field(default_factory=list)
    """Each local image as its snapshot's name, its hash, and its file if that was offered."""

    def add(self, name: str, snapshot: Snapshot, source: SourceFile) -> None:
        heading, here = snapshot.heading, Location(source.path)
        self.names.append(name)
        self.entities += heading.entities
        self.places += [(name, place) for place in heading.places]
        hashes = (image.sha256 for image in heading.images if image.sha256)
        self.images += [(name, sha256, source.image_files.get(sha256)) for sha256 in hashes]
        own = {entity.id for entity in heading.entities}
        for markup, _ in snapshot.markup.items if snapshot.markup else ():
            for pointer in mentions_in(markup):
                if pointer not in own:
                    self.pointers.setdefault(pointer, source.mentioned_at.get(pointer, here))


class Gathering:
    """Collects what files declare. Without `access` it only checks, and uses no database."""

    def __init__(self, corpus: str, report: LoadReport, access: Access | None) -> None:
        self._corpus = corpus
        self._report = report
        self._access = access
        self._names: dict[str, list[str]] = {}
        """The names of each file's snapshots, by its absolute path."""
        self._works: dict[str, tuple[Work, Found]] = {}
        self._places: dict[str, list[tuple[str, Place, str]]] = {}
        self._entities: dict[str, tuple[Entity, str]] = {}
        self._listed_apart: set[str] = set()
        self._differing: set[str] = set()
        self._pointers: dict[str, Location] = {}
        self._images: list[tuple[Found, str, str, ImageFile | None]] = []

    def expect(self, files: Iterable[Found]) -> None:
        """A file that turns out to be faulty keeps its place in a work, under its own name."""
        self._names.update((_absolute(file.path), [file.name]) for file in files)

    def take(self, declared: Declared) -> None:
        file, path = declared.file, str(declared.file.path)
        self._names[_absolute(file.path)] = declared.names or [file.name] * (not declared.works)
        for work in declared.works:
            if self._works.setdefault(work.name, (work, file))[1] is not file:
                problem = f"the work {work.name} is also that of {self._works[work.name][1].path}"
                hint = "rename one of them, or load their common folder"
                self._report.errors.append(ConflictError(problem, hint, Location(path)))
        self._images += [(file, *image) for image in declared.images if self._access]
        for name, place in declared.places:
            self._places.setdefault(place.work.name, []).append((name, place, path))
        for entity in declared.register:
            self._add(entity, path, goes_first=entity.id not in self._listed_apart)
            self._listed_apart.add(entity.id)
        for entity in declared.entities:
            self._add(entity, path, goes_first=False)
        for pointer, where in declared.pointers.items():
            self._pointers.setdefault(pointer, where)

    def further_files(self) -> list[Found]:
        """Returns the parts that are still to be read, of works whose files were named singly.

        A part that the corpus has already, from a file of the same bytes, is not read again.
        """
        wanted: dict[str, tuple[Path, str, Found]] = {}
        for work, file in self._works.values():
            for part in work.parts:
                path = Path(os.path.normpath(file.path.parent / part.file))
                if part.file and _absolute(path) not in self._names:
                    wanted[_absolute(path)] = path, part.file, file
        stored = self._stored_sources({path.name for path, _, _ in wanted.values()})
        further = []
        for key, (path, relative, file) in wanted.items():
            is_upload, alike = file.content is not None, stored.get(path.name, [])
            name = path.stem if is_upload else _name_beside(file, relative)
            if is_upload:
                self._names[key] = [alike[0][0] if len(alike) == 1 else name]
            elif not path.is_file():
                self._names[key] = [name]
            elif same := [known for known, content in alike if content == path.read_bytes()]:
                self._names[key] = [name if name in same else same[0]]
            elif file.is_in_folder:
                self._names[key] = [name]
                self._warn(f"missing part: {relative} is not in the folder", str(file.path))
            else:
                further.append(Found(path, name, path.stat().st_size))
        self.expect(further)
        return further

    def check_works(self) -> None:
        """Reports each work that the corpus has in another form, and leaves it out."""
        from gve_graph.store.works import fetch_work

        assert self._access is not None
        for name in list(self._works):
            work_id = f"{self._corpus}/{name}"
            old = self._access.connection().read(partial(fetch_work, work_id=work_id)).work
            if old not in (None, self._resolved(name)):
                hint = "--replace to overwrite it, or --corpus to store this one elsewhere"
                where = Location(str(self._works.pop(name)[1].path))
                problem = f"the work {work_id} exists already"
                self._report.errors.append(ConflictError(problem, hint, where))

    @property
    def has_anything(self) -> bool:
        return bool(self._works or self._entities)

    def store_entities(self, *, override: bool) -> None:
        """Stores the register, and warns of each pointer that names nothing in it."""
        entities = [entity for entity, _ in self._entities.values()]
        linked = {link_key(link) for e in entities if not e.is_implied for link in e.links}
        entities = [e for e in entities if not (e.is_implied and link_key(e.id) in linked)]
        unknown = {p for p in self._pointers.keys() - self._entities if link_key(p) not in linked}
        self._report.entities = len(entities)
        if self._access and (entities or unknown):
            from gve_graph.store.register import fetch_entities, merge_entities

            database, corpus = self._access.database(), self._corpus
            database.schema.prepare()
            for some in batches(entities, _ENTITIES_AT_ONCE):
                merge = partial(merge_entities, corpus=corpus, entities=some, override=override)
                for kept, given in database.connection.write(merge):
                    self._warn_of_names(kept, given, "the corpus", self._entities[given.id][1])
            known = database.connection.read(partial(fetch_entities, corpus=corpus, ids=unknown))
            unknown -= known.keys()
        self._report.warnings += [
            Notice(f"pointer to no entity: {cited(pointer, 80)} is in no list", where)
            for pointer, where in self._pointers.items()
            if pointer in unknown
        ]

    def store_images(self, taken: Container[str]) -> None:
        """Keeps the image files of all snapshots but those whose IDs are `taken`.

        A recipe may name an image by its hash alone. A file on this machine then has any image of
        the folder, but an upload only one that its corpus has already.
        """
        assert self._access is not None
        folder, corpus = self._access.image_folder(), self._corpus
        wanted = [each for each in self._images if f"{corpus}/{each[1]}" not in taken]
        folder.keep(corpus, {sha256: image for _, _, sha256, image in wanted if image is not None})
        lacking: dict[str, str] = {}
        for file, name, sha256, _ in (each for each in wanted if each[3] is None):
            if file.content is None and folder.path(sha256).is_file():
                folder.allow(corpus, sha256)
            elif not folder.has(corpus, sha256):
                lacking[name] = str(file.path)
        for name, path in lacking.items():
            self._warn(f"missing image: `gve image add` can supply the file of {name}", path)

    def store_works(self, named: str | None) -> None:
        """Stores the works, whose parts then find their places as they are stored.

        `named` is a work for all that was read.
        """
        from gve_graph.store.works import change_work

        assert self._access is not None
        changes = {name: partial(_instead, self._resolved(name)) for name in self._works}
        for name in self._places.keys() - changes.keys():
            changes[name] = partial(_with_places, self._places[name])
        names = [info.id.partition("/")[2] for info in self._report.snapshots]
        steps = [
            *changes.items(),
            *([(named, partial(_with, named, names))] if named and names else []),
        ]
        for name, change in steps:
            work_id, author = f"{self._corpus}/{name}", Author(self._access.author.name)
            write = partial(
                change_work, work_id=work_id, author=author, action="load", change=change
            )
            self._access.database().schema.prepare()
            work = self._access.connection().write(write).work
            self._report.works += [work_id] * (work_id not in self._report.works)
            parts = {part.name for part in work.parts} if work else set()
            for snapshot, place, path in self._places.get(name, ()):
                if snapshot not in parts:
                    problem = f"{work_id} has another snapshot as its part {place.position + 1}"
                    self._warn(f"not put into its work: {problem}", path)

    def _resolved(self, name: str) -> Work:
        work, file = self._works[name]

        def parts() -> Iterator[Part]:
            for part in work.parts:
                names = self._names[_absolute(file.path.parent / part.file)] if part.file else []
                yield from (part._replace(name=own) for own in names or [part.name])

        return replace(work, parts=tuple({part.name: part for part in parts()}.values()))

    def _add(self, entity: Entity, path: str, *, goes_first: bool) -> None:
        known, where = self._entities.setdefault(entity.id, (entity, path))
        if known != entity:
            joined = entity.joined(known) if goes_first else known.joined(entity)
            self._entities[entity.id] = joined, path if goes_first else where
            if not (known.is_implied or entity.is_implied):
                self._warn_of_names(known, entity, where, path)

    def _warn_of_names(self, known: Entity, given: Entity, where: str, path: str) -> None:
        if len({known.name, given.name} - {given.id}) > 1 and given.id not in self._differing:
            self._differing.add(given.id)
            problem = f"{given.id} is {cited(given.name)} here and {cited(known.name)} in {where}"
            self._warn(f"entity with two names: {problem}, and both count as one entity", path)

    def _warn(self, problem: str, path: str) -> None:
        self._report.warnings.append(Notice(problem, Location(path)))

    def _stored_sources(self, filenames: set[str]) -> dict[str, list[tuple[str, bytes]]]:
        found: dict[str, list[tuple[str, bytes]]] = {}
        if filenames and self._access:
            from gve_graph.store.source_nodes import stored_source

            given = {"corpus": self._corpus, "names": [*filenames]}
            for name, properties in self._access.connection().rows("read/sources_named", **given):
                source = stored_source(properties)
                found.setdefault(source.name, []).append((name.partition("/")[2], source.content))
        return found


def _absolute(path: Path) -> str:
    return os.path.abspath(path)  # noqa: PTH100 - unlike resolve, it asks the disk nothing


def _name_beside(file: Found, relative: str) -> str:
    """Names a part as loading the work's folder would."""
    above = file.name.removesuffix(file.path.stem) if file.is_in_folder else ""
    return above + name_from_path(PurePosixPath(relative))


def _instead(work: Work, _: Work | None) -> Work:
    return work


def _with(name: str, names: list[str], old: Work | None) -> Work:
    """Adds parts in natural order: among the others if those are in it, and else after them."""
    work = old or Work(name)
    present = [part.name for part in work.parts]
    parts = [*work.parts, *map(Part, sorted(set(names) - set(present), key=natural_order))]
    if present == sorted(present, key=natural_order):
        parts.sort(key=lambda part: natural_order(part.name))
    return replace(work, parts=tuple(parts))


def _with_places(places: list[tuple[str, Place, str]], old: Work | None) -> Work:
    """Makes the work that exported snapshots say they are in, or fills its free places."""
    first = places[0][1]
    work = old or replace(first.work, parts=(Part(""),) * first.size)
    parts, present = list(work.parts), {part.name for part in work.parts}
    for name, place, _ in places:
        if name not in present and parts[place.position : place.position + 1] == [Part("")]:
            parts[place.position] = Part(name, place.label)
            present.add(name)
    return replace(work, parts=tuple(parts))
