"""The default form of a work: a file for each part."""

from gve_graph.export.components import Component
from gve_graph.export.whole_work import Files, WholeWork
from gve_graph.files.saving import file_stem, folded_name
from gve_graph.model.chain.chain import Chain
from gve_graph.model.works import Part


class FilePerPart(Component):
    """Names the files as the export of a corpus does."""

    def __call__(self, whole: WholeWork) -> Files:
        taken: set[str] = set()

        def write(part: Part, chain: Chain) -> tuple[str, str]:
            path = free_path(whole.snapshot_id(part), "", whole.stages.extension, taken)
            return path, whole.document(part, chain)

        return dict(whole.each(write))


def free_path(snapshot_id: str, folder: str, extension: str, taken: set[str]) -> str:
    """Names a snapshot's file. `taken` has the folded paths of the others, and gains this one."""
    is_taken = folded_name(f"{folder}{file_stem(snapshot_id)}.{extension}") in taken
    path = f"{folder}{file_stem(snapshot_id, taken=is_taken)}.{extension}"
    taken.add(folded_name(path))
    return path
