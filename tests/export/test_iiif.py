"""Manifests, as iiif-prezi3 reads them."""

import json

import gve_graph.examples
import pytest
from iiif_prezi3 import Manifest

from gve_graph import InputError
from tests.support.pictures import manifest, seen

BASE = "https://edition.example.org/gve"


@pytest.fixture
def leaf(project, corpus):
    return project.load(f"{gve_graph.examples.__path__[0]}/leaf.gve", corpus=corpus).stored[0]


def valid(document):
    found = json.loads(document)
    assert len(Manifest(**found).items) == len(found["items"])
    return found


def said(canvas, page):
    items = canvas["annotations"][page]["items"]
    return [(each["body"]["value"], each["target"].partition("#xywh=")[2]) for each in items]


def test_a_versions_text_and_the_revisions_lie_on_their_zones(gve, leaf):
    result = gve("export", leaf, "--to", "iiif", "--base-url", f"{BASE}/", "--versions", "v0")
    (canvas,) = valid(result.stdout)["items"]

    assert (canvas["id"], canvas["width"]) == (f"{BASE}/api/v1/snapshots/{leaf}/canvas/1", 1200)
    assert said(canvas, 0)[0] == ("A small moth circles the lamp", "144,148,772,122")
    assert [text for text, _ in said(canvas, 1)] == [
        *["v1: replaces “small” with “grey” (hand: ink)"] * 2,
        "v2: deletes “cold ” (hand: ink)",
        *["v3: replaces “waits” with “listens” (hand: pencil)"] * 2,
    ]
    assert result.stderr == ""


def test_a_polygon_on_a_remote_service_and_text_without_a_zone(project, stored):
    page = stored("a red pen")
    project.images.add(page, "https://example.org/iiif/p", size=(200, 100))
    project.images.add_zone(page, "red", points=[(0, 0), (1, 0), (0, 0.5)], frame=(0, 0, 1, 1))
    project.set_metadata(page, {"licence": "https://creativecommons.org/licenses/by/4.0/"})
    (canvas,) = valid(project.export(page, "iiif", base_url=BASE))["items"]
    whole, word = canvas["annotations"][0]["items"]

    assert (whole["body"]["value"], whole["target"]) == ("a red pen", canvas["id"])
    assert word["target"]["selector"][0]["value"] == "xywh=0,0,200,50"
    assert 'd="M0,0 L200,0 L0,50 Z"' in word["target"]["selector"][1]["value"]


def test_a_work_is_one_manifest_that_loads_again(project, corpus, stored):
    project.upload(json.dumps(manifest("1r", "1v")).encode(), filename="b.json", corpus=corpus)
    work = project.works.set(f"{corpus}/b", ["b-1", "b-2", stored("no image")]).id
    document = project.export_work(work, "iiif", base_url=BASE)
    again = project.upload(document.encode(), filename="c.json", corpus=corpus)

    assert [c["label"]["none"] for c in valid(document)["items"]][:2] == [["1r"], ["1v"]]
    assert project.images.list(again.stored[1]) == project.images.list(f"{corpus}/b-2")
    with pytest.raises(InputError, match="cannot be a base URL"):
        project.export_work(work, "iiif", base_url="edition.example.org")


def test_the_servers_manifest_leads_to_its_own_images(server, token_for, leaf):
    with server.client(token_for("reader")) as client:
        answer = client.get(f"/api/v1/snapshots/{leaf}/export?to=iiif")
        found = valid(answer.text)
        body = found["items"][0]["items"][0]["items"][0]["body"]

        assert found["id"] == str(answer.url)
        assert seen(client.get(body["id"]).content)[:2] == (1200, 800)
        assert client.get(f"{body['service'][0]['id']}/info.json").json()["height"] == 800
