"""The library's queries about markup, on a corpus small enough to work the answers out."""

import json
import secrets

import neo4j
import pytest

from gve_graph.store.queries.library import resolve

# Markup is numbered in document order: l 1, name 2, milestone 3, pb 4, l 5, hi 6.
POEM = """<text><l n="1">a <name type="bird"><subst hand="#ps"><del>gull</del><add>tern</add>\
</subst></name> <milestone unit="speech" spanTo="#end"/>cries<add hand="#ms"> out</add></l>
<pb n="2"/><l n="2"><del hand="#ms"><hi rend="bold">far</hi> </del>off<anchor xml:id="end"/> \
shore</l></text>"""
# l 1, seg 2, l 3, seg 4.
SWAP = """<text><l n="1">x <seg xml:id="a">one</seg></l><l>y <seg xml:id="b">two</seg></l>
<transpose><ptr target="#b"/><ptr target="#a"/></transpose></text>"""

ANSWERS = [
    ("overlapping-markup", {},
     [["poem", "l", 1, "milestone", 3, "cries out"], ["poem", "milestone", 3, "l", 5, "off"]]),
    ("overlapping-markup", {"version": "v0", "markup": "milestone"},
     [["poem", "l", 1, "milestone", 3, "cries"], ["poem", "milestone", 3, "l", 5, "far off"]]),
    ("overlapping-markup", {"markup": "name"}, []),
    ("revisions-in-markup", {"markup": "name"},
     [["poem", 2, "v2", "replace", "ps", True, "gull", "tern"]]),
    ("revisions-in-markup", {"markup": "hi"},
     [["poem", 6, "v4", "delete", "ms", False, "far ", None]]),
    ("revisions-in-markup", {"markup": "l"},
     [["poem", 1, "v2", "replace", "ps", True, "gull", "tern"],
      ["poem", 1, "v3", "add-after", "ms", True, None, " out"],
      ["poem", 5, "v4", "delete", "ms", True, "far ", None],
      ["swap", 1, "v1", "swap", None, False, None, None],
      ["swap", 3, "v1", "swap", None, False, None, None]]),
    ("revisions-in-markup", {"markup": "milestone", "hand": "ps"}, []),
    ("markup-with-annotation", {"name": "n", "value": "2"},
     [["poem", "pb", 4, "2", ""], ["poem", "l", 5, "2", "off shore"]]),
    ("markup-with-annotation", {"name": "n", "markup": "l", "version": "final"},
     [["poem", "l", 1, "1", "a tern cries out"], ["poem", "l", 5, "2", "off shore"],
      ["swap", "l", 1, "1", "x two"]]),
    ("markup-with-annotation", {"name": "rend"}, []),
    ("markup-with-annotation", {"name": "rend", "version": "v0"},
     [["poem", "hi", 6, "bold", "far"]]),
]  # fmt: skip


@pytest.fixture(scope="module")
def poems(project, tmp_path_factory):
    """The corpus, with a twin beside it that no answer may include."""
    name, folder = f"test-{secrets.token_hex(6)}", tmp_path_factory.mktemp("poems")
    (folder / "poem.xml").write_text(POEM)
    (folder / "swap.xml").write_text(SWAP)
    for corpus in (name, f"{name}-twin"):
        project.load(folder, corpus=corpus)
    yield name
    for corpus in (name, f"{name}-twin"):
        project.remove_corpus(corpus, forever=True)


def values(rows, corpus, *columns):
    """By default it leaves out the name of each hand that has none but its key."""

    def shown(row):
        return [c for c in row if not (c.endswith("_name") and row[c] == row.get(c[:-5], ...))]

    table = [[row.get(column) for column in columns or shown(row)] for row in rows]
    return json.loads(json.dumps(table).replace(f"{corpus}/", ""))


def assert_no_wide_scan(settings, name, parameters):
    cypher, filled = resolve(name, parameters)
    with neo4j.GraphDatabase.driver(
        settings.uri, auth=(settings.user, settings.password)
    ) as driver:
        plan = driver.execute_query(
            f"EXPLAIN {cypher}", filled, database_=settings.database
        ).summary.plan
    operators = [plan]
    for operator in operators:
        operators.extend(operator.get("children", []))
    scans = [o["args"]["Details"] for o in operators if "Scan" in o["operatorType"]]
    assert all("c:Corpus" in scan for scan in scans), scans


@pytest.mark.parametrize(("name", "parameters", "answer"), ANSWERS)
def test_markup_query(project, settings, poems, name, parameters, answer):
    parameters = parameters | {"corpus": poems}

    assert values(project.query(name, parameters), poems) == answer
    assert_no_wide_scan(settings, name, parameters)


@pytest.mark.parametrize(
    ("name", "value", "found"),
    [
        ("age", "7", [7]),
        ("age", "7.0", [7]),
        ("age", "8", []),
        ("tame", "false", [False]),
        ("calls", "mew", ["mew"]),
        ("calls", None, ["kee", "mew"]),
        ("bird", None, [None]),
    ],
)
def test_typed_nested_and_listed_annotations(project, corpus, stored, name, value, found):
    annotations = {"bird": {"age": 7, "tame": False}, "calls": ["kee", "mew"]}
    project.markup.add(stored("a gull"), "name", '"gull"', annotations=annotations)

    rows = project.query("markup-with-annotation", {"corpus": corpus, "name": name, "value": value})

    assert values(rows, corpus, "value", "text") == [[each, "gull"] for each in found]
