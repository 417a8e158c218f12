"""Works out which files are the pages of one work, before any page is read.

An export has each page up to three times, as PAGE XML, ALTO and plain text, beside files that only
describe the pages. Of those a load takes one file for each page, and the works that they make.
"""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import unquote

from gve_graph.files.finding import Found, name_from_path
from gve_graph.files.image_files import IMAGE_SUFFIXES
from gve_graph.files.neighbours import Among, Neighbours
from gve_graph.files.source_file import SourceFile
from gve_graph.files.xml_parsing import parse
from gve_graph.model.errors import GveError, InputError, Location, Notice, cited
from gve_graph.model.images import is_address
from gve_graph.model.metadata import Metadata
from gve_graph.model.names import check_name
from gve_graph.model.works import Part, Work, natural_order
from gve_graph.readers.pages.mets import Listed, ListedPage, metadata_in, read_mets
from gve_graph.readers.xml_roots import ALTO, DETAILS, METS, PAGE, kind_of

_FORMAT_FOLDER = re.compile(r"(?:page|alto)(?:[-_ ]?xml)?|xml|txt|text", re.IGNORECASE)
_FORMAT_ENDING = re.compile(r"[-_. ](?:page|alto)$", re.IGNORECASE)
_FILE_SCHEME = re.compile(r"^file:(?://)?(?:\./)?")
_TRANSKRIBUS_LOG = "log.txt"

Declaration = tuple[Found, Work]
"""A work, and its METS file or folder. The paths of its parts start beside that."""


@dataclass(slots=True)
class _Document:
    """`origin` is a METS file, or else the folder. A missing page has a name and no path."""

    origin: Path
    folder: Path
    metadata: Metadata = field(default_factory=dict)
    parts: list[tuple[Path | str, str]] = field(default_factory=list)


