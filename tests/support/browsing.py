"""Debian's Chromium on the workbench of a real server."""

import os
import shutil
from urllib.parse import quote, urlencode

import pytest
from playwright.sync_api import expect, sync_playwright

expect.set_options(timeout=20_000)

_ONLY_LOOPBACK = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost"
"""Real pages name their libraries' image servers, which no test may ask."""
_SHOWN = """edition => [...edition.querySelectorAll(".row > :not(del)")]
    .map(run => run.textContent).join("")"""
_SELECT = """(edition, [words, collapse]) => {
    const walker = document.createTreeWalker(edition, NodeFilter.SHOW_TEXT);
    const points = [];
    let text = "";
    while (walker.nextNode()) {
        const node = walker.currentNode;
        text += node.data;
        for (let offset = 0; offset < node.length; offset++) points.push([node, offset]);
    }
    const start = text.indexOf(words);
    const [last, offset] = points[start + words.length - 1];
    edition.focus();
    const seen = new Promise(done => document.addEventListener("selectionchange", () => done()));
    const end = [last, offset + 1];
    getSelection().setBaseAndExtent(...(collapse ? end : points[start]), ...end);
    return seen;
}"""


class Workbench:
    """A page, with what a user does on it again and again."""

    def __init__(self, page, url):
        self.page = page
        self.url = url
        self.text = page.get_by_role("region", name="Text")
        self.happening = page.locator(".happening")

    def go(self, path="", **settings):
        query = f"?{urlencode(settings, doseq=True)}" if settings else ""
        self.page.goto(f"{self.url}/#/{quote(path)}{query}")

    def open(self, snapshot, **settings):
        self.go(f"snapshots/{snapshot}", **settings)
        expect(self.page.locator(".trail")).to_contain_text(snapshot.replace("/", " / "))

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def field(self, label):
        return self.page.get_by_label(label, exact=True)

    def shown(self):
        """The text on the page, without what is struck."""
        return self.text.evaluate(_SHOWN)

    def select(self, words):
        self.text.evaluate(_SELECT, [words, False])

    def click_after(self, words):
        self.text.evaluate(_SELECT, [words, True])

    def at(self, tag):
        expect(self.happening.locator("b")).to_have_text(tag)

    def save(self, tag):
        self.press("Save")
        self.at(tag)


@pytest.fixture(scope="module")
def browser():
    if not (path := shutil.which("chromium")):
        if os.environ.get("CI"):
            pytest.fail("chromium is absent, and in CI the workbench must be tested")
        pytest.skip("the workbench's tests need the package chromium")
    with sync_playwright() as playwright:
        yield (running := playwright.chromium.launch(executable_path=path, args=[_ONLY_LOOPBACK]))
        running.close()


@pytest.fixture
def visit(browser, server):
    """Opens a browser of its own. A script's error, a breach of the policy, or a request to
    a server that is not among `others` fails the test."""
    contexts, faults = [], []

    def start(token=None, url=server.url, others=(), **options):
        def is_expected(address):
            return any(origin in address for origin in (url, *others))

        contexts.append(browser.new_context(**options))
        if token:
            contexts[-1].add_init_script(f"localStorage.setItem('gve-token', '{token}')")
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("console", lambda line: "Security Policy" in line.text and faults.append(line.text))
        page.on("request", lambda sent: is_expected(sent.url) or faults.append(sent.url))
        return Workbench(page, url)

    yield start
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture(scope="module")
def editor(token_for):
    return token_for("editor")


@pytest.fixture
def bench(visit, editor):
    return visit(editor)
