"""Search and the query library, on a corpus small enough to work the answers out."""

import json
import re
import secrets

import pytest

from gve_graph import InputError
from gve_graph.model.words import WORD
from gve_graph.store.queries.library import library
from tests.store.queries import test_markup_queries, test_narrowing, test_notes
from tests.store.queries.test_markup_queries import assert_no_wide_scan, values

CORPUS = """\
:title
storm
:base
It was a dark night, a very dark night.
:operations
"dark"#1="dreary" [hand=mary *draft=rough]
"very "- [hand=mary *version^=draft]
"dark"="dreary" ^2 [hand=percy ink=blue !*draft] {"sources": [{"id": "Robinson"}]}
"night"#2+]s ^3 [hand=percy]
"dreary"#2+["very " [hand=percy *version^=fair]
(draft:) "It"="This" [hand=mary]
:title
calm
:base
The ſea was dark. Waves and stars (so many*) don't move.
:operations
"Waves"<>"stars" [hand=mary ink=blue]
"dark"="still" ^1 [hand=percy *version^=fair]
"move": [ink=red]
"""


@pytest.fixture(scope="module")
def notebooks(project, tmp_path_factory):
    """The corpus, with a twin beside it that no answer may include."""
    name, path = f"test-{secrets.token_hex(6)}", tmp_path_factory.mktemp("research") / "all.gve"
    path.write_text(CORPUS, encoding="utf-8")
    for corpus in (name, f"{name}-twin"):
        project.load(path, corpus=corpus)
    yield name
    for corpus in (name, f"{name}-twin"):
        project.remove_corpus(corpus, forever=True)


