"""Downloading jars, from a small repository on the loopback address."""

import base64
import hashlib
import re
import socket
import threading
from concurrent.futures import ThreadPoolExecutor
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from gve_graph.model.errors import DatabaseError
from gve_graph.store.private_server.jars import Jar, fetch_jars, listed_jars
from gve_graph.store.private_server.paths import NEO4J_VERSION

CONTENTS = {f"org/{name}/1/{name}-1.jar": name.encode() * 50_000 for name in ("ink", "nib", "pen")}
JARS = [Jar(path, len(body), hashlib.sha256(body).hexdigest()) for path, body in CONTENTS.items()]
INK = JARS[0]
MIRROR_HINT = "check that GVE_MAVEN_URL names a Maven repository that you can reach"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        mirror, path = self.server, self.path.removeprefix("/maven/")
        mirror.requests.append(path)
        fault = mirror.faults[path].pop(0) if mirror.faults.get(path) else None
        if self.headers["Authorization"] != mirror.authorization:
            self.send_error(401)
        elif isinstance(fault, int):
            self.send_error(fault)
        else:
            body = CONTENTS[path]
            self.send_response(200)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write({None: body, "cut": body[:100], "altered": body.upper()}[fault])

    def log_message(self, *arguments):
        pass


@pytest.fixture(autouse=True)
def no_proxy(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")


@pytest.fixture
def mirror():
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.url = f"http://127.0.0.1:{server.server_port}/maven"
        server.requests, server.faults, server.authorization = [], {}, None
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.shutdown()


def fetch(folder, url, jars=JARS):
    lines = []
    fetch_jars(jars, folder, url, lines.append)
    return lines


def failure(folder, url):
    with pytest.raises(DatabaseError) as raised:
        fetch(folder, url, [INK])
    return raised.value.problem, raised.value.hint


def is_complete(folder):
    stored = {file.name: file.read_bytes() for file in folder.glob("*.jar*")}
    return stored == {jar.name: CONTENTS[jar.path] for jar in JARS}


def test_the_shipped_list_names_each_jar_of_this_neo4j_once():
    jars = listed_jars()

    assert f"neo4j-{NEO4J_VERSION}.jar" in {jar.name for jar in jars}
    assert len({jar.name for jar in jars}) == len(jars)
    # The names go on a class path unquoted.
    assert all(re.fullmatch(r"[\w./-]+\.jar", jar.path) for jar in jars)
    assert all(re.fullmatch("[0-9a-f]{64}", jar.sha256) for jar in jars)


def test_jars_are_downloaded_once_with_progress(mirror, tmp_path):
    folder = tmp_path / "caché des jars"

    assert fetch(folder, mirror.url + "/") == [
        f"Downloading Neo4j {NEO4J_VERSION} (3 files, 0.5 MB) to {folder}",
        "Downloaded 33%",
        "Downloaded 66%",
        "Downloaded 100%",
    ]
    assert fetch(folder, mirror.url) == []
    assert is_complete(folder)
    assert sorted(mirror.requests) == sorted(CONTENTS)


def test_only_damaged_and_unfinished_jars_are_downloaded_again(mirror, tmp_path):
    fetch(tmp_path, mirror.url)
    (tmp_path / "ink-1.jar").write_bytes(b"x" * INK.size)
    (tmp_path / "nib-1.jar").rename(tmp_path / "nib-1.jar.part")
    mirror.requests.clear()

    fetch(tmp_path, mirror.url)

    assert is_complete(tmp_path)
    assert sorted(mirror.requests) == ["org/ink/1/ink-1.jar", "org/nib/1/nib-1.jar"]


def test_callers_that_share_a_cache_download_each_jar_once(mirror, tmp_path):
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(fetch, [tmp_path] * 4, [mirror.url] * 4))

    assert is_complete(tmp_path)
    assert sorted(mirror.requests) == sorted(CONTENTS)


def test_a_passing_fault_is_retried(mirror, tmp_path):
    mirror.faults[INK.path] = [503, "cut"]

    fetch(tmp_path, mirror.url)

    assert is_complete(tmp_path)


def test_an_altered_jar_is_never_stored(mirror, tmp_path):
    mirror.faults[INK.path] = ["altered"] * 3

    problem, hint = failure(tmp_path, mirror.url)

    assert problem == f"{mirror.url}/org/ink/1/ink-1.jar arrived with the wrong checksum"
    assert "GVE_MAVEN_URL" in hint
    assert not list(tmp_path.glob("*.jar*"))


def test_a_missing_jar_is_named(mirror, tmp_path):
    mirror.faults[INK.path] = [404]

    assert failure(tmp_path, mirror.url) == (
        f"cannot download {mirror.url}/org/ink/1/ink-1.jar: HTTP 404 Not Found",
        MIRROR_HINT,
    )


def test_an_unreachable_mirror_is_named(tmp_path):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{deaf.getsockname()[1]}"
        problem, hint = failure(tmp_path, url)

    assert problem.startswith(f"cannot download {url}/org/ink/1/ink-1.jar: ")
    assert problem.endswith((": Connection refused", "refused it", "timed out"))
    assert hint == MIRROR_HINT


def test_a_mirrors_login_is_sent_but_never_shown(mirror, tmp_path):
    mirror.authorization = "Basic " + base64.b64encode(b"ann:p@ss").decode()

    problem, _ = failure(tmp_path, mirror.url.replace("//", "//ann:wrong@"))
    fetch(tmp_path, mirror.url.replace("//", "//ann:p%40ss@"))

    assert problem == f"cannot download {mirror.url}/org/ink/1/ink-1.jar: HTTP 401 Unauthorized"
    assert is_complete(tmp_path)


@pytest.mark.parametrize("url", ["my mirror", "http://[", "/srv/maven"])
def test_a_mirror_must_be_an_address(tmp_path, url):
    assert failure(tmp_path, url) == (
        "GVE_MAVEN_URL is not the address of a repository",
        "give one that starts with https:// or http://, or unset it",
    )


def test_an_unwritable_cache_is_named(mirror, tmp_path):
    (tmp_path / "file").touch()

    problem, hint = failure(tmp_path / "file" / "jars", mirror.url)

    assert problem.startswith(f"cannot store Neo4j's jars in {tmp_path / 'file' / 'jars'}: ")
    assert hint == "set GVE_CACHE to a folder that you can write to, with 150 MB free"
