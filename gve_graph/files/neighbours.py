"""Reaches the files around one that is being read, on the disk or in the same zip archive."""

import os
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from gve_graph.files.archives import Archive
from gve_graph.files.image_files import IMAGE_SUFFIXES

_START_BYTES = 16_384
_IMAGE_FOLDERS = ("images", "image", "img", "jpg", "jpeg", "png", "tif", "tiff", "scans")


class Neighbours:
    """These are the files on the disk. Each folder is listed once."""

    def __init__(self) -> None:
        self._folders: dict[Path, dict[str, str]] = {}

    def start(self, path: Path) -> bytes:
        """Returns a file's first bytes, and none if it is no ordinary file or cannot be read."""
        try:
            if not path.is_file():
                return b""
            with path.open("rb") as file:
                return file.read(_START_BYTES)
        except (OSError, ValueError):
            return b""

    def file(self, path: Path) -> Path | bytes:
        """Returns a path that can be opened, or else the file's bytes."""
        return path

    def find(self, file: Path, reference: str) -> Path | None:
        """Follows a relative path from a file, no higher than the folder above the file's own.

        Names match in any case, as they did on the machine that may have written them.
        """
        given = PureWindowsPath(reference)
        parts = os.path.normpath(given.as_posix()).replace(os.sep, "/").split("/")
        if given.anchor or parts[:2] == ["..", ".."] or parts[-1] in (".", ".."):
            return None
        path = file.parent
        for part in parts:
            known = {part: part} if part == ".." else self._listed(path)
            name = known.get(part) or known.get(part.casefold())
            if name is None:
                return None
            path = Path(os.path.normpath(path / name))
        return path

    def find_image(self, page: Path, reference: str) -> Path | None:
        """Looks for a page's image beside it, one folder up, and in their folders of images.

        An image with the name of the page's own file serves if the stated one is nowhere.
        """
        given = PureWindowsPath(reference)
        names = [reference, given.name] * bool(given.name)
        stems = filter(None, dict.fromkeys([given.stem, page.stem]))
        names += [stem + suffix for stem in stems for suffix in IMAGE_SUFFIXES]
        folders = [
            above + folder
            for folder in ("", *(f"{name}/" for name in _IMAGE_FOLDERS))
            for above in ("", "../")
            if not folder or self.find(page, above + folder)
        ]
        found = (self.find(page, folder + name) for name in names for folder in folders)
        return next((p for p in found if p and p.suffix.lower() in IMAGE_SUFFIXES), None)

    def _listed(self, folder: Path) -> dict[str, str]:
        if folder not in self._folders:
            names = self._names(folder)
            self._folders[folder] = {n.casefold(): n for n in names} | {n: n for n in names}
        return self._folders[folder]

    def _names(self, folder: Path) -> list[str]:
        try:
            return [path.name for path in folder.iterdir()]
        except (OSError, ValueError):
            return []

    def __getstate__(self) -> dict[str, object]:
        """A worker process lists the folders that it needs itself."""
        return {"_folders": {}}


class Packed(Neighbours):
    """These are the members of an archive, as if it were a folder at the path `root`."""

    def __init__(self, archive: Archive, root: Path) -> None:
        super().__init__()
        self._archive = archive
        self.members = {root / name: name for name in archive.names()}
        self._entries: dict[Path, set[str]] = {}
        for path in self.members:
            entry = path
            while entry != root and entry.name not in self._entries.setdefault(entry.parent, set()):
                self._entries[entry.parent].add(entry.name)
                entry = entry.parent

    def start(self, path: Path) -> bytes:
        name = self.members.get(path)
        return self._archive.start(name, _START_BYTES) if name else b""

    def file(self, path: Path) -> bytes:
        return self._archive.read(self.members.get(path, path.name))

    def _names(self, folder: Path) -> list[str]:
        return sorted(self._entries.get(folder, ()))


class Among(NamedTuple):
    """A page is among these files. A METS file may give its image, as a path or an address."""

    neighbours: Neighbours
    image: Path | None = None
    address: str = ""
