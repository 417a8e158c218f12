"""Keeps what an editor gave of an alignment: options, rows and compared forms.

Rows and forms are markup, so they stay tied to their characters through every change. A table is
worked out anew each time, so it cannot go stale. All such markup has the annotation `versions` if
it holds only for those, since two witnesses may share a character and not its row.
"""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, fields
from typing import Any

from gve_graph.collate.options import DEFAULTS, CollationOptions
from gve_graph.model.chain.chain import Chain
from gve_graph.model.stated_markup import Markup, Scheme

ROW, FORM = "alignment-row", "compared-form"
_OPTIONS = "collation"


def is_alignment(markup: Markup) -> bool:
    return markup.name in (ROW, FORM)


def row_markup(
    group: int, number: int, versions: Sequence[str] = (), lacunae: Sequence[str] | None = None
) -> Markup:
    """Makes the markup for the words of one row. Rows of one group keep the order of their numbers.

    A version in `versions` has no other words in the group's rows than those that are marked. Where
    several groups mark a word, the highest wins. `lacunae`, if given, says exactly which of
    `versions` have lost the row.
    """
    limited = {"versions": list(versions)} if versions else {}
    lost = {} if lacunae is None else {"lacunae": list(lacunae)}
    return Markup(ROW, (), {"group": group, "row": number, **limited, **lost})


def form_markup(form: str, versions: Sequence[str] = ()) -> Markup:
    """Makes the markup for words that are to be compared in this form."""
    return Markup(FORM, (), {"form": form, **({"versions": list(versions)} if versions else {})})


def options_scheme(options: CollationOptions) -> Scheme:
    """Returns the part of a markup scheme that stores the options."""
    given = asdict(options) | {"equivalents": [list(group) for group in options.equivalents]}
    return Scheme(extra={_OPTIONS: given})


def stored_options(chain: Chain) -> CollationOptions:
    """Returns the options that the snapshot was collated with. A file may hold anything there."""
    given = chain.marking.scheme.extra.get(_OPTIONS)
    if not isinstance(given, dict):
        return DEFAULTS
    switches: dict[str, Any] = {
        each.name: given[each.name]
        for each in fields(DEFAULTS)
        if type(given.get(each.name)) is bool
    }
    switches["equivalents"] = tuple(_groups(given.get("equivalents")))
    return CollationOptions(**switches)


def _groups(given: object) -> Iterable[tuple[str, ...]]:
    for group in given if isinstance(given, list) else ():
        if (
            isinstance(group, list)
            and group
            and all(isinstance(each, str) and each for each in group)
        ):
            yield tuple(group)
