"""What the routes do for someone who may use them."""

import csv
import io
import zipfile
from urllib.parse import quote

import pytest
from lxml import etree

from gve_graph.files.saving import BinaryDocument
from tests.support.serving import served, until

PEN = b':title\nA pen\n:base\na red pen\n:operations\n"red "- [hand=ink *version^=draft]\n'


@pytest.fixture(scope="module")
def api(server, token_for):
    with server.client(token_for("admin")) as client:
        client.base_url = f"{server.url}/api/v1"
        yield client


@pytest.fixture
def pen(api, corpus):
    path = f"/snapshots/{corpus}/pen"
    assert api.put(path, content=PEN).status_code == 201
    return path


def at(revision):
    return {"If-Match": f'"{revision}"'}


def append(api, path, revision, *operations):
    return api.post(f"{path}/operations", json={"operations": operations}, headers=at(revision))


def problem(response, status):
    assert response.status_code == status, response.text
    assert response.headers["content-type"] == "application/problem+json"
    document = response.json()
    assert document["status"] == status
    assert {"type", "title", "detail"} <= document.keys()
    return document


def test_a_version_is_read_by_its_tag_or_its_stage(api, pen):
    assert api.get(f"{pen}/text").json() == {"tag": "v1", "text": "a pen"}
    assert api.get(f"{pen}/text?version=v0").json() == {"tag": "v0", "text": "a red pen"}
    assert api.get(f"{pen}/text?version=draft&ids=true").json()["ids"] == [1, 2, 7, 8, 9]
    assert "draft" in problem(api.get(f"{pen}/text?version=v9"), 404)["hint"]


def test_operations_come_as_lines_as_objects_and_as_plain_text(api, pen):
    made = append(api, pen, 1, '"pen"="hat"', {"type": 2, "at": 1, "value": "😀 "})
    plain = api.post(
        f"{pen}/operations",
        content='"hat"="cat"\r\n"cat"+]"s"\r\n',
        headers=at(2) | {"Content-Type": "text/plain"},
    )

    assert [made.json()["revision"], plain.json()["revision"]] == [2, 3]
    assert plain.headers["etag"] == '"3"'
    assert api.get(f"{pen}/text").json() == {"tag": "v5", "text": "😀 a cats"}


def test_a_parse_error_has_its_line_and_column_and_stores_nothing(api, pen):
    found = problem(append(api, pen, 1, '"pen"="hat"', "3x2?"), 422)

    assert (found["line"], found["column"], found["excerpt"]) == (2, 4, "3x2?")
    assert api.get(pen).json()["revision"] == 1


def test_a_body_of_the_wrong_shape_is_named_plainly(api, pen):
    wrong = api.post(f"{pen}/operations", json={"operation": ["3-"]}, headers=at(1))
    broken = api.post(
        f"{pen}/operations", content="{\n oh", headers=at(1) | {"Content-Type": "application/json"}
    )

    assert problem(wrong, 422)["detail"] == "body.operations: Field required"
    assert problem(broken, 400)["line"] == 2


def test_every_get_on_a_snapshot_has_its_revision_as_the_etag(api, server, pen):
    append(api, pen, 1, '"pen"="hat"')
    prefix = "/api/v1/snapshots/{corpus}/{name}"
    paths = api.get(f"{server.url}/openapi.json").json()["paths"]
    tails = [p.removeprefix(prefix) for p in paths if p.startswith(prefix) and "get" in paths[p]]
    tails = [tail for tail in tails if "/iiif" not in tail]  # An image has its own ETag.
    given = {"/diff": {"old": "v0", "new": "v2"}}

    tags = {tail: api.get(pen + tail, params=given.get(tail)).headers.get("etag") for tail in tails}

    assert len(tags) >= 10
    assert tags == dict.fromkeys(tails, '"2"')


@pytest.mark.parametrize(
    ("method", "tail", "body"),
    [
        ("POST", "/operations", {"json": {"operations": ["1-"]}}),
        ("POST", "/undo", {}),
        ("PUT", "/text", {"json": {"text": "other"}}),
        ("PUT", "/recipe", {"json": {"base": "other"}}),
        ("POST", "/revert", {"json": {"revision": 1}}),
        ("POST", "/markup", {"json": {"name": "m", "addresses": ["hat"]}}),
        ("POST", "/notes", {"json": {"address": "hat", "text": "n"}}),
        ("POST", "/collation", {"json": {"witnesses": [{"name": n, "text": n} for n in "ab"]}}),
        ("PUT", "", {"content": b":base\nother"}),
        ("DELETE", "", {}),
    ],
)
def test_a_write_needs_the_current_revision(api, pen, method, tail, body):
    append(api, pen, 1, '"pen"="hat"')

    problem(api.request(method, pen + tail, **body), 428)
    problem(api.request(method, pen + tail, headers=at(1), **body), 412)
    unchanged = api.get(f"{pen}/text")
    assert (unchanged.json()["text"], unchanged.headers["etag"]) == ("a hat", '"2"')
    assert api.request(method, pen + tail, headers=at(2), **body).is_success
    assert api.get(pen).headers.get("etag") == (None if method == "DELETE" else '"3"')


