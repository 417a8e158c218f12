"""Reads from each `app` which siglum has which reading."""

import re
from dataclasses import dataclass, field

from gve_graph.files.xml_parsing import Element
from gve_graph.model.errors import cited
from gve_graph.readers.tei.apparatus import is_editorial, left_out, reading_attribute, whole_number
from gve_graph.readers.tei.document import TeiFile
from gve_graph.readers.tei.vocabulary import (
    FRAGMENT_MARKS,
    has_text,
    id_of,
    name_of,
    pointers,
    words_of,
)
from gve_graph.readers.tei.witnesses import Sigla

BEFORE, AFTER = "a.c.", "p.c."
_LAYERS = {
    **dict.fromkeys(("ac", "antecorr", "antecorrectionem", "firsthand", "*"), BEFORE),
    **dict.fromkeys(("pc", "postcorr", "postcorrectionem", "corr", "correction"), AFTER),
    **dict.fromkeys(("sl", "supralineam", "supralinear", "interlinear"), "s.l."),
    **dict.fromkeys(("mg", "inmg", "marg", "inmarg", "margin", "inmargine", "im"), "mg."),
}
_LOST = ("lac", "lacuna", "lacunose", "illegible")
_BETWEEN_SIGLA = re.compile(r"[,;]|(?<=\w)(?<!\.xml)#")
_NOT_IN_LABEL = re.compile(r"[\s._-]")
_MARKS = tuple(f"{{*}}{name}" for name in FRAGMENT_MARKS)


@dataclass(slots=True)
class Entry:
    """An `app` whose readings name witnesses.

    `has` gives each named siglum its reading. `lost` are the sigla that have a lacuna here, and
    `uncertain` those that may have another reading.
    """

    readings: list[Element]
    lemma: Element | None
    has: dict[str, Element] = field(default_factory=dict)
    lost: list[str] = field(default_factory=list)
    uncertain: list[str] = field(default_factory=list)


def sigla_of(reading: Element) -> list[str]:
    """Returns the sigla in the `@wit` of a reading or its group, or in a `wit` element.

    A `rdg` without any has those of the entries inside it.
    """
    if sigla := reading.get("wit") or reading_attribute(reading, "wit"):
        return pointers(_BETWEEN_SIGLA.sub(" ", sigla) if _BETWEEN_SIGLA.search(sigla) else sigla)
    for label in (reading.getnext(), next(reading.iterchildren("{*}wit"), None)):
        if label is not None and name_of(label) == "wit":
            return pointers(re.sub(r"[\[\](),;]", " ", words_of(label)))
    inner = reading.iterfind("{*}app/*[@wit]") if name_of(reading) == "rdg" else ()
    return list(dict.fromkeys(key for each in inner for key in sigla_of(each)))


def details_of(app: Element) -> list[Element]:
    details = app.iter("{*}witDetail")
    return [each for each in details if next(each.iterancestors("{*}app")) is app]


def has_marks(reading: Element) -> bool:
    """Says whether a witness starts or breaks off in the reading."""
    return len(reading) > 0 and next(reading.iter(*_MARKS), None) is not None


def only_marks(reading: Element) -> bool:
    return has_marks(reading) and not has_text(reading)


