"""The styles in which text is written, and the width that text takes in them."""

import unicodedata
from dataclasses import dataclass, field
from functools import lru_cache

from gve_graph.export.pictures.lettering import visible, width

TIMES = "'Times New Roman', Times, 'Liberation Serif', Tinos, serif"
"""These fonts have the same widths, and nearly every system has one of them."""

_THOUSANDTHS = {
    180: "'",
    200: "|",
    250: " ,.·\xa0",
    278: "/:;\\ijltıſł",
    333: "!()-I[]`fr‘’‚",
    389: "Js",
    408: '"',
    444: "?acez“”„",
    480: "^{}",
    500: "#$*0123456789_bdghknopquvxyßøðþ–«»†‡§",
    560: "+<=>~FPS",
    611: "ELTZ",
    667: "BCRæ",
    722: "ADGHKNOQUVXYwœØ",
    778: "&m",
    833: "%",
    889: "MÆŒ",
    930: "@W",
    1000: "—…\t",
    0: "\n",
}
_EMS = {letter: n / 1000 for n, letters in _THOUSANDTHS.items() for letter in letters}


@lru_cache(maxsize=8192)
def _advance(character: str) -> float:
    plain = unicodedata.normalize("NFD", character)[0]
    if plain in _EMS:
        return _EMS[plain]
    shown = visible(character)
    # `width` allows for fonts that are broader than Times.
    return width(shown) * (0.8 if shown < "\u2000" else 0.96)


@dataclass(slots=True)
class Pen:
    """A style of text. `attributes` are checked presentation attributes. Spacings are in pixels."""

    size: float
    attributes: dict[str, str] = field(default_factory=dict)
    letter_spacing: float = 0
    word_spacing: float = 0

    def advances(self, text: str) -> list[float]:
        family = self.attributes.get("font-family", "").lower()
        if "mono" in family or "courier" in family:
            found = [0.6 * self.size * bool(_advance(character)) for character in text]
        else:
            scale = self.size
            if any(name in family for name in ("sans", "arial", "helvetica", "georgia")):
                scale *= 1.1
            if self.attributes.get("font-weight") in ("bold", "600", "700", "800", "900"):
                scale *= 1.06
            found = [_advance(character) * scale for character in text]
        if self.letter_spacing or self.word_spacing:
            found = [
                room and max(0, room + self.letter_spacing + self.word_spacing * (character == " "))
                for room, character in zip(found, text, strict=True)
            ]
        return found

    def width(self, text: str) -> float:
        return sum(self.advances(text))
