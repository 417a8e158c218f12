"""The stored format's version. This changes a whole database, so it uses the spare server."""

import os
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from gve_graph import DatabaseError, Project
from gve_graph.settings import Settings
from gve_graph.store.connection import Connection
from gve_graph.store.schema import Schema
from tests.support.servers import driver_for, empty

DUMP = "MATCH (n) RETURN properties(n), COUNT { (n)--() } ORDER BY elementId(n)"


def test_a_database_is_set_up_migrated_and_then_refused_by_the_older_format(spare, tmp_path):
    empty(spare, schema=True)
    (tmp_path / "s.txt").write_text("text")
    with driver_for(spare) as driver:
        settings = Settings.from_environment(os.environ | spare)
        with Project(settings) as project:
            assert project.list() == []
            assert project.search("text") == []
            assert project.query(DUMP) == [], "reading sets nothing up"
            project.load(tmp_path / "s.txt")
            assert project.query("MATCH (f:GveFormat) RETURN f.version AS v") == [{"v": 2}]
            constraints = project.query("SHOW CONSTRAINTS YIELD labelsOrTypes AS labels")
            assert {row["labels"][0] for row in constraints} >= {"Corpus", "Snapshot"}

        def mark(transaction, ids):
            count = "MATCH (s:Snapshot) WHERE s.id IN $ids SET s.marks = coalesce(s.marks, 0) + 1"
            transaction.run(count, ids=ids).consume()

        def fail(transaction, ids):
            mark(transaction, ids)
            raise RuntimeError("cut off")

        connection = Connection(settings)
        with pytest.raises(RuntimeError):
            Schema(connection, {3: [mark], 4: [fail]})
        Schema(connection, {3: [mark], 4: [mark]})
        Schema(connection, {3: [mark], 4: [mark]})
        connection.close()

        assert driver.execute_query("MATCH (s:Snapshot) RETURN s.marks").records[0][0] == 2
        before = driver.execute_query(DUMP).records
        with pytest.raises(DatabaseError, match=r"in format 4, .* reads up to format 2"):
            Project(settings).load(tmp_path / "s.txt", replace=True)
        assert driver.execute_query(DUMP).records == before


def test_several_first_writers_set_one_database_up(spare):
    empty(spare, schema=True)
    together = threading.Barrier(4)

    def write(number):
        with Project(Settings.from_environment(os.environ | spare)) as project:
            project.list()
            together.wait()
            return project.upload(b":base\ntext", name=f"s{number}").stored

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(write, range(4))) == [[f"default/s{n}"] for n in range(4)]
