"""A text so long that only the rows in sight are built."""

import json
import random
import re

import pytest
from playwright.sync_api import expect

from gve_graph.formats.json.chain_outline import outline
from gve_graph.formats.notes import note_markup
from gve_graph.model.operations import ADDITIONS, WITH_TARGET, Index, Kind, Operation
from gve_graph.model.run.runner import Runner
from gve_graph.model.snapshot import Snapshot
from gve_graph.model.stated_markup import Markup, Seen
from tests.support.browsing import bench, browser, editor, visit

__all__ = ["bench", "browser", "editor", "visit"]

LINES = [f"This is line {number} of a long 😀 book." for number in range(1, 4001)]
_ROWS = """async outlines => {
    const { Chain } = await import("./pages/chain/chain.js");
    const { Blocks } = await import("./pages/text/blocks.js");
    const rowsOf = (blocks, viewing) => {
        blocks.show(viewing);
        return blocks.all.flatMap(block => {
            let start = block.start;
            return blocks.rowsOf(block).map(({ runs, line }) => JSON.stringify([
                line && line + block.linesBefore,
                runs.map(run => [
                    (start += run.size), run.id, run.name, run.look, run.text, run.sign,
                    run.note?.label, run.page,
                ]),
            ]));
        });
    };
    const [wholes, cuts] = [[], []];
    let count = 0;
    for (const outline of JSON.parse(outlines)) {
        const chain = new Chain(outline);
        const [whole, cut] = [new Blocks(chain), new Blocks(chain, 2)];
        for (const step of chain.versions.keys()) {
            const layer = (step * 7) % chain.versions.length;
            for (const isClean of [false, true]) {
                const viewing = { chain, layer, isClean, hidden: new Set(), tags: null };
                wholes.push(rowsOf(whole, viewing).join("\\t"));
                cuts.push(rowsOf(cut, viewing).join("\\t"));
            }
        }
        count += cut.all.length;
    }
    return [wholes, cuts, count];
}"""


def revised_chain(seed):
    """Runs 12 operations of any kind on 30 short lines, with branches, notes and a page."""
    rng = random.Random(seed)
    runner = Runner(Snapshot("\n".join(rng.choices(["ab", "cde", ""], k=30)) + "\n" * (seed % 2)))
    for _ in range(12):
        versions = runner.chain.versions
        parent = rng.choice(versions) if rng.random() < 0.2 else versions[-1]
        kind = rng.choice(list(Kind)) if parent.length > 30 else Kind.ADD_AFTER
        size = 1 if kind in ADDITIONS else rng.choice([1, 2, 3, 20])
        start, to = rng.randrange(parent.length - size + 1), None
        if kind in WITH_TARGET:
            to = Index(
                rng.choice([n for n in range(parent.length) if not start <= n < start + size])
            )
        value = rng.choice(["x", "y\nz"]) if kind in (*ADDITIONS, Kind.REPLACE) else None
        runner.apply(Operation(kind, Index(start, size), to=to, value=value, input_tag=parent.tag))
    length = runner.chain.versions[-1].length
    starts = [rng.randrange(length - 6) for _ in range(3)]
    marks = [note_markup(["one"]), note_markup(["two"]), Markup("pb")]
    places = [(start, start + size) for start, size in zip(starts, (6, 0, 0), strict=True)]
    places[1] = places[1] if seed % 3 else (length, length)
    runner.mark([(mark, Seen((place,))) for mark, place in zip(marks, places, strict=True)])
    return runner.chain


def test_a_text_in_blocks_has_the_rows_of_the_whole_text(bench):
    bench.go()
    outlines = json.dumps([outline(revised_chain(seed)) for seed in range(120)])

    whole, cut, blocks = bench.page.evaluate(_ROWS, outlines)

    assert blocks > 600
    for expected, found in zip(whole, cut, strict=True):
        assert found.split("\t") == expected.split("\t")


@pytest.fixture
def book(stored):
    return stored("\n".join(LINES), '"line 1000 "="row 1000 "', '"line 3000 "-')


def row(bench, number):
    return bench.text.locator(".row", has_text=re.compile(rf"\b{number} of"))


def scroll_to(bench, share):
    bench.page.evaluate(f"scrollTo(0, document.body.scrollHeight * {share})")
    bench.page.wait_for_function("() => document.elementFromPoint(600, 400).closest('.row')")


