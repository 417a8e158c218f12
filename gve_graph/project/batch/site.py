"""Publishes a corpus into a folder: first its texts, as a batch, and then what lists them."""

import hashlib
from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path

from gve_graph.export.site import addresses
from gve_graph.export.site.assets import asset_files
from gve_graph.export.site.contents import Contents
from gve_graph.export.site.edition import Edition
from gve_graph.export.site.frame import File, Frame, Link
from gve_graph.export.site.listings import Listings
from gve_graph.export.site.search import Indexed, search_files
from gve_graph.export.site.text_files import Setting, TextFiles, text_files, until_last_of
from gve_graph.files.source_file import SourceFile
from gve_graph.files.tiles import static_tiles
from gve_graph.model.chain.chain import Chain
from gve_graph.model.errors import ConflictError, GveError, Location, NotFoundError, Notice, cited
from gve_graph.project.access import Access, Counter
from gve_graph.project.batch import site_entries, site_folder
from gve_graph.project.batch.exporting import Batch, Render
from gve_graph.project.batch.manifest import open_records
from gve_graph.project.batch.site_entries import SiteEntries
from gve_graph.project.batch.site_folder import SiteFolder
from gve_graph.project.image_records import images_outline
from gve_graph.project.results import BatchReport, SiteReport
from gve_graph.store.chains import Row
from gve_graph.store.headings import stored_heading
from gve_graph.store.overview import read_overview
from gve_graph.workers import Pool


class Site:
    """A site has read a corpus's works and register, and has checked the edition against them."""

    def __init__(self, access: Access, corpus: str, edition: Edition) -> None:
        overview = read_overview(access.connection(), corpus, edition.stages)
        for stage in (name for name in edition.stages if name not in overview.stages):
            problem = f"no text of {corpus} has the stage {cited(stage)}"
            raise NotFoundError(problem, "a stage that `gve versions ID --stages` lists")
        self.access, self.corpus, self.edition = access, corpus, edition
        self.contents = contents = Contents(overview.texts, overview.works, edition.works)
        self.register = overview.register
        menu = [
            Link("index.html#contents", "Contents"),
            *[Link("register/index.html", "Register")] * bool(self.register),
            Link("charts.html", "Charts"),
            *(Link(page.path, page.title) for page in edition.pages),
            *[Link("search.html", "Search")] * edition.search,
        ]
        self.frame = Frame(
            edition.title or (edition.introduction and edition.introduction.title) or self._title(),
            edition.editors,
            edition.licence,
            edition.base_url,
            edition.stages,
            tuple(menu),
            edition.stylesheet is not None,
        )
        self.size = len(contents.captions)

    def _title(self) -> str:
        """An edition of one work, or of one text, is called after that."""
        contents = self.contents
        if len(contents.outer) == 1 and contents.outer[0] is not contents.loose:
            return contents.outer[0].link.label
        if len(contents.captions) == 1:
            return next(iter(contents.captions.values()))
        return self.corpus[:1].upper() + self.corpus[1:]

    def publish(
        self, folder: Path, pool: Pool, count: Counter, *, always: bool = False
    ) -> SiteReport:
        _check_home_page(folder)
        tables = site_folder.TABLES + site_entries.TABLES
        with open_records(folder / site_folder.FILE_NAME, tables) as records:
            run = _Run(self, SiteFolder(folder, records), SiteEntries(records), count)
            return run.all(pool, always=always)


def _check_home_page(folder: Path) -> None:
    """Refuse a folder with someone else's site, before anything is written."""
    home = folder / "index.html"
    if home.is_file() and b'content="gve-graph"' not in SourceFile.open(home).content:
        problem = "this file is in the way of the home page, and publishing did not write it"
        raise ConflictError(problem, "move it away, or choose another folder", Location(str(home)))


