"""Loading real editions beside the released commit, which kept less of them."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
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
    with open_bench() as ours, open_bench() as theirs:
        release = _install_release(theirs.folder)
        for step in ("stop", "start"):  # So that its server has the release's own settings.
            own = theirs.environment | {"PYTHONPATH": str(release)}
            subprocess.run(theirs.gve("db", step), env=own, check=True, capture_output=True)
        sides = partial(_load, ours, None), partial(_load, theirs, release)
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


def _install_release(folder: Path) -> Path:
    archive, installed = folder / "release.zip", folder / "release"
    subprocess.run(["git", "archive", "--output", archive, RELEASE], cwd=_ROOT, check=True)
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*pip, "--no-deps", "--target", installed, archive], check=True)
    return installed


def _load(bench: Bench, package: Path | None, path: Path) -> float:
    """A faulty file of Whitman's makes the command exit with 1, so its output is checked."""
    environment = bench.environment | bench.variables
    environment |= {"PYTHONPATH": str(package)} if package else {}
    command = bench.gve("load", path, "--corpus", os.urandom(4).hex(), "--keep-going")
    done: list[subprocess.CompletedProcess[str]] = []
    load = partial(subprocess.run, command, env=environment, capture_output=True, text=True)
    taken = seconds(lambda: done.append(load()))
    assert "\nStored " in f"\n{done[0].stderr}", done[0].stderr
    assert bench.bare("MATCH (f:GveFormat) RETURN f.version")[0][0] == (1 if package else 2)
    return taken
