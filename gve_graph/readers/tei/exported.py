"""What holds only for TEI that gve-graph itself wrote."""

from dataclasses import replace

from gve_graph.model.snapshot import Snapshot
from gve_graph.readers.tei.document import TeiFile
from gve_graph.readers.tei.vocabulary import id_of

_RECIPE = "{*}teiHeader/{*}fileDesc/{*}sourceDesc/{*}list[@type='operations']/{*}item/{*}code"
_NAMING_A_HAND = ("hand", "deleted-by")


def amend_own_export(document: TeiFile, snapshot: Snapshot) -> None:
    """Say that the operations are not the original ones, and give the hands their names back.

    The header lists the original operations, but an editor may have changed the text since.
    """
    listed = document.root.find(_RECIPE)
    if listed is None or listed.get("lang") != "gve":
        return
    document.warn(
        "operations worked out anew: this export gives its texts back, but not the operations "
        "in its header, so counts of revisions will differ; `gve export --to gve` keeps them",
        listed,
    )
    names = {id_of(note): note.text for note in document.root.iter("{*}handNote") if note.text}
    for operation in snapshot.operations:
        operation.features = tuple(
            replace(feature, value=names[feature.value])
            if feature.name in _NAMING_A_HAND and feature.value in names
            else feature
            for feature in operation.features
        )
