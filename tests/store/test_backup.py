"""A backup, restored into an empty database, gives the same answers."""

import json
import zipfile

import pytest

from gve_graph import ConflictError, InputError, NotFoundError
from tests.support.helpers import EXAMPLES
from tests.support.servers import driver_for, empty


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


def test_a_backup_typed_for_a_restore_leaves_the_archive(spare, gve, archive):
    content = archive.read_bytes()
    empty(spare)

    assert gve("db", "backup", archive, env=spare, status=1).stderr == (
        f"Error: {archive}: the database is empty and this backup is not, so it was left as it is\n"
        f"  Try: `gve db restore {archive}` to fill the database from it, or another name\n"
    )
    assert archive.read_bytes() == content


def test_an_archive_is_kept_only_if_it_has_what_the_new_one_lacks(spare, emptied, gve, archive):
    def is_kept():
        content, message = archive.read_bytes(), gve("db", "backup", archive, env=spare).stderr
        kept = [path for path in archive.parent.glob("*.bak") if path.read_bytes() == content]
        assert all(f"Kept the earlier {archive} as {path}" in message for path in kept)
        return bool(kept)

    emptied.apply("demo/pen", "1-")
    emptied.load(EXAMPLES / "arzdc.gve", corpus="demo")
    assert not is_kept()
    emptied.remove_corpus("demo")
    assert not is_kept()
    emptied.trash.restore("demo/pen")
    assert not is_kept()
    emptied.trash.empty()
    assert is_kept()
    with driver_for(spare) as driver:
        driver.execute_query("MATCH (g:Segment {first: 3}) SET g.text = toUpper(g.text)")
    assert is_kept()
    empty(spare)
    emptied.load(EXAMPLES / "pen.gve", corpus="demo")
    assert is_kept()


def test_the_trash_and_the_used_revisions_are_in_a_backup(spare, emptied, gve, archive):
    emptied.remove(emptied.load(EXAMPLES / "arzdc.gve", corpus="demo").stored[0])
    emptied.remove(emptied.upload(b":base\nold", name="gone").stored[0], forever=True)
    trashed = emptied.trash.list()
    emptied.backup(archive)
    empty(spare)

    gve("db", "restore", archive, env=spare)

    assert emptied.trash.list() == trashed
    assert emptied.trash.restore("demo/arzdc").revision == 2
    assert emptied.upload(b":base\nnew", name="gone").snapshots[0].revision == 2
    assert emptied.verify().damaged == []


def test_part_of_a_backup_comes_into_a_database_in_use(spare, emptied, gve, archive):
    emptied.load(EXAMPLES / "arzdc.gve", corpus="demo")
    emptied.load(EXAMPLES / "arzdc.gve", corpus="demo2")
    emptied.tokens.create("revoked", "admin")
    emptied.backup(archive)
    emptied.tokens.revoke("revoked")
    emptied.apply("demo/pen", "1-")

    assert "exists already" in gve("db", "restore", archive, "demo/pen", env=spare, status=1).stderr
    emptied.remove("demo/pen", forever=True)
    emptied.remove_corpus("demo2")
    assert gve("db", "restore", archive, "--corpus", "demo", env=spare).stderr == (
        "Warning: demo/arzdc exists already, so it was not restored\nRestored 1 snapshot.\n"
    )

    assert [(info.id, info.revision) for info in emptied.list()] == [
        ("demo/arzdc", 1),
        ("demo/pen", 3),
    ]
    assert emptied.log("demo/pen")[0].summary == "revision 1 from a backup"
    assert (emptied.text("demo/pen"), emptied.tokens.list()) == ("a cat is nice", [])
    assert emptied.restore(archive, snapshot="demo2/arzdc") == 1
    with pytest.raises(NotFoundError, match="the backup has no snapshot demo/hat"):
        emptied.restore(archive, snapshot="demo/hat")
