"""The first page of the library, with 20,000 snapshots and with 2,000."""

import statistics
from collections.abc import Callable, Iterator
from functools import partial

import httpx

from benchmarks.bench import Bench, open_bench
from benchmarks.measuring import Row, duration, seconds
from benchmarks.stepping import served

_FEW, _MANY = 2_000, 20_000
_PAGE = 25


def run() -> Iterator[Row]:
    with open_bench() as bench:
        _load(bench, 0, _FEW)
        token = bench.project.tokens.create("bench", "admin")
        headers = {"Authorization": f"Bearer {token}"}
        with (
            served(bench) as url,
            httpx.Client(base_url=url, headers=headers, timeout=120) as client,
        ):
            requests = dict(_requests(bench, client))
            few = _times(requests)
            _load(bench, _FEW, _MANY)
            many = _times(requests)
    for name in requests:
        detail = f"{duration(many[name])} / {duration(few[name])}"
        yield Row(f"{name}: 20,000 snapshots / 2,000", many[name] / few[name], 2, detail)


def _load(bench: Bench, start: int, end: int) -> None:
    """Adds tiny snapshots to one corpus. A quarter of them are the parts of one work."""
    loose, parts = bench.folder / f"loose-{end}", bench.folder / f"parts-{end}"
    for number in range(start, end):
        folder = loose if number % 4 else parts
        folder.mkdir(exist_ok=True)
        metadata = f"author = Writer {number % 97}\ndate = {1700 + number % 211}"
        (folder / f"n{number}.gve").write_text(f":meta\n{metadata}\n:base\nleaf\n", "utf-8")
    bench.project.load(loose, corpus="bench")
    bench.project.load(parts, corpus="bench", work="album")


def _requests(bench: Bench, client: httpx.Client) -> Iterator[tuple[str, Callable[[], object]]]:
    def get(path: str, **query: str) -> None:
        answer = client.get(f"/api/v1/{path}", params={**query, "limit": _PAGE})
        assert len(answer.raise_for_status().json()["items"]) == _PAGE

    for scope, query in (("all corpora", {}), ("one corpus", {"corpus": "bench"})):
        yield f"The library of {scope}", partial(get, "catalogue", **query)
        yield f"GET /snapshots of {scope}", partial(get, "snapshots", **query)
        yield f"Project.page of {scope}", partial(bench.project.page, [*query.values()] or None)
    for order in ("author", "date", "newest"):
        yield f"The library in the order {order}", partial(get, "catalogue", order=order)


def _times(requests: dict[str, Callable[[], object]]) -> dict[str, float]:
    """The first rounds warm the server up, or the later measurement would have an advantage."""
    rounds = [{name: seconds(ask) for name, ask in requests.items()} for _ in range(100)][70:]
    return {name: statistics.median(one[name] for one in rounds) for name in requests}
