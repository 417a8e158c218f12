"""Pages from properties and a stylesheet, as an XML parser and a real browser read them."""

import json
import shutil

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree
from playwright.sync_api import sync_playwright

from gve_graph.export import render
from gve_graph.export.html.content_rules import KNOWN
from gve_graph.export.html.styled_page import write_page
from gve_graph.formats.standoff.properties import Property
from gve_graph.model.run.runner import Runner
from gve_graph.model.stated_markup import Markup, Seen
from tests.support.strategies import XML_CHARACTERS, snapshots, texts

TREE = """source => {
    const tree = node => [node.localName, node.textContent, [...node.children].map(tree)];
    return JSON.stringify(tree(new DOMParser().parseFromString(source, "text/html").body));
}"""
AWKWARD = "p div span a br hr pre table tr td ul li dd select option h3 b button caption rt"


@pytest.fixture(scope="module")
def tab():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        yield browser.new_page()
        browser.close()


def body_of(page):
    return etree.fromstring(page.encode()).find("body")


def tree(element):
    children = [tree(child) for child in element.iterchildren("*")]
    return [element.tag, element.xpath("string()"), children]


def html(text, css, *rows):
    page, warnings = write_page("t", text, [Property(*row) for row in rows], css)
    return page.partition("<body>")[2].removesuffix("</body></html>"), warnings


def bare(text, css, *rows):
    body, warnings = html(text, css, *rows)
    assert not warnings
    for row in rows:
        body = body.replace(f' class="{row[0]}"', "")
    return body


@st.composite
def marked(draw):
    text = draw(texts(XML_CHARACTERS) | st.text("a \n\r<&", max_size=10))
    tags = st.sampled_from(AWKWARD.split()) | st.sampled_from([*sorted(KNOWN), "script"])
    css = "".join(f"{draw(tags)}.{name} {{ -aese-n: title }}" for name in "abcde")
    edge = st.integers(0, len(text))
    rows = draw(st.lists(st.tuples(st.sampled_from("abcdef"), edge, edge), max_size=10))
    found = [Property(name, *sorted(place), (("n", text),)) for name, *place in rows]
    return text, sorted(found, key=lambda item: item.start), css


@settings(max_examples=settings().max_examples * 3)
@given(marked())
def test_a_page_is_well_formed_and_a_browser_rearranges_nothing(tab, case):
    text, properties, css = case
    page, warnings = write_page(text, text, properties, css)
    body = body_of(page)

    assert body.xpath("string()") == text
    assert json.loads(tab.evaluate(TREE, page)) == tree(body)
    assert set(body.xpath(".//@title")) <= {text}
    for name in "abcde" if not warnings else ():
        tagged = body.xpath(f".//*[@class='{name}']")
        inside = body.xpath(f".//*[@class='{name}']//text()")
        covered = {n for p in properties if p.name == name for n in range(p.start, p.end)}
        if not any(element.tag in ("br", "wbr", "img", "hr") for element in tagged):
            assert "".join("".join(inside).split()) == "".join(
                "".join(text[n] for n in sorted(covered)).split()
            )


