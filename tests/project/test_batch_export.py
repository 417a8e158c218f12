import os
import subprocess
import sys

import pytest

from gve_graph import ConflictError, NotFoundError, Progress
from gve_graph.project.batch.manifest import FILE_NAME, open_manifest


@pytest.fixture
def pages(project, corpus, tmp_path):
    """Enough for several reads from the graph."""
    (folder := tmp_path / "pages").mkdir()
    for number in range(60):
        operations = "\n".join(f"@0={n}" for n in range(100))
        (folder / f"p{number}.gve").write_text(f":base\npage {number}\n:operations\n{operations}")
    project.load(folder, corpus=corpus)
    return corpus


def files_in(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.name != FILE_NAME}


def expected(project, corpus):
    ids = [info.id for info in project.list(corpus)]
    return {f"{name.partition('/')[2]}.xml": project.export(name).encode() for name in ids}


def test_a_batch_in_processes_equals_single_exports(project, pages, tmp_path):
    report = project.export_corpus(pages, tmp_path / "out", "tei", jobs=2)

    assert (report.written, report.unchanged, report.errors) == (60, 0, [])
    assert files_in(tmp_path / "out") == expected(project, pages)


def test_a_second_run_does_only_what_is_missing_or_changed(project, corpus, stored, tmp_path):
    def run(**options):
        report = project.export_corpus(corpus, out, **options)
        return report.written, report.unchanged

    out = tmp_path / "out"
    for name in "abcde":
        stored("text", name=name)
    assert [run(), run()] == [(5, 0), (0, 5)]

    project.apply(f"{corpus}/a", "1-")
    (out / "b.xml").unlink()
    (out / "c.xml").write_text("spoilt")
    project.remove(f"{corpus}/d")
    stored("other text under the same name", name="d")

    assert run() == (4, 1)
    assert files_in(out) == expected(project, corpus) | {"c.xml.1.bak": b"spoilt"}
    assert [run(versions="v0"), run(to="tei-evt", versions="v0")] == [(5, 0), (5, 0)]


def test_one_failure_does_not_stop_the_others(gve, corpus, stored, tmp_path):
    for name, base in (("a", "fine"), ("b", "form\x0cfeed"), ("c", "fine")):
        stored(base, name=name)

    result = gve("export", "--corpus", corpus, "-o", tmp_path / "out", status=1)

    assert f"Error: {corpus}/b: XML cannot hold the character U+000C" in result.stderr
    assert sorted(files_in(tmp_path / "out")) == ["a.xml", "c.xml"]


def test_no_name_leaves_the_folder_or_takes_anothers_file(project, corpus, tmp_path):
    titles = ["..", "..\\..\\up", "../up", "C:x", "CON", "page", "Page", "<a>", "é" * 200]
    (tmp_path / "all.gve").write_text(
        "".join(f":title\n{t}\n:base\n{t}\n" for t in titles), "utf-8"
    )
    project.load(tmp_path / "all.gve", corpus=corpus)
    (out := tmp_path / "deep" / "out").mkdir(parents=True)
    (out / "%43ON.txt").symlink_to(tmp_path / "all.gve")

    assert project.export_corpus(corpus, out, "text").written == len(titles)

    written = files_in(out)
    assert sorted(text.decode() for text in written.values()) == sorted(titles)
    assert len({name.casefold() for name in written}) == len(titles)
    assert {"%2E%2E.txt", "%2E.%5C..%5Cup.txt", "C%3Ax.txt", "%3Ca%3E.txt"} < set(written)
    assert (tmp_path / "all.gve").read_text("utf-8").startswith(":title")
    assert list((tmp_path / "deep").iterdir()) == [out]
    assert project.export_corpus(corpus, out, "text").unchanged == len(titles)


KILLED_EXPORT = """
import os, signal, sys, gve_graph

class Killer(gve_graph.Progress):
    def count(self, doing, done, total):
        if done == 45:
            os.kill(os.getpid(), signal.SIGKILL)

gve_graph.connect(progress=Killer()).export_corpus(sys.argv[1], sys.argv[2], jobs=1)
"""


def test_a_run_after_a_kill_does_the_rest(project, environment, pages, tmp_path):
    out = tmp_path / "out"
    command = [sys.executable, "-c", KILLED_EXPORT, pages, out]
    assert subprocess.run(command, env=os.environ | environment, check=False).returncode < 0
    (out / ".gve-partial-1").write_text("<half")

    report = project.export_corpus(pages, out)

    assert 0 < report.unchanged <= 45
    assert report.written + report.unchanged == 60
    assert files_in(out) == expected(project, pages)


def test_a_snapshot_removed_during_the_job_is_reported(settings, project, pages, tmp_path):
    class Remover(Progress):
        def count(self, doing, done, total):
            if done == 1:
                project.remove(f"{pages}/p9")

    with type(project)(settings, progress=Remover()) as exporter:
        report = exporter.export_corpus(pages, tmp_path / "out", jobs=1)

    assert report.written == 59
    assert [error.problem for error in report.errors] == [f"there is no snapshot {pages}/p9"]


def test_two_jobs_do_not_share_a_folder(project, corpus, stored, tmp_path):
    stored("text")

    with open_manifest(tmp_path / "out", ""), pytest.raises(ConflictError, match="another export"):
        project.export_corpus(corpus, tmp_path / "out")


def test_an_unknown_corpus_makes_no_folder(project, corpus, tmp_path):
    with pytest.raises(NotFoundError):
        project.export_corpus(corpus, tmp_path / "out")

    assert not (tmp_path / "out").exists()


def test_a_batch_on_a_dask_cluster(gve, project, pages, tmp_path):
    from distributed import LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=2, local_directory=tmp_path / "dask", **options) as cluster:
        gve(
            "export",
            "--corpus",
            pages,
            "-o",
            tmp_path / "out",
            "--scheduler",
            cluster.scheduler_address,
        )
        assert cluster.scheduler.n_tasks >= 3

    assert files_in(tmp_path / "out") == expected(project, pages)
