"""Reads each commit of a file in a local git repository as a witness."""

import os
import re
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from gve_graph.model.errors import InputError, LimitError, Location
from gve_graph.model.limits import MAX_FILE_BYTES

_FORMAT = "--format=%x01%h%x00%aN%x00%aI%x00%P%x00%s"
_LOG = ("log", _FORMAT, "--abbrev=7", "--encoding=UTF-8", "--no-show-signature", "--no-color", "-z")
_CHANGES = ("--name-status", "--no-ext-diff", "--no-textconv", "--diff-merges=first-parent")
_ENTRY = re.compile(
    rb"\x01(\w+)\0([^\0]*)\0([^\0]*)\0([^\0]*)\0([^\0]*)\0"
    rb"(?:\n(?:[RC]\d*\0[^\0]*|([A-Z]))\0([^\0]*)\0)?"
)
_SETTINGS = ("protocol.allow=never", "log.showRoot=true", "diff.relative=false")
"""Git fetches nothing, and the user's own settings do not change what it lists."""
_OTHER_REPOSITORY = ("GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE")


class Commit(NamedTuple):
    """`key` is the short hash, and `path` the file's place in the repository at the time."""

    key: str
    author: str
    when: str
    subject: str
    path: str
    content: bytes


def commits_of(file: Path) -> Iterator[Commit]:
    """Yields the commits from the first on, through renames, except those that remove the file."""
    if not os.path.lexists(file.parent) or os.path.isdir(file):  # noqa: PTH112 - never raises
        raise InputError(
            "this is no file", "name one file of a git repository", Location(str(file))
        )
    log = _git(file, *_LOG, *_CHANGES, "--topo-order", "--follow", "--", file.name)
    entries = [entry for entry in _ENTRY.findall(log) if entry[6] and entry[5] != b"D"]
    if not entries:
        hint = "check the path, or commit the file first"
        raise InputError("no commit has this file", hint, Location(str(file)))
    last = None
    for *fields, _, path in reversed(entries):
        key, author, when, parents, subject = (each.decode(errors="replace") for each in fields)
        content = _content(file, f"{key}:{os.fsdecode(path)}")
        # A merge that only takes over the other branch's text has revised nothing itself.
        if " " not in parents or content != (last and last.content):
            last = Commit(key, author, when, subject, path.decode(errors="replace"), content)
            yield last
    # A merge that kept this branch's text is not listed, so the other branch may have come last.
    if last and _git(file, "ls-tree", "HEAD", "--", file.name):
        content = _content(file, f"HEAD:./{file.name}")
        if content != last.content:
            head = _ENTRY.findall(_git(file, *_LOG, "-1"))[0]
            key, author, when, _, subject = (each.decode(errors="replace") for each in head[:5])
            yield Commit(key, author, when, subject, file.name, content)


def is_uncommitted(file: Path, last: Commit) -> bool:
    """Says whether the file now differs from its last commit by more than its line ends."""
    try:
        return file.read_bytes().replace(b"\r\n", b"\n") != last.content.replace(b"\r\n", b"\n")
    except OSError:
        return False


def _content(file: Path, blob: str) -> bytes:
    if int(_git(file, "cat-file", "-s", blob)) > MAX_FILE_BYTES:
        problem = f"the file is larger than {MAX_FILE_BYTES // 10**6} MB in a commit"
        raise LimitError(problem, "collate smaller files", Location(str(file)))
    return _git(file, "cat-file", "blob", blob)


def _git(file: Path, *arguments: str) -> bytes:
    settings = [part for setting in _SETTINGS for part in ("-c", setting)]
    command = ["git", "-C", str(file.parent), "--literal-pathspecs", *settings, *arguments]
    environment = {key: v for key, v in os.environ.items() if key not in _OTHER_REPOSITORY}
    try:
        done = subprocess.run(
            command, stdin=subprocess.DEVNULL, capture_output=True, env=environment, check=False
        )
    except OSError:
        raise InputError("git cannot be run", "install it, and put it on the PATH") from None
    if done.returncode:
        said = done.stderr.decode(errors="replace").strip().partition("\n")[0]
        hint = "name a committed file in a local git repository"
        problem = f"git cannot read its history: {said.removeprefix('fatal: ')}"
        raise InputError(problem, hint, Location(str(file)))
    return done.stdout
