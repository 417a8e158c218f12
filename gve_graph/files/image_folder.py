"""Keeps each local image once, under its hash, and notes which corpora were given it.

`files/ab/HASH` is the image, and the empty file `corpora/CORPUS/HASH` lets a corpus use it. Anyone
can write a hash into a recipe, so only a corpus that was given the bytes may read them.
`tiles/` is a cache.
"""

import hashlib
import io
import secrets
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from gve_graph.files.image_files import ImageFile
from gve_graph.files.saving import TEMPORARY_PREFIX
from gve_graph.model.errors import InputError, Location

Opener = Callable[[], IO[bytes]]

_CHUNK = 1 << 20


class ImageFolder:
    def __init__(self, root: Path) -> None:
        self.root = root

    def path(self, sha256: str) -> Path:
        return self.root / "files" / sha256[:2] / sha256

    def tiles(self, sha256: str) -> Path:
        return self.root / "tiles" / sha256[:2] / sha256

    def has(self, corpus: str, sha256: str) -> bool:
        """Says whether the file is there, and the corpus may use it."""
        return (self._allowed(corpus) / sha256).exists() and self.path(sha256).is_file()

    def is_sound(self, sha256: str) -> bool:
        with suppress(OSError), self.path(sha256).open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest() == sha256
        return False

    def allow(self, corpus: str, sha256: str) -> None:
        with self._writing():
            self._allowed(corpus).mkdir(parents=True, exist_ok=True)
            (self._allowed(corpus) / sha256).touch()

    def keep(self, corpus: str, files: Mapping[str, ImageFile | Opener]) -> None:
        with self.keeping(corpus, files):
            pass

    @contextmanager
    def keeping(self, corpus: str, files: Mapping[str, ImageFile | Opener]) -> Iterator[None]:
        """Copies files, given by their hashes, and keeps them if the block ends without an error.

        A copy takes the place of a damaged file.
        """
        drafts: dict[str, Path] = {}
        try:
            for sha256, file in files.items():
                if not self.is_sound(sha256):
                    drafts[sha256] = self.root / f"{TEMPORARY_PREFIX}{secrets.token_hex(8)}"
                    self._copy(file, drafts[sha256], sha256)
            yield
            with self._writing():
                for sha256, draft in drafts.items():
                    self.path(sha256).parent.mkdir(parents=True, exist_ok=True)
                    draft.replace(self.path(sha256))
            for sha256 in files:
                self.allow(corpus, sha256)
        finally:
            for draft in drafts.values():
                with suppress(OSError):
                    draft.unlink()

    def _allowed(self, corpus: str) -> Path:
        """A name may hold what no file system allows, and two may differ only in case."""
        return self.root / "corpora" / hashlib.sha256(corpus.encode()).hexdigest()[:32]

    def _copy(self, file: ImageFile | Opener, draft: Path, sha256: str) -> None:
        digest = hashlib.sha256()
        with self._writing():
            self.root.mkdir(parents=True, exist_ok=True)
            with _opened(file) as source, draft.open("xb") as target:
                while chunk := source.read(_CHUNK):
                    digest.update(chunk)
                    target.write(chunk)
        if digest.hexdigest() != sha256:
            where = Location(str(file)) if isinstance(file, Path) else None
            raise InputError("an image changed while it was read", "run the command again", where)

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            hint = "set GVE_IMAGES to a folder where you may write and there is room"
            problem = f"an image cannot be kept: {error.strerror}"
            raise InputError(problem, hint, Location(str(error.filename or self.root))) from None


def _opened(file: ImageFile | Opener) -> IO[bytes]:
    if isinstance(file, bytes):
        return io.BytesIO(file)
    return file.open("rb") if isinstance(file, Path) else file()
