"""The documented configurations, in a real Caddy and a real Apache on loopback."""

import os
import shutil
import socket
import subprocess
import time
from urllib.parse import quote, urlsplit

import httpx
import pytest
from playwright.sync_api import expect

from tests.support import manual
from tests.support.browsing import browser, editor, visit
from tests.support.serving import until

__all__ = ["browser", "editor", "visit"]

LONG = "a red pen " + "and more " * 200  # A proxy compresses only what is worth it.
MODULES = "mpm_event authz_core proxy proxy_http headers alias filter deflate"


def caddy(folder, port, documented):
    site = documented["Caddyfile"].replace("edition.example.org", f"http://127.0.0.1:{port}")
    site = site.replace("{\n", "{\n bind 127.0.0.1\n", 1)
    (folder / "Caddyfile").write_text("{\n admin off\n auto_https off\n}\n" + site)
    return ["caddy", "run", "--config", "Caddyfile"]


def apache(folder, port, documented):
    lines = [f"LoadModule {m}_module /usr/lib/apache2/modules/mod_{m}.so" for m in MODULES.split()]
    lines += [f"Listen 127.0.0.1:{port}", "ServerName 127.0.0.1", "PidFile pid", "ErrorLog log"]
    lines += ["User nobody", "Group nogroup", documented["gve.conf"]]
    (folder / "httpd.conf").write_text("\n".join(lines))
    return ["/usr/sbin/apache2", "-d", folder, "-f", "httpd.conf", "-DFOREGROUND"]


@pytest.fixture(scope="module", params=[caddy, apache])
def proxy(request, server, tmp_path_factory):
    """The address of the server under the proxy's sub-path."""
    folder = tmp_path_factory.mktemp("proxy")
    documented = {
        block.file: block.text.replace("127.0.0.1:8000", urlsplit(server.url).netloc)
        for block in manual.blocks("server.md")
    }
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    command = request.param(folder, port, documented)
    if not shutil.which(command[0]):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{command[0]} is not installed")

    def listens():
        assert process.poll() is None
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    own = {"PATH": os.environ["PATH"], "HOME": str(folder)}
    # Apache signals its whole process group as it stops.
    with subprocess.Popen(command, cwd=folder, env=own, start_new_session=True) as process:
        try:
            until(listens)
            yield f"http://127.0.0.1:{port}/gve"
        finally:
            process.terminate()


@pytest.fixture
def client(proxy, editor):
    with httpx.Client(
        headers={"Authorization": f"Bearer {editor}"}, trust_env=False, timeout=60
    ) as client:
        yield client


def test_an_edit_takes_the_etag_of_a_compressed_answer(proxy, client, stored):
    path = f"{proxy}/api/v1/snapshots/{quote(stored(LONG, name='été 100% #1?'))}"
    read = client.get(f"{path}/text")
    edit = {"json": {"operations": ["@0=A"]}, "headers": {"If-Match": read.headers["etag"]}}

    assert read.headers["content-encoding"] == "gzip"
    assert client.post(f"{path}/operations", **edit).is_success
    assert client.post(f"{path}/operations", **edit).status_code == 412


@pytest.mark.parametrize("spelling", ['"{}-gzip"', 'W/"{}-zstd"', '"{}-br"', '"{}"-gzip'])
def test_other_proxies_spellings_of_an_etag_name_the_same_revision(
    server, editor, stored, spelling
):
    path = f"/api/v1/snapshots/{stored('a pen')}"
    with server.client(editor) as client:
        etag = spelling.format(client.get(path).headers["etag"].strip('"'))
        edit = {"json": {"operations": ["@0=A"]}, "headers": {"If-Match": etag}}

        assert client.post(f"{path}/operations", **edit).is_success
        assert client.post(f"{path}/operations", **edit).status_code == 412


def test_paths_in_answers_lead_back_through_the_proxy(proxy, client, corpus, stored):
    second = [stored("a pen", name=name) for name in "ab"][1]

    page = client.get(f"{proxy}/api/v1/snapshots", params={"corpus": corpus, "limit": 1})
    started = client.post(f"{proxy}/api/v1/jobs", json={"corpus": corpus})
    job = started.url.join(started.headers["location"])

    assert client.get(page.url.join(page.json()["next"])).json()["items"][0]["id"] == second
    until(lambda: client.get(job).json()["state"] == "done")
    assert client.get(f"{job}/download").content.startswith(b"PK")
    assert client.delete(job).status_code == 204


def test_the_workbench_edits_through_the_proxy(proxy, visit, editor, project, stored):
    snapshot, bench = stored(LONG), visit(url=proxy)
    bench.page.goto(f"{proxy}#token={editor}")
    expect(bench.page.get_by_role("button", name="Sign out")).to_be_visible()
    bench.open(snapshot, view="edit")

    for tag, words in (("v1", "red "), ("v2", "pen ")):
        bench.select(words)
        bench.press("Delete")
        bench.save(tag)

    assert project.text(snapshot).startswith("a and more")


def test_the_description_sends_its_requests_through_the_proxy(proxy, visit):
    page = visit(url=proxy).page
    page.goto(f"{proxy}/docs")
    page.locator('[data-path="/health"]').click()
    page.get_by_role("button", name="Try it out").click()

    with page.expect_response(f"{proxy}/health") as answered:
        page.get_by_role("button", name="Execute").click()

    assert answered.value.ok


def test_an_idle_connection_outlasts_uvicorns_five_seconds(server):
    address = urlsplit(server.url)
    with socket.create_connection((address.hostname, address.port)) as connection:
        for pause in (0, 6):
            time.sleep(pause)
            connection.sendall(b"HEAD /docs HTTP/1.1\r\nHost: gve\r\n\r\n")
            assert connection.recv(65536).startswith(b"HTTP/1.1 200")
