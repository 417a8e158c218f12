"""Reads files made of sections: `.gve` files exactly, and upstream's presets with lines trimmed."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from gve_graph.files.json_text import parse_json
from gve_graph.files.source_file import SourceFile
from gve_graph.formats.json.extra_keys import check_extra
from gve_graph.formats.json.images import parse_images
from gve_graph.formats.metadata_lines import parse_metadata_lines
from gve_graph.formats.operations.parser import parse_lines
from gve_graph.formats.operations.signs import QUOTED, unescape
from gve_graph.model.errors import GveError, InputError, Location, cited
from gve_graph.model.limits import MAX_NUMBER
from gve_graph.model.snapshot import Heading, Snapshot
from gve_graph.model.spans import Span, join_spans
from gve_graph.readers.results import ReadResult, warn_of_cut_accents, with_files_beside

PRESET_SECTIONS = ("title", "base", "operations", "dsc")
_GVE_SECTIONS = (
    *PRESET_SECTIONS,
    "ids",
    "extra",
    "markup",
    "source",
    "meta",
    "works",
    "entities",
    "images",
)
_GVE_HEADER = re.compile(r":([A-Za-z]+)(?:[ \t]+(quoted))?\s*")
_INDENT = re.compile(r"[\s\ufeff\u200b]*")
_NEAR_HEADER = re.compile(
    r"(?i)\s*(?:[:：;]\s*(title|base|operations?|dsc)\b.*|(base|operations?)\s*:\s*)"
)
_OPENING = re.compile(
    r"(?m)(?:\s*+#.*\n)*+\s*:(?:title|meta|base|operations|dsc)(?: +quoted)?[ \t]*$"
)
_ID_RANGE = re.compile(r"([0-9]{1,15})(?:x([0-9]{1,15}))?")


@dataclass(slots=True)
class _Section:
    name: str
    header: Location
    quoted: bool = False
    lines: list[tuple[int, str]] = field(default_factory=list)


def starts_with_section(text: str) -> bool:
    """Say whether the text's first line is the header of a preset's section."""
    first = text.lstrip()[:40].partition("\n")[0].strip()
    return first.startswith(":") and first[1:] in PRESET_SECTIONS


def starts_like_gve(text: str) -> bool:
    """Say whether the text's first line after any comments is the header of a section."""
    return bool(_OPENING.match(text))


def read_gve(source: SourceFile) -> Iterator[ReadResult]:
    """Read each snapshot of a `.gve` file. White space in its text is kept."""
    sections = _gve_sections(source)
    for section in sections:
        if section.name == "base" and not section.quoted:
            first = next((number for number, line in section.lines if line.strip()), 0)
            source.warn_of_blanks(_text(section, trim=False), first)
    return _results(sections, source, trim=False)


def read_presets(source: SourceFile) -> Iterator[ReadResult]:
    """Read each snapshot of a preset file, trimming its lines as upstream does."""
    return _results(_preset_sections(source), source, trim=True)


def _gve_sections(source: SourceFile) -> list[_Section]:
    sections: list[_Section] = []
    lines = source.text().split("\n")
    headers = {line.split()[0] for line in lines if line.startswith(":")}
    for number, line in enumerate(lines, 1):
        found = _GVE_HEADER.fullmatch(line) if line.startswith(":") else None
        if not found and ":" in line[:40] and not line.startswith('"'):
            found = _indented_header(source, line, number, headers)
        if found:
            here = Location(source.path, number, 1, line)
            if found[1] not in _GVE_SECTIONS:
                raise InputError(
                    f"there is no section :{found[1]}",
                    ":title, :meta, :base, :operations or :dsc; "
                    "if this line is text, use the section's quoted form, as in :base quoted",
                    here,
                )
            sections.append(_Section(found[1], here, bool(found[2])))
        elif sections:
            sections[-1].lines.append((number, line))
        elif line.strip() and not line.lstrip().startswith("#"):
            raise _outside_sections(Location(source.path, number, 1, line))
    return sections


def _indented_header(
    source: SourceFile, line: str, number: int, headers: set[str]
) -> re.Match[str] | None:
    """Takes an indented header for one, unless the file also has it at the start of a line.

    Any other line that resembles a header is text, and gets a warning.
    """
    found = _GVE_HEADER.fullmatch(_INDENT.sub("", line, 1))
    if found and found[1] in _GVE_SECTIONS and f":{found[1]}" not in headers:
        problem = f"the indented :{found[1]} starts a section; if it is text, use the quoted form"
        source.warn(problem, number)
        return found
    if _NEAR_HEADER.fullmatch(line):
        problem = f"{cited(line)} starts no section: a header stands alone, as :operations does"
        source.warn(problem, number)
    return None


def _preset_sections(source: SourceFile) -> list[_Section]:
    sections: list[_Section] = []
    for number, line in enumerate(source.text().split("\n"), 1):
        trimmed = line.strip()
        if trimmed.startswith(":"):
            sections.append(_Section(trimmed[1:], Location(source.path, number, 1, line)))
            if trimmed[1:] not in PRESET_SECTIONS:
                source.warn(f"the unknown section {cited(trimmed)} is ignored", number)
        elif trimmed and sections:
            sections[-1].lines.append((number, line))
        elif trimmed:
            raise _outside_sections(Location(source.path, number, 1, line))
    return [section for section in sections if section.name in PRESET_SECTIONS]


