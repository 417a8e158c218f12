"""Judges which encoding a file is likely to be in.

A judgement only words a message, or decides between UTF-8 and the encoding that the user named.
"""

import re
import unicodedata
from contextlib import suppress
from itertools import filterfalse, pairwise

_LEGACY = [
    *("cp1252", "cp1250", "cp1251", "gb18030", "shift_jis", "big5", "euc_kr"),
    *("cp1253", "cp1255", "cp1256", "koi8_r", "mac_roman"),
]
_WIDE = ["utf-16-le", "utf-16-be"]
_FEW = 40
"""With fewer bytes beyond ASCII than this, statistics cannot tell encodings apart."""
_ASCII = bytes(range(128))
_CONTROLS = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1a\x1c-\x1f]")
# The national standards put their common characters first.
_COMMON = (
    ("gb2312", b"\xb0", b"\xd8"),
    ("euc_jp", b"\xb0", b"\xd0"),
    ("big5", b"\xa4", b"\xc7"),
    ("euc_kr", b"\xb0", b"\xc9"),
)
# UTF-16 has the byte of the digit 0 in each Japanese syllable.
_SELDOM = re.compile(
    "[\x80-\x9f\u0180-\u02ff\u0460-\u052f\u0700-\u07ff\ue000-\uf8ff\uff61-\uff9f]"
    "|Ÿ|(?:\\D0){2}|[À-ɏ](?=[À-ɏ]{2})|(?<!\\w)[À-ɏ]{2}(?!\\w)"
)


def unmarked_utf16(content: bytes) -> str | None:
    """Recognises UTF-16 without a byte-order mark.

    In an alphabetic script every other byte is a control code, which for Latin text is zero.
    """
    if content.startswith((b":base", b":title")) or not _CONTROLS.search(content[:400]):
        return None
    lanes = content[:400:2], content[1:400:2]
    even, odd = (sum(byte < 32 and byte not in b"\r\n" for byte in lane) for lane in lanes)
    has_zeros = 0 in content[:40] and max(lane.count(0) for lane in lanes) >= len(lanes[0]) / 10
    if has_zeros or max(even, odd) > max(1, len(lanes[0]) * 0.6):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def better_than_utf8(content: bytes, *encodings: str) -> str | None:
    """Returns the first encoding in which valid UTF-8 reads better, as a few words can."""
    if content.isascii() or len(content.translate(None, _ASCII)) >= _FEW:
        return None
    lines = list(filterfalse(bytes.isascii, content.split(b"\n")))
    sample = b"\n".join([word for line in lines for word in line.split() if not word.isascii()])
    for encoding in encodings:
        with suppress(UnicodeError):
            text = sample.decode(encoding)
            only_letters = all(map(str.isalpha, filterfalse(str.isascii, text)))
            if only_letters and _oddities(text) < _oddities(sample.decode()):
                return encoding
    return None


def likely_encodings(content: bytes, offset: int) -> list[str]:
    """Returns the encodings that read best around the first faulty byte, the likeliest first."""
    from charset_normalizer import from_bytes

    start = max(content.rfind(b"\n", 0, offset) + 1, offset - 200)
    sample = content[start : start + 100_000]
    beyond = len(sample.translate(None, _ASCII))
    matches = list(from_bytes(sample, cp_isolation=_LEGACY, preemptive_behaviour=False))
    # A few accents among ASCII fit many code pages alike. Western Windows is by far the usual.
    western = [match for match in matches if "cp1252" in match.could_be_from_charset]
    is_western = western and beyond < len(sample) * 0.3
    favourite = []
    if matches and beyond >= _FEW:
        is_close = is_western and western[0].chaos <= matches[0].chaos + 0.02
        favourite = ["cp1252" if is_close else matches[0].encoding]
    scores: dict[str, int] = {}
    for name in dict.fromkeys(favourite + _LEGACY + _WIDE):
        with suppress(UnicodeError):
            part = content[: 2 * (offset // 2) + 2000] if name in _WIDE else sample[:2000]
            cut = "ignore" if len(part) >= 2000 else "strict"
            scores[name] = _oddities(part.decode(name, cut)[-2000:])
    best = min(scores.values())
    # A long text has some oddities in its true encoding too.
    if favourite and scores.get(favourite[0], 10**6) <= best + min(beyond, 2000) // 20:
        return favourite
    return [name for name, score in scores.items() if score == best]


def _oddities(text: str) -> int:
    """Counts what real text seldom has, and text in the wrong encoding often."""
    count = len(_SELDOM.findall(text)) + len(_CONTROLS.findall(text.encode()))
    count += sum(_is_rare(character) for character in text if character >= "\u0800")
    for left, right in pairwise(text):
        if left.isalpha() and right.isalpha() and not (left + right).isascii():
            count += _script(left) != _script(right) or (left.islower() and right.isupper())
        elif left.isalpha() != right.isalpha():
            sign = right if left.isalpha() else left
            count += not sign.isascii() and unicodedata.category(sign)[0] in "SN"
    return count


def _script(letter: str) -> str:
    return "CJK" if letter >= "\u3000" else unicodedata.name(letter, "?").split()[0]


def _is_rare(character: str) -> bool:
    if unicodedata.category(character)[0] == "C":
        return True
    is_ideograph_or_syllable = character >= "\u3400" and character.isalpha()
    return is_ideograph_or_syllable and not any(
        first <= character.encode(name, "ignore") < last for name, first, last in _COMMON
    )
