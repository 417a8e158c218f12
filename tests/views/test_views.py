"""Checkout, diff and commit on a real database, through Python, the commands and the server."""

import json
import secrets
from pathlib import Path

import pytest

from gve_graph.formats.tagml.parser import parse
from gve_graph.model.errors import ConflictError, InputError, NotFoundError
from tests.support.tagml_helpers import read_cases

VERSE = "[poem|+L,+W>[l|L>a [w|W>red<w|W] pen<l|L]\n[l|L>an old [w|W>hat<w|W]<l|L]<poem|L,W]"
LINES = {"includeLayers": ["L"]}


class Editing:
    """One snapshot, and people who edit checkouts of it."""

    def __init__(self, project, corpus, folder):
        self.project, self.corpus, self.folder = project, corpus, folder
        self.id, self.views = f"{corpus}/a", []

    def load(self, source):
        (self.folder / "a.tagml").write_bytes(source.encode())
        self.project.load(self.folder / "a.tagml", corpus=self.corpus, replace=True)
        return self

    def name(self):
        self.views.append(f"view-{secrets.token_hex(4)}")
        return self.views[-1]

    def view(self, definition):
        return self.project.views.define(self.name(), definition).name

    def file(self, *edits, view=None, **options):
        text = self.project.views.checkout(self.id, view and self.view(view), **options).text
        header, body = text.split("\n", 1)
        for old, new in edits:
            assert old is None or old in body
            body = new if old is None else body.replace(old, new, 1)
        return f"{header}\n{body}".encode()

    def diff(self, file):
        return [(c.kind, c.subject, c.old, c.new) for c in self.project.views.diff(file)]

    def commit(self, file, author="bob", **options):
        return self.project.acting(author).views.commit(file, **options)

    def master(self):
        return self.project.export(self.id, to="tagml")

    def markup(self, version=None):
        return [(m.name, *m.layers, m.text) for m in self.project.markup.list(self.id, version)]


@pytest.fixture
def editing(project, corpus, tmp_path):
    editing = Editing(project, corpus, tmp_path)
    yield editing
    for view in {view.name for view in project.views.list()}.intersection(editing.views):
        project.views.remove(view)


def body(file):
    return file.decode().split("\n", 1)[1]


def test_albert_and_bertina(editing, shared):
    cases = read_cases(shared)
    albert = editing.load(cases["paper-albert"]["tagml"]).markup()
    file = editing.file(
        (None, cases["paper-bertina"]["tagml"]), view={"includeMarkup": ["l", "speaker"]}
    )

    editing.commit(file, "bertina", layer="material", old_layer="poetic")

    markup = editing.markup()
    assert ("speaker", "poetic", "2d. Voice from the Springs") in markup
    assert ("line", "material", "2d. Voice from the Springs") in markup
    assert [m[1] for m in markup if m[0] in ("l", "line")].count("poetic") == 4
    assert [m[1] for m in markup if m[0] in ("l", "line")].count("material") == 5
    assert [m[-1] for m in markup if m[0] == "w"] == ["water", "blood", "slaughter", "solitude"]
    his = [(m[0], m[-1]) for m in editing.markup("v0") if "material" not in m[1]]
    assert sorted(his) == sorted(albert)
    hers = parse(cases["paper-bertina"]["tagml"]).document
    assert parse(editing.master()).document.text.split() == hers.text.split()


def test_claire_and_dirk(editing, shared):
    cases = read_cases(shared)
    editing.load(cases["paper-claire-fig6-fig8"]["tagml"])
    file = editing.file((None, cases["paper-dirk-fig7"]["tagml"]))

    assert [change[:2] for change in editing.diff(file)] == [("split", "markup")]
    assert editing.commit(file, "dirk", old_layer="claire").operations == 0
    assert editing.master() == (
        "[s|+claire>[s|+dirk>We had been stained with bitter blood<s|dirk] "
        "[s|dirk>And had ran mute 'mid shrieks of slaughter<s|dirk]<s|claire]"
    )


