"""A reader that meets a removal gets the snapshot whole, or hears that there is none."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import astuple, replace

import neo4j
import pytest

from gve_graph import NotFoundError, Project
from tests.support.relay import relay_to


@pytest.fixture
def cypher(settings):
    with neo4j.GraphDatabase.driver(settings.uri, auth=(settings.user, settings.password)) as bare:
        yield lambda text, **values: bare.execute_query(text, values, database_=settings.database)


@pytest.fixture
def noted(project, stored):
    def store(name):
        snapshot = stored("a red pen", '"red"="blue" [*version^=A]', '"a "-', name=name)
        project.notes.add(snapshot, "pen", "a red blot")
        return snapshot

    return store


def found_in(project, corpus):
    return {hit["snapshot"] for hit in project.search("red", corpus=corpus)}


def test_a_removal_that_is_half_applied_is_taken_for_done(settings, project, corpus, noted, cypher):
    """Neo4j shows a reader the nodes of a committing removal without their properties."""
    going, staying = noted("going"), noted("staying")
    owned = "MATCH (s:Snapshot {id: $id})-[:HAS_VERSION]->(v) "
    strip = owned + "OPTIONAL MATCH (v)<-[:PRODUCES]-(o) REMOVE v.length, o.added, s.length"
    ((length,),) = cypher("MATCH (s:Snapshot {id: $id}) RETURN s.length", id=going).records
    cypher(strip, id=going)

    with pytest.raises(NotFoundError):
        project.info(going)
    assert [info.id for info in project.page([corpus])[0]] == [staying]

    cypher("MATCH (s:Snapshot {id: $id}) SET s.length = $length", id=going, length=length)
    with relay_to(settings.uri) as relay, Project(replace(settings, uri=relay.uri)) as paused:
        # The search finds the text torn, and the snapshot is gone when it looks again.
        relay.before("$name", lambda: project.remove(going))
        assert found_in(paused, corpus) == {staying}
    assert [info.id for info in project.list(corpus)] == [staying]


def test_readers_meet_removals_again_and_again(project, corpus, noted):
    staying, going = noted("staying"), f"{corpus}/going"

    def churn():
        for _ in range(25):
            project.remove(noted("going"))

    def read(reading):
        while not churning.done():
            with suppress(NotFoundError):
                assert None not in astuple(project.info(going))
            assert reading()

    readings = (
        lambda: staying in found_in(project, corpus),
        lambda: None not in [v for info in project.page([corpus])[0] for v in astuple(info)],
    )
    with ThreadPoolExecutor(3) as pool:
        churning = pool.submit(churn)
        list(pool.map(read, readings))
    churning.result()
