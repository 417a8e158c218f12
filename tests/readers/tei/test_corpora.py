"""The real editions, against a straightforward reading of their XML."""

import pytest

from gve_graph.files.source_file import SourceFile
from gve_graph.model.errors import InputError
from gve_graph.model.markup.extents import extents
from gve_graph.model.run.runner import Runner
from gve_graph.readers.tei import read_tei
from tests.support.tei_reading import Reading, tidy

MALFORMED = "brl.00002.xml"
SKIPPED = ["ox-ms_abinger_c56.xml", "ox-ms_abinger_c57.xml", "classDecl.xml"]
WALDEN_DRAFTS = [
    *(f"wc_{siglum}" for draft in "abcdefg" for siglum in (f"0{draft}", f"{draft}1", f"{draft}2")),
    "wc_base",
]


COMPARED = {"l", "line", "p", "lg", "sp", "speaker", "head", "hi", "unclear", "seg", "placeName"}


def chain_of(path):
    [reading] = read_tei(SourceFile.open(path))
    return Runner(reading.result).chain


def lines_of(chain, *names):
    return [tidy(chain.text(chain.version(name))) for name in names]


def assert_same_markup(chain, name, expected, version):
    text = chain.text(chain.version(name))
    found = [
        (extent.markup.name, "".join(extent.text(text).split()))
        for extent in extents(chain, chain.version(name))
    ]
    wanted = [(element.tag, expected.letters(element, version)) for element in expected.extents]
    found, wanted = (
        sorted((tag, held) for tag, held in side if held and tag in COMPARED)
        for side in (found, wanted)
    )
    assert found == wanted


@pytest.mark.parametrize(
    ("corpus", "count"), [("shelley-godwin", 324), ("whitman", 154), ("faust", 92)]
)
def test_every_transcription_gives_its_first_and_final_text_and_markup(shared, corpus, count):
    paths = sorted((shared / "corpora" / corpus).rglob("*.xml"))
    paths = [path for path in paths if path.name not in (MALFORMED, *SKIPPED)]

    assert len(paths) == count
    for path in paths:
        chain, expected = chain_of(path), Reading(path)
        assert lines_of(chain, "v0", "final") == [tidy(expected.first), tidy(expected.final)], path
        # The reading does not follow transposed text from one element into another.
        for version in ("v0", "final") if expected.root.find(".//transpose") is None else ("v0",):
            assert_same_markup(chain, version, expected, version)


@pytest.mark.parametrize("chapter", ["02", "04", "06", "08", "10", "12"])
def test_every_draft_of_walden_gives_its_text(shared, chapter):
    path = shared / "corpora" / "walden" / f"{chapter}.xml"
    drafts = [Reading(path, draft, WALDEN_DRAFTS) for draft in WALDEN_DRAFTS]
    expected = [drafts[0].first, *(draft.final for draft in drafts), Reading(path).final]

    chain = chain_of(path)

    assert lines_of(chain, "v0", *WALDEN_DRAFTS, "final") == list(map(tidy, expected))
    for name, draft in list(zip(WALDEN_DRAFTS, drafts, strict=True))[::3]:
        assert_same_markup(chain, name, draft, "final")


@pytest.mark.parametrize("name", SKIPPED)
def test_notebooks_give_works_and_header_parts_a_note(shared, name):
    source = SourceFile.open(next((shared / "corpora" / "shelley-godwin").rglob(name)))

    assert list(read_tei(source)) == []
    notes = [notice.problem.partition(":")[0] for notice in source.notices]
    assert (len(source.works), notes) == ((2, []) if "abinger" in name else (0, ["skipped"]))


def test_the_malformed_file_is_named(shared):
    path = shared / "corpora" / "whitman" / MALFORMED

    with pytest.raises(InputError) as caught:
        read_tei(SourceFile.open(path))

    assert caught.value.location[:2] == (str(path), 207)
