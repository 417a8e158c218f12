"""Reading over HTTP with 32 clients, alone and beside heavy work."""

import asyncio
import json
import re
import subprocess
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import cycle
from typing import NamedTuple

import requests

from benchmarks import workloads
from benchmarks.bench import Bench, open_bench
from benchmarks.measuring import Row, duration

_CLIENTS = 32
_SECONDS = 20
_ENDLESS = "UNWIND range(1, 1000000) AS a UNWIND range(1, 1000000) AS b RETURN sum(a % b)"


class Load(NamedTuple):
    rate: float
    failed: int
    slowest: float


def run() -> Iterator[Row]:
    with open_bench() as bench:
        folder = workloads.write_corpus(bench.folder / "pages", 2_000)
        ids = bench.project.load(folder, corpus="pages").stored
        token = bench.project.tokens.create("bench", "admin")
        with served(bench) as port, requests.Session() as session:
            session.trust_env, session.headers["Authorization"] = False, f"Bearer {token}"
            api = f"http://127.0.0.1:{port}/api/v1"
            _bare_rate(bench, ids, 5)
            asyncio.run(_load(port, token, ids, 5))
            bare = _bare_rate(bench, ids, _SECONDS)
            alone = asyncio.run(_load(port, token, ids, _SECONDS))
            detail = f"{alone.rate:.0f} / {bare:.0f} a second"
            yield Row(
                "Texts over HTTP / by the bare driver", alone.rate / bare, 1 / 3, detail, True
            )
            with ThreadPoolExecutor(1) as pool:
                runaway = pool.submit(session.post, f"{api}/cypher", json={"query": _ENDLESS})
                beside_query = asyncio.run(_load(port, token, ids, 8))
                assert not runaway.done()
                assert runaway.result().status_code == 422
            job = session.post(f"{api}/jobs", json={"corpus": "pages", "versions": "all"}).json()
            beside_job = asyncio.run(_load(port, token, ids, 8))
            assert session.get(f"{api}/jobs/{job['id']}").json()["state"] == "running"
    for name, load in (("a runaway query", beside_query), ("an export job", beside_job)):
        detail = f"slowest request {duration(load.slowest)}"
        yield Row(f"Texts over HTTP beside {name} / alone", load.rate / alone.rate, None, detail)
    yield Row("Failed requests", alone.failed + beside_query.failed + beside_job.failed, 0, "")


@contextmanager
def served(bench: Bench) -> Iterator[int]:
    command = bench.gve("serve", "--port", 0)
    variables = bench.environment | {"GVE_QUERY_SECONDS": "12"}
    with subprocess.Popen(
        command, env=variables, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as process:
        try:
            assert process.stdout is not None
            yield int(re.findall(r":(\d+)/", process.stdout.readline())[0])
        finally:
            process.terminate()


def _bare_rate(bench: Bench, ids: list[str], seconds: float) -> float:
    started = time.perf_counter()

    def client(number: int) -> int:
        snapshots, count = cycle(ids[number::_CLIENTS]), 0
        while time.perf_counter() < started + seconds:
            count += bool(bench.bare_text(next(snapshots), "v30"))
        return count

    with ThreadPoolExecutor(_CLIENTS) as pool:
        return sum(pool.map(client, range(_CLIENTS))) / (time.perf_counter() - started)


async def _load(port: int, token: str, ids: list[str], seconds: float) -> Load:
    """Plain sockets, since an HTTP library would take more of the two cores than the server."""
    started, times, failures = time.perf_counter(), list[float](), list[bytes]()

    async def client(number: int) -> None:
        reader, writer = await asyncio.open_connection("127.0.0.1", port)
        snapshots = cycle(ids[number::_CLIENTS])
        while (sent := time.perf_counter()) < started + seconds:
            line = f"GET /api/v1/snapshots/{next(snapshots)}/text?version=v30 HTTP/1.1"
            writer.write(f"{line}\r\nHost: bench\r\nAuthorization: Bearer {token}\r\n\r\n".encode())
            head = await reader.readuntil(b"\r\n\r\n")
            body = await reader.readexactly(int(re.findall(rb"content-length: (\d+)", head)[0]))
            if head.startswith(b"HTTP/1.1 200") and json.loads(body)["text"]:
                times.append(time.perf_counter() - sent)
            else:
                failures.append(body)
        writer.close()

    await asyncio.gather(*map(client, range(_CLIENTS)))
    return Load(len(times) / (time.perf_counter() - started), len(failures), max(times))
