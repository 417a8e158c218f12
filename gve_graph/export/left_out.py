"""The one warning by which a format says which markup, notes and attributes it left out."""

from collections import Counter
from collections.abc import Collection, Iterable

from gve_graph.collate.table.stored import is_alignment
from gve_graph.export.context import Context
from gve_graph.formats.notes import is_note
from gve_graph.model.errors import printable
from gve_graph.model.images import is_zone
from gve_graph.model.stated_markup import Markup

_NAMED = 8


def warn_of_left_out(
    context: Context, markups: Iterable[Markup], attributes: Collection[str] = ()
) -> None:
    """Adds the warning, if anything was left out.

    Args:
        context: The export that gets the warning.
        markups: The markup and the notes that were not written.
        attributes: The names of annotations that were not written, of markup that was.
    """
    names = Counter(
        "" if is_note(markup) else markup.name
        for markup in markups
        if not (is_alignment(markup) or is_zone(markup))
    )
    notes = names.pop("", 0)
    parts = [
        notes and f"{notes:,} note{'s' * (notes > 1)}",
        names and f"the markup {_listed([name for name, _ in names.most_common()])}",
        attributes and f"the attribute{'s' * (len(attributes) > 1)} {_listed(sorted(attributes))}",
    ]
    if lost := "; ".join(part for part in parts if isinstance(part, str)):
        context.warnings.append(f"this format leaves out {lost}; --to gve keeps everything")


def _listed(names: list[str]) -> str:
    more = f" and {len(names) - _NAMED:,} more" * (len(names) > _NAMED)
    return printable(", ".join(names[:_NAMED])) + more