@settings(max_examples=settings().max_examples // 3)
@given(snapshots(), st.data())
def test_the_built_in_page_has_the_text_of_any_version(snapshot, data):
    runner = Runner(snapshot)
    seed, shown = (data.draw(st.sampled_from(runner.chain.versions)) for _ in range(2))
    place = st.tuples(*[st.integers(0, seed.length)] * 2).map(lambda pair: tuple(sorted(pair)))
    rows = data.draw(st.lists(st.tuples(texts(XML_CHARACTERS, 1), place), max_size=5))
    runner.mark([(Markup(name), Seen((at,), seed.tag)) for name, at in rows])

    page = render(runner.chain, "c/s", "styled-html", [shown.tag])

    assert body_of(page).xpath("string()") == runner.chain.text(shown)


def test_the_usually_inner_property_is_split():
    rows = [("sp", 0, 3), ("l", 0, 2), ("l", 2, 4), ("sp", 3, 6), ("l", 4, 6)]

    assert bare("abcdef", "b.sp {} i.l {}", *rows) == (
        "<b><i>ab</i><i>c</i></b><b><i>d</i><i>ef</i></b>"
    )


def test_equal_ranges_nest_by_the_counts_and_then_by_the_list():
    css = "b.x {} i.y {}"

    assert bare("abc", css, ("x", 0, 1), ("y", 0, 1)) == "<b><i>a</i></b>bc"
    assert bare("abc", css, ("x", 0, 1), ("y", 0, 1), ("y", 1, 3), ("x", 2, 3)) == (
        "<i><b>a</b></i><i>b<b>c</b></i>"
    )


def test_html_overrides_the_counts():
    rows = [("it", 0, 3), ("p", 0, 1), ("p", 2, 3)]

    assert bare("a b", "i.it {} p.p {}", *rows) == "<p><i>a</i></p><i> </i><p><i>b</i></p>"


def test_a_list_in_an_item_stays_there():
    rows = [("list", 0, 3), ("item", 0, 2), ("list", 1, 2), ("item", 1, 2), ("item", 2, 3)]

    assert bare("abc", "ul.list {} li.item {}", *rows) == (
        "<ul><li>a<ul><li>b</li></ul></li><li>c</li></ul>"
    )


def test_a_table_gets_what_it_lacks_and_keeps_an_empty_cell():
    rows = [("row", 0, 3), ("cell", 0, 1), ("cell", 2, 3), ("cell", 3, 3)]

    assert bare("a b", "tr.row {} td.cell {}", *rows) == (
        "<table><tbody><tr><td>a</td> <td>b</td><td></td></tr></tbody></table>"
    )


def test_what_nests_neither_way_is_dropped_with_a_warning():
    body, warnings = html("abc", "p.sp {} p.stage {}", ("sp", 0, 3), ("stage", 1, 2))

    assert body == '<p class="sp">abc</p>'
    assert warnings == [
        'HTML cannot nest p.stage and p.sp, so stage has no tag in "b"; a div can hold either'
    ]


def test_depth_is_limited_with_a_warning():
    body, warnings = html("a", None, *[("x", 0, 1)] * 150)

    assert body.count("<span") == 100
    assert warnings == ["elements nest at most 100 deep, so 50 of the properties have no tag"]


def test_removed_ranges_are_cut():
    gone = (), {"removed": True}
    rows = [("x", 0, 0, *gone), ("x", 0, 2), ("x", 1, 3, *gone), ("x", 2, 4, *gone), ("x", 2, 3)]

    assert bare("abcde", "b.x {}", *rows) == "<b>a</b>e"


def test_annotations_become_attributes_and_stay_text():
    css = "a.x { -aese-to: href; -hrit-n: id; -aese-f: onclick } p.p {}"
    notes = ("to", " Java\tScript:f()"), ("n", '"<&'), ("f", "f()")

    body, warnings = html("ab", css, ("x", 0, 2, notes), ("p", 1, 2))

    assert body == '<a class="x" id="&quot;&lt;&amp;">a</a><p class="p"><a class="x">b</a></p>'
    assert len(warnings) == 2


def test_a_stylesheet_cannot_end_its_element(tab):
    page, _ = write_page("t", "a", [], 'p::after { content: "</style>]]>&" }')

    assert body_of(page).text == "a"
    assert tab.evaluate(TREE, page) == '["body","a",[]]'


def test_a_stylesheet_may_use_translated_names(project, corpus):
    project.standoff.load(f"{corpus}/s", "ab", "1 italics\n[de]\n1 kursiv\n#1 0 1")

    page = project.standoff.html(f"{corpus}/s", css="i.kursiv {}", language="de")

    assert '<body><i class="kursiv">a</i>b</body>' in page


@pytest.mark.parametrize("sheet", ["default.css", "test.css"])
def test_lear_is_styled_by_the_damaged_sample_sheets(tab, project, shared, corpus, sheet):
    folder, name = shared / "cases" / "standoff", f"{corpus}/lear"
    text = folder / "kinglear" / "firstfolio.txt"
    project.standoff.load(name, text, text.with_name("firstfolio-stil.json"))

    tab.set_content(project.standoff.html(name, css=folder / "css" / sheet))

    word = tab.locator(".sp > span.italics").first
    assert tab.evaluate("document.body.textContent") == text.read_text("utf-8")
    assert word.text_content() == "Albany"
    assert word.evaluate("node => getComputedStyle(node).fontStyle") == "italic"
