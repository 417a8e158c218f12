"""Stepping through a chapter and a book in the workbench, in Chromium."""

import re
import shutil
import statistics
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager

from playwright.sync_api import Page, sync_playwright

from benchmarks import workloads
from benchmarks.bench import Bench, open_bench
from benchmarks.measuring import Row, compare, duration

_STEPS = 40

# Each is timed until the page is laid out again, and then left to be painted.
_TIMED = """async work => {
    const started = performance.now();
    await work();
    document.body.offsetHeight;
    const taken = performance.now() - started;
    await new Promise(painted => requestAnimationFrame(() => setTimeout(painted)));
    return taken / 1000;
}"""
_STEP = f"""() => ({_TIMED})(() => {{
    document.body.dispatchEvent(new KeyboardEvent("keydown", {{key: "ArrowLeft", bubbles: true}}));
}})"""
# A long text builds the rows around the change in the frame after the step, so that counts too.
_PAINTED_STEP = """async () => {
    await new Promise(requestAnimationFrame);
    await new Promise(painted => setTimeout(painted));
    const started = performance.now();
    document.body.dispatchEvent(new KeyboardEvent("keydown", {key: "ArrowLeft", bubbles: true}));
    await new Promise(painted => requestAnimationFrame(() => setTimeout(painted)));
    return (performance.now() - started) / 1000;
}"""
_FETCH = f"""version => ({_TIMED})(async () => {{
    const headers = {{Authorization: `Bearer ${{localStorage.getItem("gve-token")}}`}};
    const path = `api/v1/snapshots/bench/chapter/text?version=${{version}}`;
    const text = document.createElement("p");
    text.style.whiteSpace = "pre-wrap";
    text.textContent = (await (await fetch(path, {{headers}})).json()).text;
    document.body.replaceChildren(text);
}})"""


def run() -> Iterator[Row]:
    chromium = shutil.which("chromium")
    if chromium is None:
        raise RuntimeError("This suite needs the package chromium.")
    with open_bench() as bench, sync_playwright() as playwright:
        chapter = workloads.by_index(workloads.CHAPTER)
        bench.project.load(workloads.write(chapter, bench.folder / "chapter.gve"), corpus="bench")
        book = workloads.by_index(workloads.BOOK)
        bench.project.load(workloads.write(book, bench.folder / "book.gve"), corpus="bench")
        token = bench.project.tokens.create("bench", "admin")
        with served(bench) as url, playwright.chromium.launch(executable_path=chromium) as browser:
            page, long, plain = (browser.new_page() for _ in range(3))
            for one in (page, long, plain):
                one.goto(f"{url}/#token={token}")
                one.wait_for_selector(".title")
            for one, name in ((page, "chapter"), (long, "book")):
                one.goto(f"{url}/#/snapshots/bench/{name}")
                one.wait_for_selector(".row")
                one.wait_for_load_state("networkidle")
            yield from _rows(page, plain)
            yield compare(
                "A step in a book / in a chapter, until it is painted",
                1.5,
                lambda: _painted_step(long),
                lambda: _painted_step(page),
            )


def _painted_step(page: Page) -> float:
    return float(statistics.median(page.evaluate(_PAINTED_STEP) for _ in range(_STEPS)))


def _rows(page: Page, plain: Page) -> Iterator[Row]:
    requests: list[str] = []
    page.on("request", lambda sent: requests.append(sent.url))
    steps: list[float] = []

    def step() -> float:
        steps.extend(page.evaluate(_STEP) for _ in range(_STEPS))
        return statistics.median(steps[-_STEPS:])

    def fetch() -> float:
        return float(statistics.median(plain.evaluate(_FETCH, f"v{n}") for n in range(10)))

    yield compare("A step in a chapter / fetching and setting its plain text", 1, step, fetch)
    assert page.inner_text(".happening b") == f"v{workloads.CHAPTER.operations - len(steps)}"
    slow = statistics.quantiles(steps, n=20)[-1]
    yield Row("The 95th percentile of steps / a frame at 60 Hz", slow * 60, None, duration(slow))
    yield Row("Requests while stepping", len(requests), 0, f"in {len(steps)} steps")


@contextmanager
def served(bench: Bench) -> Iterator[str]:
    command = bench.gve("serve", "--port", 0)
    with subprocess.Popen(command, env=bench.environment, stdout=subprocess.PIPE) as process:
        try:
            assert process.stdout is not None
            yield re.findall(r"http://[^/]+", process.stdout.readline().decode())[0]
        finally:
            process.terminate()
