"""Finds the files of a load. Pages in a folder, a zip archive or a METS file also make works."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from gve_graph.files.archives import MAX_UNPACKED_BYTES, Archive
from gve_graph.files.finding import Found, find_files
from gve_graph.files.image_files import IMAGE_SUFFIXES
from gve_graph.files.neighbours import Neighbours, Packed
from gve_graph.files.source_file import SourceFile
from gve_graph.model.errors import GveError, InputError, LimitError, Location, Notice, cited
from gve_graph.model.limits import MAX_FILE_BYTES
from gve_graph.project.gathering import Declared
from gve_graph.readers import other_suffixes_for, suffixes_for
from gve_graph.readers.xml_roots import ALTO, METS, PAGE, kind_of
from gve_graph.settings import Limits

Finding = Found | Declared | Notice | GveError


@dataclass(slots=True)
class Finder:
    """`work` is the name that the user gave. It is that of the pages' work, if they make one."""

    format_name: str | None
    encoding: str | None
    work: str | None
    limits: Limits | None

    def find(self, paths: Iterable[Path] | Found) -> Iterator[Finding]:
        if isinstance(paths, Found):
            yield from self._unpacked(paths) if self._is_zip(paths) else [paths]
            return
        suffixes = suffixes_for(self.format_name), other_suffixes_for(self.format_name)
        for path in paths:
            found = list(find_files([path], *suffixes))
            if self.format_name in (None, PAGE, ALTO):
                yield from self._arranged(path, found)
            else:
                yield from found

    def _is_zip(self, file: Found) -> bool:
        return file.path.suffix.lower() == ".zip" and self.format_name in (None, PAGE, ALTO)

    def _arranged(self, path: Path, found: list[Found | Notice | GveError]) -> Iterator[Finding]:
        files = [file for file in found if isinstance(file, Found) and not self._is_zip(file)]
        for file in found:
            if isinstance(file, Found) and self._is_zip(file):
                yield from self._unpacked(file)
        disk = Neighbours()
        xml = (file.path for file in files if file.path.suffix.lower() == ".xml")
        kinds = (kind_of(disk.start(each)) for each in xml)
        is_folder = any(file.is_in_folder for file in files)
        if not any(kind == METS or (is_folder and kind in (PAGE, ALTO)) for kind in kinds):
            yield from files
            yield from (each for each in found if not isinstance(each, Found))
            return
        top = Path(os.path.normpath(path if is_folder else path.parent))
        is_named = not is_folder and path.stem.lower() != METS
        name = path.stem if is_named else Path(os.path.abspath(top)).name  # noqa: PTH100
        files = [file._replace(path=Path(os.path.normpath(file.path))) for file in files]
        yield from self._documents(disk, top, name, files)
        # The notice about other files is left out, as those are the pages' images.
        yield from (each for each in found if isinstance(each, GveError))

    def _documents(
        self, neighbours: Neighbours, top: Path, name: str, files: list[Found]
    ) -> Iterator[Finding]:
        from gve_graph.readers.pages.documents import Documents

        documents = Documents(neighbours, top, self.work or name, self.format_name, self.encoding)
        for each in documents.arrange(files):
            if isinstance(each, Found | Notice | GveError):
                yield each
            elif not self.work or documents.is_listed:
                yield Declared(each[0], [each[1]], [])

    def _unpacked(self, file: Found) -> list[Finding]:
        """Takes only the pages. Their names start below the folder that has them all."""
        root = Path(os.path.normpath(file.path))
        try:
            archive = self._archive(file)
            packed = Packed(archive, root)
            files = [
                Found(path, "", archive.size(name))
                for path, name in sorted(packed.members.items())
                if not any(part.startswith((".", "__MACOSX")) for part in name.split("/"))
            ]
            xml = [each for each in files if each.path.suffix.lower() == ".xml"]
            top = Path(os.path.commonpath([each.path.parent for each in xml] or [root]))
            found = list(self._documents(packed, top, file.name, files))
        except GveError as error:
            return [error]
        others = [each.path for each in found if isinstance(each, Found) and not each.among]
        found = [each for each in found if not isinstance(each, Found) or each.among]
        here = Location(str(file.path))
        if not any(isinstance(each, Found | GveError) for each in found):
            hint = "unpack it, and load its files or its folder"
            return [InputError("the archive has no page in PAGE XML or ALTO", hint, here)]
        if file.single:
            problem = "the archive makes a work, and one snapshot is needed"
            return [InputError(problem, "give it no name, to store each page under its own", here)]
        if others := [path for path in others if path.suffix.lower() not in IMAGE_SUFFIXES]:
            problem = f"other files were passed over: {len(others)}, such as {others[0].name}"
            found.append(Notice(problem, here))
        return found

    def _archive(self, file: Found) -> Archive:
        """Refuses the whole archive for what its directory says, before anything is unpacked."""
        here = Location(str(file.path))
        limit = (
            max(MAX_UNPACKED_BYTES, self.limits.max_body_bytes) if self.limits else MAX_FILE_BYTES
        )
        content = SourceFile.open(file.path).content if file.content is None else file.content
        archive = Archive(content, here.path, limit)
        if archive.outside:
            problem = (
                f"the archive would unpack outside its folder, to {cited(archive.outside[0], 80)}"
            )
            raise InputError(problem, "pack the folder of the pages again", here)
        if sum(map(archive.size, archive.names())) > limit:
            problem = f"the archive unpacks to over {limit // 10**6:,} MB, which is the limit"
            raise LimitError(problem, "divide it, or unpack it and load its folder", here)
        return archive
