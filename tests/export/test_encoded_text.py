"""A document that has bytes of its own is written with exactly those."""

import codecs

import pytest

PLUGIN = """
from gve_graph.files.saving import EncodedText

def wide():
    def render(root, context):
        text = context.chain.text(context.preferred) + "\\r\\n"
        return EncodedText.of(text, b"\\xfe\\xff" + text.encode("utf-16-be"))
    return render
"""
EXPECTED = codecs.BOM_UTF16_BE + b"\0p\0\xe9\0n\0\r\0\n"


@pytest.fixture
def pipeline(tmp_path, monkeypatch):
    (tmp_path / "wide_plugin.py").write_text(PLUGIN)
    (metadata := tmp_path / "wide-1.dist-info").mkdir()
    (metadata / "METADATA").write_text("Name: wide\nVersion: 1\n")
    (metadata / "entry_points.txt").write_text("[gve_graph.renderers]\nwide = wide_plugin:wide\n")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    (tmp_path / "wide.toml").write_text('extension = "csv"\n[renderer]\nuse = "wide"\n')
    return tmp_path / "wide.toml"


def test_the_bytes_reach_standard_output_and_a_file(gve, stored, pipeline, tmp_path):
    snapshot = stored("pén")

    gve("export", snapshot, "--pipeline", pipeline, "-o", tmp_path / "out.csv")

    assert (tmp_path / "out.csv").read_bytes() == EXPECTED
    assert gve("export", snapshot, "--pipeline", pipeline).stdout_bytes == EXPECTED


def test_the_bytes_come_back_from_worker_processes(project, corpus, stored, pipeline, tmp_path):
    for name in "abc":  # Each is long enough for a task of its own.
        stored("pén", *["0:"] * 2_000, name=name)

    project.export_corpus(corpus, tmp_path / "out", pipeline=pipeline, jobs=2)

    assert [path.read_bytes() for path in (tmp_path / "out").glob("*.csv")] == [EXPECTED] * 3


def test_the_bytes_come_back_from_a_dask_cluster(project, corpus, stored, pipeline, tmp_path):
    from distributed import LocalCluster

    stored("pén")
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}

    with LocalCluster(n_workers=1, local_directory=tmp_path / "dask", **options) as cluster:
        address = cluster.scheduler_address
        project.export_corpus(corpus, tmp_path / "out", pipeline=pipeline, scheduler=address)

    assert (tmp_path / "out" / "s.csv").read_bytes() == EXPECTED
