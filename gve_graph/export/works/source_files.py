"""Gives a work back as the files that it was read from, with later changes written into them."""

import posixpath
import re
from pathlib import PurePosixPath

from gve_graph.export.components import Component
from gve_graph.export.tei.edited_xml import EditedXml
from gve_graph.export.tei_document.metadata import UNLISTED
from gve_graph.export.whole_work import Files, WholeWork
from gve_graph.export.works.files import free_path
from gve_graph.export.works.including_file import file_of, label_in_file, rewritten
from gve_graph.files.saving import EncodedText, bytes_of, folded_name
from gve_graph.model.chain.chain import Chain
from gve_graph.model.entities import Entity
from gve_graph.model.errors import cited
from gve_graph.model.source_document import SourceDocument
from gve_graph.model.works import Part
from gve_graph.readers.tei.vocabulary import INCLUDE

_FOLDER = "tei"
"""This names each folder above the work's file whose real name no path tells."""
_PATH = re.compile(r"(?:\.\./){0,20}(?:(?!\.\.?/)[^\x00-\x1f/\\:]+/)*(?!\.\.?\Z)[^\x00-\x1f/\\:]+")


class SourceFiles(Component):
    """Each file has the path that the including file gives it."""

    def __call__(self, whole: WholeWork) -> Files:
        source, unlisted = whole.work.source, list[Entity]()
        files = _Files(whole)
        if source:
            whole.shared[UNLISTED] = unlisted
        labels: dict[str, str] = {}

        def write(part: Part, chain: Chain) -> None:
            path, kept = files.paths[part], chain.heading.source
            if kept is None and part.file.endswith(".txt"):
                files.put(path, chain.text(chain.versions[-1]))
            else:
                files.put(path, whole.document(part, chain))
            if kept:
                files.put_included(path, kept)
            labels[path] = label_in_file(kept) if kept and source else ""

        list(whole.each(write))
        if source is None:
            return _inside_folder(files.documents, [])
        parts = {path: part for part, path in files.paths.items()}
        folders = _folders_above(source, {*parts, *source.included})
        files.put(files.main, rewritten(whole, source, parts, labels, unlisted, folders))
        files.put_included(files.main, source)
        return _inside_folder(files.documents, folders)


class _Files:
    """Collects documents by their paths from the folder of the work's own file."""

    def __init__(self, whole: WholeWork) -> None:
        self.documents: Files = {}
        self.paths: dict[Part, str] = {}
        self._whole = whole
        source, parts = whole.work.source, [part for part in whole.work.parts if part.name]
        name = PurePosixPath(source.name).name if source else ""
        taken = {folded_name(name)}
        self.main = name if _PATH.fullmatch(name) else free_path(whole.id, "", "xml", taken)
        for part in parts:
            if _PATH.fullmatch(part.file) and folded_name(part.file) not in taken:
                taken.add(folded_name(part.file))
                self.paths[part] = part.file
        beside = posixpath.dirname(next(iter(self.paths.values()), ""))
        self.paths = {
            part: self.paths.get(part)
            or free_path(whole.snapshot_id(part), beside and f"{beside}/", "xml", taken)
            for part in parts
        }

    def put(self, path: str, document: str) -> None:
        self.documents[path] = document

    def put_included(self, path: str, kept: SourceDocument) -> None:
        for relative, content in kept.included.items():
            own = posixpath.normpath(posixpath.join(posixpath.dirname(path), relative))
            included = EncodedText.of(content.decode(errors="replace"), content)
            if not _PATH.fullmatch(own):
                self._whole.warn([f"{cited(relative)} is left out, since it is no usable path"])
            elif bytes_of(self.documents.setdefault(own, included)) != content:
                self._whole.warn([f"{own} was read in several states, and only one is written"])


def _folders_above(source: SourceDocument, known: set[str]) -> list[str]:
    """Finds the names of the folders around the work's file, in includes such as `../ox/a.xml`."""
    found: list[str] = []
    for include in EditedXml(source, includes=False).root.iter(INCLUDE):
        path = file_of(include, [])
        names, ups = path.split("/"), _ups(path)
        if path not in known and len(found) < ups and "/".join(names[2 * ups :]) in known:
            found = names[ups : 2 * ups]
    return found


def _inside_folder(documents: Files, folders: list[str]) -> Files:
    """Puts all files as many folders deep as any path goes up."""
    depth = max(map(_ups, documents), default=0)
    folder = "/".join([_FOLDER] * (depth - len(folders)) + folders)
    return {
        posixpath.normpath(posixpath.join(folder, path)): document
        for path, document in documents.items()
    }


def _ups(path: str) -> int:
    return path.split("/").count("..")
