"""Search and the library query on notes."""

import pytest

from gve_graph.formats.notes import End, Start, note_markup
from tests.store.queries.test_markup_queries import assert_no_wide_scan, values

REVISED = [
    *("The sky was ", Start("del", {}), "dark", End("del"), Start("add", {}), "pale", End("add")),
    *(" gr", Start("del", {}), "e", End("del"), Start("add", {}), "a", End("add"), "y, l’été*"),
]
ANSWERS = [
    ("notes", {},
     [["s", 1, "gloss", "Ann", "v0", "red", "A crayon, or a red crayon?"],
      ["s", 2, None, None, "v2", "hat a", "Turned"],
      ["s", 3, None, "Ben", "v2", "", "Here"]]),
    ("notes", {"type": "gloss", "note_author": "Ben"}, []),
]  # fmt: skip


@pytest.fixture
def noted(project, stored):
    snapshot = stored("a red hat ", '"red "-', '"hat ">[1')
    project.notes.add(
        snapshot, "red", "A crayon, or a red crayon?", type="gloss", author="Ann", version="v0"
    )
    project.notes.add(snapshot, "hat a", "Turned")
    project.notes.add(snapshot, "hat", "Here", author="Ben", point=True)
    return snapshot


@pytest.mark.parametrize(("name", "parameters", "answer"), ANSWERS)
def test_the_library_lists_notes(project, settings, corpus, noted, name, parameters, answer):
    parameters = parameters | {"corpus": corpus}

    assert values(project.query(name, parameters), corpus) == answer
    assert_no_wide_scan(settings, name, parameters)


def test_a_hit_in_a_note_says_so_and_follows_the_snapshots_other_hits(project, corpus, noted):
    hits = project.search("RED", corpus=corpus)

    assert [hit["found_in"] for hit in hits] == ["base", "removed", "note"]
    assert values(hits, corpus)[2] == [
        *("s", "note", "v0", None, None, None, "A crayon, or a ", "red", " crayon?"),
    ]
    assert len(project.search("crayon", corpus=corpus)) == 2
    assert project.search("cray", corpus=corpus) == []
    assert project.search("crayon", corpus=corpus, kind="delete") == []
    assert project.search("crayon", corpus=corpus, hand="Ann") == []


def test_a_removed_note_is_not_found(project, corpus, noted):
    project.notes.remove(noted, 1)

    assert project.search("crayon", corpus=corpus) == []


@pytest.mark.parametrize(
    ("text", "count"),
    [
        *(
            (text, 1)
            for text in ("dark", "pale", "was pale gray", "dark grey", "été", "l'été", "*")
        ),
        *((text, 0) for text in ("darkpale", "greay", "dark gray", "AND")),
    ],
)
def test_search_reads_a_revised_note_before_and_after(project, corpus, stored, text, count):
    project.markup.add(stored("x"), "note", "x", annotations=note_markup(REVISED).annotations)

    assert len(project.search(text, corpus=corpus)) == count
