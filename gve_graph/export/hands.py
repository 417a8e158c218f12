"""Gives each hand a colour and a letter, for the reading page and the diplomatic sheet.

The colours come from the workbench's style sheet. The workbench's chain/hands.js deals them out
by the same rule, and a test compares the two.
"""

import re
from importlib.resources import files
from itertools import count, cycle, product
from string import ascii_lowercase
from typing import NamedTuple

from gve_graph.model.chain.chain import Chain, Revised
from gve_graph.model.metadata import names_in

_STYLES = (files("gve_graph.workbench") / "styles" / "hands.css").read_text(encoding="utf-8")
COLOURS: dict[str, str] = dict(re.findall(r"(?m)^\.(?:hand-)?([\w-]+) \{[^#]*(#\w+)", _STYLES))
"""Each colour's value on light paper, by its name."""
_FEW = 4


class Hand(NamedTuple):
    """A hand as it is shown. `colour` is a key of `COLOURS`, and safe as a CSS class."""

    name: str
    letter: str
    colour: str


NO_HAND = Hand("", "", "no-hand")


def hands_of(chain: Chain, earlier: dict[str, None] | None = None) -> dict[Revised, Hand]:
    """Finds the hand of each operation. Hands get letters and colours in order of appearance.

    If the metadata names only a few hands, those come first, so they look alike on every page.
    An operation without a `hand` goes by its `r_fore-color`, since upstream's editions tell hands
    apart only by that. A hand that is named after one of the colours gets that colour. `earlier`
    has the hands of a work's earlier parts, which keep their looks, and it gains this part's.
    """
    operations = [version.step.operation for version in chain.revised]
    names = [one.feature("hand") or one.feature("r_fore-color") or "" for one in operations]
    named = {} if earlier is None else earlier
    shown = names_in(chain.heading.all_metadata(), "hand")
    named.update(dict.fromkeys(sorted(shown) if len(shown) <= _FEW else ()))
    named.update(dict.fromkeys(filter(None, names)))
    colours = [colour for colour in COLOURS if colour != NO_HAND.colour]
    free = cycle([colour for colour in colours if colour not in named] or colours)
    letters = ("".join(one) for size in count(1) for one in product(ascii_lowercase, repeat=size))
    hands = {
        n: Hand(shown.get(n, n), next(letters), n if n in colours else next(free)) for n in named
    }
    return {v: hands.get(name, NO_HAND) for v, name in zip(chain.revised, names, strict=True)}
