"""The real editions, against a straightforward reading of their XML."""

import pytest
from tei_reading import Reading, tidy

from gve_graph.model.errors import InputError
from gve_graph.model.runner import Runner
from gve_graph.readers.source import SourceFile
from gve_graph.readers.tei import read_tei

MALFORMED = "brl.00002.xml"
SKIPPED = ["ox-ms_abinger_c56.xml", "ox-ms_abinger_c57.xml", "classDecl.xml"]
WALDEN_DRAFTS = [
    *(f"wc_{siglum}" for draft in "abcdefg" for siglum in (f"0{draft}", f"{draft}1", f"{draft}2")),
    "wc_base",
]


def lines_of(path, *names):
    [reading] = read_tei(SourceFile.open(path))
    chain = Runner(reading.result).chain
    return [tidy(chain.text(chain.version(name))) for name in names]


@pytest.mark.parametrize(
    ("corpus", "count"), [("shelley-godwin", 324), ("whitman", 154), ("faust", 92)]
)
def test_every_transcription_gives_its_first_and_final_text(shared, corpus, count):
    paths = sorted((shared / "corpora" / corpus).rglob("*.xml"))
    paths = [path for path in paths if path.name not in (MALFORMED, *SKIPPED)]

    assert len(paths) == count
    for path in paths:
        expected = Reading(path)
        assert lines_of(path, "v0", "final") == [tidy(expected.first), tidy(expected.final)], path


@pytest.mark.parametrize("chapter", ["02", "04", "06", "08", "10", "12"])
def test_every_draft_of_walden_gives_its_text(shared, chapter):
    path = shared / "corpora" / "walden" / f"{chapter}.xml"
    drafts = [Reading(path, draft, WALDEN_DRAFTS) for draft in WALDEN_DRAFTS]
    expected = [drafts[0].first, *(draft.final for draft in drafts), Reading(path).final]

    assert lines_of(path, "v0", *WALDEN_DRAFTS, "final") == list(map(tidy, expected))


@pytest.mark.parametrize("name", SKIPPED)
def test_notebooks_and_header_parts_are_skipped_with_a_note(shared, name):
    source = SourceFile.open(next((shared / "corpora" / "shelley-godwin").rglob(name)))

    assert list(read_tei(source)) == []
    assert [notice.problem.partition(":")[0] for notice in source.notices] == ["skipped"]


def test_the_malformed_file_is_named(shared):
    path = shared / "corpora" / "whitman" / MALFORMED

    with pytest.raises(InputError) as caught:
        read_tei(SourceFile.open(path))

    assert caught.value.location[:2] == (str(path), 207)
