"""Drafts on their way through the commands, the server and the database."""

import base64
import os
import subprocess
import sys

import pytest

from gve_graph import InputError
from tests.store.queries.test_markup_queries import assert_no_wide_scan
from tests.support.drafts import BEN, by, cut, docx, ends, fodt, ins, moved, p, read

DRAFT = docx(
    p("a ", cut("red "), "pen", ins("s", by("Ann", "11:30"))),
    p(moved("From", "ink", credit=BEN), " and ", moved("To", "ink", credit=BEN)),
)
TEXTS = "a red pen\nink and ", "a pens\n and ink"


@pytest.fixture
def draft(project, corpus, tmp_path):
    (tmp_path / "draft.docx").write_bytes(DRAFT)
    project.load(tmp_path / "draft.docx", corpus=corpus)
    return f"{corpus}/draft"


def test_the_timeline_counts_each_hand_by_period(project, settings, corpus, draft):
    project.apply(draft, '"and"="or" [hand=Cy]')

    def timeline(**parameters):
        return [list(row.values()) for row in project.query("timeline", parameters)]

    assert timeline(snapshot=draft) == [
        ["2024-05-01", "Ann", 2, 4, 1, draft, "v2"],
        ["2024-05-02", "Ben", 1, 0, 0, draft, "v3"],
        [None, "Cy", 1, 3, 2, draft, "v5"],
    ]
    hours = timeline(corpus=corpus, hand="Ann", by="hour")
    assert [row[0] for row in hours] == ["2024-05-01T10", "2024-05-01T11"]
    assert_no_wide_scan(settings, "timeline", {"corpus": corpus})
    with pytest.raises(InputError, match='the parameter by is "week"'):
        timeline(by="week")


def test_a_word_file_reaches_a_file_a_pipe_and_a_batch(gve, corpus, draft, tmp_path):
    gve("export", draft, "-o", tmp_path / "out.docx")
    gve("export", "--corpus", corpus, "--to", "docx", "-o", tmp_path / "all")

    content = (tmp_path / "out.docx").read_bytes()
    assert ends(read(content)[0]) == TEXTS
    assert gve("export", draft, "--to", "docx").stdout_bytes == content
    assert (tmp_path / "all" / "draft.docx").read_bytes() == content


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a pseudo-terminal")
def test_a_word_file_is_not_written_to_a_terminal(environment, draft):
    command = [sys.executable, "-m", "gve_graph", "export", draft, "--to", "docx"]
    ends_of_terminal = os.openpty()
    done = subprocess.run(
        command, stdout=ends_of_terminal[1], stderr=subprocess.PIPE, env=os.environ | environment
    )
    for end in ends_of_terminal:
        os.close(end)

    assert done.returncode == 1
    assert b"name a file with -o" in done.stderr


def test_the_server_takes_collates_and_gives_word_files(server, token_for, corpus):
    path = f"/api/v1/snapshots/{corpus}"
    second = {"name": "B", "text": base64.b64encode(DRAFT).decode(), "base64": True, "from": "docx"}
    with server.client(token_for("admin")) as api:
        api.put(f"{path}/s", content=DRAFT).raise_for_status()
        answer = api.get(f"{path}/s/export?to=docx")
        witnesses = [{"name": "A", "text": "a pen"}, second]
        api.post(f"{path}/c/collation", json={"witnesses": witnesses}).raise_for_status()
        collated = api.get(f"{path}/c/export?to=docx")
        faulty = api.post(f"{path}/d/collation", json={"witnesses": [second | {"text": "é"}]})

    assert answer.headers["content-type"].endswith("wordprocessingml.document")
    assert ends(read(answer.content)[0]) == TEXTS
    assert ends(read(collated.content)[0]) == ("a pen", TEXTS[1])
    assert faulty.json()["detail"] == 'the witness "B" is not in Base64'