@pytest.mark.parametrize(
    ("definition", "text", "names"),
    [
        ("s-layer", "frost-quote", {"excerpt", "s"}),
        ("l-markup", "frost-quote", {"l"}),
        ("view-exclude-markup", "ts-aladin3", {"TAGML", "layerDef", "title", "s"}),
        ("view-exclude-markup", "roud_ts_test3", {"TAGML", "layerdef", "title", "s"}),
        (
            "view-stage2-layer",
            "CRLR_GR_MS1H16d_ES",
            {"TAGML", "layerdef", "excerpt", "pg", "title", "u", "em", "add", "unclear"},
        ),
    ],
)
def test_an_unedited_checkout_of_a_real_file_changes_nothing(
    editing, shared, definition, text, names
):
    files, views = shared / "cases/tagml/files", editing.project.views
    loaded = editing.project.load(
        files / f"{text}.tagml", corpus=editing.corpus, allow_bare_branches=True
    )
    view = views.define(editing.name(), files / f"{definition}.json").name
    checkout = views.checkout(loaded.stored[0], view)

    document = parse(checkout.text, allow_bare_branches=True).document
    assert {mark.name for mark in document.markup} == names
    saved = checkout.text.replace("\n", "\r\n") + "\r\n"
    for content in (checkout.text.encode(), saved.encode("utf-8-sig"), saved.encode("utf-16")):
        commit = views.commit(content)
        assert (commit.revision, commit.changes, commit.checkout) == (1, [], None)


@pytest.mark.parametrize(
    ("old", "new", "changes"),
    [
        ("[s>a b c<s]", "[s>a x c<s]", [("replace", "text", "b", "x")]),
        ("[s>a b<s]", "[s>a b c<s]", [("add", "text", "", " c")]),
        ("[s>a [w>b<w]<s]", "[s>a b [w>b<w]<s]", [("add", "text", "", "b ")]),
        ("[s>a b<s]", "[s>a [w>b<w]<s]", [("add", "markup", "", "[w>b<w]")]),
        ("[s>a[pb]<s]", "[s>a<s]", [("delete", "markup", "[pb]", "")]),
        ("[s>a<s]", "[l>a<l]", [("replace", "markup", "[s>a<s]", "[l>a<l]")]),
        ("[s n=1>a<s]", "[s n=2>a<s]", [("replace", "markup", "[s n=1>a<s]", "[s n=2>a<s]")]),
        ("[s a=1 b='x'>a<s]", '[s  b="x"\n a=1>a<s]', []),
        ("[s>a<s] [s>b<s]", "[s>a b<s]", [("join", "markup", "[s>a<s] [s>b<s]", "[s>a b<s]")]),
        (
            "[s>a, b c<s]",
            "[s>a.<s] [s>b<s] [s>c<s]",
            [
                ("replace", "text", ",", "."),
                ("split", "markup", "[s>a, b c<s]", "[s>a.<s] [s>b<s] [s>c<s]"),
            ],
        ),
        (
            "[l>a b<l]\n[l>a c<l]",
            "[l>a c<l]",
            [("delete", "text", "a b\n", ""), ("delete", "markup", "[l>a b<l]", "")],
        ),
        ("[s>a<s]", "[s>a[! so !]<s]", [("add", "comment", "", "[! so !]")]),
        ("[s>我们是人<s]", "[s>我们有人<s]", [("replace", "text", "是", "有")]),
    ],
)
def test_diff_names_each_change(editing, old, new, changes):
    assert editing.diff(editing.load(old).file((None, new))) == changes


def test_a_replacement_overwrites_and_hidden_markup_follows(editing):
    file = editing.load(VERSE).file(("red", "blue"), ("hat<", "hat!<"), view=LINES)

    commit = editing.commit(file)

    assert (commit.revision, commit.operations) == (2, 2)
    assert [change.line for change in commit.changes] == [2, 3]
    assert editing.master() == VERSE.replace("red", "blue").replace("hat<w|W]", "hat<w|W]!")
    assert editing.project.text(editing.id) == "a blue pen\nan old hat!"
    assert editing.project.text(editing.id, "v0") == "a red pen\nan old hat"
    assert ("l", "L", "an old hat!") in editing.markup()


