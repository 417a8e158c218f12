"""Witnesses in other forms than plain text, the options, and witnesses that are added later."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gve_graph.collate import CollationOptions, Witness, collate
from gve_graph.collate.table import align_versions
from gve_graph.collate.table.stored import stored_options
from gve_graph.collate.table.versions import is_inferred
from gve_graph.collate.witnesses import add_witnesses
from gve_graph.files.source_file import SourceFile
from gve_graph.formats.operations.parser import parse_script
from gve_graph.model.errors import ConflictError, InputError
from gve_graph.model.operations import Feature
from gve_graph.model.run.runner import Runner
from gve_graph.model.snapshot import Snapshot
from gve_graph.readers.equivalents import read_equivalents
from gve_graph.readers.witnesses import read_witnesses
from tests.support import manual
from tests.support.strategies import snapshots


def read(content, path):
    return read_witnesses(SourceFile(path, content.encode()), "N", None)


def from_json(*witnesses):
    return read(json.dumps({"witnesses": witnesses}), "in.json")


def stages(chain):
    return {name: chain.text(version) for name, version in chain.stages.items()}


def add(runner, *witnesses):
    add_witnesses(runner, witnesses)


@pytest.mark.parametrize(
    ("old", "new", "options", "expected"),
    [
        ("so, a pen.", "so a pen!", {}, ["punctuation", "punctuation"]),
        ("a Red Pen", "a red pen", {}, ["case"]),
        ("a Red café", "a red cafe", {}, ["spelling"]),
        ("a Red pen", "a red hat", {}, [None]),
        ("a red pen", "a red\npen", {}, [None]),
        ("a grey gull", "a big gray gull", {}, [None]),
        ("a grey gull", "a big gray gull", {"near_spellings": True}, [None, "spelling"]),
        ("a café", "a big cafe", {"ignore_accents": True}, [None, "spelling"]),
        ("et uero", "et iam vero", {"equivalents": (("u", "v"),)}, [None, "spelling"]),
    ],
)
def test_an_operation_says_if_its_variant_is_minor(old, new, options, expected):
    snapshot = collate([("A", old), ("B", new)], CollationOptions(**options))
    chain = Runner(snapshot).chain

    assert [operation.feature("variant") for operation in snapshot.operations[1:]] == expected
    assert stages(chain) == {"A": old, "B": new}
    assert stored_options(chain) == CollationOptions(**options)
    assert (snapshot.markup is None) == (not options)


@pytest.mark.parametrize(
    "content", ["u,v\ncolour,color", "u\tv\t\n\n# x\ncolour\tcolor", "u/v\ncolour color"]
)
def test_equivalents_have_a_group_on_each_line(content):
    groups = read_equivalents(SourceFile("e.txt", content.encode()))

    assert groups == [["u", "v"], ["colour", "color"]]


def test_an_equivalent_cannot_stand_alone():
    with pytest.raises(InputError, match='txt:2: "colour" has no equivalent'):
        read_equivalents(SourceFile("e.txt", b"u,v\ncolour\n"))


@pytest.mark.parametrize(
    ("tokens", "text"),
    [
        (["A", "cat", ",", "(", "black", ")", "."], "A cat, (black)."),
        (["to-", "day ", "is\n", "it"], "to-day is\nit"),
        (["天", "地", "。", "玄"], "天地。玄"),
    ],
)
def test_tokens_get_spaces_unless_they_have_their_own(tokens, text):
    [witness] = from_json({"id": "A", "tokens": [{"t": token} for token in tokens]})

    assert witness.snapshot.base == text


def test_a_token_is_compared_by_its_n():
    tokens = [{"t": "A"}, {"t": "kitten", "n": "cat"}, {"t": "sleeps"}]
    snapshot = collate(from_json({"id": "A", "content": "A big cat"}, {"id": 2, "tokens": tokens}))
    chain = Runner(snapshot).chain

    table = align_versions(chain, list(chain.stages.values()))

    assert table.texts(1) == ["A ", "", "kitten ", "sleeps"]
    assert table.row(2)[1].form == "cat"
    assert [each.value for each in snapshot.operations if each.feature("variant")] == ["kitten"]


@pytest.mark.parametrize(
    ("second", "problem"),
    [
        ("B", 'witnesses[1] is not an object with an "id"'),
        ({"id": "B"}, 'witnesses[1] has neither a text as "content" nor a list of "tokens"'),
        ({"id": "B", "tokens": [{"t": "a", "n": 1}]}, "witnesses[1].tokens[0].n is not a text"),
        ({"id": "A", "content": ""}, 'witnesses[1] repeats the id "A"'),
    ],
)
def test_faulty_json_is_refused_with_its_place(second, problem):
    with pytest.raises(InputError) as raised:
        from_json({"id": "A", "content": "a"}, second)

    assert str(raised.value).splitlines()[0] == f"in.json: {problem}"


@pytest.mark.parametrize("path", ["a.txt", "a.md", "a"])
def test_plain_text_is_a_witness_whatever_it_looks_like(path):
    assert read(":base\n<p>a</p>\n", path) == [Witness("N", Snapshot(":base\n<p>a</p>\n"))]


def test_a_revised_witness_keeps_its_operations_and_their_hands():
    [revised] = read(
        '<p>a <subst hand="#ink"><del>red</del><add>big</add></subst> pen</p>', "N.xml"
    )
    dated = Witness("F", Snapshot("a big hat"), (Feature("date", "1818"),))

    snapshot = collate([("A", "the red pen"), revised, dated])

    assert list(stages(Runner(snapshot).chain).items()) == [
        ("A", "the red pen"),
        ("N a.c.", "a red pen"),
        ("N", "a big pen"),
        ("F", "a big hat"),
    ]
    own = [each for each in snapshot.operations[1:] if not is_inferred(each)]
    assert [(each.value, each.feature("hand")) for each in own] == [("big", "ink")]
    assert snapshot.operations[-1].feature("date") == "1818"


def test_a_witness_that_is_only_annotated_has_one_state_and_keeps_its_hands():
    annotated = Witness("N", Snapshot("a red pen", parse_script('"red": [hand=ink]')))

    chain = Runner(collate([("A", "the pen"), annotated])).chain

    step = chain.revised[-1].step
    assert list(chain.stages) == ["A", "N"]
    assert (chain.spell(step.passage), step.operation.feature("hand")) == ("red", "ink")


@given(st.lists(snapshots(), min_size=1, max_size=3), st.booleans())
def test_any_snapshots_come_back_in_both_states(given, star):
    witnesses = [Witness(f"v{n}", snapshot) for n, snapshot in enumerate(given, 1)]

    found = stages(Runner(collate(witnesses, star=star)).chain)

    for witness in witnesses:
        own = Runner(witness.snapshot).chain
        assert found[witness.name] == own.text(own.version())
        assert found.get(f"{witness.name} a.c.", found[witness.name]) == witness.snapshot.base


@pytest.mark.parametrize("star", [False, True])
@pytest.mark.parametrize("first", [1, 2, 3])
@pytest.mark.parametrize("script", ["", '"pen"="Pen"'])
def test_adding_witnesses_gives_what_collating_them_all_does(star, first, script):
    texts = ["a pen", "A red pen", "a Red ink pen", "the pen"]
    witnesses = [
        Witness(name, Snapshot(text, parse_script(script)))
        for name, text in zip("ABCD", texts, strict=True)
    ]
    options = CollationOptions(ignore_case=True)
    runner = Runner(collate(witnesses[:first], options, star=star))

    add(runner, *witnesses[first:])

    added, whole = runner.chain, Runner(collate(witnesses, options, star=star)).chain
    steps = [[(v.parent.tag, v.stage, c.text(v)) for v in c.revised] for c in (added, whole)]
    assert steps[0] == steps[1]


def test_an_added_witness_follows_the_last_witness_and_not_a_later_edit():
    runner = Runner(collate([("A", "a pen")]))
    runner.apply(*parse_script('"pen"="hat"'))

    add(runner, Witness("B", Snapshot("a red pen")))
    add(runner, Witness("C", Snapshot("a big pen")))

    assert [runner.chain.version(name).parent.stage for name in "BC"] == ["A", "B"]


@pytest.mark.parametrize("name", ["A", "v9"])
def test_an_added_witness_needs_a_free_name(name):
    with pytest.raises(ConflictError, match="is taken by a stage of the snapshot, or by its tags"):
        add(Runner(collate([("A", "a pen")])), Witness(name, Snapshot("")))


def test_witnesses_are_collated_and_added_from_the_command_line(gve, project, corpus, tmp_path):
    files = {"A.txt": "the colour", "B.txt": "the big color", "e.csv": "colour,color"}
    files["N.xml"] = "<p>the <del>big </del>colour</p>"
    for name, content in files.items():
        (tmp_path / name).write_text(content)
    snapshot, (a, b, equivalents, n) = f"{corpus}/s", (tmp_path / name for name in files)

    gve("collate", snapshot, a, n, "--star", "--equivalents", equivalents, "--ignore-accents")
    refused = gve("collate", snapshot, b, "--add", "--near-spellings", status=1)
    gve("collate", snapshot, b, "--add")

    assert "with the options that the collation was made with" in refused.stderr
    assert project.text(snapshot, "N a.c.") == "the big colour"
    assert project.recipe(snapshot).operations[-2].startswith("(v1:)")
    assert "variant:=spelling" in project.recipe(snapshot).operations[-1]
    project.revert(snapshot, 1)
    assert project.text(snapshot) == "the colour"


def test_the_documented_query_lists_the_minor_variants(gve, project, corpus):
    [query] = [block.text for block in manual.blocks("collation.md") if block.language == "cypher"]
    project.collate_texts(f"{corpus}/s", [("A", "So, a red pen"), ("B", "so a big pen")])

    rows = json.loads(gve("query", query, "-p", f"id={corpus}/s", "--json").stdout)

    assert [list(row.values()) for row in rows] == [["B", "case", "So,", "so"]]


def test_a_witness_is_added_to_an_editors_table(project, corpus):
    project.upload(b"A,B\nthe,the\nred,\n,red\npen,#LACUNA#\n", "t.csv", corpus=corpus)

    project.collate_texts(f"{corpus}/t", [("C", "the red pen")], add=True)

    assert [project.text(f"{corpus}/t", name) for name in "BC"] == ["the red", "the red pen"]
