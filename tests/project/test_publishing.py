"""Publishing as a batch: what it writes, what it writes again, and what it leaves alone."""

import io
import json
import os
import re
import shutil
import subprocess
import sys
import zipfile

import httpx
import pytest

from gve_graph import ConflictError, InputError, NotFoundError
from gve_graph.project.batch.site_folder import FILE_NAME
from tests.support.serving import until
from tests.support.sites import broken_links, files_in, words

NO_SEARCH = {"search": False}


@pytest.fixture
def site(tmp_path):
    return tmp_path / "site"


@pytest.fixture
def notebook(project, corpus, stored):
    """The pages a to d are a work, and `loose` is in none."""
    for name in ("a", "b", "c", "d", "loose"):
        stored(f"the {name}-page is old", '"old"="new" [hand=ink]', name=name)
    project.works.set(f"{corpus}/notebook", list("abcd"))
    return corpus


def stamps(site):
    return {path: (site / path).stat().st_mtime_ns for path in files_in(site)}


def changed_since(site, before):
    now = stamps(site)
    return {path for path in now.keys() | before.keys() if now.get(path) != before.get(path)}


def as_if_new(project, corpus, site, **options):
    fresh = site.with_name("fresh")
    shutil.rmtree(fresh, ignore_errors=True)
    project.publish(corpus, fresh, **options)
    return files_in(fresh)


def test_a_second_run_writes_nothing(project, notebook, site):
    first = project.publish(notebook, site)
    before = stamps(site)

    second = project.publish(notebook, site)

    assert (first.written, first.errors, second.written, second.unchanged) == (5, [], 0, 5)
    assert changed_since(site, before) == set()
    assert broken_links(site) == []


def test_an_edit_writes_only_its_text_and_the_pages_that_list_it(project, notebook, site):
    project.publish(notebook, site, edition=NO_SEARCH)
    before = stamps(site)
    project.apply(f"{notebook}/b", '"new"="newer" [hand=pencil]')

    report = project.publish(notebook, site, edition=NO_SEARCH)

    own = {f"texts/b/{name}" for name in os.listdir(site / "texts/b")}  # noqa: PTH208
    listing = {
        "index.html",
        "charts.html",
        "works/notebook/index.html",
        "works/notebook/chart.json",
    }
    assert (report.written, report.unchanged) == (1, 4)
    assert changed_since(site, before) == own | listing
    assert files_in(site) == as_if_new(project, notebook, site, edition=NO_SEARCH)


def test_a_removed_text_leaves_no_trace(project, notebook, stored, site):
    stored("a secret confession", '"secret "-', name="c", replace=True)
    project.publish(notebook, site)
    project.remove(f"{notebook}/c")

    report = project.publish(notebook, site)

    assert (report.removed, report.written) == (1, 2)  # Its neighbours now lead to each other.
    assert not (site / "texts/c").exists()
    assert b"confession" not in (site / FILE_NAME).read_bytes()
    assert files_in(site).keys() == as_if_new(project, notebook, site).keys()
    assert broken_links(site) == []


def test_changes_to_works_and_the_register_reach_the_site(project, notebook, site):
    project.publish(notebook, site, edition=NO_SEARCH)
    for change in (
        lambda: project.works.set(f"{notebook}/notebook", list("dcb")),
        lambda: project.works.set_metadata(
            f"{notebook}/notebook", {"title": "Notes", "author": "Mary"}
        ),
        lambda: project.entities.set(notebook, "m", name="Mary", kind="person"),
        lambda: project.entities.mention(f"{notebook}/b", '"the"', "m"),
        lambda: project.entities.set(notebook, "m", name="Mary S."),
        lambda: project.works.remove(f"{notebook}/notebook"),
    ):
        change()
        project.publish(notebook, site, edition=NO_SEARCH)

        assert files_in(site) == as_if_new(project, notebook, site, edition=NO_SEARCH)


