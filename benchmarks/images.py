"""Adding an image of 100 megapixels, refusing faulty ones, and serving tiles."""

import http.client
import struct
import zlib
from collections.abc import Iterator
from contextlib import closing, suppress
from functools import partial
from pathlib import Path

import gve_graph.workbench
import pyvips

from benchmarks.bench import Bench, open_bench
from benchmarks.measuring import Row, compare, duration, seconds
from benchmarks.serving import served
from gve_graph import InputError

_SIDE = 10_000
_REQUESTS = 200
_PAGE = "bench/page"
_KINDS = {
    "JPEG": "a.jpg",
    "progressive JPEG": "b.jpg[interlace]",
    "PNG": "c.png[compression=1]",
    "TIFF": "d.tif",
    "WebP": "e.webp[effort=0]",
}


def run() -> Iterator[Row]:
    with open_bench() as bench:
        bench.project.upload(b":base\na page", corpus="bench", name="page")
        grain = (
            pyvips.Image.gaussnoise(500, 500, mean=200, sigma=6, seed=1).linear(1, [20, 10, 0])
        ).cast("uchar")
        page = grain.copy_memory().replicate(_SIDE // 500, _SIDE // 500).copy(interpretation="srgb")
        for kind, name in _KINDS.items():
            page.write_to_file(str(bench.folder / name))
            path = bench.folder / name.partition("[")[0]
            peak = bench.peak_megabytes("image", "add", _PAGE, path)
            detail = f"a file of {path.stat().st_size / 1e6:.0f} MB"
            yield Row(f"Peak MB of adding 100 megapixels as {kind}", peak, 500, detail)
        yield from _refusals(bench)
        yield from _tiles(bench)


def _refusals(bench: Bench) -> Iterator[Row]:
    header = b"IHDR" + struct.pack(">IIBBBBB", 60_000, 60_000, 8, 0, 0, 0, 0)
    chunks = (header, b"IDAT" + zlib.compress(bytes(60_001)), b"IEND")
    huge = b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks
    )
    before = bench.project.info(_PAGE).revision

    def add(path: Path) -> float:
        def attempt() -> None:
            with suppress(InputError):
                bench.project.images.add(_PAGE, path)

        return seconds(attempt)

    for what, content in (
        ("200 MB that are no image", bytes(200_000_000)),
        ("3,600 megapixels", huge),
    ):
        (bench.folder / "faulty.png").write_bytes(content)
        sides = partial(add, bench.folder / "faulty.png"), partial(add, bench.folder / "a.jpg")
        yield compare(f"Refusing {what} / adding 100 megapixels", 0.1, *sides, rounds=1)
    assert bench.project.info(_PAGE).revision == before


def _tiles(bench: Bench) -> Iterator[Row]:
    """The static file is the workbench's that is nearest to the tile in size."""
    headers = {"Authorization": f"Bearer {bench.project.tokens.create('bench', 'admin')}"}
    tile = f"/api/v1/snapshots/{_PAGE}/images/1/iiif/{{}},512,512,512/512,512/0/default.jpg"
    with served(bench) as port, closing(http.client.HTTPConnection("127.0.0.1", port)) as client:

        def get(path: str) -> int:
            client.request("GET", path, headers=headers)
            answer = client.getresponse()
            assert answer.status == 200
            return len(answer.read())

        def each(path: str) -> float:
            return seconds(lambda: [get(path) for _ in range(_REQUESTS)]) / _REQUESTS

        first, further = (seconds(partial(get, tile.format(x))) for x in (0, 512))
        yield Row(
            "Seconds to the first tile of 100 megapixels",
            first,
            None,
            f"the next {duration(further)}",
        )
        root, size = Path(gve_graph.workbench.__file__).parent, get(tile.format(0))
        static = min(root.rglob("*.[jc]s*"), key=lambda path: abs(path.stat().st_size - size))
        plain = partial(each, f"/pages/{static.relative_to(root).as_posix()}")
        row = compare(
            "A tile that was cut before / a static file", 2, partial(each, tile.format(0)), plain
        )
        yield row._replace(detail=f"{row.detail}; {size:,} / {static.stat().st_size:,} bytes")