def test_a_variation_keeps_both_readings_with_their_origin(editing):
    file = editing.load(VERSE).file(("red", "blue"), ("old ", ""), ("pen", "pen too"), view=LINES)

    editing.commit(file, text="variation")

    assert editing.project.text(editing.id) == "a blue pen too\nan hat"
    assert editing.master() == (
        "[poem|+L,+W>[l|L>a [w|W><|[rdg|+bob version='v0'>red<rdg|bob]|"
        "[rdg|bob by='bob'>blue<rdg|bob]|><w|W] pen[?rdg|bob by='bob'> too<?rdg|bob]<l|L]\n"
        "[l|L>an [?rdg|bob version='v0' omittedBy='bob'>old <?rdg|bob][w|W>hat<w|W]<l|L]<poem|L,W]"
    )


def test_a_variation_is_cut_at_hidden_markup(editing):
    file = editing.load("[l>[em>R<em]êve<l]").file(("Rêve", "Songe"), view={"includeMarkup": ["l"]})

    editing.commit(file, text="variation")

    assert editing.master() == (
        "[l>[em>[?rdg|+bob version='v0' omittedBy='bob'>R<?rdg|bob]<em]"
        "<|[rdg|bob version='v0'>êv<rdg|bob]|[rdg|bob by='bob'>Song<rdg|bob]|>e<l]"
    )


def test_hidden_markup_that_loses_its_text_stays_empty_with_a_warning(editing):
    commit = editing.commit(editing.load(VERSE).file((" red", ""), view=LINES))

    assert commit.warnings == [
        'w on "red" is hidden and has lost its text; it is kept as empty markup'
    ]
    assert ("w", "W", "") in editing.markup()
    assert "[w|W><w|W]" in editing.master()


def test_markup_deleted_with_its_text_stays_in_the_earlier_version(editing):
    editing.commit(editing.load("[p>[l>a<l]\n[l>b<l]<p]").file(("\n[l>b<l]", "")))

    assert editing.master() == "[p>[l>a<l]<p]"
    assert editing.markup() == [("p", "a"), ("l", "a")]
    assert ("l", "b") in editing.markup("v0")


def test_others_markup_is_removed_only_on_request_and_ones_own_at_once(editing):
    file = editing.load("[p>[l>a<l] [l>b<l]<p]").file(("[l>a<l]", "a"), ("[l>b<l]", "[m>b<m]"))
    commit = editing.commit(file)
    assert commit.warnings == ['l on "a" stays; --markup replace removes it']
    assert editing.master() == "[p>[l>a<l] [l>[m|+bob>b<m|bob]<l]<p]"

    editing.commit(commit.checkout.text.replace("m|", "n|").encode())
    assert editing.master() == "[p>[l>a<l] [l>[n|+bob>b<n|bob]<l]<p]"

    editing.commit(editing.file(("[l>a<l]", "[v>a<v]")), markup="replace")
    assert editing.master() == "[p>[v>a<v] [l>[n|+bob>b<n|bob]<l]<p]"


def test_new_markup_that_would_cross_hidden_markup_gets_a_layer_of_its_own(editing):
    editing.load("[p|+A>[w|A>a b<w|A] c<p|A]")
    file = editing.file(
        ("b c", "[x|A>b c<x|A]"), ("a", "[y|A>a<y|A]"), view={"excludeMarkup": ["w"]}
    )

    editing.commit(file)

    assert editing.master() == "[p|+A>[w|A>[y|A>a<y|A] [x|+bob>b<w|A] c<x|bob]<p|A]"


def test_an_earlier_branch_is_corrected_without_touching_the_latest_text(editing):
    editing.load("[l>a <|[del>teh<del]|[add>one<add]|> b<l]")

    editing.commit(editing.file(("teh", "the"), view={"includeMarkup": ["l"]}))

    assert editing.master() == "[l>a <|[del>the<del]|[add>one<add]|> b<l]"
    texts = [editing.project.text(editing.id, tag) for tag in ("v0", "v1", "v2", None)]
    assert texts == ["a teh b", "a one b", "a the b", "a one b"]


