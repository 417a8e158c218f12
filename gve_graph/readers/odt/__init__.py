"""Reads OpenDocument text, packed as `.odt` or flat as `.fodt`."""

from gve_graph.files.archives import Archive
from gve_graph.files.source_file import SourceFile
from gve_graph.files.xml_parsing import Element
from gve_graph.model.snapshot import Snapshot
from gve_graph.readers.odt.regions import Regions
from gve_graph.readers.odt.styles import OFFICE, TEXT, Styles
from gve_graph.readers.odt.walker import Walker
from gve_graph.readers.tracked.containers import metadata_in, not_a_document, parsed
from gve_graph.readers.tracked.draft import Draft
from gve_graph.readers.tracked.recording import snapshot_of

_METADATA = {
    "title": ("title",),
    "description": ("description",),
    "author": ("initial-creator", "creator"),
    "date": ("creation-date", "date"),
    "language": ("language",),
}


def read_odt(source: SourceFile, archive: Archive | None) -> Snapshot:
    if archive is None:
        content = common = meta = parsed(source, source.content)
    else:
        content = _part(source, archive, "content.xml")
        common, meta = (
            _part(source, archive, name) if name in archive else content
            for name in ("styles.xml", "meta.xml")
        )
    body = content.find(f"{OFFICE}body/{OFFICE}text")
    if body is None:
        raise not_a_document(source)
    draft, regions = Draft(source), Regions(body)
    Walker(regions, Styles(common, content), draft).read(body)
    regions.finish(draft)
    if common.find(f"{OFFICE}master-styles//{TEXT}changed-region") is not None:
        source.warn("revisions left out: they are in a page's header or footer, which is not read")
    return snapshot_of(draft, metadata_in(meta.find(OFFICE + "meta"), _METADATA))


def _part(source: SourceFile, archive: Archive, name: str) -> Element:
    return parsed(source, archive.read(name), name)