def test_a_preview_stores_nothing(api, pen):
    found = api.post(f"{pen}/operations/preview", json={"operations": ['"pen"="hat"']}).json()

    assert found["text"] == "a hat"
    assert [(c["kind"], c["text"]) for c in found["changes"][0]] == [
        ("same", "a "),
        ("removed", "pen"),
        ("added", "hat"),
    ]
    assert api.get(pen).json()["revision"] == 1


def test_the_log_names_the_token_and_a_revert_undoes_a_replacement(api, pen):
    api.put(pen, content=b":base\nother", headers=at(1))
    api.post(f"{pen}/revert", json={"revision": 1}, headers=at(2))

    log = api.get(f"{pen}/log").json()["items"]
    assert [entry["action"] for entry in log] == ["revert", "replace", "load"]
    assert {entry["author"] for entry in log} == {api.get("/about").json()["name"]}
    assert api.get(f"{pen}/text?version=draft").json()["text"] == "a pen"


def test_a_corrected_recipe_keeps_its_operations(api, pen):
    append(api, pen, 1, "7x3=hat")
    recipe = api.get(f"{pen}/recipe").json() | {"base": "one red pen"}

    assert api.post(f"{pen}/recipe/preview", json=recipe).json()["text"] == "one hat"
    assert api.put(f"{pen}/recipe", json=recipe, headers=at(2)).json()["text"] == "one hat"


def test_versions_features_differences_and_the_chain(api, pen):
    assert [v["tag"] for v in api.get(f"{pen}/versions").json()["items"]] == ["v0", "v1"]
    assert ["version", "draft"] in api.get(f"{pen}/features").json()["global"]
    changes = api.get(f"{pen}/diff?old=v0&new=draft").json()["changes"]
    assert [c["text"] for c in changes if c["kind"] == "removed"] == ["red "]
    chain = api.get(f"{pen}/chain").json()
    texts = {first: text for first, text, _ in chain["segments"]}
    for layer, expected in enumerate(["a red pen", "a pen"]):
        after = {a: b for a, b, since, until in chain["links"] if since <= layer < until}
        text, here = "", 0
        while (here := after[here]) != -1:
            text += texts[here]
        assert text == expected


def test_every_format_is_a_download_that_cannot_run(api, server, project, pen):
    for name in api.get("/about").json()["export_formats"]:
        response = api.get(f"{pen}/export", params={"to": name})

        address = {"base_url": server.url} if name == "iiif" else {}
        expected = project.export(pen.removeprefix("/snapshots/"), name, **address)
        if isinstance(expected, BinaryDocument):
            assert response.content == bytes(expected), name
        else:
            assert response.content.decode("utf-8-sig") == expected, name
        assert response.headers["content-disposition"].startswith('attachment; filename="pen.')
        assert "sandbox" in response.headers["content-security-policy"]


def test_a_name_stays_text_in_paths_and_headers(api, corpus):
    name = "Grüße ü;%22#?"
    path = f"/snapshots/{corpus}/{quote(name, safe='')}"
    assert api.put(path, content=PEN).json()["snapshots"][0]["id"] == f"{corpus}/{name}"

    disposition = api.get(f"{path}/export?to=text").headers["content-disposition"]

    assert disposition.isascii()
    assert disposition.count(";") == disposition.count('"') == 2


@pytest.mark.parametrize(
    ("filename", "content"),
    [
        ("a.gve", ":base\nGrüße".encode("utf-16")),
        ("a.TXT", "Grüße".encode()),
        ("a.json", '{"text": "Grüße", "operations": []}'.encode()),
        ("a.tagml", "[p>Grüße<p]".encode()),
        (
            "a.xml",
            '<TEI xmlns="http://www.tei-c.org/ns/1.0"><text><body><p>Grüße</p></body></text>'
            "</TEI>".encode(),
        ),
    ],
)
def test_every_input_format_uploads(api, corpus, filename, content):
    response = api.post(f"/snapshots/{corpus}", params={"filename": filename}, content=content)

    assert response.status_code == 201, response.text
    assert api.get(f"/snapshots/{corpus}/a/text").json()["text"] == "Grüße"


