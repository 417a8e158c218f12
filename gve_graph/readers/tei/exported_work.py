"""Reads the `teiCorpus` that a work was exported as: its members are the work's parts."""

from pathlib import PurePath

from gve_graph.files.source_file import SourceFile
from gve_graph.files.xml_parsing import parse
from gve_graph.model.names import name_from_title
from gve_graph.model.works import Part, Work
from gve_graph.readers.tei.header import main_title
from gve_graph.readers.tei.metadata import HeaderFields
from gve_graph.readers.tei.own_marks import WORK
from gve_graph.readers.tei.vocabulary import name_of, words_of

_SNAPSHOT = "{*}teiHeader/{*}fileDesc/{*}sourceDesc/{*}bibl/{*}idno[@type='snapshot']"


def exported_work(source: SourceFile) -> Work | None:
    """Returns the work, whose parts have the names that a load gives the members, or None."""
    if WORK.encode() not in source.content[:2_000]:
        return None
    root = parse(source)
    header, members = root.find("{*}teiHeader"), root.findall("{*}TEI")
    if root.get("ana") != WORK or name_of(root) != "teiCorpus" or header is None:
        return None
    if not members or len(members) != len(root) - 1:
        return None
    name, parts = source.name or PurePath(source.path).stem, dict[str, Part]()
    for number, member in enumerate(members, 1):
        own = name_from_title(member.findtext(_SNAPSHOT, "").partition("/")[2])
        own = name if len(members) == 1 else own if own and own not in parts else f"{name}-{number}"
        parts[own] = Part(own, member.get("n", "").strip())
    metadata = HeaderFields(header).metadata(
        lambda problem, element: source.warn(problem, element.sourceline or 0), None
    )
    element = main_title(header.find("{*}fileDesc/{*}titleStmt"))
    title = metadata.pop("title", "" if element is None else words_of(element))
    return Work(name, title, metadata.pop("description", ""), metadata, (*parts.values(),), True)