class _Run:
    """A run is the destination of the texts' batch, and then writes the rest of the site."""

    def __init__(
        self, site: Site, folder: SiteFolder, entries: SiteEntries, count: Counter
    ) -> None:
        self._site, self._folder, self._entries, self._count = site, folder, entries, count
        self._images = site.access.image_folder()
        self._frame = _fingerprint(site.frame, _product())
        self._incomplete: set[str] = set()
        self._errors: list[GveError] = []

    def all(self, pool: Pool, *, always: bool) -> SiteReport:
        site = self._site

        def done(number: int) -> None:
            self._count("Publishing", number, site.size)

        texts = site.contents.captions
        batch = Batch(site.access.connection(), self, self._render_for, done, texts)
        report = batch.run(site.corpus, pool, always=always)
        gone = [name for name in self._entries.texts() if name not in texts]
        for name in gone:
            self._entries.remove(name)
        kept = {*map(_owner, texts), *self._tiles(), "assets", "listings"}
        self._replace("assets", "", self._assets)
        self._listings()
        if site.edition.search:
            self._search()
            kept.add("search")
        for owner in self._folder.owners().keys() - kept:
            self._folder.remove(owner)
        said = [Notice(line, Location("edition")) for line in site.edition.warnings]
        warnings = [*said, *report.warnings, *self._folder.warnings]
        errors = report.errors + self._errors
        return SiteReport(report.written, report.unchanged, errors, warnings, len(gone))

    def is_current(self, snapshot_id: str, token: int) -> bool:
        return self._folder.is_current(_owner(snapshot_id), self._of_text(snapshot_id, token))

    def put(self, snapshot_id: str, revision: int, token: int, document: TextFiles) -> None:
        # A text that lacks an image's file is never current, since the file may come back.
        fingerprint = self._of_text(snapshot_id, token) + "?" * (snapshot_id in self._incomplete)
        self._entries.put(snapshot_id, document.entry, document.images)
        self._folder.replace(_owner(snapshot_id), fingerprint, document.files)

    def commit(self, report: BatchReport) -> None:
        """Do nothing, since the folder commits its records whenever it writes."""

    def _of_text(self, snapshot_id: str, token: int) -> str:
        return _fingerprint(self._frame, token, self._site.contents.standings(snapshot_id))

    def _render_for(self, row: Row) -> Render[TextFiles]:
        site = self._site
        local = {image.sha256 for image in stored_heading(row).images}
        absent = frozenset(one for one in local if one and not self._images.has(site.corpus, one))
        if absent:
            self._incomplete.add(row["id"])
        return partial(_render, site.frame, Setting(site.contents.standings(row["id"]), absent))

    def _replace(
        self, owner: str, fingerprint: str, made: Callable[[], Iterable[File]], where: str = ""
    ) -> None:
        """Write an owner's files, unless they have this fingerprint. An empty one is never kept."""
        try:
            if not (fingerprint and self._folder.is_current(owner, fingerprint)):
                self._folder.replace(owner, fingerprint, made())
        except GveError as error:
            error.location = error.location or (Location(where) if where else None)
            self._errors.append(error)

    def _tiles(self) -> Iterator[str]:
        """Cut the local images into tiles, and yield their owners."""
        images = self._entries.images()
        for done, (sha256, snapshot_id) in enumerate(images.items(), 1):
            path = addresses.image_folder(sha256)
            address = f"{self._site.frame.base_url}/{path}".removeprefix("/")
            made = partial(_tile_files, self._images.path(sha256), path, address)
            self._replace(path, _fingerprint(address), made, snapshot_id)
            self._count("Cutting images", done, len(images))
            yield path

    def _assets(self) -> Iterator[File]:
        edition = self._site.edition
        yield from asset_files()
        yield from ((path, SourceFile.open(file).content) for path, file in edition.files)
        if edition.stylesheet is not None:
            yield "edition.css", edition.stylesheet.encode()

    def _listings(self) -> None:
        site, edition = self._site, self._site.edition
        owners = self._folder.owners()
        texts = [owners.get(_owner(name)) for name in site.contents.captions]
        fingerprint = _fingerprint(
            *(self._frame, edition.introduction, edition.pages, edition.works),
            *(*site.contents.shelves, *site.register, *texts),
        )

        def made() -> Iterator[File]:
            return Listings(
                site.frame, edition, site.contents, site.register, self._entries
            ).files()

        self._replace("listings", fingerprint if all(texts) else "", made)

    def _search(self) -> None:
        contents, entries = self._site.contents, self._entries
        known = entries.texts()

        def indexed(*, with_records: bool) -> Iterator[Indexed]:
            for name, caption in contents.captions.items():
                if summary := entries.summary(name):
                    shelves = [shelf for shelf, _ in contents.shelves_of(name)]
                    works = [shelf.link.label for shelf in shelves if shelf is not contents.loose]
                    about = addresses.text_folder(name), caption, works
                    records = entries.records(name) if with_records else ()
                    yield Indexed(*about, summary.facts.get("author", ""), records)

        def made() -> Iterator[File]:
            self._count("Indexing", 0, len(known))
            yield from search_files(self._site.frame, indexed(with_records=True))
            self._count("Indexing", len(known), len(known))

        fingerprint = _fingerprint(_product(), *known.values(), *indexed(with_records=False))
        self._replace("search", fingerprint, made)


def _render(
    frame: Frame, setting: Setting, chain: Chain, snapshot_id: str
) -> tuple[TextFiles, list[str]]:
    shown = until_last_of(chain, frame.stages)
    return text_files(frame, setting, shown, snapshot_id, images_outline(snapshot_id, shown, None))


def _tile_files(file: Path, path: str, address: str) -> Iterator[File]:
    return ((f"{path}/{name}", content) for name, content in static_tiles(file, address))


def _owner(snapshot_id: str) -> str:
    """Name the owner of a text's files. Another corpus's text of that name takes them over."""
    return addresses.text_folder(snapshot_id)


def _fingerprint(*parts: object) -> str:
    digest = hashlib.sha256()
    for part in parts:
        digest.update(f"{part!r}\n".encode())
    return digest.hexdigest()[:32]


@cache
def _product() -> str:
    """Identify the code that makes a site. Its templates may change while its version does not."""
    folders = (files(f"gve_graph.export.{name}") / "templates" for name in ("site", "html"))
    templates = sorted(file.read_bytes() for folder in folders for file in folder.iterdir())
    return _fingerprint(version("gve-graph"), *templates)
