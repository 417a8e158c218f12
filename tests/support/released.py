"""A sample of everything that can be stored, and the answers that it must always give.

`python -m tests.support.released` records the current format under tests/releases. Do that once per
format: what is recorded stands for users' data, and is never written again.
"""

import base64
import io
import json
import os
import shutil
import zipfile
from datetime import UTC
from pathlib import Path

from neo4j.time import DateTime

from benchmarks.server import throwaway_server
from gve_graph import Project, Settings
from gve_graph.store.schema import MIGRATIONS
from gve_graph.store.statements import FOLDER
from tests.support import released_edition
from tests.support.helpers import EXAMPLES
from tests.support.released_edition import fields
from tests.support.servers import driver_for
from tests.support.serving import until

RELEASES = Path(__file__).parents[1] / "releases"

FILES = {
    "all.gve": """:title
All eight
:base
one two 😀 three four five
:operations
"one "- [hand=ink note^=brief]
"two"="2" ^2 @pair [hand=ink *version^=first] {"sources": [{"id": "ms", "type": "witness"}]}
"three"+["and " @pair {"diplomatics": {"g": "<g><line x2='5'/></g>"}}
"five"+]"." [flag *log=end]
"four ">["2"
"2">]"three"
"four"<>"five" [*version^=second]
(first:side) "three": [reason:=doubt !hand]
:dsc
Every kind of operation, and a branch.
""",
    "ids.json": """{"text": [{"id": 7, "data": "b"}, {"id": 3, "data": "a"}], "own": [1],
        "operations": [{"id": "x", "at": 3, "run": 1, "value": "e", "own": true}]}""",
    "rich.tagml": """[!ns p urn:example:p]
[poem|+A,A+B,+C :id=top n=1.5 ok=true l=[1,2] o={:id=o x='y'} note=[>a [b k=1>rich<b] one<]>\
[! kept !][l|A>[p:w|B to->top>The<p:w] [s|C>tide<l] [q|A>is<-q][pb|C] now [+q|A>\
<|[del|A>out<del]|[add|A>low<add]|><q]<s][?del|A> again<?del]<poem]""",
    "page.xml": """<TEI xmlns="http://www.tei-c.org/ns/1.0"><text><body><l n="1">a <subst
        hand="#pencil"><del>red</del><add place="above">blue</add></subst> pen<pb/></l></body>
        </text></TEI>""",
}


def build(project):
    """Stores the sample."""
    project = project.acting("editor")
    for name, text in FILES.items():
        project.upload(text.encode(), name, corpus="kinds")
    project.load(EXAMPLES / "arzdc.gve", corpus="fine", granularity="character")
    project.collate_texts("kinds/witnesses", [("A", "a b c d"), ("B", "a c b e")])
    listed = {"ranges": [{"name": "head", "reloff": 0, "len": 3}]}
    project.standoff.load("kinds/standoff", "Act one", json.dumps(listed))
    project.markup.add("kinds/all", "phrase", "three", version="v0", annotations={"n": 1})
    project.load(EXAMPLES / "pen.gve", corpus="kinds")
    project.apply("kinds/pen", '"nice"="fine"', '"fine"+]"r"')
    project.undo("kinds/pen")
    project.upload(b":base\nreplaced", corpus="kinds", name="pen", replace=True)
    project.revert("kinds/pen", 3)
    project.views.define("lines", {"includeLayers": ["A"]})
    job = project.jobs.start("fine", "text")
    until(lambda: project.jobs.info(job.id).state == "done")
    project.tokens.create("reader", "reader", ["kinds"])
    released_edition.build(project)


