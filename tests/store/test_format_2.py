"""The migration to format 2.

releases/1/words.json has recipes, the graph that the first release made of them, and the hits
that its searches gave.
"""

import os
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from gve_graph import DatabaseError, Project, Settings
from gve_graph.store import format_2
from gve_graph.store.connection import Connection
from gve_graph.store.schema import Schema
from tests.store.test_releases import recorded
from tests.support import released
from tests.support.servers import driver_for, empty

SAMPLE = recorded(released.RELEASES / "1", "words")
MARKER = "MATCH (f:GveFormat) RETURN f.version, f.migrating"
WORDS = """
MATCH (s:Snapshot)-[:HAS_VOCABULARY]->(base), (s)-[:HAS_VERSION]->(v)<-[:PRODUCES]-(o)
WHERE s.id STARTS WITH $corpus
RETURN split(s.id, '/')[1] AS name, v.tag AS tag, base.terms AS base,
       o.words_before AS before, o.words_after AS after, o.terms AS terms
ORDER BY name, tag
"""


@pytest.fixture
def driver(spare):
    """A driver for the spare server, which holds the sample in format 1."""
    empty(spare)
    with driver_for(spare) as driver:
        released.undump(driver, SAMPLE)
        yield driver
    empty(spare)


@pytest.fixture
def old(spare, driver):
    """The settings that lead to the sample."""
    return Settings.from_environment(os.environ | spare)


def rows(driver, query):
    return [list(record) for record in driver.execute_query(query).records]


def make_long(driver):
    """Each snapshot then counts as so much work that it has a batch to itself."""
    driver.execute_query("MATCH (s:Snapshot) SET s.operations = s.operations + 10000")


def test_migrated_words_are_those_of_a_new_load(old):
    with Project(old) as project:
        for name, base, *operations in SAMPLE["recipes"]:
            recipe = "\n".join([":base", base, ":operations", *operations])
            project.upload(recipe.encode(), corpus="new", name=name)

        migrated = project.query(WORDS, {"corpus": "words/"})

        assert migrated == project.query(WORDS, {"corpus": "new/"})
        assert [[row["before"], row["after"]] for row in migrated if row["tag"] == "v1"] == [
            ["don’t", "won’t"],
            ["玄", "青"],
            ["हिन्दी", "हिन्धी"],
            ["3.14", "3.15"],
        ]
        assert {info.revision for info in project.list()} == {1}


def test_a_search_finds_all_that_it_found_in_format_1(old):
    with Project(old) as project:
        for text, hits in SAMPLE["searches"]:
            found = [[h["snapshot"], h["found_in"], h["version"]] for h in project.search(text)]

            assert hits
            assert [hit for hit in hits if hit not in found] == [], text


def test_a_migrated_word_has_its_history(old):
    with Project(old) as project:
        for word in ("don’t", "玄", "हिन्दी", "3.14"):
            found = project.query("word-history", {"word": word})

            assert [[row["version"], row["event"]] for row in found] == [["v1", "removed"]]


def test_an_interrupted_migration_goes_on_where_it_stopped(old, driver):
    make_long(driver)

    def interrupt(transaction, ids):
        if ids == ["words/hindi"]:
            raise KeyboardInterrupt

    with closing(Connection(old)) as connection:
        with pytest.raises(KeyboardInterrupt):
            Schema(connection, {2: [*format_2.STEPS, interrupt]})
        assert rows(driver, MARKER) == [[2, "words/han"]]
        with pytest.raises(DatabaseError, match="reads up to format 1"):
            Schema(connection, {})

        done = []
        for _ in range(2):
            Schema(connection, {2: [*format_2.STEPS, lambda _, ids: done.extend(ids)]})

    assert done == ["words/hindi", "words/signs"]
    assert rows(driver, MARKER) == [[2, None]]
    assert rows(driver, "MATCH (o {removed: '14'}) RETURN o.words_before") == [["3.14"]]


def test_clients_that_migrate_at_once_take_turns(old, driver):
    make_long(driver)
    driver.execute_query("MATCH (s:Snapshot) SET s.marks = 0")
    together = threading.Barrier(3)

    def mark(transaction, ids):
        count = "MATCH (s:Snapshot) WHERE s.id IN $ids SET s.marks = s.marks + 1"
        transaction.run(count, ids=ids).consume()

    def migrate(_):
        with closing(Connection(old)) as connection:
            together.wait()
            Schema(connection, {2: [*format_2.STEPS, mark]})
        return rows(driver, "MATCH (s:Snapshot) RETURN s.marks")

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(migrate, range(3))) == [[[1]] * 4] * 3


def test_a_letter_that_is_changed_after_the_migration_is_repaired(old, driver):
    with Project(old) as project:
        texts = [project.text(info.id, "v0") for info in project.list()]
        driver.execute_query("MATCH (g:Segment {first: 1}) SET g.text = '?' + substring(g.text, 1)")

        assert [damage.left for damage in project.verify(repair=True).damaged] == [[]] * 4
        assert [project.text(info.id, "v0") for info in project.list()] == texts


def test_a_damaged_snapshot_does_not_stop_the_migration(old, driver):
    driver.execute_query("MATCH (o:Operation {removed: 'do'}) SET o.line = '999-'")
    driver.execute_query("MATCH (s:Snapshot {id: 'words/han'})-[r:STARTS_AT]->() DELETE r")

    with Project(old) as project:
        assert len(project.query("word-history", {"word": "3.14"})) == 1
        assert [found.snapshot for found in project.verify().damaged] == [
            "words/apostrophe",
            "words/han",
        ]
        project.remove("words/apostrophe")
        project.remove("words/han")
        with pytest.raises(DatabaseError, match="is damaged, so it stays in the trash"):
            project.trash.restore("words/han")


def test_markup_that_had_the_shape_of_a_note_becomes_one(old, driver):
    with Project(old) as project:
        project.upload(
            b"[p>[note content=[>Crayon<]>a<note] [note>b<note]<p]", filename="n.tagml", corpus="n"
        )
    driver.execute_query("MATCH (n:Note) REMOVE n:Note, n.text, n.terms")
    driver.execute_query("MATCH (f:GveFormat) SET f.version = 1")

    with Project(old) as project:
        assert [hit["found_in"] for hit in project.search("crayon")] == ["note"]
        assert [row["passage"] for row in project.query("notes")] == ["a"]
