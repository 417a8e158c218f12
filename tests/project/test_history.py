"""The log, reverting, and corrections that keep later operations on the same words."""

import json
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gve_graph import InputError, NotFoundError, StaleError
from gve_graph.model.limits import DEFAULT_MAX_LINKS
from gve_graph.model.run.rewriting import Rewriting
from gve_graph.model.run.runner import Runner
from tests.support.strategies import snapshots


def state(project, snapshot):
    return project.export(snapshot, "gve"), project.chain(snapshot)["versions"]


def corrected(project, snapshot, old, new):
    recipe = project.recipe(snapshot)
    lines = [line.replace(old, new) for line in recipe.operations]
    return replace(recipe, base=recipe.base.replace(old, new), operations=lines)


def test_every_revision_comes_back(project, corpus, stored):
    snapshot = stored("a red pen", '"red "- [hand=ink]')
    changes = [
        lambda: project.apply(snapshot, '"pen"="hat"', '(v0:) "a"="one" [*version^=other]'),
        lambda: project.markup.add(snapshot, "thing", "pen", layers=["a"]),
        lambda: project.undo(snapshot),
        lambda: project.apply_text(snapshot, "a hat, a cap"),
        lambda: project.rewrite(snapshot, corrected(project, snapshot, "a red", "an red")),
        lambda: project.markup.remove(snapshot, "thing", version="v0"),
        lambda: project.upload(b":base\nnew", corpus=corpus, name="s", replace=True),
    ]
    states = [state(project, snapshot)]
    for change in changes:
        change()
        states.append(state(project, snapshot))

    for revision, expected in enumerate(states, 1):
        project.revert(snapshot, revision)
        assert state(project, snapshot) == expected, revision
    assert [entry.action for entry in project.log(snapshot)][::-1] == [
        *("load", "apply", "markup", "undo", "apply", "rewrite", "markup", "replace"),
        *["revert"] * 8,
    ]


def test_the_log_says_who_and_when(gve, stored):
    snapshot = stored("a pen")
    gve("apply", snapshot, '"pen"="hat"', env={"GVE_AUTHOR": "Mary"})

    latest = json.loads(gve("log", snapshot, "--json").stdout)[0]

    assert (latest["revision"], latest["author"], latest["summary"]) == (2, "Mary", '"pen"="hat"')
    assert abs(datetime.now(UTC) - datetime.fromisoformat(latest["created"])) < timedelta(hours=1)
    assert "Mary" in gve("log", snapshot).stdout
    gve("revert", snapshot, 1)
    assert gve("text", snapshot).stdout == "a pen\n"
    assert "1 to 3" in gve("revert", snapshot, 4, status=1).stderr


def test_a_program_can_hold_itself_to_a_revision(project, stored):
    snapshot = stored("a pen")
    mary, percy = project.acting("Mary", 1), project.acting("Percy", 1)
    mary.apply(snapshot, '"pen"="hat"')
    mary.apply(snapshot, '"hat"="cap"')

    with pytest.raises(StaleError):
        percy.apply(snapshot, "1-")
    with pytest.raises(NotFoundError):
        project.log(f"{snapshot}x")
    assert project.text(snapshot) == "a cap"


@pytest.mark.parametrize(
    ("typo", "right", "latest"),
    [
        ("Teh", "The old", "The old fox quick leaps far"),
        ("qick", "quick", "The fox quick leaps far"),
        ("jmps", "jumps", "The fox quick leaps far"),
        ("lps", "leaps", "The fox quick leaps far"),
    ],
)
def test_a_corrected_typo_keeps_the_operations_on_their_words(project, stored, typo, right, latest):
    words = {"Teh": "The", "qick": "quick", "jmps": "jumps", "lps": "leaps"} | {typo: typo}
    the, quick, jumps, leaps = words.values()
    base = f"{the} {quick} brown fox {jumps}"
    first = {word: base.index(word) + 1 for word in base.split()}
    snapshot = stored(
        base,
        f"{first[jumps]}x{len(jumps)}={leaps}",
        f"{first['brown']}x6-",
        f"{first[quick]}x{len(quick)}<>{first['fox']}x3",
        f'{len(base) + len(leaps)}+]" far"',
    )

    report = project.rewrite(snapshot, corrected(project, snapshot, typo, right))

    assert (project.text(snapshot), report.dropped) == (latest, [])


def test_operations_that_cannot_be_kept_are_named(project, gve, stored, tmp_path):
    snapshot, path = stored("a red pen, a cup", "3x3=blue", "7x3=hat", "14x3-"), tmp_path / "s.gve"
    project.markup.add(snapshot, "thing", "hat")
    gve("export", snapshot, "--to", "gve", "-o", path)
    path.write_text(path.read_text().replace("a red pen, a cup", "a pen, a"))

    refusal = gve("rewrite", snapshot, path, status=1).stderr
    assert project.info(snapshot).revision == 2
    dropped = gve("rewrite", snapshot, path, "--drop").stderr

    for said in (refusal, dropped):
        assert [f"operation {n} cannot be kept" in said for n in (1, 2, 3)] == [True, False, True]
    assert project.text(snapshot) == "a hat, a"
    assert [found.text for found in project.markup.list(snapshot)] == ["hat"]


def test_a_faulty_new_operation_changes_nothing(project, stored):
    snapshot = stored("a pen", '"pen"="hat"')
    recipe = project.recipe(snapshot)

    with pytest.raises(InputError, match="cup"):
        project.rewrite(snapshot, replace(recipe, operations=[*recipe.operations, '"cup"-']))
    assert project.info(snapshot).revision == 1


@settings(max_examples=60)
@given(snapshots(), st.sampled_from(["", "§§§ "]))
def test_words_put_before_the_base_text_disturb_no_operation(snapshot, prefix):
    old = Runner(snapshot).chain
    if not snapshot.base or not all(version.length for version in old.versions):
        prefix = ""  # An operation on an empty text has no words to stay on.
    wanted = replace(old.snapshot(), base=prefix + snapshot.base, base_ids=None)

    done = Rewriting(old, wanted, per_character=False, max_links=DEFAULT_MAX_LINKS)

    new = done.runner.chain
    assert done.unkept == []
    assert [new.text(v) for v in new.versions] == [prefix + old.text(v) for v in old.versions]
