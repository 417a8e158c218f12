"""Removed snapshots wait in the trash, unseen, and the revisions of a name never repeat."""

import json
import secrets
from dataclasses import replace

import pytest

from gve_graph import ConflictError, NotFoundError, Project, StaleError
from tests.support.relay import relay_to
from tests.support.released import FILES


def log(project, snapshot):
    return [(entry.revision, entry.action) for entry in project.log(snapshot)]


def test_a_snapshot_comes_back_with_its_history_source_and_notes(project, corpus):
    (page,) = project.upload(FILES["page.xml"].encode(), "page.xml", corpus=corpus).stored
    project.notes.add(page, "pen", "A quill?")
    project.apply(page, '"blue"="green"')
    recipe, history = project.export(page, "json"), project.log(page)

    project.acting("Ann").remove(page)
    (info,) = project.trash.list(corpus)
    restored = project.trash.restore(page)

    assert (info.id, info.revision, info.operations, info.author) == (page, 3, 2, "Ann")
    assert (restored.revision, project.trash.list(corpus)) == (4, [])
    assert project.export(page, "json") == recipe
    assert project.log(page)[1:] == history
    assert project.log(page)[0].summary == "revision 3 from the trash"
    assert [hit["found_in"] for hit in project.search("quill", corpus=corpus)] == ["note"]
    project.revert(page, 1)
    assert (project.text(page).split(), project.notes.list(page)) == (["a", "blue", "pen"], [])
    assert project.verify(corpus).damaged == []


def test_no_query_search_or_listing_sees_the_trash(project, corpus):
    word = f"w{secrets.token_hex(6)}"
    content = FILES["page.xml"].replace("blue", word).replace("pen<", f"{word}<")
    (page,) = project.upload(content.encode(), f"{word}.xml", corpus=corpus).stored
    project.notes.add(page, "a ", word)
    anywhere = """MATCH (n) WHERE any(key IN keys(n) WHERE toStringOrNull(n[key]) CONTAINS $word)
                  RETURN DISTINCT labels(n)[0] AS label ORDER BY label"""
    assert len(project.query(anywhere, {"word": word})) > 6

    project.remove(page)

    # Only the name is left in the clear.
    labels = [row["label"] for row in project.query(anywhere, {"word": word})]
    assert labels == ["RetiredName", "Trashed"]
    assert project.search(word) == []
    assert project.page(words=word) == ([], 0)
    assert corpus not in [found.id for found in project.corpora()]
    with pytest.raises(NotFoundError, match=f"Try: `gve trash restore {page}`"):
        project.text(page)


def test_one_name_can_be_in_the_trash_several_times(project, corpus, stored):
    for text in ("first", "second"):
        project.remove(stored(text))
    snapshot = stored("third")

    with pytest.raises(ConflictError) as raised:
        project.trash.restore(snapshot)
    project.remove(snapshot)
    assert [info.revision for info in project.trash.list(corpus)] == [3, 2, 1]
    project.trash.restore(snapshot, 1)

    assert str(raised.value) == (
        f"{snapshot} exists already, so it was not restored\n  Try: `gve remove {snapshot}`, "
        f"which moves that one to the trash; then `gve trash restore {snapshot} --revision 2`"
    )
    assert (project.text(snapshot), log(project, snapshot)) == (
        "first",
        [(4, "restore"), (1, "load")],
    )
    with pytest.raises(NotFoundError, match="has no revision 2"):
        project.revert(snapshot, 2)
    project.apply(snapshot, "1-")
    assert project.revert(snapshot, 1).length == 5
    assert (project.trash.delete(snapshot, 3), project.trash.delete(snapshot)) == (1, 1)


