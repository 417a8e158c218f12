"""Reads Word's `.docx`. `package` finds its parts, `styles` its formatting, `walker` its text."""

from gve_graph.files.archives import Archive
from gve_graph.files.source_file import SourceFile
from gve_graph.model.snapshot import Snapshot
from gve_graph.readers.docx.package import Package, W
from gve_graph.readers.docx.styles import Styles
from gve_graph.readers.docx.walker import Walker, change_of
from gve_graph.readers.tracked.containers import metadata_in
from gve_graph.readers.tracked.draft import Draft, Restyling
from gve_graph.readers.tracked.recording import snapshot_of

_METADATA = {
    "title": ("title",),
    "description": ("description",),
    "author": ("creator",),
    "date": ("created", "modified"),
    "language": ("language",),
}
_CHANGES = [W + name for name in ("ins", "del", "moveFrom", "moveTo")]


def read_docx(source: SourceFile, archive: Archive) -> Snapshot:
    package, draft = Package(source, archive), Draft(source)
    styles = package.part("styles")
    Walker(package, Styles(styles), draft, package.main).read(package.body)
    for changed in () if styles is None else styles.iter(W + "rPrChange", W + "pPrChange"):
        draft.restyle(Restyling(change_of(changed, "format"), "style"), len(draft.pieces))
    for kind in ("header", "footer"):
        if any(next(part.iter(*_CHANGES), None) is not None for part in package.parts(kind)):
            source.warn(f"revisions left out: they are in a page's {kind}, which is not read")
    return snapshot_of(draft, metadata_in(package.properties(), _METADATA))