def test_files_that_it_did_not_write_are_never_touched(project, notebook, site):
    foreign = {"CNAME": "example.org", "texts/a/mine.txt": "mine", "texts/b/text.txt": "in the way"}
    for path, content in foreign.items():
        (site / path).parent.mkdir(parents=True, exist_ok=True)
        (site / path).write_text(content)
    first = project.publish(notebook, site, edition=NO_SEARCH)
    foreign |= {"texts/c/text.txt": "edited", "texts/d/text.txt": "edited too"}
    for path in ("texts/c/text.txt", "texts/d/text.txt"):
        (site / path).write_text(foreign[path])
    project.remove(f"{notebook}/a")
    project.remove(f"{notebook}/d")

    second = project.publish(notebook, site, edition=NO_SEARCH)

    def paths(faults):
        return [fault.location.path for fault in faults]

    assert {path: (site / path).read_text() for path in foreign} == foreign
    assert paths(first.errors) == [str(site / "texts/b/text.txt")]
    assert paths(second.errors) == [str(site / f"texts/{name}/text.txt") for name in "bc"]
    assert paths(second.warnings) == [str(site / "texts/d/text.txt")]
    assert [path for path in files_in(site) if path.startswith("texts/a/")] == ["texts/a/mine.txt"]


def test_a_text_that_fails_is_named_and_stops_no_other(gve, notebook, stored, site):
    stored("form\x0cfeed", name="faulty")

    result = gve("publish", "--corpus", notebook, "-o", site, status=1)

    assert f"{notebook}/faulty: XML cannot hold the character U+000C" in result.stderr
    assert "Published 5 texts" in result.stderr
    assert "faulty" not in words(site, "index.html")


def test_a_link_in_the_way_is_not_followed(project, notebook, site, tmp_path):
    site.mkdir()
    (target := tmp_path / "thesis.txt").write_text("my thesis")
    (site / "charts.html").symlink_to(target)

    [error] = project.publish(notebook, site, edition=NO_SEARCH).errors

    assert "in the way" in error.problem
    assert (site / "charts.html").is_symlink()
    assert target.read_text() == "my thesis"


def test_another_site_in_the_folder_is_refused_before_anything_is_written(project, notebook, site):
    site.mkdir()
    (site / "index.html").write_text("<h1>Mine</h1>")

    with pytest.raises(ConflictError, match="in the way of the home page"):
        project.publish(notebook, site)

    assert [path.name for path in site.iterdir()] == ["index.html"]


def test_a_copied_site_is_still_its_own_and_a_lost_file_comes_back(project, notebook, site):
    project.publish(notebook, site, edition=NO_SEARCH)
    copy = shutil.copytree(site, site.with_name("copy"), copy_function=shutil.copyfile)
    (copy / "texts/a/chain.json").unlink()
    (copy / "charts.html").unlink()

    report = project.publish(notebook, copy, edition=NO_SEARCH)

    assert (report.written, report.errors) == (1, [])
    assert files_in(copy) == files_in(site)


KILLED = """
import os, signal, sys, pathlib, gve_graph

def replace(self, target, real=pathlib.Path.replace, done=[]):
    done.append(target)
    if len(done) == 13:
        os.kill(os.getpid(), signal.SIGKILL)
    return real(self, target)

pathlib.Path.replace = replace
gve_graph.connect().publish(sys.argv[1], sys.argv[2], jobs=1, edition={"search": False})
"""


def test_a_run_after_a_kill_does_the_rest_even_if_texts_changed(
    project, environment, notebook, site
):
    command = [sys.executable, "-c", KILLED, notebook, site]
    assert subprocess.run(command, env=os.environ | environment, check=False).returncode < 0
    assert (site / "texts/c/text.xml").exists()
    assert not (site / "texts/c/index.html").exists()
    project.apply(f"{notebook}/c", '"new"="newest"')

    report = project.publish(notebook, site, edition=NO_SEARCH)

    assert (report.written, report.unchanged, report.errors) == (3, 2, [])
    assert files_in(site) == as_if_new(project, notebook, site, edition=NO_SEARCH)


def test_processes_and_a_cluster_write_the_same_site(project, corpus, stored, site, tmp_path):
    from distributed import LocalCluster

    for name in "abc":
        stored("page", *(f"@0={n}" for n in range(1_100)), name=name)
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}

    with LocalCluster(n_workers=1, local_directory=tmp_path / "dask", **options) as cluster:
        project.publish(corpus, site, edition=NO_SEARCH, scheduler=cluster.scheduler_address)
        assert cluster.scheduler.n_tasks >= 3

    assert files_in(site) == as_if_new(project, corpus, site, edition=NO_SEARCH, jobs=2)