def test_a_view_of_one_version_has_no_variation_and_its_markup_follows_the_text(editing):
    editing.load("[l>a <|[del>b<del]|[add>c<add]|> d<l]")
    view = {"version": "latest", "excludeMarkup": ["add"]}
    assert body(editing.file(view=view)) == "[l>a c d<l]"
    assert body(editing.file(view=view, version="v0")) == "[l>a [del>b<del] d<l]"

    editing.commit(editing.file(("c d", "[x>c<x] e"), view=view))

    assert editing.master() == "[l>a [x|+bob><|[del>b<del]|[add>c<add]|><x|bob] e<l]"


def test_a_master_that_moved_on_is_merged_three_way(editing):
    editing.load(VERSE)
    anns = editing.file(("pen", "quill"), ("an old", "an [x>old<x]"), view=LINES)
    bobs = editing.file(("a [w", "one [w"), ("hat", "cap"))
    editing.commit(bobs)
    editing.project.apply(editing.id, '"old"="new"')

    assert editing.commit(anns, "ann").revision == 4
    assert editing.project.text(editing.id) == "one red quill\nan new cap"
    assert ("x", "ann", "new") in editing.markup()
    assert editing.commit(anns, "ann").checkout is None


def test_colliding_edits_are_named_and_nothing_is_stored(editing):
    editing.load(VERSE)
    file = editing.file(("hat", "cap"), ("pen", "quill"), view=LINES)
    editing.commit(editing.file(("hat", "bonnet")))

    with pytest.raises(ConflictError) as caught:
        editing.commit(file, "ann")

    assert str(caught.value) == (
        '<checkout>:3: collision: you have changed "hat" to "cap", '
        'where the master has changed "hat" to "bonnet"\n'
        "  Try: check the view out again, to another file, and make this edit there"
    )
    assert editing.project.text(editing.id) == "a red pen\nan old bonnet"


def test_an_edit_inside_a_passage_that_an_operation_removed_collides(editing):
    file = editing.load(VERSE).file(("old", "odd"), view=LINES)
    editing.project.apply(editing.id, '"an old hat"-')

    with pytest.raises(ConflictError, match="where the master has removed that passage"):
        editing.commit(file)


def test_replacing_markup_that_another_replaced_collides(editing):
    file = editing.load("[l>a<l]").file((None, "[m>a<m]"))
    editing.commit(editing.file((None, "[n>a<n]")), markup="replace")

    with pytest.raises(ConflictError, match=r"the master no longer has \[l>a<l\]"):
        editing.commit(file, markup="replace")


@pytest.mark.parametrize("granularity", ["segment", "character"])
def test_a_commit_and_the_files_own_branches_can_be_undone(editing, granularity):
    editing.load("[l>a <|[m]|[n]|> b<l]")
    path = editing.folder / "a.tagml"
    editing.project.load(path, corpus=editing.corpus, replace=True, granularity=granularity)
    editing.commit(editing.file(("b<", "[x>cd<x][pb]e<")))
    assert editing.master() == "[l>a <|[m]|[n]|> [x|+bob>cd<x|bob][pb|bob]e<l]"

    editing.project.undo(editing.id)
    editing.project.undo(editing.id)

    assert editing.markup() == [("l", "a  b"), ("m", ""), ("x", "bob", "b"), ("pb", "bob", "")]
    assert parse(editing.master()).document.text == "a  b"


def test_a_commit_can_be_reverted(editing):
    editing.commit(editing.load(VERSE).file(("red", "[x>blue<x][pb]"), (" hat", ""), view=LINES))

    editing.project.revert(editing.id, 1)

    assert editing.master() == VERSE


def test_a_masters_own_line_ends_survive_an_editor(editing):
    file = editing.load("[l>a\r\nb\nc\r\nd<l]\r\n").file(("c", "x\ny"))

    editing.commit(file.replace(b"\r\n", b"\n").rstrip())

    assert editing.project.text(editing.id) == "a\r\nb\nx\r\ny\r\nd\r\n"


def test_a_checkout_outlives_its_view_but_not_its_snapshot(editing):
    file = editing.load(VERSE).file(("red", "blue"), view=LINES)
    editing.project.views.remove(editing.views[-1])
    assert editing.diff(file) == [("replace", "text", "red", "blue")]

    editing.project.remove(editing.id)
    with pytest.raises(NotFoundError):
        editing.commit(file)
    editing.load("[l>another text<l]")
    with pytest.raises(ConflictError, match="this file is not from revision 1"):
        editing.commit(file)


