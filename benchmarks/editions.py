"""Loading real editions beside the released commit, which kept less of them."""

import json
import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from benchmarks.bench import Bench, open_bench
from benchmarks.importing import CORPORA
from benchmarks.measuring import Row, compare, duration, seconds

RELEASE = "d179883469690b189fdd6b0191651b9cabadc5d0"
_LETTERS = 2_000
_ROOT = Path(__file__).parents[1]


def run() -> Iterator[Row]:
    """Each side has a server of its own, and runs `gve load` as a user does."""
    samples = sorted((CORPORA.parent / "samples" / "letters").glob("*.xml"))
    if not samples:
        print(f"Skipping the editions: no letters beside {CORPORA}", file=sys.stderr)
        return
    with open_bench() as ours, _released(ours) as theirs:
        sides = partial(_load, ours, ours.environment, 2), partial(_load, ours, theirs, 1)
        for name in ("shelley-godwin", "whitman", "faust", "walden"):
            now, then = (partial(side, CORPORA / name) for side in sides)
            yield compare(f"Loading {name} / with the release", 1.25, now, then, rounds=3)
        letters = ours.folder / "letters"
        letters.mkdir()
        for number in range(_LETTERS):
            shutil.copy(samples[number % len(samples)], letters / f"{number}.xml")
        new, old = (side(letters) for side in sides)
        measure = f"Loading {_LETTERS:,} letters: times as fast as with the release"
        yield Row(measure, old / new, 2, f"{duration(old)} / {duration(new)}", at_least=True)


@contextmanager
def _released(bench: Bench) -> Iterator[dict[str, str]]:
    """Yields the environment in which `gve` is the release, with a private server that it made."""
    archive, installed = bench.folder / "release.zip", bench.folder / "release"
    subprocess.run(["git", "archive", "--output", archive, RELEASE], cwd=_ROOT, check=True)
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*pip, "--no-deps", "--target", installed, archive], check=True)
    own = {"PYTHONPATH": str(installed), "GVE_HOME": str(bench.folder / "home")}
    run = partial(subprocess.run, env=bench.environment | own, check=True, capture_output=True)
    try:
        run(bench.gve("db", "start"))
        yield bench.environment | own
    finally:
        run(bench.gve("db", "stop"))


def _load(bench: Bench, environment: dict[str, str], stored_format: int, path: Path) -> float:
    """A faulty file of Whitman's makes the command exit with 1, so its output is checked."""
    run = partial(subprocess.run, env=environment, capture_output=True, text=True)
    command = bench.gve("load", path, "--corpus", os.urandom(4).hex(), "--keep-going")
    done: list[subprocess.CompletedProcess[str]] = []
    taken = seconds(lambda: done.append(run(command)))
    assert "\nStored " in f"\n{done[0].stderr}", done[0].stderr
    marker = run(bench.gve("query", "MATCH (f:GveFormat) RETURN f.version AS format", "--json"))
    assert json.loads(marker.stdout) == [{"format": stored_format}], marker
    return taken
