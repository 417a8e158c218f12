"""What a cluster or another runtime may do, brought about on a single server."""

import re
import sys
from dataclasses import replace
from urllib.parse import urlsplit

import neo4j
import psutil
import pytest

from gve_graph import LimitError, Project
from gve_graph.settings import Limits
from gve_graph.store.connection import Connection
from gve_graph.store.private_server.process import ServerProcess
from gve_graph.store.queries.workers import QueryWorkers, _Worker
from tests.support.relay import relay_to
from tests.support.serving import until

GREEDY = "UNWIND range(1, 100000) AS a UNWIND range(1, 100000) AS c RETURN size(collect(c))"
MARKED = '[a|+L who={name="x" of=[1, 2]} note=[>[i>n<i] [b>m<b]<]>one [b|+M>two<b|M] three<a|L]'


def test_nothing_stored_depends_on_the_order_of_unwound_rows(
    settings, corpus, tmp_path, monkeypatch
):
    (tmp_path / "a.gve").write_text(":base\na red pen\n:operations\n3x3=blue [x=1]\n1<>8\n7-")
    (tmp_path / "b.tagml").write_text(f"[t>{MARKED}<t]")
    (tmp_path / "c.tagml").write_text("[p>other [q>words<q] [r>here<r]<p]")

    def graph_after_edits(name):
        with Project(settings) as project:
            for snapshot in project.load(tmp_path, corpus=name).stored:
                project.apply(snapshot, "@2x2=new", "@6+]x [y=2]", "@1<>@4")
                project.markup.add(snapshot, "m", "@0x5", annotations={"k": [1, 2]})
                project.undo(snapshot)
            rows = project.query(
                "MATCH (:Corpus {id: $name})-[:HAS_SNAPSHOT]->()-[:!HAS_REVISION]->{1,4}(a) "
                "WITH DISTINCT a MATCH (a)-[r]->(b) RETURN a, type(r) AS type, r, b",
                {"name": name},
            )
        return sorted(
            repr([row["type"], *(sorted(i for i in row[k].items() if i[0] != "id") for k in "arb")])
            for row in rows
        )

    expected, run = graph_after_edits(corpus), neo4j.ManagedTransaction.run

    def backwards(transaction, query, *arguments):
        query = re.sub(r"(?m)^( *UNWIND) (.+) (AS \w+)$", r"\1 reverse(\2) \3", query)
        return run(transaction, query, *arguments)

    monkeypatch.setattr(neo4j.ManagedTransaction, "run", backwards)

    assert graph_after_edits(f"{corpus}-backwards") == expected


def test_a_query_is_ended_on_the_member_that_runs_it(settings):
    with relay_to(settings.uri) as first, relay_to(settings.uri) as second:
        one, other = (f"localhost:{urlsplit(relay.uri).port}" for relay in (first, second))
        connection = Connection(replace(settings, uri=f"neo4j://{one}"))
        connection.rows("read/ping")
        first.rename = one.encode(), other.encode()  # From now on, routing leads to the other.
        workers = QueryWorkers(connection, Limits(query_memory_mb=100))
        try:
            with pytest.raises(LimitError, match="more than 100 MB"):
                workers.run(GREEDY, {})
        finally:
            workers.close()
            connection.close()

    for words in (b"collect(c)", b"TERMINATE"):
        assert (words in first.sent, words in second.sent) == (False, True)


def test_a_worker_is_measured_and_ended_behind_a_launcher(settings, tmp_path, monkeypatch):
    """On Windows, the Python of a virtual environment starts the real one as its child."""
    launcher = tmp_path / "python"
    launcher.write_text(f'#!/bin/sh\n"{sys.executable}" "$@"\nexit\n')
    launcher.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(launcher))
    worker = _Worker()
    try:
        answer = worker.ask((settings, [], "RETURN 1 AS n", {}, Limits(), "label")).result()
        (child,) = psutil.Process(worker._process.pid).children()

        assert list(answer) == [{"n": 1}]
        assert worker.memory() == pytest.approx(child.memory_info().rss, rel=0.1)
    finally:
        worker.kill()
    until(lambda: not ServerProcess(child, 0).is_alive())
