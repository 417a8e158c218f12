"""An editor's corrections to the alignment table."""

import random
import re
from contextlib import suppress

import pytest

from benchmarks.traditions import texts_of, tradition
from gve_graph import InputError, NotFoundError, StaleError
from gve_graph.collate import collate
from gve_graph.collate.table import align_versions, correcting
from gve_graph.model.run.runner import Runner

WITNESSES = [("A", "if any one sees it"), ("B", "if anyone sees it"), ("C", "if one saw it")]


@pytest.fixture
def copies(project, corpus):
    return project.collate_texts(f"{corpus}/copies", WITNESSES).id


def shown(project, snapshot, versions=None):
    rows = project.alignment(snapshot, versions).rows
    return ["|".join(cell.text.strip() for cell in column) for column in zip(*rows, strict=True)]


def test_each_cell_says_how_it_differs_from_the_base(project, corpus):
    texts = [("A", "The grey gull"), ("B", "the gull"), ("C", "The □")]
    snapshot = project.collate_texts(f"{corpus}/s", texts).id

    table = project.alignment(snapshot, base="B")

    assert (table.witnesses, table.base) == (["A", "B", "C"], "B")
    assert [[(c.reading, c.major_reading, c.variation) for c in row] for row in table.rows] == [
        [(1, 0, "case"), (0, 0, "same"), (1, 0, "case")],
        [(1, 1, "addition"), (0, 0, "same"), (None, None, "lacuna")],
        [(0, 0, "same"), (0, 0, "same"), (None, None, "lacuna")],
    ]


def test_readings_are_joined_split_and_shifted(project, copies):
    project.correct_alignment(copies, "join", 1)
    assert shown(project, copies) == ["if|any one|sees|it", "if|anyone|sees|it", "if|one|saw|it"]
    project.correct_alignment(copies, "split", 1)
    assert shown(project, copies) == ["if|any|one|sees|it", "if|anyone||sees|it", "if|one||saw|it"]
    project.correct_alignment(copies, "shift-up", 4, "C")
    assert shown(project, copies)[2] == "if|one|saw|it|"
    project.correct_alignment(copies, "split", 0, ["A", "B"])
    assert shown(project, copies)[1:] == ["|if|anyone||sees|it", "if||one|saw|it|"]

    assert [project.text(copies, name) for name, _ in WITNESSES] == [t for _, t in WITNESSES]
    assert [(entry.action, entry.summary) for entry in project.log(copies)[:2]] == [
        ("alignment", 'split at "if" in A, B'),
        ("alignment", 'shift-up at "it" in C'),
    ]
    assert (project.markup.list(copies), project.chain(copies)["layers"]) == ([], {})
    project.revert(copies, 2)
    assert shown(project, copies)[0] == "if|any one|sees|it"


def test_a_correction_outlasts_a_file_a_rewrite_and_a_new_witness(project, corpus, copies):
    project.correct_alignment(copies, "join", 1)
    project.correct_alignment(copies, "split", 2, "C")
    expected = ["if|any one|sees||it", "if|anyone|sees||it", "if|one||saw|it"]

    file = project.export(copies, "gve").encode()
    project.upload(file, corpus=corpus, name="again")
    recipe = project.recipe(copies)
    recipe.operations.append('"it"="them" [*version^=D]')
    project.rewrite(copies, recipe)

    assert shown(project, f"{corpus}/again") == expected
    assert shown(project, copies) == [*expected, "if|one||saw|them"]
    project.collate_texts(copies, [("E", "if one saw him")], add=True)
    assert shown(project, copies) == [*expected, "if|one||saw|them", "if|one||saw|him"]


def test_a_correction_changes_no_other_row_of_an_editors_table(project, corpus, shared):
    snapshot = project.load(shared / "samples" / "alignment" / "john.csv", corpus=corpus).stored[0]
    before = [[cell.text for cell in row] for row in project.alignment(snapshot).rows]

    project.correct_alignment(snapshot, "join", 30)

    before[30:32] = [[one + other for one, other in zip(*before[30:32], strict=True)]]
    assert [[cell.text for cell in row] for row in project.alignment(snapshot).rows] == before


@pytest.mark.parametrize(
    ("arguments", "problem"),
    [
        (("join", 4), "the last row has no next row to join"),
        (("join", 5), "the table has no row 5"),
        (("join", 1, "A"), "the alignment cannot be corrected by 'join' here"),
        (("split", 0), "there is nothing to split off in this row"),
        (("shift-up", 0), "there is nothing to shift"),
        (("shift-down", 1, "A"), "A has no empty cell within 20 rows below"),
        (("split", 1, "v0"), '"v0" is no witness of this table'),
        (("split", 1, "Z"), 'there is no version or stage "Z"'),
    ],
)
def test_an_impossible_correction_is_refused(project, copies, arguments, problem):
    with pytest.raises((InputError, NotFoundError)) as refusal:
        project.correct_alignment(copies, *arguments)

    assert (refusal.value.problem, project.info(copies).revision) == (problem, 1)


def test_the_table_is_read_and_corrected_over_http(server, token_for, project, copies):
    with server.client(token_for("editor")) as client:
        path, join = f"/api/v1/snapshots/{copies}/alignment", {"action": "join", "row": 1}
        etag = {"If-Match": client.get(path).headers["ETag"]}
        answers = [
            client.post(f"{path}/corrections", json=join, headers=h) for h in ({}, etag, etag)
        ]
        table = client.get(path, params={"versions": ["A", "B"], "base": "B"}).json()

    assert [answer.status_code for answer in answers] == [428, 200, 412]
    cells = [table["cells"][index] for index in table["rows"][1]]
    assert [(c["text"], c["variation"]) for c in cells] == [
        ("any one ", "word"),
        ("anyone ", "same"),
    ]
    with pytest.raises(StaleError):
        project.acting("Mary", 1).correct_alignment(copies, "join", 1)


@pytest.mark.parametrize("seed", range(20))
def test_any_correction_holds_after_any_others(shared, seed):
    chance = random.Random(seed)
    text = (shared / "corpora" / "darwin-origin" / "1859.txt").read_text("utf-8")
    words = re.findall("[A-Za-z]+", text)[seed * 60 :][:30]
    runner = Runner(collate(list(texts_of(tradition(words, 4, seed, 0.12)).items())))
    for _ in range(8):
        versions = list(runner.chain.stages.values())[seed % 2 * chance.randrange(3) :]
        table = align_versions(runner.chain, versions)
        row, columns = chance.randrange(len(table)), chance.sample(range(len(versions)), 1)
        action, *others = chance.choice(
            [
                (correcting.joined,),
                (correcting.split, columns[: chance.randrange(2)]),
                (correcting.shifted, columns, chance.choice([1, -1])),
            ]
        )
        with suppress(InputError):
            made = action(table, row, *others)
            correcting.store(runner, versions, table, made)

            rows = [
                {n: cell.word for n, cell in enumerate(cells) if cell.word}
                for cells in align_versions(runner.chain, versions)
            ]
            for wanted in filter(None, made.rows):
                assert {n: table.columns[n].text[a:b] for n, (a, b) in wanted.items()} in rows