def test_an_upload_cannot_include_the_servers_files(api, corpus, tmp_path):
    (tmp_path / "own.txt").write_text("private words")
    document = (
        '<TEI xmlns="http://www.tei-c.org/ns/1.0" xmlns:xi="http://www.w3.org/2001/XInclude">'
        f'<text><body><p>a <xi:include parse="text" href="{tmp_path}/own.txt"/></p></body></text>'
        "</TEI>"
    )
    given = {"params": {"filename": f"{tmp_path}/a.xml"}, "content": document}

    answers = [api.post(f"/snapshots/{corpus}", **given), api.get(f"/snapshots/{corpus}/a/text")]

    assert "include" in answers[0].text.lower()
    assert not any("private words" in answer.text for answer in answers)


def test_one_faulty_snapshot_stops_an_upload_unless_it_keeps_going(api, corpus, shared):
    content = (shared / "cases" / "upstream-api" / "Presets.txt").read_bytes()
    path = f"/snapshots/{corpus}?filename=Presets.txt"

    assert "17" in problem(api.post(path, content=content), 422)["detail"]
    problem(api.get(f"/snapshots/{corpus}/48-H5"), 404)
    report = api.post(f"{path}&keep_going=true", content=content).json()
    assert (len(report["snapshots"]), len(report["errors"])) == (4, 1)


def test_lists_are_paged(api, server, corpus):
    for number in range(5):
        api.put(f"/snapshots/{corpus}/p{number}", content=PEN)
    pages, path = [], f"/api/v1/snapshots?corpus={corpus}&limit=2"
    while path:
        page = api.get(server.url + path).json()
        pages.append([item["id"][-2:] for item in page["items"]])
        path = page["next"]

    assert pages == [["p0", "p1"], ["p2", "p3"], ["p4"]]
    assert page["total"] == 5
    assert api.delete(f"/corpora/{corpus}").status_code == 204
    assert corpus not in api.get("/corpora?limit=10000").text


def test_search_and_the_library(api, corpus, pen):
    append(api, pen, 1, '"pen"="hat" [hand=pencil]')
    given, formula = {"parameters": {"corpus": corpus}}, {"query": "RETURN '=1+1' AS cell"}

    hits = api.get("/search", params={"text": "red", "corpus": corpus}).json()["items"]
    rows = api.post("/queries/revisions-by-hand", json=given).json()["rows"]
    sheet = api.post("/cypher?to=csv", json=formula).content.decode("utf-8-sig")

    assert {hit["found_in"] for hit in hits} == {"base", "removed"}
    assert sorted(row["hand"] for row in rows) == ["ink", "pencil"]
    assert not any(cell.startswith("=") for row in csv.reader(io.StringIO(sheet)) for cell in row)
    assert "1+1" in sheet
    problem(api.post("/queries/nothing", json={}), 404)


def test_witnesses_are_collated(api, corpus):
    witnesses = [{"name": "first", "text": "a b c"}, {"name": "second", "text": "a c b d"}]
    path = f"/snapshots/{corpus}/w"

    assert api.post(f"{path}/collation", json={"witnesses": witnesses}).status_code == 201
    for witness in witnesses:
        assert api.get(f"{path}/text?version={witness['name']}").json()["text"] == witness["text"]


def test_collatex_input_is_collated_and_a_witness_in_tei_is_added(api, corpus):
    witnesses = [{"id": "A", "content": "a grey pen"}, {"id": "B", "tokens": [{"t": "gray"}]}]
    added = {"witnesses": [{"name": "N", "text": "<p>a <add>grey </add>hat</p>", "from": "tei"}]}
    path = f"/snapshots/{corpus}/w"

    body = {"witnesses": witnesses, "algorithm": "dekker", "equivalents": [["grey", "gray"]]}
    assert api.post(f"{path}/collation", json=body).status_code == 201
    problem(api.post(f"{path}/collation", json=added | {"add": True}), 428)
    answer = api.post(f"{path}/collation", json=added | {"add": True}, headers=at(1))

    assert (answer.json()["revision"], answer.headers["etag"]) == (2, '"2"')
    texts = [api.get(f"{path}/text?version={n}").json()["text"] for n in ("B", "N a.c.", "N")]
    assert texts == ["gray", "a hat", "a grey hat"]


