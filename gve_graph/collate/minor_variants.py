"""Says of a change whether it is only one of punctuation, case or spelling."""

from collections.abc import Mapping

from gve_graph.collate.options import CollationOptions
from gve_graph.collate.table.columns import Column
from gve_graph.collate.table.table import Table
from gve_graph.model.operations import Feature, Policy

_RISING = ("same", "punctuation", "case", "spelling")


def variant_features(
    removed: str, added: str, options: CollationOptions, forms: Mapping[str, str]
) -> tuple[Feature, ...]:
    """Returns the feature `variant`, if the table would call each word's difference minor.

    Of several kinds it names the greatest. `forms` has the compared form of some words.
    """
    # Punctuation needs a word to go with.
    columns = [Column.of("", f"x {text}") for text in (removed, added)]
    rows = list(range(len(columns[0].words)))
    if len(columns[1].words) != len(rows):
        return ()
    for column in columns:
        column.forms = {n: forms[word] for n, word in enumerate(column.words) if word in forms}
    table, rank = Table(columns, [rows, rows], options), 0
    for row in table:
        if (kind := table.variation(*row)) not in _RISING:
            return ()
        rank = max(rank, _RISING.index(kind))
    return (Feature("variant", _RISING[rank], Policy.SINGLE),) if rank else ()