def read_entry(
    app: Element, readings: dict[Element, list[str]], sigla: Sigla, document: TeiFile
) -> Entry:
    """Reads an `app`, given its readings with their sigla."""
    is_linked = app in document.lemma_ends
    claims: dict[str, list[tuple[Element, str | None]]] = {}
    unnamed = []
    lost = []
    for reading, keys in readings.items():
        kind = reading_attribute(reading, "type")
        claim = reading, _layer(kind)
        for key in keys:
            claims.setdefault(key, []).append(claim)
        if not keys:
            unnamed.append(reading)
        elif (kind in _LOST or reading.get("cause") in _LOST) and not len(reading):
            lost += [] if has_text(reading) else keys
    lemmas = [each for each in readings if name_of(each) == "lem"]
    lemma = next((each for each in lemmas if each.getparent() is app), None)
    if lemma is None and not is_linked:
        plain = (each for each in unnamed if not is_editorial(each))
        lemma = lemmas[0] if lemmas else next(plain, None)
    entry = Entry(list(readings), lemma, lost=lost)
    for detail in details_of(app):
        _read_detail(detail, entry, claims, document)
    for key, claimed in claims.items():
        if len(claimed) == 1 and claimed[0][1] is None:
            entry.has[key] = claimed[0][0]
        else:
            _read_layers(key, claimed, entry, sigla, document, is_linked or lemma is not None)
    taken = set(entry.has.values())
    for reading in unnamed:
        if reading is not lemma and reading not in taken and not is_editorial(reading):
            left_out(reading, "has no witness", document)
    return entry


def _layer(label: str | None) -> str | None:
    return _LAYERS.get(_NOT_IN_LABEL.sub("", label).lower()) if label else None


def _read_detail(
    detail: Element,
    entry: Entry,
    claims: dict[str, list[tuple[Element, str | None]]],
    document: TeiFile,
) -> None:
    """A `witDetail` gives a witness a lacuna, a reading, or the layer of a reading that it has."""
    keys, wanted = pointers(detail.get("wit")), pointers(detail.get("target"))
    if detail.get("type") in _LOST:
        entry.lost += keys
        return
    names = {name: each for each in entry.readings for name in (each.get("n"), id_of(each))}
    targets = [names[name] for name in wanted if name in names]
    if not wanted:
        before = detail.itersiblings("{*}lem", "{*}rdg", preceding=True)
        targets = [each for each in before if set(keys) & set(sigla_of(each))][:1]
    layer = _layer(detail.get("type")) or _layer(words_of(detail))
    for key in keys:
        claimed = claims.get(key, [])
        if claimed:
            claims[key] = [(one, layer or old if one in targets else old) for one, old in claimed]
        if targets and not any(reading in targets for reading, _ in claimed):
            if layer or not claimed:
                claims[key] = [*claimed, (targets[0], layer)]
                entry.uncertain += [key] * (len(targets) > 1 or detail.get("type") == "ambiguous")
        elif not targets and not claimed:
            problem = f"it gives {key} no reading, and says {cited(words_of(detail))}"
            document.warn(f"witDetail not understood: {problem}", detail)


def _read_layers(
    key: str,
    claimed: list[tuple[Element, str | None]],
    entry: Entry,
    sigla: Sigla,
    document: TeiFile,
    has_lemma: bool,
) -> None:
    """The siglum itself has the text as corrected. Each other layer gets a siglum of its own."""
    claimed = [claim for claim in claimed if not only_marks(claim[0])] or claimed[:1]
    if sigla.by_key[key].manuscript is not None and len(claimed) == 1:
        entry.has[key] = claimed[0][0]
        return
    plain = [reading for reading, layer in claimed if layer is None]
    layers = {layer: reading for reading, layer in reversed(claimed) if layer}
    if len(plain) > 1 and (plain[0].get("varSeq") or plain[0].get("hand") != plain[-1].get("hand")):
        plain.sort(key=lambda reading: whole_number(reading.get("varSeq")) or 0)
        layers.setdefault(AFTER, plain.pop())
    if AFTER in layers:
        entry.has[key] = layers.pop(AFTER)
        if plain:
            layers.setdefault(BEFORE, plain[0])
    elif plain:
        entry.has[key] = plain[0]
    elif others := [layer for layer in layers if layer != BEFORE]:
        entry.has[key] = layers.pop(others[0])
    elif not has_lemma:
        entry.has[key] = layers[BEFORE]
    for layer, reading in layers.items():
        entry.has[sigla.layer(key, layer, reading, is_first=layer == BEFORE)] = reading
    for reading, _ in claimed:
        if reading is not entry.has.get(key) and reading not in layers.values():
            left_out(reading, "is a second one for its witness", document)