def test_no_editor_history_or_path_is_in_the_site(project, notebook, site, tmp_path):
    editor = project.acting("a-private-editor")
    editor.apply(f"{notebook}/a", '"new"="regrettable"')
    editor.undo(f"{notebook}/a")

    project.publish(notebook, site)

    everything = b"".join([*files_in(site).values(), (site / FILE_NAME).read_bytes()])
    for secret in ("a-private-editor", "regrettable", str(tmp_path)):
        assert secret.encode() not in everything


@pytest.mark.parametrize(
    ("edition", "kind", "problem", "hint"),
    [
        ('\n\ntitel = "x"', InputError, r"toml:3: an edition has no setting", "title"),
        ("title = 3", InputError, "title is not a text", 'title = "…"'),
        ("title = ", InputError, "not valid TOML", "title = "),
        ('base_url = "example.org"', InputError, "cannot be a base URL", "https://"),
        ('pages = ["none.md"]', InputError, "none.md", ""),
        ('works = ["notbook"]', NotFoundError, "has no work", "notebook"),
        ('stages = ["fair"]', NotFoundError, "has the stage", "gve versions"),
    ],
)
def test_a_faulty_edition_is_explained_and_writes_nothing(
    project, notebook, site, tmp_path, edition, kind, problem, hint
):
    (path := tmp_path / "edition.toml").write_text(edition)

    with pytest.raises(kind, match=problem) as raised:
        project.publish(notebook, site, edition=path)

    assert hint in raised.value.hint
    assert not site.exists()


def test_the_command_reads_the_edition_beside_it(gve, notebook, site, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "edition.toml").write_text('title = "Été"\nsearch = false', encoding="utf-8-sig")

    result = gve("publish", "--corpus", notebook, "--json")

    counts = {"written": 5, "unchanged": 0, "removed": 0}
    assert json.loads(result.stdout) == counts | {"errors": [], "warnings": []}
    assert words(site, "index.html", "//h1") == "Été"
    assert "no corpus" in gve("publish", "--corpus", f"{notebook}x", status=1).stderr
    assert "no site here" in gve("publish", "--preview", "-o", "none", status=1).stderr


def test_the_preview_serves_the_site_but_not_its_record(project, notebook, site):
    project.publish(notebook, site, edition=NO_SEARCH)
    command = [sys.executable, "-m", "gve_graph", "publish", "--preview", "--port", "0", "-o", site]

    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            address = re.search(r"http://127\.0\.0\.1:\d+", process.stdout.readline())[0]
            with httpx.Client(base_url=address, trust_env=False) as client:
                assert client.get("/").content == (site / "index.html").read_bytes()
                assert client.get(f"/{FILE_NAME}").status_code == 404
                assert client.get("/assets/").status_code == 404
        finally:
            process.terminate()


def test_a_job_on_the_server_ends_in_a_zip_of_the_site(
    project, server, token_for, settings, notebook, site
):
    edition = {"title": "Zipped", "introduction": "An *edition*."} | NO_SEARCH
    with server.client(token_for("reader")) as client:
        asked = {"corpus": notebook, "to": "site", "edition": edition}
        path = client.post("/api/v1/jobs", json=asked).headers["location"]
        for _ in range(2):
            job = until(lambda: (found := client.get(path).json())["state"] != "running" and found)
            archive = zipfile.ZipFile(io.BytesIO(client.get(f"{path}/download").content))
            assert (job["state"], job["done"], job["total"], job["errors"]) == ("done", 5, 5, [])
            unpacked = {name: archive.read(name) for name in archive.namelist()}
            assert unpacked == as_if_new(project, notebook, site, edition=edition)
            assert not (settings.home / "sites" / job["id"]).exists()
            project.apply(f"{notebook}/a", '@0+["so "')
            client.post(f"{path}/resume").raise_for_status()
        client.delete(path).raise_for_status()
        refused = client.post("/api/v1/jobs", json=asked | {"edition": {"stylesheet": "a.css"}})

    assert refused.status_code == 422
    assert "needs an edition.toml" in refused.json()["detail"]
