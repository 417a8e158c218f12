"""Reads an editor's table of equivalent letters and words, with one group on each line."""

import re

from gve_graph.files.source_file import SourceFile
from gve_graph.files.spreadsheets import read_records
from gve_graph.model.errors import InputError, Location, cited

_SHAPE = "one group on each line, such as u,v or colour,color"
_DIVIDER = re.compile(r"\s*[,;/=]\s*|\s+")


def read_equivalents(source: SourceFile) -> list[list[str]]:
    """Passes over blank lines, and comments that start with `#`."""
    text = re.sub(r"(?m)^[ \t]*#.*", "", source.filled_text(_SHAPE))
    groups = []
    for line, cells in read_records(text, source.path):
        group = [cell.strip() for cell in cells if cell.strip()]
        if len(group) == 1:
            group = list(filter(None, _DIVIDER.split(group[0]))) or group
        if len(group) == 1:
            problem = f"{cited(group[0])} has no equivalent"
            raise InputError(problem, _SHAPE, Location(source.path, line))
        groups += [group] if group else []
    return groups