@pytest.mark.parametrize(
    ("old", "new", "problem"),
    [
        (b"[! gve checkout", b"[! note", "this file does not start with a checkout's comment"),
        (b'"revision": 1', b'"revision": "1"', "the checkout's comment is damaged"),
        (b'"definition": {}', b'"definition": 3', "the checkout's comment is damaged"),
        (b"hat<w|W]", b"hat<x]", "<checkout>:3:21: rule 4: no markup x is open here"),
    ],
)
def test_a_damaged_file_is_refused(editing, old, new, problem):
    with pytest.raises(InputError, match=problem):
        editing.commit(editing.load(VERSE).file().replace(old, new))


@pytest.mark.parametrize(
    ("definition", "problem"),
    [
        ({"includeLayers": []}, "the view has none of includeLayers"),
        ({"includeMarkup": ["a"], "excludeMarkup": ["b"]}, "both includeMarkup and excludeMarkup"),
        ({"includeLayers": "A"}, "includeLayers must be a list of names"),
    ],
)
def test_a_faulty_definition_is_refused(editing, definition, problem):
    with pytest.raises(InputError, match=problem):
        editing.view(definition)


def test_the_commands_never_overwrite_work(editing, gve, monkeypatch):
    monkeypatch.chdir(editing.load(VERSE).folder)
    view = editing.name()
    gve("view", "define", view, "--exclude-layer", "W")
    path = Path(gve("view", "checkout", editing.id, view).stdout.strip())
    path.write_text(path.read_text().replace("red", "[x>blue<x]"))

    assert (
        "work that is not committed" in gve("view", "checkout", editing.id, view, status=1).stderr
    )
    (state,) = json.loads(gve("view", "status", "--json").stdout)
    assert (state["file"], state["edited"], state["latest"]) == (f"a-{view}.tagml", True, 1)
    assert gve("view", "diff", path).stdout == (
        '2: replace text "red" → "blue"\n2: add markup [x>blue<x]\n'
    )
    gve("view", "commit", path, env={"GVE_AUTHOR": "Ann Lee"})
    assert "[x|+Ann_Lee>blue<x|Ann_Lee]" in path.read_text()
    assert gve("view", "commit", path).stderr == "There is nothing to commit.\n"


def test_the_server_checks_out_and_commits_in_the_tokens_name(editing, server, token_for):
    editing.load(VERSE)
    view, at = editing.name(), f"/api/v1/snapshots/{editing.id}/checkout"
    with server.client(token_for("editor")) as editor, server.client(token_for("reader")) as reader:
        assert reader.put(f"/api/v1/views/{view}", json=LINES).status_code == 403
        assert editor.put(f"/api/v1/views/{view}", json=LINES).json()["definition"] == LINES
        text = reader.get(at, params={"view": view}).json()["text"]
        file = {"file": text.replace("red", "[x>blue<x]")}
        assert [c["kind"] for c in reader.post(f"{at}/diff", json=file).json()] == [
            "replace",
            "add",
        ]
        assert reader.post(f"{at}/commit", json=file).status_code == 403

        answer = editor.post(f"{at}/commit", json=file)

        assert (answer.headers["ETag"], answer.json()["layers"][0][:7]) == ('"2"', "editor-")
        clash = editor.post(f"{at}/commit", json={"file": text.replace("red", "tan")})
        assert clash.status_code == 409


def test_a_limited_token_reaches_no_other_corpus_through_a_file(editing, server, token_for):
    file = {"file": editing.load(VERSE).file(("red", "blue")).decode()}
    own = f"{editing.corpus}-own"
    editing.project.load(editing.folder / "a.tagml", corpus=own)
    with server.client(token_for("editor", own)) as client:
        assert client.put(f"/api/v1/views/{editing.name()}", json=LINES).status_code == 403
        for action in ("diff", "commit"):
            answer = client.post(f"/api/v1/snapshots/{own}/a/checkout/{action}", json=file)
            assert answer.json()["detail"] == f"this is a checkout of {editing.id}, not of {own}/a"
    assert editing.master() == VERSE
