"""Reads and writes property lists, which users give as a file or in memory."""

import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from gve_graph.files.json_text import parse_json
from gve_graph.files.source_file import SourceFile
from gve_graph.formats.standoff import name_tables, stil, units
from gve_graph.formats.standoff.name_tables import NameTable
from gve_graph.formats.standoff.properties import PropertyList
from gve_graph.model.errors import InputError, Location, NotFoundError, cited
from gve_graph.model.names import check_text

Source = str | bytes | os.PathLike[str]
"""Text and bytes are the content itself. Only a path object leads to a file."""

Warn = Callable[[str], None]


def opened(source: Source, what: str, encoding: str | None = None) -> SourceFile:
    if isinstance(source, os.PathLike):
        return SourceFile.open(Path(source), encoding)
    if isinstance(source, str):
        check_text(source, f"the {what}")
        # The byte order mark makes this UTF-8 whatever encoding the text declares.
        source = source.removeprefix("\ufeff").encode("utf-8-sig")
    return SourceFile(f"<{what}>", source, encoding, stands_alone=True)


@dataclass(frozen=True, slots=True)
class ListFile:
    """A list as its file has it, not yet checked against a text."""

    path: str
    listed: PropertyList
    table: NameTable

    @classmethod
    def read(cls, source: Source, encoding: str | None = None) -> "ListFile":
        """Read STIL, or a list that opens with a name table."""
        file = opened(source, "property list", encoding)
        hint = 'STIL, which starts with "{", or a name table, which starts with "1 NAME"'
        text, where = file.filled_text(hint), Location(file.path)
        start = text.lstrip()[:1]
        if start in ("{", "["):
            return cls(file.path, stil.list_of(parse_json(text, where), where), NameTable())
        if not start.isdigit() and start not in ("@", "#"):
            if isinstance(source, str):
                hint += "; a string is the list itself, so give a file as a pathlib.Path"
            problem = f"this is no property list: it starts with {cited(text.lstrip(), 20)}"
            raise InputError(problem, hint, where)
        table, listed = name_tables.read_table(text, file.path)
        return cls(file.path, listed, table)

    def unit(self, given: str | None) -> str:
        """Return the list's own unit, or else the given one, so one option serves mixed files."""
        return self.listed.edition.unit or given or units.CODE_POINTS

    def on(self, text: str, unit: str | None, warn: Warn) -> PropertyList:
        """Check the list against its text, and return it with offsets in code points."""
        listed = self.listed
        properties = units.from_unit(listed.properties, text, self.unit(unit), self.path)
        reach = max((item.end for item in properties), default=0)
        if not (unit or listed.edition.unit or text[:reach].isascii()):
            warn(
                f"{self.path}: offsets were read as code points. If they count UTF-16 "
                "units or bytes, they are off in this text: say which with --unit."
            )
        return replace(listed, properties=properties)

    def in_original_names(self, table: NameTable, language: str | None) -> "ListFile":
        declared = self.listed.edition.language
        try:
            words = name_tables.words_in(table, declared or language)
        except NotFoundError:
            if not declared:
                raise
            words = {}  # The list comes from another snapshot, and its names are all there is.
        properties = name_tables.renamed(self.listed.properties, {v: k for k, v in words.items()})
        return replace(self, listed=replace(self.listed, properties=properties))


def written(listed: PropertyList, text: str, unit: str, table: NameTable | None = None) -> str:
    """Write a list as STIL, or with `table` in the form that cites names by number."""
    listed = replace(listed, properties=units.to_unit(listed.properties, text, unit))
    return stil.write_stil(listed) if table is None else name_tables.write_table(table, listed)