ANSWERS = [
    ("version-text", {"snapshot": "storm", "version": "draft"},
     [["v2", "draft", "It was a dreary night, a dark night."]]),
    ("version-text", {"snapshot": "storm"},
     [["v6", None, "This was a dreary night, a dark night."]]),
    ("stage-texts", {"stage": "fair"},
     [["calm", "v2", "The ſea was still. stars and Waves (so many*) don't move."],
      ["storm", "v5", "It was a dreary night, a very dreary nights."]]),
    ("substitutions", {}, [["dark", "dreary", 2], ["It", "This", 1], ["dark", "still", 1]]),
    ("substitutions", {"hand": "percy", "limit": 1}, [["dark", "dreary", 1]]),
    ("deleted-words", {}, [["dark", 3], ["it", 1], ["night", 1], ["very", 1]]),
    ("added-words", {"hand": "percy"}, [["dreary", 1], ["nights", 1], ["still", 1], ["very", 1]]),
    ("revisions-by-hand", {}, [["mary", 4, 11, 10], ["percy", 4, 8, 17]]),
    ("revisions-by-kind", {},
     [["replace", 4], ["add-after", 1], ["add-before", 1], ["annotate", 1],
      ["delete", 1], ["swap", 1]]),
    ("revisions-by-stage", {}, [["fair", 2, 5], ["draft", 1, 2]]),
    ("most-revised-snapshots", {}, [["storm", 6, 15, 22], ["calm", 2, 4, 5]]),
    ("most-revised-passages", {"width": 20, "limit": 2},
     [["storm", 21, 4, " a very dark night."], ["calm", 1, 2, "The ſea was dark. Wa"]]),
    ("word-history", {"word": "Very"},
     [["storm", "v2", "removed", "mary", "very", None],
      ["storm", "v5", "added", "percy", None, "very"]]),
    ("word-history", {"word": "waves"},
     [["calm", "v1", "moved", "mary", "Waves stars", "stars Waves"]]),
    ("word-history", {"word": '"* OR \\'}, []),
    ("word-concordance", {"word": "Dreary", "width": 8},
     [["storm", "v1", "mary", "t was a ", "dark", "dreary", " night, "],
      ["storm", "v3", "percy", "ight, a ", "dark", "dreary", " night."]]),
    ("word-concordance", {"word": "nights", "hand": "percy", "width": 12},
     [["storm", "v4", "percy", "dreary night", None, "s", "."]]),
    ("word-concordance", {"word": '"* OR \\'}, []),
    ("phrase-history", {"phrase": "A dark night"},
     [["storm", "v0", "appears", None, None, None],
      ["storm", "v1", "goes", "mary", "dark", "dreary"],
      ["storm", "v2", "appears", "mary", "very ", None],
      ["storm", "v3", "goes", "percy", "dark", "dreary"]]),
    ("phrase-history", {"phrase": "stars and"}, [["calm", "v1", "appears", "mary", None, None]]),
    ("phrase-history", {"phrase": "stars"},
     [["calm", "v0", "appears", None, None, None], ["calm", "v1", "moves", "mary", None, None]]),
    ("phrase-history", {"phrase": ""}, []),
    ("vocabulary-by-stage", {"snapshot": "storm"},
     [["v0", None, 39, 9, 6, 0, 0], ["v2", "draft", 36, 8, 6, 1, 1],
      ["v5", "fair", 44, 9, 7, 2, 1]]),
    ("hand-revises-hand", {},
     [["mary", "base text", None, 4, 21], ["percy", "base text", None, 2, 8]]),
    ("restored", {}, [["storm", "very", "v2", "mary", "v5", "percy"]]),
    ("versions-with-feature", {"name": "draft"},
     [["storm", "v1", None, "rough"], ["storm", "v2", "draft", "rough"]]),
    ("passages-with-feature", {"name": "ink", "value": "blue"},
     [["calm", "v1", "swap", "blue", "Waves"], ["calm", "v1", "swap", "blue", "stars"],
      ["storm", "v3", "replace", "blue", "dreary"]]),
    ("uncertain", {},
     [[3, [], "storm", "v4", "add-after", "percy", None, "s"],
      [2, ["Robinson"], "storm", "v3", "replace", "percy", "dark", "dreary"]]),
    ("uncertain", {"rank": 1, "source": "Robinson"},
     [[2, ["Robinson"], "storm", "v3", "replace", "percy", "dark", "dreary"]]),
    ("compare", {"snapshot": "storm", "old": "v3", "new": "v6"},
     [["removed", 1, "It"], ["removed", 46, "dreary"],
      ["added", 58, "This"], ["added", 29, "dark"]]),
    ("compare", {"snapshot": "calm", "old": "v0", "new": "v1"},
     [["moved", 19, "Waves"], ["moved", 29, "stars"]]),
]  # fmt: skip


def in_corpus(parameters, corpus):
    if "snapshot" in parameters:
        return parameters | {"snapshot": f"{corpus}/{parameters['snapshot']}"}
    return parameters | {"corpus": corpus}


def test_every_library_query_has_an_answer():
    others = test_markup_queries.ANSWERS + test_notes.ANSWERS + test_narrowing.ANSWERS
    answered = {name for name, _, _ in ANSWERS + others}
    answered.add("timeline")  # It needs times, so its answers are in tests/project/test_drafts.py.

    assert answered == {query.name for query in library()}


@pytest.mark.parametrize(("name", "parameters", "answer"), ANSWERS)
def test_library_query(project, settings, notebooks, name, parameters, answer):
    parameters = in_corpus(parameters, notebooks)

    assert values(project.query(name, parameters), notebooks) == answer
    assert_no_wide_scan(settings, name, parameters)


def test_a_blank_passage_is_not_among_the_most_revised(project, corpus, stored):
    stored("", '@0+["a"', "1+]b", name="empty")
    stored("word    x", "1-", "5+]a", "6+]b", "7+]c", name="page")

    found = project.query("most-revised-passages", {"corpus": corpus, "width": 4, "limit": 1})

    assert values(found, corpus) == [["page", 1, 1, "word"]]


def test_a_hand_revises_what_another_added(project, corpus, stored):
    stored("a pen", '"pen"+["red " [hand=mary]', '"d pen"="al hat" [hand=percy]')

    assert values(project.query("hand-revises-hand", {"corpus": corpus}), corpus) == [
        ["percy", "added text", "mary", 1, 2],
        ["percy", "base text", None, 1, 3],
    ]


