"""Moves each `app` that stands apart from its lemma to where that lemma starts.

An `app` is tied to the text by two end points, or by a reference and the words of its `lem`.
"""

import re
from bisect import bisect_right
from typing import NamedTuple

from lxml import etree

from gve_graph.files.xml_parsing import BLANKS, Element
from gve_graph.model.errors import cited
from gve_graph.model.words import fold
from gve_graph.readers.tei.document import TeiFile, outside_skipped
from gve_graph.readers.tei.tree_edits import Run
from gve_graph.readers.tei.vocabulary import (
    LINES,
    NOT_TEXT,
    PLACE,
    collapsed,
    has_own_text,
    name_of,
    names,
    pointer,
    words_of,
)

_ELLIPSIS = re.compile(r"\s*(?:…|\.\s?\.\s?\.|\s[–—]\s)\s*")
_HOLDERS = [f"{{*}}{name}" for name in names("teiHeader listApp standOff app back note div")]


class Lemma(NamedTuple):
    """The text that a linked `app` varies. It runs from the `app` to the end of the element `end`.

    With `follows`, the file has the `app` before its lemma, as Classical Text Editor writes it.
    """

    end: Element
    text: str
    follows: bool = False


class _UnplacedError(Exception):
    """Says why an `app` cannot be placed."""


class _FlatText:
    """The transcription's text in one piece, with the offsets of its elements and runs."""

    def __init__(self, parts: list[Element], skipped: set[Element]) -> None:
        self.ranges: dict[Element, tuple[int, int]] = {}
        self.numbered: dict[str, list[Element]] = {}
        self._runs: list[Run] = []
        self._offsets: list[int] = []
        texts, size, starts, hidden = [], 0, list[int](), 0
        for part in parts:
            for action, element in etree.iterwalk(part, events=("start", "end")):
                name, is_end = name_of(element), action == "end"
                hides = element in skipped or name in NOT_TEXT or name == "rdg"
                hidden += hides * (-1 if is_end else 1)
                if is_end:
                    self.ranges[element] = starts.pop(), size
                if not hidden and (
                    name in LINES or (name == "lb" and element.get("break") != "no")
                ):
                    texts.append("\n")
                    size += 1
                if not is_end:
                    starts.append(size)
                    self.numbered.setdefault(element.get("n", ""), []).append(element)
                if not hidden and (text := element.tail if is_end else element.text):
                    self._runs.append((element, is_end))
                    self._offsets.append(size)
                    texts.append(text)
                    size += len(text)
        self.text = "".join(texts)

    def place(self, offset: int, *, is_end: bool) -> tuple[Run, int]:
        index = bisect_right(self._offsets, offset - is_end) - 1
        return self._runs[index], offset - self._offsets[index]


def link_apparatus(document: TeiFile) -> dict[Element, Lemma]:
    """Returns the lemma of each `app` that was moved. One that has no place is taken out."""
    methods = {each.get("method") for each in document.find("variantEncoding")}
    apps = [app for app in document.find("app") if _is_linked(app, methods, document)]
    if not apps:
        return {}
    flat, edits = _FlatText(document.parts, set(apps)), document.edits
    lemmas: dict[Element, Lemma] = {}
    cuts: list[tuple[int, bool, Element]] = []
    last_placed: dict[Run, Run] = {}
    starts: list[tuple[Element, Run]] = []
    for app in apps:
        try:
            if app.get("from") or app.get("to"):
                start, lemmas[app] = _by_end_points(app, document, flat)
                starts.append((app, start))
            else:
                first, last = _by_reference(app, document, flat)
                lemmas[app] = Lemma(app.makeelement(PLACE), flat.text[first:last])
                cuts += (first, False, app), (last, True, lemmas[app].end)
        except _UnplacedError as reason:
            document.warn(f"apparatus entry left out: {reason}", app)
    in_notes = {app for app in apps if next(app.iterancestors("{*}note"), None) is not None}
    places = {app: edits.take_out(app) for app in apps if app in lemmas or app not in in_notes}
    # From the end backwards, so that the offsets before each cut stay right.
    for offset, is_end, element in sorted(cuts, key=lambda cut: (-cut[0], cut[1])):
        (holder, is_tail), within = flat.place(offset, is_end=is_end)
        edits.put(element, (places.get(holder, holder), is_tail), within)
    for app, (holder, is_tail) in starts:
        start = places.get(holder, holder), is_tail
        edits.put(app, last_placed.get(start, start))
        last_placed[start] = app, True
        if lemmas[app].end is app and lemmas[app].text:
            lemmas[app] = lemmas[app]._replace(end=places[app])
    document.lemma_ends = {app: lemma.end for app, lemma in lemmas.items()}
    return lemmas


def _is_linked(app: Element, methods: set[str | None], document: TeiFile) -> bool:
    """Says whether the entry's lemma stands in the text, and not only in the entry."""
    outer = list(app.iterancestors(*_HOLDERS))
    around = set(map(name_of, outer))
    if "teiHeader" in around:
        return False
    if app.get("from") or app.get("to"):
        return True
    if "app" in around:
        return False
    is_listed = any(each.get("type") == "apparatus" for each in outer)
    if is_listed or "location-referenced" in methods or around & {"listApp", "standOff"}:
        return True
    if "note" in around:
        return any(reading.get("wit") for reading in app)
    if not app.get("loc") or "parallel-segmentation" in methods:
        return False
    return "back" in around or _repeats_its_lemma(app, document)


