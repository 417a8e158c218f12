"""Published editions with an apparatus, and letters with registers, against other readings."""

import csv
import re
from xml.etree import ElementTree

import pytest

from gve_graph.formats.notes import is_note
from tests.readers.tei.test_corpora import chain_of
from tests.support.apparatus_reading import Witness, parse

BALEX_HANDS = {"M": ["Mac", "Mc", "Mmr", "M8"], **{ms: [f"{ms}ac", f"{ms}c"] for ms in "USTV"}}


def stage_words(chain):
    return {name: chain.text(version).split() for name, version in chain.stages.items()}


def models(name, hands):
    """A hand follows its manuscript, then earlier hands. A manuscript follows its first hand."""
    for manuscript, own in hands.items():
        if name in own:
            return [name, manuscript, *own[: own.index(name)][::-1]]
    return [name, *hands.get(name, [])[:1]]


@pytest.mark.parametrize("name", ["tei_ps", "tei_cte", "partialWitnesses_tei"])
def test_every_witness_of_the_florilegium_has_its_words(shared, name):
    path = shared / "samples" / "apparatus" / "stemmarest" / f"florilegium_{name}.xml"

    found = stage_words(chain_of(path))

    assert len(found) >= 6
    for stage in found.keys() - {"final", "H s.l."}:
        siglum, _, layer = stage.partition(" ")
        assert (
            found[stage] == Witness(parse(path), [siglum], before_correction=bool(layer)).words
        ), stage


def test_the_florilegium_agrees_with_its_editors_table(shared):
    chain = chain_of(shared / "samples" / "apparatus" / "stemmarest" / "florilegium_tei_ps.xml")
    with (shared / "samples" / "alignment" / "florilegium.csv").open(encoding="utf-8") as file:
        columns = {name: cells for name, *cells in zip(*csv.reader(file), strict=True)}
    # The table has both the reading of H and the one above its line.
    columns["H"].remove("κρίνετε")

    assert len(columns) == 17
    for name, cells in columns.items():
        text = chain.text(chain.version(re.sub("[()]", "", name)))
        expected = " ".join(cell for cell in cells if not cell.startswith("#"))
        assert re.findall(r"\w+", text) == re.findall(r"\w+", expected), name


def test_every_witness_of_ephesians_has_its_words(shared):
    path = shared / "samples" / "apparatus" / "teiphy" / "ubs_ephesians.xml"
    found, text = stage_words(chain_of(path)), parse(path)
    hands = {"syrh": ["syrh*", "syrhmg"]}
    for name in found:
        if stem := re.fullmatch(r"(\d+)(\*|C\d?)", name):
            hands.setdefault(stem[1], []).append(name)

    assert len(found) == 73 + 13 + 1
    for name in found.keys() - {"final"}:
        assert found[name] == Witness(text, models(name, hands)).words, name


def test_every_witness_of_the_bellum_alexandrinum_has_its_words(shared):
    path = shared / "samples" / "apparatus" / "balex" / "ldlt-balex.xml"
    found, text = stage_words(chain_of(path)), parse(path)

    for name in found.keys() - {"final", "M s.l.", "π", "ω"}:
        expected = Witness(text, models(name, BALEX_HANDS)).words
        if name.startswith("S"):
            # The edition says only in a note where the lacuna of S starts.
            start = found[name].index("constituerunt□")
            end = len(expected) - len(found[name]) + start + 1
            assert end - start > 500
            expected[start:end] = ["constituerunt□"]
        assert found[name] == expected, name


def test_a_letter_has_the_words_of_its_body_and_all_its_notes(shared):
    paths = sorted((shared / "samples" / "letters").glob("*.xml"))

    assert len(paths) == 20
    for path in paths:
        chain, root = chain_of(path), ElementTree.parse(path).getroot()
        body = root.find("{*}text/{*}body")
        notes = body.findall(".//{*}note")
        outer = [
            note
            for note in notes
            if not any(note in each.iter() and note is not each for each in notes)
        ]
        assert sum(map(is_note, chain.marking.items.values())) == len(outer), path
        texts = [chain.text(chain.version(name)) for name in ("v0", "final")]
        assert not any(geo.text in text for geo in root.findall(".//{*}geo") for text in texts)
        assert set("".join(texts)) <= set("".join(body.itertext())) | {"□", "\n", " "}