def test_the_vocabulary_counts_words_as_the_graph_does(project, stored):
    text = "'Don’t,' don’t—3.14 is 3.\tहिन्दी 天地天 😀 Été, été;so\nso"
    words = WORD.findall(text.lower())

    (row,) = project.query("vocabulary-by-stage", {"snapshot": stored(text)})

    assert (row["words"], row["vocabulary"]) == (len(words), len(set(words))) == (14, 10)


@pytest.mark.parametrize("pieces", [0, 1, 9, 10, 99, 100, 101])
def test_any_number_of_pieces_is_joined(project, stored, pieces):
    text = "".join(chr(0x100 + number) for number in range(pieces))
    snapshot = stored(text, granularity="character")

    assert project.query("version-text", {"snapshot": snapshot})[0]["text"] == text


def test_the_library_is_listed_with_every_parameter_that_a_query_uses(gve):
    listed = {entry["name"]: entry for entry in json.loads(gve("query", "--list", "--json").stdout)}

    for query in library():
        used = set(re.findall(r"\$(\w+)", query.cypher))
        assert {parameter["name"] for parameter in listed[query.name]["parameters"]} == used
    assert "word-history -p word=... [-p corpus=...]\n" in gve("query", "--list").stdout


@pytest.mark.parametrize(
    ("parameters", "problem"),
    [
        ({}, "word-history needs the parameter word"),
        ({"word": "a", "hand": "b"}, 'word-history has no parameter "hand"'),
    ],
)
def test_wrong_parameters(project, parameters, problem):
    with pytest.raises(InputError, match=problem):
        project.query("word-history", parameters)


@pytest.mark.parametrize(
    ("text", "filters", "hits"),
    [
        ("very  DREARY", {}, [["storm", "stage", "v5", "very dreary"]]),
        ("this was", {}, [["storm", "latest", "v6", "This was"]]),
        ("very", {}, [["storm", "base", "v0", "very"], ["storm", "stage", "v5", "very"],
                      ["storm", "removed", "v2", "very"], ["storm", "added", "v5", "very"]]),
        ("nights", {"hand": "percy"}, [["storm", "added", "v4", "nights"]]),
        ("dark", {"hand": "mary"}, [["storm", "removed", "v1", "dark"]]),
        ("very", {"kind": "add"}, [["storm", "added", "v5", "very"]]),
        ("stars", {"kind": "swap"}, [["calm", "moved", "v1", "stars"]]),
        ("sea", {"limit": 1}, [["calm", "base", "v0", "ſea"]]),
        ("(so many*)", {"limit": 1}, [["calm", "base", "v0", "(so many*)"]]),
        ("*)", {"limit": 1}, [["calm", "base", "v0", "*)"]]),
        ("don't", {"limit": 1}, [["calm", "base", "v0", "don't"]]),
        ("s", {}, []),
        ("drear*", {}, []),
        ("dark OR still", {}, []),
        ('terms:"dark\\', {}, []),
    ],
)  # fmt: skip
def test_search(project, notebooks, text, filters, hits):
    found = project.search(text, corpus=notebooks, **filters)

    assert values(found, notebooks, "snapshot", "found_in", "version", "match") == hits


def test_search_follows_appending_undoing_and_replacing(project, corpus, stored):
    def found(text):
        return [hit["found_in"] for hit in project.search(text, corpus=corpus)]

    snapshot = stored("in to 中文字")
    project.apply(snapshot, "3-")
    assert [found("into"), found("文字")] == [["latest", "added"], ["base", "latest"]]
    project.undo(snapshot)
    assert found("into") == []
    stored("anew", replace=True)
    assert [found("in"), found("anew")] == [[], ["base"]]


def test_search_prints_its_context(gve, notebooks):
    (hit,) = gve("search", "this", "--corpus", notebooks, "--limit", 1).stdout.splitlines()[2:]

    assert hit.endswith("latest    v6             «This» was a dreary night, a dark ni")
