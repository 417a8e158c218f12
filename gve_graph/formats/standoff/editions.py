"""Checks which text a property list was made for, and updates the list for another text."""

import shlex
from collections.abc import Sequence

from gve_graph.files.source_file import SourceFile
from gve_graph.formats.standoff.list_files import ListFile, Source, Warn
from gve_graph.formats.standoff.properties import Edition, Property, PropertyList
from gve_graph.formats.standoff.stored import name_of
from gve_graph.formats.standoff.transfer import Ranges
from gve_graph.model.chain.chain import Chain, Version
from gve_graph.model.errors import ConflictError, InputError, Location


def described_version(chain: Chain, edition: Edition) -> Version | None:
    """Return the version that the list names, if it still has the list's text."""
    version = chain.find(edition.version) if edition.version else None
    return version if version and edition.describes(chain.text(version)) else None


def check_current(file: ListFile, chain: Chain, version: Version, snapshot_id: str) -> None:
    """Refuse a list that was made for another text than the version's."""
    edition = file.listed.edition
    if edition.fits(chain.text(version)):
        return
    name, known = name_of(chain, version), described_version(chain, edition)
    old = [] if edition.version else ["--text", "OLD"]
    call = shlex.join([snapshot_id, file.path, *old, "--to", name, "-o", "NEW"])
    hint = f"`gve standoff update {call}` adjusts it"
    raise ConflictError(
        f"the list is out of date: it describes {edition_name(edition)}, "
        f"and {name} has another text",
        hint + (f"; or put it on the version it describes, {edition.version}" if known else ""),
        Location(file.path),
    )


def base_text(
    given: Source, source: SourceFile, files: Sequence[ListFile], keep_line_ends: bool, warn: Warn
) -> str:
    """Read the text that the lists describe.

    Only a list's `edition` can tell whether its offsets count carriage returns.
    """
    exact = given if isinstance(given, str) else source.text(keep_line_ends=True)
    text = exact if keep_line_ends or isinstance(given, str) else source.text()
    if not text and not isinstance(given, str):
        if any(item.end for file in files for item in file.listed.properties):
            hint = "the text that the lists were made for"
            raise InputError("the file is empty", hint, Location(source.path))
        warn(f"{source.path}: the file is empty, and so is the base text")
    dated = [file for file in files if file.listed.edition.sha256]
    if dated and dated[0].listed.edition.describes(exact):
        text = exact
    for file in dated:
        if not file.listed.edition.fits(text):
            hint = "load the text alone, then `gve standoff update` with the old one as --text"
            problem = f"the list was made for another text than {source.path}"
            raise ConflictError(problem, hint, Location(file.path))
    if files and not dated and len(text) != len(exact):
        warn(
            f"{source.path}: each CRLF was counted as one line feed. If the offsets "
            "count both characters, load the text with --keep-line-ends."
        )
    if not dated and not isinstance(given, str):
        source.warn_of_blanks(text)
    for notice in dict.fromkeys(source.notices):
        warn(str(notice))
    return text


def updated(listed: PropertyList, transferred: list[Ranges]) -> list[Property]:
    """Put each property on its new ranges. Those with equal starts keep their order."""
    pairs = zip(listed.properties, transferred, strict=True)
    found = [item.at(start, end) for item, ranges in pairs for start, end in ranges]
    return sorted(found, key=lambda item: item.start)


def edition_name(edition: Edition) -> str:
    if not edition.version:
        return "a text"
    revision = f" at revision {edition.revision}" if edition.revision else ""
    return f"{edition.version} of {edition.snapshot}{revision}"