@dataclass(slots=True)
class Documents:
    """These are the documents among the files of one folder or archive, or of one METS file.

    Attributes:
        top: The folder from which the names of snapshots start.
        name: What the work is called if there is only one.
        wanted: The one format that is read, `page` or `alto`. By default PAGE XML goes first.
    """

    neighbours: Neighbours
    top: Path
    name: str
    wanted: str | None = None
    encoding: str | None = None
    _kinds: dict[Path, str | None] = field(default_factory=dict)
    _pages: dict[Path, Among] = field(default_factory=dict)
    _listed: set[Path] = field(default_factory=set)
    _documents: list[_Document] = field(default_factory=list)
    _messages: list[Notice | GveError] = field(default_factory=list)

    def arrange(self, files: list[Found]) -> Iterator[Found | Declaration | Notice | GveError]:
        """Yields the files that are to be read, and the works. Other files pass through."""
        for file in files:
            if self._kind(file.path) == METS:
                self._read_mets(file.path, is_alone=len(files) == 1)
        self._add_unlisted([file.path for file in files])
        yield from self._messages
        if not (self._pages or self._messages):
            yield from files
            return
        known = {file.path: file for file in files}
        taken = set(map(self._identity, self._pages))
        for file in files:
            is_text = file.path.suffix.lower() == ".txt"
            is_twin = is_text and self._identity(file.path) in taken
            if not (self._kind(file.path) or is_twin or file.path.name == _TRANSKRIBUS_LOG):
                yield file
        for path, among in self._pages.items():
            size = known[path].size if path in known else path.stat().st_size
            yield Found(path, self._name(path), size, is_in_folder=True, among=among)
        for document in self._documents:
            try:
                yield self._declared(document)
            except InputError as error:
                yield InputError(error.problem, error.hint, Location(str(document.origin)))

    @property
    def is_listed(self) -> bool:
        """Says whether a METS file gives an order or there are several documents."""
        return bool(self._listed) or len(self._documents) > 1

    def _kind(self, path: Path) -> str | None:
        if path not in self._kinds:
            is_xml = path.suffix.lower() == ".xml"
            self._kinds[path] = kind_of(self.neighbours.start(path)) if is_xml else None
        return self._kinds[path]

    def _rank(self, path: Path) -> int:
        """The lowest rank is that of the format that goes first."""
        return int(self._kind(path) != (self.wanted or PAGE))

    def _folder(self, path: Path) -> Path:
        """A folder such as `page` only sorts the files of the document above it by format."""
        is_by_format = path.parent != self.top and _FORMAT_FOLDER.fullmatch(path.parent.name)
        return path.parent.parent if is_by_format else path.parent

    def _identity(self, path: Path) -> tuple[Path, str]:
        return self._folder(path), _FORMAT_ENDING.sub("", path.stem)

    def _name(self, path: Path) -> str:
        return name_from_path(Path(os.path.relpath(path, self.top)))

    def _read_mets(self, path: Path, *, is_alone: bool) -> None:
        try:
            source = SourceFile.open_among(Among(self.neighbours), path, self.encoding)
            mets = read_mets(source)
        except GveError as error:
            self._messages.append(error)
            return
        document = _Document(path, path.parent, mets.metadata)
        for page in mets.pages:
            self._add_listed(page, document, source.notices)
        self._drop_twins(document)
        if any(isinstance(part, Path) for part, _ in document.parts):
            self._messages += dict.fromkeys(source.notices)
            self._documents.append(document)
            return
        problem = "the METS file lists no page in PAGE XML or ALTO that is among the files"
        if is_alone:
            hint = "put the pages where it says that they are; no address is fetched"
            self._messages.append(InputError(problem, hint, Location(str(path))))
        else:
            self._messages.append(Notice(f"skipped: {problem}", Location(str(path))))

    def _add_listed(self, page: ListedPage, document: _Document, notices: list[Notice]) -> None:
        """Of several transcriptions of a page, ground truth goes first, and then the latest."""
        mets = document.origin
        found = {file: self._find(mets, file) for file in page.files}
        texts = {f: p for f, p in found.items() if p and self._kind(p) in (PAGE, ALTO)}
        if not texts:
            for file in [file for file in page.files if file.is_xml and not found[file]][:1]:
                problem = f"missing part: {cited(file.href, 80)} is not among the files"
                notices.append(Notice(problem, Location(str(mets), file.line)))
                document.parts.append((self._name(mets.parent / file.href), page.label))
            return
        chosen = min(reversed(texts), key=lambda f: (self._rank(texts[f]), "GT" not in f.group))
        path = texts[chosen]
        if sum(self._kind(other) == self._kind(path) for other in set(texts.values())) > 1:
            problem = f"several transcriptions: that of the group {cited(chosen.group)} is read"
            notices.append(Notice(problem, Location(str(mets))))
        self._listed.update(texts.values())
        images = [file for file in page.files if file.is_image]
        paths = filter(None, map(found.get, images))
        image = next((each for each in paths if each.suffix.lower() in IMAGE_SUFFIXES), None)
        address = next((file.href for file in images if is_address(file.href)), "")
        self._pages.setdefault(path, Among(self.neighbours, image, address))
        document.parts.append((path, page.label))

    def _drop_twins(self, document: _Document) -> None:
        """A METS file with no map of its pages lists each of them once for each format."""
        paths = [part for part, _ in document.parts if isinstance(part, Path)]
        first = {self._identity(path) for path in paths if not self._rank(path)}
        twins = {path for path in paths if self._rank(path) and self._identity(path) in first}
        document.parts = [part for part in document.parts if part[0] not in twins]
        for path in twins:
            self._pages.pop(path, None)

    def _find(self, mets: Path, file: Listed) -> Path | None:
        href = _FILE_SCHEME.sub("", file.href)
        return self.neighbours.find(mets, href) or self.neighbours.find(mets, unquote(href))

    def _add_unlisted(self, paths: list[Path]) -> None:
        """Adds the pages that no METS file lists, each to the document of its folder."""
        pages = [p for p in paths if self._kind(p) in (PAGE, ALTO) and p not in self._listed]
        kinds = {self._identity(path): self._kind(path) for path in self._pages}
        for path in sorted(pages, key=self._rank):
            kinds.setdefault(self._identity(path), self._kind(path))
        folders = {document.folder: document for document in self._documents}
        details = {path.parent: path for path in paths if self._kind(path) == DETAILS}
        for path in sorted(pages, key=lambda path: natural_order(path.stem)):
            if kinds[self._identity(path)] != self._kind(path):
                continue
            folder = self._folder(path)
            if folder not in folders:
                folders[folder] = _Document(folder, folder, self._details(details.get(folder)))
                self._documents.append(folders[folder])
            elif (origin := folders[folder].origin) != folder:
                problem = f"not listed: {origin.name} omits this page, so it goes last"
                self._messages.append(Notice(problem, Location(str(path))))
            self._pages[path] = Among(self.neighbours)
            folders[folder].parts.append((path, ""))

    def _details(self, path: Path | None) -> Metadata:
        if path is None:
            return {}
        try:
            source = SourceFile.open_among(Among(self.neighbours), path, self.encoding)
            return metadata_in(parse(source), source)
        except GveError as error:
            self._messages.append(error)
            return {}

    def _declared(self, document: _Document) -> Declaration:
        origin, name = document.origin, self.name
        own = document.folder if origin.stem.lower() == METS else origin
        if len(self._documents) > 1 and own != self.top:
            is_folder = own == document.folder
            name = self._name(own.with_name(f"{own.name}.xml") if is_folder else own)
        anchor = origin if origin.name not in ("", "..") else origin.absolute().resolve()
        parts = [
            Part("", label or part.stem, Path(os.path.relpath(part, anchor.parent)).as_posix())
            if isinstance(part, Path)
            else Part(part, label)
            for part, label in document.parts
        ]
        metadata = dict(document.metadata)
        title, description = metadata.pop("title", ""), metadata.pop("description", "")
        work = Work(check_name(name, "work"), title, description, metadata, tuple(parts), True)
        return Found(anchor, work.name, 0), work
