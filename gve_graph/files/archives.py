"""Reads zip archives in memory, within a limit on what they unpack to.

Nothing is written to the disk, so a member's name can only ever name another member.
"""

import io
import posixpath
import zipfile
import zlib

from gve_graph.model.errors import InputError, LimitError, Location, cited

MAX_UNPACKED_BYTES = 200_000_000
MAX_MEMBERS = 20_000

_ENCRYPTED = 0x1
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
"""Python unpacks the other methods without a bound on each step."""
_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, ValueError, OverflowError, NotImplementedError)
_ANOTHER_COPY = "get another copy, or save it again from the program that made it"


def is_archive(content: bytes) -> bool:
    """Says whether the bytes start as a zip archive does."""
    return content.startswith((b"PK\x03\x04", b"PK\x05\x06"))


class Archive:
    """A zip archive, whose members together may unpack to `limit` bytes.

    Only the members that are read count, each once. `path` names the archive in messages.
    """

    def __init__(self, content: bytes, path: str, limit: int = MAX_UNPACKED_BYTES) -> None:
        self._where = Location(path)
        self._limit = limit
        self._sizes: dict[str, int] = {}
        self._unpacked = 0
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(content))
        except _FAULTS:
            problem = "the file is damaged: it is no zip archive, or one that is cut short"
            raise InputError(problem, _ANOTHER_COPY, self._where) from None
        listed = self._zip.infolist()
        if len(listed) > MAX_MEMBERS:
            problem = f"the archive has over {MAX_MEMBERS:,} members, which is the limit"
            raise LimitError(problem, "divide it into several", self._where)
        self.outside = [e.filename for e in listed if not _inside(f"{e.filename}/name")]
        """The members whose paths lead out of the archive's folder. They cannot be read."""
        named = ((_inside(each.filename), each) for each in listed)
        self._members = {name: each for name, each in named if name and not each.is_dir()}

    def names(self) -> list[str]:
        """Lists the files, with `/` between folders, except those whose path leads outside."""
        return list(self._members)

    def __contains__(self, name: str) -> bool:
        return name in self._members

    def size(self, name: str) -> int:
        """Gives the most that a member unpacks to, without unpacking it."""
        return self._members[name].file_size

    def read(self, name: str) -> bytes:
        """Unpacks a member. Raises `LimitError` beforehand if that would pass the limit."""
        return self.start(name, self._limit)

    def start(self, name: str, size: int) -> bytes:
        """Unpacks no more than the first `size` bytes of a member, which counts as read."""
        member = self._members.get(name)
        if member is None:
            problem = f"the file is damaged: its part {cited(name, 80)} is missing"
            raise InputError(problem, _ANOTHER_COPY, self._where)
        if member.flag_bits & _ENCRYPTED:
            hint = "save it again without a password"
            raise InputError("the file is encrypted", hint, self._where)
        if member.compress_type not in _METHODS:
            problem = f"its part {cited(name, 80)} is packed by an unusual method"
            raise InputError(problem, "pack it again as an ordinary zip archive", self._where)
        unpacked = self._unpacked - self._sizes.get(name, 0) + member.file_size
        if unpacked > self._limit:
            problem = f"the archive unpacks to over {self._limit:,} bytes, which is the limit"
            raise LimitError(problem, "divide it into several files", self._where)
        self._unpacked, self._sizes[name] = unpacked, member.file_size
        try:
            with self._zip.open(member) as file:
                # A member that is longer than it says is cut here, and then fails its checksum.
                return file.read(min(size, member.file_size + 1))
        except _FAULTS:
            problem = f"the file is damaged: its part {cited(name, 80)} cannot be unpacked"
            raise InputError(problem, _ANOTHER_COPY, self._where) from None


def member_beside(name: str, reference: str) -> str | None:
    """Gives the name that `reference` has when the member `name` states it, or None if outside."""
    reference = reference.replace("\\", "/")
    if reference.startswith("/"):
        return _inside(reference.lstrip("/"))
    return _inside(posixpath.join(posixpath.dirname(name), reference))


def _inside(name: str) -> str | None:
    path = posixpath.normpath(name.replace("\\", "/"))
    leaves = path.startswith("/") or path.partition("/")[0] in (".", "..") or path[1:2] == ":"
    return None if leaves else path
