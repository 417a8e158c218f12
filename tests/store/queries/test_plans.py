"""Reading a version is right whatever plan the database's statistics lead to."""

import re

import pytest

from gve_graph.store.private_server.paths import IS_NAMED_BY_YEAR
from gve_graph.store.statements import FOLDER
from tests.support import manual
from tests.support.servers import driver_for

# Here the planner may find the path before it knows `v`, and test the links only afterwards.
FRAGILE = """
MATCH (start)<-[:STARTS_AT]-(s:Snapshot {id: $id})-[:ENDS_AT]->(end)
MATCH (s)-[:HAS_VERSION]->(v:Version {tag: $tag})
MATCH path = shortestPath((start)-[:NEXT*]->(end))
WHERE all(link IN relationships(path) WHERE link.since <= v.layer < link.until)
RETURN path
"""
(DOCUMENTED,) = (b.text for b in manual.blocks("graph.md") if "shortestPath" in b.text)
EVERY = {path: path.read_text("utf-8") for path in FOLDER.rglob("*.cypher")}
STORED = {path.name: cypher for path, cypher in EVERY.items() if "NEXT*" in cypher}
PLANNED_ONCE = [cypher for cypher in EVERY.values() if "replan=skip" in cypher]


def planned(driver, cypher):
    operators = [driver.execute_query(f"EXPLAIN {cypher}").summary.plan]
    for operator in operators:
        operators.extend(operator.get("children", []))
    return operators


def scans(driver, cypher):
    return [each["args"] for each in planned(driver, cypher) if "Scan" in each["operatorType"]]


def searches_blindly(driver, cypher):
    """Whether the plan has a search along NEXT that does not test each link as it goes."""
    details = (operator["args"].get("Details", "") for operator in planned(driver, cypher))
    searches = [each for each in details if re.search(r":NEXT\*", each)]
    assert searches
    return not all(".since" in each for each in searches)


@pytest.mark.parametrize(("snapshots", "operations"), [(0, 0), (10, 800), (300, 4)])
def test_no_statement_depends_on_the_plan(spare, emptied, tmp_path, snapshots, operations):
    lines = [":base", "ab", ":operations", "2+]c", *["0: [*seen]"] * (operations - 1)]
    for number in range(max(snapshots, 1)):
        (tmp_path / f"s{number}.gve").write_text("\n".join(lines))
    emptied.load(tmp_path, corpus="c")
    if not snapshots:
        emptied.remove_corpus("c")

    with driver_for(spare) as driver:
        driver.execute_query("CALL db.clearQueryCaches()")
        statements = STORED | {"graph.md": DOCUMENTED}
        assert [name for name, one in statements.items() if searches_blindly(driver, one)] == []
        assert [scans(driver, cypher) for cypher in PLANNED_ONCE] == [[], []]
        if not snapshots:  # The plans of the empty database stay in use.
            assert driver.execute_query(DOCUMENTED, id="c/s0", tag="v1").records == []
            emptied.load(tmp_path, corpus="c")
        rows = driver.execute_query(DOCUMENTED, id="c/s0", tag="v1").records
        assert ["".join(row["pieces"]) for row in rows] == ["abc"]
        if snapshots == 10 and not IS_NAMED_BY_YEAR:
            assert searches_blindly(driver, FRAGILE)
