"""Writes the content of one version's reading at one place, with its corrections and markup."""

from itertools import groupby

from gve_graph.export.context import Context
from gve_graph.export.corrections import Correction
from gve_graph.export.tei.inline_markup import InlineMarkup
from gve_graph.export.tei.pointers import Pointers, place_of
from gve_graph.export.version_table import Place
from gve_graph.model.chain.chain import Revised


def main_column(context: Context) -> int:
    """Gives the number of the preferred version, or of the last if a filter has dropped that."""
    versions = context.versions
    return versions.index(context.preferred) if context.preferred in versions else len(versions) - 1


def reading_text(
    context: Context, place: Place, column: int, start: int, *, main: bool, points: bool = True
) -> str:
    """Writes the reading of the chosen version number `column`, which starts at `start` in it."""
    markup, pointers = InlineMarkup.of(context), Pointers.of(context)
    version, text = context.versions[column], place.texts[column]

    def live(begin: int, end: int) -> str:
        part = text[begin - start : end - start]
        return markup.text(part, version, begin, main=main, points=points)

    parts: list[str] = []
    done, replacing = start, None
    for cause, run in _runs(place.corrections[column]):
        # An addition may reach beyond this place on either side.
        offset, attributes = max(run[0].offset, start), pointers.of_operation(cause)
        if offset > done:
            parts.append(live(done, offset))
            replacing = None
        if run[0].struck:
            struck = "".join(markup.struck(c.segment, c.segment.text, cause) for c in run)
            parts.append(f"<del{attributes}>{struck}</del>")
            done, replacing = offset, cause
        else:
            done = min(run[-1].end, start + len(text))
            added = f"<add{attributes}{place_of(cause)}>{live(offset, done)}</add>"
            parts.append(f"<subst>{parts.pop()}{added}</subst>" if replacing is cause else added)
            replacing = None
    return "".join([*parts, live(done, start + len(text))])


def _runs(corrections: list[Correction]) -> list[tuple[Revised, list[Correction]]]:
    """Groups the neighbouring segments that one operation struck, or that it added."""
    runs: list[tuple[Revised, list[Correction]]] = []
    for (cause, _), group in groupby(corrections, lambda found: (found.cause, found.struck)):
        end = None
        for correction in group:
            if correction.offset != end:
                runs.append((cause, []))
            runs[-1][1].append(correction)
            end = correction.end
    return runs
