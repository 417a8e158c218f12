"""The routes of images and zones, the image service, and the policy for remote images."""

import pytest

from tests.support.pictures import GREEN, quarters, seen

ANY = {"If-Match": "*"}


@pytest.fixture
def client(server, token_for, corpus):
    with server.client(token_for("editor", corpus)) as client:
        yield client


@pytest.fixture
def page(client, stored):
    path = f"/api/v1/snapshots/{stored('a red pen')}"
    content = quarters().write_to_buffer(".jpg")
    answer = client.post(f"{path}/images?filename=1r.jpg", content=content, headers=ANY)
    assert (answer.status_code, answer.headers["etag"]) == (201, '"2"')
    return path


def test_an_uploaded_image_is_a_iiif_service(server, client, page):
    url = client.get(f"{page}/chain").json()["images"][0]["url"]
    info = client.get(url, follow_redirects=True).json()
    tile = client.get(f"{info['id']}/1024,0,176,512/176,512/0/default.jpg")

    assert (info["id"], info["width"]) == (f"{server.url}{url}", 1200)
    assert info["tiles"] == [{"width": 512, "height": 512, "scaleFactors": [1, 2, 4]}]
    assert (tile.headers["content-type"], seen(tile.content)) == ("image/jpeg", (176, 512, GREEN))
    assert client.get(tile.url, headers={"If-None-Match": tile.headers["etag"]}).status_code == 304
    for faulty in ("full/1201,/0/default.jpg", "1200,0,1,1/max/0/default.jpg", "full/0,/0/x.gif"):
        assert client.get(f"{url}/{faulty}").status_code == 400


def test_a_tile_is_refused_as_soon_as_its_token_or_image_is_gone(
    server, project, client, page, corpus
):
    tile, name = f"{page}/images/1/iiif/full/300,/0/default.jpg", f"reader-{corpus}"
    with server.client(project.tokens.create(name, "reader")) as reader:
        before = [reader.get(tile).status_code for _ in range(3)]
        project.tokens.revoke(name)
        assert (before, reader.get(tile).status_code) == ([200] * 3, 401)
    assert client.get(tile).status_code == 200
    client.delete(f"{page}/images/1", headers=ANY)
    assert client.get(tile).status_code == 404


def test_zones_and_remote_images_are_added_and_removed(client, page):
    remote = client.post(
        f"{page}/images/address", json={"address": "https://example.org/p2"}, headers=ANY
    )
    given = {"address": "red", "image": "2", "box": [0, 0, 0.5, 0.5], "frame": [0, 0, 1, 1]}
    zone = client.post(f"{page}/zones", json=given, headers=ANY).json()

    assert remote.json()["images"][0]["kind"] == "service"
    assert client.get(f"{page}/zones").json()["items"] == [zone]
    assert client.get(f"{page}/chain").json()["zones"][0]["spans"] == [[3, 3]]
    assert client.delete(f"{page}/zones/{zone['number']}", headers=ANY).json() == zone
    assert (
        client.post(f"{page}/images/address", json={"address": "scan.jpg"}, headers=ANY).status_code
        == 422
    )


def test_the_policy_opens_only_for_the_origins_that_the_page_names(client):
    def policy(**given):
        return client.get("/", params=given).headers["content-security-policy"]

    opened = policy(
        images="https://a.example,*,https://b.example; script-src *,http://c.example:81"
    )

    assert "img-src 'self' data: blob:; font-src 'self'; connect-src 'self';" in policy()
    assert opened.replace(" https://a.example http://c.example:81", "") == policy()
    assert opened.count("a.example") == 2
