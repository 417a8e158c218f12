"""Researchers' own Cypher: it reads, and does nothing else."""

import threading
from concurrent.futures import ThreadPoolExecutor
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from tests.support.serving import served, until

LIMITS = {"ROWS": "50", "MEMORY_MB": "100"}
ENDLESS = "UNWIND range(1, 100000) AS a UNWIND range(1, 100000) AS b RETURN sum(a % b)"


@pytest.fixture(scope="module")
def client(environment, token_for):
    variables = environment | {f"GVE_QUERY_{name}": value for name, value in LIMITS.items()}
    token = token_for("admin")
    with served(variables) as server, server.client(token) as client:
        yield client


def ask(client, query, **parameters):
    return client.post("/api/v1/cypher", json={"query": query, "parameters": parameters})


def test_it_reads_the_graph_with_parameters(client, stored):
    snapshot = stored("a red pen", '"pen"="hat"')
    query = """MATCH (:Snapshot {id: $id})-[:HAS_VERSION]->()<-[:PRODUCES]-(o)
        RETURN o.removed AS removed, 'LOAD CSV; CALL dbms.x()' AS words, date('1816-06-16') AS d"""

    assert ask(client, query, id=snapshot).json() == {
        "columns": ["removed", "words", "d"],
        "rows": [{"removed": "pen", "words": "LOAD CSV; CALL dbms.x()", "d": "1816-06-16"}],
        "truncated": False,
    }


@pytest.mark.parametrize(
    "query",
    [
        "CALL db.labels()",
        "CALL () { MATCH (s:Snapshot) RETURN count(s) AS n } RETURN n",
        "RETURN COUNT { MATCH (s:Snapshot) RETURN s } AS n",
    ],
)
def test_listed_procedures_and_subqueries_run(client, query):
    assert ask(client, query).status_code == 200


@pytest.mark.parametrize(
    ("query", "reason"),
    [
        ("CREATE (:Scribble)", "write"),
        ("MATCH (n:Scribble) DETACH DELETE n", "write"),
        ("CREATE INDEX scribble FOR (n:Scribble) ON (n.a)", "write"),
        ("SHOW USERS", "administrative"),
        ("SHOW SETTINGS", "administrative"),
        ("SHOW TRANSACTIONS", "administrative"),
        ("TERMINATE TRANSACTIONS 'neo4j-transaction-0'", "administrative"),
        ("CALL dbms.listConfig()", "cannot call"),
        ("CALL `dbms` . /* */ `listConfig`() YIELD name RETURN name", "cannot call"),
        ("CALL db.clearQueryCaches()", "cannot call"),
        ("RETURN COLLECT { CALL dbms.listConfig() YIELD name RETURN name }", "cannot call"),
        (
            "RETURN [n IN [1] | COLLECT { CALL dbms.listConfig() YIELD name RETURN name }]",
            "cannot call",
        ),
        (
            "RETURN CASE WHEN rand() < 2 THEN COUNT { CALL dbms.listConfig() YIELD name "
            "RETURN name } END",
            "cannot call",
        ),
    ],
)
def test_writing_and_administering_are_refused(client, query, reason):
    answer = ask(client, query)

    assert answer.status_code == 422
    assert reason in answer.json()["detail"]


@pytest.mark.parametrize(
    "query",
    [
        "LOAD CSV FROM $url AS row RETURN row",
        "load/**/csv FROM $url AS row RETURN row",
        "RETURN 1 AS row UNION CALL () { LOAD CSV FROM $url AS row RETURN row } RETURN row",
        "RETURN [n IN [1] | COLLECT { LOAD CSV FROM $url AS row RETURN row }]",
    ],
)
def test_no_file_or_address_is_read(client, tmp_path, query):
    asked = []

    class Listener(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

    (tmp_path / "own.csv").write_text("a,b")
    with HTTPServer(("127.0.0.1", 0), Listener) as own:
        threading.Thread(target=own.serve_forever, args=(0.01,)).start()
        urls = f"http://127.0.0.1:{own.server_port}/", (tmp_path / "own.csv").as_uri()
        answers = [ask(client, query, url=url) for url in urls]
        own.shutdown()

    assert {a.json()["detail"] for a in answers} == {"queries cannot read files or addresses"}
    assert asked == []


def test_what_it_reads_about_tokens_lets_nobody_in(client):
    rows = ask(client, "MATCH (t:Token) RETURN t LIMIT 5").json()["rows"]
    values = [value for row in rows for value in row["t"].values() if isinstance(value, str)]

    assert values
    for value in values:
        answer = client.get("/api/v1/about", headers={"Authorization": f"Bearer {value}".encode()})
        assert answer.status_code == 401


def test_a_syntax_error_has_its_place(client):
    found = ask(client, "MATCH (s)\nRETRUN s").json()

    assert (found["status"], found["line"], found["column"]) == (422, 2, 1)
    assert ask(client, "substitutions").status_code == 422


def test_rows_past_the_limit_are_cut_off_and_that_is_said(client):
    found = ask(client, "UNWIND range(1, 1000000000) AS n RETURN n").json()

    assert (len(found["rows"]), found["truncated"]) == (50, True)


def test_a_large_result_is_refused(client):
    query = "UNWIND range(1, 40) AS n RETURN [m IN range(1, 100000) | m] AS many"

    assert "100 MB" in ask(client, query).json()["detail"]


def test_an_endless_query_is_stopped_while_others_are_answered(environment, token_for, stored):
    """Only this server has a short time limit, since a busy machine could reach it anywhere."""
    path, token = f"/api/v1/snapshots/{stored('a pen')}/text", token_for("admin")
    with served(environment | {"GVE_QUERY_SECONDS": "2"}) as server, server.client(token) as client:
        until(lambda: client.get(path).is_success and ask(client, "RETURN 0").is_success)
        with ThreadPoolExecutor(1) as pool:
            running, texts = pool.submit(ask, client, ENDLESS), []
            until(lambda: texts.append(client.get(path).json()["text"]) or running.done())

        assert running.result().json()["detail"] == "the query was stopped after 2 seconds"
        assert len(texts) > 2
        assert set(texts) == {"a pen"}
        assert ask(client, "RETURN 1 AS n").json()["rows"] == [{"n": 1}]
