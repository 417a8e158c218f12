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

_STYLES = (files("gve_graph.workbench") / "styles" / "hands.css").read_text(encoding="utf-8")
COLOURS: dict[str, str] = dict(re.findall(r"(?m)^\.(?:hand-)?([\w-]+) \{[^#]*(#\w+)", _STYLES))
"""Each colour's value on light paper, by its name."""


class Hand(NamedTuple):
    """A hand as it is shown. `colour` is a key of `COLOURS`, and safe as a CSS class."""

    name: str
    letter: str
    colour: str


NO_HAND = Hand("", "", "no-hand")


def hands_of(chain: Chain) -> dict[Revised, Hand]:
    """Finds the hand of each operation. Hands get letters and colours in order of appearance.

    An operation without a `hand` goes by its `r_fore-color`, since upstream's editions tell hands
    apart only by that. A hand that is named after one of the colours gets that colour.
    """
    operations = [version.step.operation for version in chain.revised]
    names = [one.feature("hand") or one.feature("r_fore-color") or "" for one in operations]
    named = dict.fromkeys(filter(None, names))
    colours = [colour for colour in COLOURS if colour != NO_HAND.colour]
    free = cycle([colour for colour in colours if colour not in named] or colours)
    letters = ("".join(one) for size in count(1) for one in product(ascii_lowercase, repeat=size))
    hands = {n: Hand(n, next(letters), n if n in colours else next(free)) for n in named}
    return {v: hands.get(name, NO_HAND) for v, name in zip(chain.revised, names, strict=True)}
