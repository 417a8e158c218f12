"""A backup, restored into an empty database, gives the same answers."""

import json
import zipfile

import pytest

from gve_graph import ConflictError, InputError
from tests.support.helpers import EXAMPLES
from tests.support.servers import empty


def answers(project):
    found = {"tokens": project.tokens.list(), "search": project.search("pen")}
    found["views"] = project.views.list()
    found["hands"] = project.query("revisions-by-hand")
    for info in project.list():
        tags = [version.tag for version in project.versions(info.id)]
        found[info.id] = [info, project.log(info.id), project.export(info.id, "gve")]
        for tag in tags:
            found[info.id, tag] = (
                project.characters(info.id, tag),
                project.features(info.id, tag, trace=True),
                project.markup.list(info.id, tag),
            )
    return found


@pytest.fixture
def archive(emptied, tmp_path):
    emptied.load(EXAMPLES / "pen.gve", corpus="demo")
    emptied.backup(tmp_path / "backup.zip")
    return tmp_path / "backup.zip"


def test_a_restored_database_gives_the_same_answers(spare, emptied, gve, tmp_path):
    emptied.load(sorted(EXAMPLES.glob("*.gve")), corpus="demo")
    emptied.upload(":base\n😀 a\u2028b".encode(), name="fine", granularity="character")
    emptied.markup.add("demo/pen", "thing", "cat", layers=["a+b"], annotations={"n": [1, {"x": 2}]})
    emptied.apply("demo/pen", '"cat"="pen"')
    emptied.undo("demo/arzdc")
    emptied.views.define("things", {"includeLayers": ["b"]})
    token, before = emptied.tokens.create("mary", "editor", ["demo"]), answers(emptied)
    path = tmp_path / "my backup ü.zip"

    gve("db", "backup", path, env=spare)
    empty(spare)
    gve("db", "restore", path, env=spare)

    assert answers(emptied) == before
    assert emptied.tokens.identify([token])[token].name == "mary"
    assert token.encode() not in zipfile.ZipFile(path).read("backup.json")
    assert emptied.revert("demo/pen", 1).revision == 4


def test_a_database_with_snapshots_is_left_alone(emptied, archive):
    emptied.apply("demo/pen", "1-")
    before = answers(emptied)

    with pytest.raises(ConflictError, match="nothing was changed"):
        emptied.restore(archive)
    assert answers(emptied) == before


def altered(archive, head, snapshots=None):
    with zipfile.ZipFile(archive) as old:
        given = json.loads(old.read("backup.json")) | head
        snapshots = old.read("snapshots.jsonl") if snapshots is None else snapshots
    with zipfile.ZipFile(archive, "w") as new:
        new.writestr("backup.json", json.dumps(given))
        new.writestr("snapshots.jsonl", snapshots)


@pytest.mark.parametrize(
    ("damage", "reason"),
    [
        (lambda path: path.write_bytes(path.read_bytes()[:-40]), "not a whole backup"),
        (lambda path: path.write_bytes(b""), "not a whole backup"),
        (lambda path: altered(path, {"snapshots": 2}), "snapshots are missing"),
        (lambda path: altered(path, {}, b"{}"), "not a whole backup"),
        (lambda path: altered(path, {"version": 99}), "newer"),
        (lambda path: path.unlink(), "cannot be read"),
    ],
)
def test_a_damaged_or_newer_archive_stores_nothing(emptied, archive, damage, reason):
    emptied.remove("demo/pen")
    damage(archive)

    with pytest.raises(InputError, match=reason):
        emptied.restore(archive)
    assert emptied.list() == []


def test_a_backup_overwrites_only_a_backup(emptied, archive, tmp_path):
    witness = tmp_path / "witness.txt"
    witness.write_text("the only copy")

    with pytest.raises(ConflictError, match="is no backup"):
        emptied.backup(witness)
    assert witness.read_text() == "the only copy"
    assert emptied.backup(archive) == 1