def _outside_sections(where: Location) -> InputError:
    hint = "put :base on a line of its own before the base text, or use --from text"
    return InputError("this line stands before any section", hint, where)


def _results(sections: list[_Section], source: SourceFile, *, trim: bool) -> Iterator[ReadResult]:
    """Group the sections by snapshot. A faulty snapshot does not stop the others."""
    if not sections:
        hint = "write :base on a line of its own, and the base text below it"
        raise InputError("the file is empty", hint, Location(source.path))
    names = [section.name for section in sections]
    several = names.count("title") > 1 or names.count("base") > 1
    groups: list[list[_Section]] = []
    for section in sections:
        if not groups or (several and section.name == "title"):
            groups.append([])
        groups[-1].append(section)
    for group in groups:
        title = ""
        try:
            title = _text(next((s for s in group if s.name == "title"), None), trim)
            snapshot = _snapshot(group, title, trim, source)
            warn_of_cut_accents(source, snapshot)
            yield ReadResult(title, snapshot)
        except GveError as error:
            yield ReadResult(title, error)


def _snapshot(group: list[_Section], title: str, trim: bool, source: SourceFile) -> Snapshot:
    sections: dict[str, _Section] = {}
    for section in group:
        if sections.setdefault(section.name, section) is not section:
            hint = "join the two, or start a further snapshot with :title"
            raise InputError(f"this is a second :{section.name} section", hint, section.header)
    if "base" not in sections:
        hint = "write :base on a line of its own, and the base text below it"
        raise InputError("the snapshot that starts here has no base text", hint, group[0].header)
    base = _text(sections["base"], trim)
    heading = Heading(title, _text(sections.get("dsc"), trim))
    if extra := sections.get("extra"):
        heading.extra = check_extra(_json(extra), extra.header)
    lines = sections["operations"].lines if "operations" in sections else []
    ids = _ids(sections["ids"], len(base)) if "ids" in sections else None
    snapshot = Snapshot(base, parse_lines(lines, group[0].header.path), heading, ids)
    if markup := sections.get("markup"):
        from gve_graph.formats.json.markup_checks import parse_markup

        snapshot.markup = parse_markup(_json(markup), markup.header)
    if document := sections.get("source"):
        from gve_graph.formats.json.source_checks import parse_source

        heading.source = parse_source(_json(document), document.header, source.max_bytes)
    snapshot.heading = _described(heading, sections, source)
    return snapshot


def _described(heading: Heading, sections: dict[str, _Section], source: SourceFile) -> Heading:
    if "works" in sections or "entities" in sections:
        from gve_graph.formats.json.work_checks import parse_entities, parse_places

        if works := sections.get("works"):
            heading.places = parse_places(_json(works), works.header, source.warn)
        if entities := sections.get("entities"):
            heading.entities = parse_entities(_json(entities), entities.header)
    if images := sections.get("images"):
        heading.images = with_files_beside(parse_images(_json(images), images.header), source)
    if meta := sections.get("meta"):
        return heading.stating(parse_metadata_lines(meta.lines, source.path, source.warn))
    return heading


def _json(section: _Section) -> object:
    start = Location(section.header.path, section.header.line + 1)
    return parse_json("\n".join(line for _, line in section.lines), start)


def _text(section: _Section | None, trim: bool) -> str:
    if section is None:
        return ""
    if section.quoted:
        return "".join(_unquote(section, *line) for line in section.lines if line[1].strip())
    lines = [line.strip() if trim else line for _, line in section.lines]
    filled = [number for number, line in enumerate(lines) if line.strip()]
    return "\n".join(lines[filled[0] : filled[-1] + 1]) if filled else ""


def _unquote(section: _Section, number: int, line: str) -> str:
    found = QUOTED.fullmatch(line.strip())
    if found is None:
        raise InputError(
            f"each line of :{section.name} quoted must be one text in quotes",
            'write it as "a line\\n", with \\" for a quote inside',
            Location(section.header.path, number, 1, line),
        )
    return unescape(found[1])


def _ids(section: _Section, length: int) -> tuple[Span, ...]:
    """Read the `:ids` section, which must name each of the `length` base characters once."""
    hint = "ranges such as 1x20 25 30x4 that name each base character once, or remove the section"
    ranges = []
    for word in (word for _, line in section.lines for word in line.split()):
        found = _ID_RANGE.fullmatch(word)
        span = Span(int(found[1]), int(found[2] or 1)) if found else Span(0, 0)
        if not all(span) or sum(span) > MAX_NUMBER:
            raise InputError(f"{cited(word)} is no range of IDs", hint, section.header)
        ranges.append(span)
    ordered = sorted(ranges)
    if any(sum(left) > right.first for left, right in pairwise(ordered)):
        raise InputError("an ID is named twice", hint, section.header)
    if (count := sum(span.size for span in ranges)) != length:
        raise InputError(f"there are {count} IDs for {length} characters", hint, section.header)
    return join_spans(ranges)