@pytest.mark.parametrize("way", ["trash", "forever", "emptied", "corpus"])
def test_an_old_revision_is_refused_after_the_name_is_used_again(project, corpus, stored, way):
    snapshot = stored("old")
    project.apply(snapshot, "1-")
    remover = project.acting("Ann", revision=2)
    if way == "corpus":
        remover.remove_corpus(corpus, forever=True)
    else:
        remover.remove(snapshot, forever=way == "forever")
    if way == "emptied":
        project.trash.empty(corpus)

    project.acting("Bo", revision=0).upload(b":base\nnew", corpus=corpus, name="s")

    assert len(project.trash.list(corpus)) == (way == "trash")
    assert log(project, snapshot) == [(3, "load")]
    for stale in (project.acting("Ann", revision=1), project.acting("Ann", revision=2), remover):
        with pytest.raises(StaleError):
            stale.remove(snapshot)
    with pytest.raises(NotFoundError, match="Try: one from 3 to 3"):
        project.revert(snapshot, 2)


@pytest.mark.parametrize("delivered", [True, False])
def test_a_cut_off_commit_removes_and_restores_once(settings, project, corpus, stored, delivered):
    snapshot = stored("abc")

    with relay_to(settings.uri) as relay, Project(replace(settings, uri=relay.uri)) as cut:
        cut.text(snapshot)
        relay.lose_next_commit(delivered=delivered)
        cut.remove(snapshot)
        assert len(project.trash.list(corpus)) == 1
        relay.lose_next_commit(delivered=delivered)
        cut.trash.restore(snapshot)

    assert (relay.lost, log(project, snapshot)) == (2, [(2, "restore"), (1, "load")])


def test_the_commands_bring_a_corpus_back_and_empty_its_trash(gve, project, corpus, stored):
    for name in "abc":
        stored("old", name=name)

    assert gve("remove", "--corpus", corpus).stderr == (
        f"Removed 3 snapshots.\nTo take that back: gve trash restore --corpus {corpus}\n"
    )
    stored("new", name="b")
    assert gve("trash", "restore", "--corpus", corpus).stderr == (
        f"Warning: {corpus}/b exists already, so it was not restored\nRestored 2 snapshots.\n"
    )
    assert [project.text(f"{corpus}/{name}") for name in "abc"] == ["old", "new", "old"]
    gve("remove", f"{corpus}/a", "--forever")
    listed = json.loads(gve("trash", "list", corpus, "--json").stdout)
    assert [info["id"] for info in listed] == [f"{corpus}/b"]
    assert gve("trash", "empty", "--corpus", corpus).stderr == "Deleted 1 snapshot for ever.\n"
    assert gve("trash", "list", corpus).stderr == "The trash is empty.\n"
    assert gve("trash", "restore", f"{corpus}/b", status=1).stderr == (
        f"Error: the trash has no snapshot {corpus}/b\n  Try: `gve trash list` to see what it has\n"
    )
    gve("trash", "empty", "--revision", "1", status=2)


def test_the_server_keeps_old_etags_and_other_corpora_out(server, token_for, project, corpus):
    other = project.upload(b":base\nsecret", corpus=f"{corpus}-other", name="s").stored[0]
    project.remove(other)
    path, trashed = f"/api/v1/snapshots/{corpus}/s", f"/api/v1/trash/{corpus}/s"

    with server.client(token_for("editor", corpus)) as client:
        old = {"If-Match": client.put(path, content="old").headers["etag"]}
        assert client.delete(path, headers=old).status_code == 204
        made = client.put(path, content="new")
        assert (made.status_code, made.headers["etag"]) == (201, '"2"')
        assert client.delete(path, headers=old).status_code == 412
        assert client.post(f"{trashed}/restore").status_code == 409
        client.delete(path, params={"forever": True}, headers={"If-Match": '"2"'})

        listed = client.get("/api/v1/trash").json()["items"]
        assert [(item["id"], item["revision"]) for item in listed] == [(f"{corpus}/s", 1)]
        assert client.get("/api/v1/trash", params={"corpus": f"{corpus}-other"}).status_code == 403
        assert client.post(f"{trashed}/restore").headers["etag"] == '"3"'
        client.delete(path, headers={"If-Match": '"3"'})
        assert client.post(f"/api/v1/trash/{corpus}/restore").json()["restored"] == 1
        assert project.text(f"{corpus}/s") == "old"
        client.delete(path, headers={"If-Match": '"4"'})
        assert [client.delete(trashed).status_code for _ in range(2)] == [204, 404]