def _repeats_its_lemma(app: Element, document: TeiFile) -> bool:
    """Says whether an entry with `@loc` in a line comes after its lemma, or ends its line."""
    lem, parent = app.find("{*}lem"), app.getparent()
    if lem is None or parent is None:
        problem = "this one has loc and no lem, and its readings are read where it stands"
        document.warn(f"linking of the apparatus not declared: {problem}", app)
        return False
    earlier = list(app.itersiblings(preceding=True))[::-1]
    texts = (
        ("" if name_of(e) == "app" else "".join(e.itertext())) + (e.tail or "") for e in earlier
    )
    before = (parent.text or "") + "".join(texts)
    following = (app, *app.itersiblings())
    is_last = all(name_of(e) == "app" and not (e.tail or "").strip(BLANKS) for e in following)
    pattern = _pattern(words_of(lem)) + ("" if is_last else r"\W*\Z")
    return bool(words_of(lem)) and re.search(pattern, before) is not None


def _by_end_points(app: Element, document: TeiFile, flat: _FlatText) -> tuple[Run, Lemma]:
    """Without `@from` the lemma starts at the `app`, and without `@to` it ends there."""
    start, end = (_end_point(app, attribute, document, flat) for attribute in ("from", "to"))
    if start is app and app not in flat.ranges:
        raise _UnplacedError("it stands apart from the text, and has no from")
    is_anchor = start is app or (not len(start) and not start.text)
    if end is app and start not in app.iterancestors() and _is_apart(app):
        end = start
    first, last = flat.ranges[start][0], flat.ranges[end][1]
    if last < first:
        raise _UnplacedError("its lemma ends before it starts")
    text = flat.text[first:last]
    lem = next(app.iterchildren("{*}lem"), None)
    stated = "" if lem is None else words_of(lem)
    if stated and text.strip(BLANKS) and not re.search(_pattern(fold(stated)), fold(text)):
        problem = f"the lem is {cited(stated)}, and the text {cited(collapsed(text).strip())}"
        document.warn(f"lemma differs from the text: {problem}, which is trusted", app)
    run = (outside_skipped(start), True) if is_anchor else (start, False)
    return run, Lemma(end if text else app, text, start is app)


def _end_point(app: Element, attribute: str, document: TeiFile, flat: _FlatText) -> Element:
    key = pointer(app.get(attribute))
    found = document.ids.get(key) if key else app
    if found is None or (key and (found not in flat.ranges or app in found.iterancestors())):
        raise _UnplacedError(f"the text has no {key}, which its {attribute} names")
    return found


def _is_apart(app: Element) -> bool:
    parent = app.getparent()
    around = {name_of(ancestor) for ancestor in app.iterancestors()}
    in_text = not around.isdisjoint(LINES) or (parent is not None and has_own_text(parent))
    return not in_text or not around.isdisjoint(("listApp", "standOff", "back"))


def _by_reference(app: Element, document: TeiFile, flat: _FlatText) -> tuple[int, int]:
    lem, loc = next(app.iterchildren("{*}lem"), None), app.get("loc", "")
    if lem is None or not words_of(lem):
        raise _UnplacedError("it has no from, and no lem whose words could be looked for")
    if _is_apart(app):
        ranges = _referred(loc, document, flat) if loc else [(0, len(flat.text))]
    else:
        line = next((each for each in app.iterancestors() if name_of(each) in LINES), None)
        ranges = [flat.ranges[line] if line is not None else (0, len(flat.text))]
    if not ranges:
        raise _UnplacedError(f"the text has no place {cited(loc)}")
    pattern = re.compile(_pattern(words_of(lem)), re.DOTALL)
    found = {
        (start + each.start(), start + each.end())
        for start, end in ranges
        for each in pattern.finditer(flat.text[start:end])
    }
    if len(found) != 1:
        times = f"{len(found)} times" if found else "nowhere"
        where = cited(loc) if loc else "the text"
        raise _UnplacedError(f"its lemma {cited(words_of(lem))} stands {times} in {where}")
    return found.pop()


def _referred(loc: str, document: TeiFile, flat: _FlatText) -> list[tuple[int, int]]:
    """A reference is an id, a number, or numbers from the outside in, perhaps after a title."""
    if (element := document.ids.get(loc.lstrip("#"))) in flat.ranges:
        return [_stretch(element, flat)]
    ranges = None
    for number in [loc] if loc in flat.numbered else re.split(r"[\s.:,]+", loc.strip()):
        named = [each for each in flat.numbered.get(number, ()) if name_of(each) != "app"]
        inner = [_stretch(each, flat) for each in named]
        if ranges is not None:
            ranges = [one for one in inner if any(a <= one[0] < b for a, b in ranges)]
        elif inner or number.isdecimal():
            ranges = inner
    return ranges or []


def _stretch(element: Element, flat: _FlatText) -> tuple[int, int]:
    """An empty element, such as `lb`, stands for the text up to the next of its kind."""
    start, end = flat.ranges[element]
    if len(element) or element.text:
        return start, end
    following = element.xpath("following::*[name() = $name][1]", name=element.xpath("name()"))
    starts = (flat.ranges[each][0] for each in following if each in flat.ranges)
    return start, next(starts, len(flat.text))


def _pattern(lemma: str) -> str:
    """Matches a lemma's whole words. A long lemma may be given by its two ends."""
    ends = [r"\s+".join(map(re.escape, each.split())) for each in _ELLIPSIS.split(lemma)]
    unspaced = r"\u0e00-\u0eff\u3040-\u9fff"
    letter = rf"[^\W{unspaced}]"
    return rf"(?s)(?<!{letter}){'.*?'.join(ends)}(?!{letter})"