def test_a_step_goes_to_its_change_and_builds_few_rows(bench, book):
    bench.open(book, v="v0")
    for changed in ("row 1000", "line 3000"):
        bench.page.keyboard.press("ArrowRight")
        expect(bench.text.locator(".now", has_text=changed)).to_be_in_viewport()
        assert bench.text.locator(".row").count() < 300

    expect(row(bench, 3005)).to_have_attribute("data-line", "3005")
    bench.text.locator("del.now").first.evaluate("mark => { mark.tabIndex = -1; mark.focus() }")
    bench.page.keyboard.press("ArrowUp")
    expect(bench.page.get_by_role("tooltip")).to_contain_text("Replaced line 1000")


def test_scrolling_up_into_unseen_rows_moves_the_text_evenly(visit, editor, book):
    bench = visit(editor, viewport={"width": 380, "height": 700})
    bench.open(book, v="v2")
    expect(bench.text.locator(".now").first).to_be_in_viewport()
    moves = bench.page.evaluate(
        """async () => {
            const frame = () => new Promise(done => requestAnimationFrame(() => setTimeout(done)));
            const moves = [];
            for (let count = 0; count < 25; count++) {
                await frame();
                const row = document.elementFromPoint(200, 250).closest(".row");
                const { top } = row.getBoundingClientRect();
                scrollBy(0, -300);
                await frame();
                moves.push(row.getBoundingClientRect().top - top);
            }
            return moves;
        }"""
    )
    assert moves == pytest.approx([300] * 25, abs=2)


def test_far_text_is_selected_moved_and_copied(bench, project, book):
    bench.open(book, view="edit", find="line 2000 ")
    expect(row(bench, 2000)).to_be_in_viewport()
    bench.select("line 2000 ")
    scroll_to(bench, 0.9)
    assert bench.page.evaluate("String(getSelection())") == "line 2000 "
    bench.press("Move")
    bench.field("Find in the text").fill("line 3500 ")
    bench.page.keyboard.press("Enter")
    bench.click_after("line 3500 ")
    bench.save("v3")
    assert "This is line 3500 line 2000 of" in project.text(book)

    bench.text.press("Control+a")
    copied = bench.page.evaluate(
        """() => {
            const clipboardData = new DataTransfer();
            document.dispatchEvent(new ClipboardEvent("copy", { clipboardData }));
            return clipboardData.getData("text/plain");
        }"""
    )
    assert copied == project.text(book)


def test_links_and_the_search_lead_to_far_passages_and_notes(bench, project, book):
    project.notes.add(book, "line 2500 ", "A quince")
    bench.open(book, note="quince")
    expect(bench.page.locator(".note.found")).to_be_in_viewport()

    bench.open(book, at=len("\n".join(LINES[:1499])) + 2, run=17)
    expect(row(bench, 1500)).to_be_in_viewport()
    assert bench.page.evaluate("[...CSS.highlights.get('found')].map(String)") == [LINES[1499][:17]]

    bench.field("Find in the text").fill("777 of")
    bench.page.keyboard.press("Enter")
    expect(row(bench, 777)).to_be_in_viewport()
    bench.press("Previous match")
    expect(row(bench, 3777)).to_be_in_viewport()
    expect(bench.page.locator(".jumps small")).to_have_text("Match 4 of 4")


def test_all_of_it_is_printed(bench, project, book):
    bench.open(book)
    bench.page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert bench.shown() == project.text(book)
    bench.page.evaluate("dispatchEvent(new Event('afterprint'))")
    assert bench.text.locator(".row").count() < 300


def test_pages_and_headings_are_places_to_jump_to(bench, project, corpus, tmp_path):
    lines = [f"<l>{line}</l>" for line in LINES]
    body = f"<div>{''.join(lines[:1500])}<pb n='7v'/>{''.join(lines[1500:3000])}</div>"
    body += f"<div><head>The <del>Start</del><add>End</add></head>{''.join(lines[3000:])}</div>"
    tei = f'<TEI xmlns="http://www.tei-c.org/ns/1.0"><text><body>{body}</body></text></TEI>'
    (tmp_path / "book.xml").write_text(tei, "utf-8")
    bench.open(project.load(tmp_path / "book.xml", corpus=corpus).stored[0])
    places = bench.page.get_by_role("combobox", name="Go to")
    expect(places.locator("option")).to_have_text(["A page or heading…", "Page 7v", "The End"])

    places.select_option(label="The End")
    expect(bench.text.locator("ins.headline")).to_be_in_viewport()
    places.select_option(label="Page 7v")
    expect(row(bench, 1501).locator(".page-sign")).to_be_in_viewport()