def answers(project, stored_format):
    """What is asked of that format's sample: named fields, so that a release may add others."""
    found = {
        "tokens": fields(project.tokens.list(), "name", "role", "corpora", "created"),
        "views": fields(project.views.list(), "name", "definition"),
        "search": [[hit["snapshot"], hit["version"]] for hit in project.search("three")],
        "hands": [row["hand"] for row in project.query("revisions-by-hand")],
        "extra": json.loads(project.export("kinds/ids", "json"))["own"],
        "tagml": project.export("kinds/rich", "tagml"),
    }
    for info in project.list():
        recipe = project.recipe(info.id)
        found[info.id] = {
            "recipe": fields([recipe], "title", "description", "base", "operations"),
            "log": fields(
                project.log(info.id), "revision", "author", "created", "action", "summary"
            ),
            "versions": [
                [
                    *fields([version], "tag", "parent", "stage"),
                    *fields([project.characters(info.id, version.tag)], "text", "ids"),
                    *fields([project.features(info.id, version.tag)], "global_features", "nodes"),
                    fields(
                        project.markup.list(info.id, version.tag),
                        *("number", "name", "layers", "ranges", "annotations"),
                    ),
                ]
                for version in project.versions(info.id)
            ],
        }
    if stored_format >= 2:
        found |= released_edition.answers(project)
    return json.loads(json.dumps(found))


def job_files(project):
    archives = (b"".join(project.jobs.archive(job.id)) for job in project.jobs.list())
    return [zipfile.ZipFile(io.BytesIO(archive)).namelist() for archive in archives]


def _encoded(value):
    if isinstance(value, DateTime):
        return {"datetime": value.iso_format()}
    return {"bytes": base64.b64encode(value).decode()} if isinstance(value, bytes) else value


def _decoded(value):
    if not isinstance(value, dict):
        return value
    if "bytes" in value:
        return base64.b64decode(value["bytes"])
    return DateTime.from_iso_format(value["datetime"]).replace(tzinfo=UTC)


def dump(driver):
    """Nodes as [labels, properties], and relationships as [type, properties, from, to]."""
    nodes = [node for (node,) in driver.execute_query("MATCH (n) RETURN n").records]
    places = {node.element_id: place for place, node in enumerate(nodes)}
    links = driver.execute_query("MATCH (a)-[r]->(b) RETURN r, elementId(a), elementId(b)").records

    def plain(element):
        return {key: _encoded(value) for key, value in sorted(element.items())}

    return {
        "nodes": [[":".join(sorted(node.labels)), plain(node)] for node in nodes],
        "relationships": [[r.type, plain(r), places[a], places[b]] for r, a, b in links],
    }


def undump(driver, graph):
    for statement in graph["schema"]:
        driver.execute_query(statement)
    elements = {}
    for labels in {labels for labels, _ in graph["nodes"]}:
        rows = [
            [place, {key: _decoded(value) for key, value in properties.items()}]
            for place, (own, properties) in enumerate(graph["nodes"])
            if own == labels
        ]
        create = f"UNWIND $rows AS row CREATE (n:{labels}) SET n = row[1]"
        made = driver.execute_query(f"{create} RETURN row[0], elementId(n)", rows=rows)
        elements.update(map(tuple, made.records))
    for kind in {link[0] for link in graph["relationships"]}:
        rows = [[p, elements[a], elements[b]] for k, p, a, b in graph["relationships"] if k == kind]
        driver.execute_query(
            "UNWIND $rows AS row MATCH (a) WHERE elementId(a) = row[1] "
            f"MATCH (b) WHERE elementId(b) = row[2] CREATE (a)-[r:{kind}]->(b) SET r = row[0]",
            rows=rows,
        )


def _write(path, value):
    """A line per item."""
    parts = (
        f'"{key}": [\n' + ",\n".join(json.dumps(item, ensure_ascii=False) for item in items) + "]"
        if isinstance(items, list)
        else f'"{key}": {json.dumps(items, ensure_ascii=False)}'
        for key, items in value.items()
    )
    path.write_text("{" + ",\n".join(parts) + "}\n", encoding="utf-8")


def record():
    stored_format = max(MIGRATIONS)
    folder = RELEASES / str(stored_format)
    folder.mkdir(parents=True)
    with throwaway_server() as variables, driver_for(variables) as driver:
        with Project(Settings.from_environment(os.environ | variables)) as project:
            build(project)
            project.backup(folder / "backup.zip")
            _write(folder / "answers.json", answers(project, stored_format))
            shutil.copytree(project.images.folder, folder / "images")
        schema = sorted((FOLDER / "schema").glob("*.cypher"), reverse=True)
        statements = [path.read_text("utf-8") for path in schema]
        _write(folder / "graph.json", {"schema": statements} | dump(driver))


if __name__ == "__main__":
    record()
