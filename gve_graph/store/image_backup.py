"""Puts the local images that snapshots use into a backup, and takes them out again."""

import hashlib
import re
import shutil
import zipfile
from collections.abc import Callable, Collection, Mapping
from functools import partial

from gve_graph.files.image_folder import ImageFolder

Hashes = dict[str, set[str]]
"""The hashes of images, by the corpus that uses them."""

_MEMBER = "images/"
_NAMED = re.compile(rb'sha256\\*": ?\\*"([0-9a-f]{64})')
"""A recipe, and each earlier one in its history, is JSON in JSON to some depth."""


def note_hashes(hashes: Hashes, snapshot_id: str, packed: bytes) -> None:
    """Notes the images that the JSON of a snapshot and its history names."""
    for found in _NAMED.finditer(packed):
        hashes.setdefault(snapshot_id.partition("/")[0], set()).add(found[1].decode())


def write_images(
    archive: zipfile.ZipFile, folder: ImageFolder, hashes: Hashes, note: Callable[[str], None]
) -> dict[str, list[str]]:
    """Returns the hashes that each corpus may use, of the files that were written."""
    kept = {corpus: {h for h in own if folder.has(corpus, h)} for corpus, own in hashes.items()}
    sound = set(filter(folder.is_sound, set().union(*kept.values())))
    for sha256 in sorted(sound):
        with (
            folder.path(sha256).open("rb") as file,
            archive.open(zipfile.ZipInfo(_MEMBER + sha256), "w", force_zip64=True) as member,
        ):
            shutil.copyfileobj(file, member)
    if lacking := set().union(*hashes.values()) - sound:
        note(
            f"Warning: the backup lacks {len(lacking):,} images, which are missing or damaged in "
            f"{folder.root}; `gve db verify` names their snapshots"
        )
    return {corpus: sorted(own & sound) for corpus, own in kept.items() if own & sound}


def check_images(archive: zipfile.ZipFile, hashes: Mapping[str, Collection[str]]) -> None:
    """Raises `ValueError` or `KeyError` unless the archive has each image whole."""
    for sha256 in set().union(*hashes.values()):
        with archive.open(_MEMBER + sha256) as member:
            digest = hashlib.sha256()
            while chunk := member.read(1 << 20):
                digest.update(chunk)
        if digest.hexdigest() != sha256:
            raise ValueError("an image is damaged")


def restore_images(
    archive: zipfile.ZipFile, folder: ImageFolder, hashes: Mapping[str, Collection[str]]
) -> None:
    for corpus, own in hashes.items():
        for sha256 in own:
            folder.keep(corpus, {sha256: partial(archive.open, _MEMBER + sha256)})
