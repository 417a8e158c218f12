"""Many writers, two servers, and processes that are killed while they work."""

import io
import threading
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import count

import httpx
import psutil

from tests.support.servers import private_server
from tests.support.serving import served, until


def append(client, snapshot, word):
    """Adds two operations as one change, and returns the revision that acknowledges them."""
    path = f"/api/v1/snapshots/{snapshot}"
    operations = {"operations": [f'1+["{word}"', '1+[" "']}
    while True:
        condition = {"If-Match": client.get(path).raise_for_status().headers["etag"]}
        answer = client.post(f"{path}/operations", json=operations, headers=condition)
        if answer.status_code != 412:
            return answer.raise_for_status().json()["revision"]


def test_sixteen_clients_append_through_two_servers(
    environment, server, token_for, project, stored
):
    snapshot, token = stored("."), token_for("editor")

    def work(number):
        with (server, second)[number % 2].client(token) as client:
            words = [f"c{number}n{turn}" for turn in range(3)]
            return [(append(client, snapshot, word), word) for word in words]

    with served(environment) as second, ThreadPoolExecutor(16) as pool:
        acknowledged = sorted(pair for pairs in pool.map(work, range(16)) for pair in pairs)

    assert [revision for revision, _ in acknowledged] == list(range(2, 50))
    assert project.text(snapshot) == "".join(f"{word} " for _, word in acknowledged) + "."
    assert len(project.log(snapshot)) == 49


class Writers:
    """Four clients, each appending numbers to a snapshot of its own, whatever happens."""

    def __init__(self, project):
        self.project, self.token = project, project.tokens.create("writer", "editor")
        self.acknowledged = {f"work/s{number}": [] for number in range(4)}
        self.failures, self._words = set(), count()
        for number in range(4):
            project.upload(b":base\n.", corpus="work", name=f"s{number}")

    @contextmanager
    def through(self, server):
        stop = threading.Event()

        def work(snapshot):
            with server.client(self.token) as client:
                while not stop.is_set():
                    word = str(next(self._words))
                    try:
                        append(client, snapshot, word)
                        self.acknowledged[snapshot].append(word)
                    except httpx.HTTPError as error:
                        answered = isinstance(error, httpx.HTTPStatusError)
                        self.failures.add(error.response.status_code if answered else "no answer")
                        stop.wait(0.1)

        with ThreadPoolExecutor(4) as pool:
            running = [pool.submit(work, snapshot) for snapshot in self.acknowledged]
            try:
                yield
            finally:
                stop.set()
        for future in running:
            future.result()

    def go_on(self):
        goals = {snapshot: len(words) + 5 for snapshot, words in self.acknowledged.items()}
        until(lambda: all(len(self.acknowledged[s]) >= goal for s, goal in goals.items()))

    def check(self):
        for snapshot, acknowledged in self.acknowledged.items():
            words, info = self.project.text(snapshot).split(" ")[:-1], self.project.info(snapshot)
            assert [word for word in words if word in acknowledged] == acknowledged
            assert words == sorted(set(words), key=int)
            assert info.operations == 2 * len(words) == 2 * (info.revision - 1)
            assert len(self.project.log(snapshot)) == info.revision


def test_a_killed_server_has_lost_nothing_and_half_written_nothing(spare, emptied):
    writers = Writers(emptied)
    for _ in range(2):
        with served(spare) as server, writers.through(server):
            writers.go_on()
            server.process.kill()
            until(lambda: writers.failures)

    assert writers.failures == {"no answer"}
    writers.check()


def test_a_killed_neo4j_gives_503_and_comes_back_by_itself(spare, emptied):
    writers = Writers(emptied)
    with served(spare) as server, server.client() as stranger, writers.through(server):
        writers.go_on()
        psutil.Process(private_server(spare).status().pid).kill()
        until(lambda: stranger.get("/ready").status_code == 503 and writers.failures)
        assert stranger.get("/health").status_code == 200
        writers.go_on()
        assert stranger.get("/ready").status_code == 200

    assert writers.failures == {503}
    writers.check()


def test_a_job_that_was_cut_off_says_so_and_resumes_on_another_server(
    environment, server, token_for, project, corpus, tmp_path
):
    for number in range(30):
        (tmp_path / f"p{number}.txt").write_text(f"page {number}")
    project.load(tmp_path, corpus=corpus)
    token = token_for("reader")
    with served(environment) as doomed, doomed.client(token) as client:
        path = client.post("/api/v1/jobs", json={"corpus": corpus, "to": "text"}).headers[
            "location"
        ]
        doomed.process.kill()

    with server.client(token) as client:
        until(lambda: client.get(path).json()["state"] == "interrupted")
        assert "resume" in client.get(f"{path}/download").json()["hint"]
        assert client.post(f"{path}/resume").status_code == 202
        until(lambda: client.get(path).json()["state"] == "done")
        archive = zipfile.ZipFile(io.BytesIO(client.get(f"{path}/download").content))
        client.delete(path)

    assert {name: archive.read(name).decode().strip() for name in archive.namelist()} == {
        f"p{number}.txt": f"page {number}" for number in range(30)
    }