def test_successive_drafts_keep_their_tracked_changes(gve, project, corpus, tmp_path):
    files = {"1.fodt": fodt("<text:p>a pen</text:p>"), "2.docx": DRAFT, "3.txt": b"pens"}
    files["~$2.docx"] = b"\x03Ann"
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)

    gve("collate", f"{corpus}/s", *(tmp_path / name for name in files))

    texts = [project.text(f"{corpus}/s", stage) for stage in ("1", "2 a.c.", "2", "3")]
    assert texts == ["a pen", *TEXTS, "pens"]
    rows = project.query("timeline", {"corpus": corpus})
    assert [(row["hand"], row["revisions"]) for row in rows if row["period"]] == [
        ("Ann", 2),
        ("Ben", 1),
    ]


class Repository:
    def __init__(self, folder):
        self.folder = folder
        self.git("init", "-q", "-b", "main")

    def git(self, *arguments):
        own = {"GIT_CONFIG_GLOBAL": os.devnull, "GIT_CONFIG_NOSYSTEM": "1"}
        command = ["git", "-c", "user.name=Cy", "-c", "user.email=cy@example.org", *arguments]
        done = subprocess.run(
            command, cwd=self.folder, env=os.environ | own, check=True, capture_output=True
        )
        return done.stdout.decode().strip()

    def commit(self, name, text, author="Ann", day=1):
        (self.folder / name).write_text(text, encoding="utf-8")
        self.git("add", "-A")
        credit = f"--author={author} <a@example.org>", f"--date=2024-05-0{day}T10:00:00+02:00"
        self.git("commit", "-qm", f"Day {day}", *credit)
        return self.git("rev-parse", "--short=7", "HEAD")


LINES = "The lamp\nburns low\nand the night\nis long\nand cold\n"


def test_each_commit_is_a_stage_through_a_rename(gve, project, corpus, tmp_path):
    repository, renamed = Repository(tmp_path), tmp_path / "verse" / "lámp [2].md"
    texts = [LINES, LINES.replace("low", "dim"), LINES.replace("low", "dim") + "!"]
    keys = [repository.commit("a.txt", texts[0]), repository.commit("a.txt", texts[1], "Bén", 2)]
    repository.commit("other.txt", "other")
    renamed.parent.mkdir()
    (tmp_path / "a.txt").unlink()
    keys.append(repository.commit(renamed, texts[2], day=3))
    renamed.write_text("later")

    said = gve("collate", f"{corpus}/s", "--git", renamed).stderr

    assert [project.text(f"{corpus}/s", key) for key in keys] == texts
    rows = project.query("timeline", {"corpus": corpus, "by": "hour"})
    assert [(r["period"], r["hand"]) for r in rows] == [
        ("2024-05-02T10", "Bén"),
        ("2024-05-03T10", "Ann"),
    ]
    assert "2024-05-02 Day 2" in gve("meta", f"{corpus}/s").stdout
    assert "its changes since the last commit are left out" in said


@pytest.mark.parametrize("strategy", ["ort", "ours"])
def test_the_last_stage_of_a_merged_history_is_the_merged_text(project, corpus, tmp_path, strategy):
    repository = Repository(tmp_path)
    repository.commit("a.txt", LINES)
    repository.git("switch", "-qc", "side")
    side = repository.commit("a.txt", LINES.replace("cold", "warm"), day=3)
    repository.git("switch", "-q", "main")
    repository.commit("a.txt", LINES.replace("lamp", "fire"), day=2)
    repository.git("merge", "-qs", strategy, "-m", "Merge", "side")

    project.collate(f"{corpus}/s", git=tmp_path / "a.txt")

    assert project.text(f"{corpus}/s") == (tmp_path / "a.txt").read_text()
    assert project.text(f"{corpus}/s", side) == LINES.replace("cold", "warm")


def test_a_file_without_commits_is_refused(gve, corpus, tmp_path):
    command = "collate", f"{corpus}/s", "--git", tmp_path / "a.txt"
    ceiling = {"GIT_CEILING_DIRECTORIES": str(tmp_path.parent)}

    assert "git cannot read its history" in gve(*command, status=1, env=ceiling).stderr
    Repository(tmp_path).commit("b.txt", "b")
    assert "no commit has this file" in gve(*command, status=1).stderr
    assert "either" in gve(*command, "b.txt", status=2).stderr