def test_a_note_is_added_listed_and_removed(api, pen):
    given = {"address": "red", "text": "Crayon", "type": "gloss", "version": "v0"}
    note = {"number": 1, "text": "Crayon", "type": "gloss", "author": None, "passage": "red"}

    assert api.post(f"{pen}/notes", json=given, headers=at(1)).json() == note
    listed = api.get(f"{pen}/notes")
    assert (listed.json()["items"], listed.headers["etag"]) == ([note], '"2"')
    problem(api.post(f"{pen}/notes", json=given | {"text": " "}, headers=at(2)), 422)
    problem(api.delete(f"{pen}/notes/1", headers=at(1)), 412)
    problem(api.delete(f"{pen}/notes/2", headers=at(2)), 404)
    assert api.delete(f"{pen}/notes/1", headers=at(2)).json() == note
    assert api.get(f"{pen}/notes").json()["items"] == []


def test_markup_is_added_listed_and_removed(api, pen):
    given = {"name": "thing", "addresses": ["pen"], "layers": ["a"], "annotations": {"n": 1}}
    number = api.post(f"{pen}/markup", json=given, headers=at(1)).json()["number"]

    (found,) = api.get(f"{pen}/markup?version=v0").json()["items"]
    assert (found["text"], found["ranges"], found["annotations"]) == ("pen", [[6, 9]], {"n": 1})
    assert api.delete(f"{pen}/markup/{number}", headers=at(2)).status_code == 200
    assert api.get(f"{pen}/markup").json()["items"] == []


def test_a_job_exports_a_corpus_as_a_zip_and_names_what_failed(api, corpus, pen):
    api.put(f"/snapshots/{corpus}/bell", content=b":base\nno XML holds \x07")
    started = api.post("/jobs", json={"corpus": corpus, "to": "tei"})
    path = f"/jobs/{started.json()['id']}"

    job = until(lambda: (found := api.get(path).json())["state"] != "running" and found)
    archive = zipfile.ZipFile(io.BytesIO(api.get(f"{path}/download").content))

    assert (started.status_code, started.headers["location"]) == (202, f"/api/v1{path}")
    assert (job["state"], job["done"], job["total"]) == ("done", 2, 2)
    assert [f"{corpus}/bell" in error for error in job["errors"]] == [True]
    assert archive.namelist() == ["pen.xml"]
    assert etree.fromstring(archive.read("pen.xml")).tag.endswith("TEI")
    assert api.delete(path).status_code == 204
    problem(api.get(path), 404)


def test_the_description_works_offline(api, server):
    page = api.get(f"{server.url}/docs")
    addresses = etree.HTML(page.text).xpath("//@src | //link/@href")

    assert addresses
    for address in addresses:
        assert address.startswith("data:") or api.get(f"{server.url}/{address}").is_success
    problem(api.get("/nothing"), 404)


def test_each_limit_refuses(environment, token_for, corpus):
    limits = {"BODY_BYTES": "5000", "OPERATIONS": "3", "TEXT_LENGTH": "100", "LINKS": "12"}
    variables = environment | {f"GVE_MAX_{name}": value for name, value in limits.items()}
    path, token = f"/api/v1/snapshots/{corpus}/pen", token_for("admin")
    with served(variables) as server, server.client(token) as client:
        client.put(path, content=PEN)
        answers = {
            "BODY_BYTES": client.put(f"{path}2", content=b"x" * 5001),
            "BODY_BYTES in pieces": client.put(f"{path}2", content=iter([b"x" * 3000] * 2)),
            "OPERATIONS": append(client, path, 1, *["@0-"] * 4),
            "TEXT_LENGTH": client.put(f"{path}2", content=b":base\n" + b"x" * 101),
            "TEXT_LENGTH by additions": append(client, path, 1, f'1+["{"x" * 100}"'),
            "LINKS": append(client, path, 1, "1=x", "8=y", "9=z"),
        }
        assert client.get(path).json()["revision"] == 1

    for name, answer in answers.items():
        hint = problem(answer, 413 if "BODY" in name else 422)["hint"]
        assert f"GVE_MAX_{name.split()[0]}" in hint


def test_a_mistyped_parameter_is_refused(api, pen):
    found = problem(api.get(f"{pen}/text?tag=v0"), 422)

    assert (found["detail"], found["hint"]) == (
        'this route has no parameter "tag"',
        "one of version, ids",
    )


def test_a_form_is_not_stored_as_text(api, corpus):
    sent = api.post(f"/snapshots/{corpus}?filename=a.txt", files={"file": b"a red pen"})

    assert "--data-binary" in problem(sent, 415)["hint"]
    problem(api.get(f"/snapshots/{corpus}/a"), 404)
