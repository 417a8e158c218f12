"""Notes, languages and direction in the HTML exports."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from gve_graph.export.pipeline import Export
from gve_graph.formats.notes import End, Start, note_markup
from gve_graph.formats.operations.parser import parse_operation
from gve_graph.model.markup.extents import extents
from gve_graph.model.run.runner import Runner
from gve_graph.model.snapshot import Snapshot
from gve_graph.model.spans import Span
from gve_graph.model.stated_markup import Markup, Seen, Stated
from tests.export.test_html import page_of, spelled, texts_of
from tests.export.test_styled_page import html
from tests.support.strategies import snapshots


def inner(name, *content, **attributes):
    return [Start(name, attributes), *content, End(name)]


def marked(base, operations, *items):
    """Each item is a markup, its start and its end in v0, or in the version that follows them."""
    runner = Runner(Snapshot(base, [parse_operation(line, "<test>") for line in operations]))
    runner.mark([(markup, Seen(((a, b),), *tag or ["v0"])) for markup, a, b, *tag in items])
    return runner.chain


def content_html(*content):
    page = page_of(marked("a", [], (note_markup(content), 0, 1)))
    written = etree.tostring(page.xpath("//aside/p")[-1], encoding="unicode")
    return written.removeprefix('<p dir="auto">').removesuffix("</p>")


def warnings_of(chain, to, **options):
    return Export.plan(to, **options).run(chain, "c/s")[1]


def test_a_note_stands_in_the_row_of_its_passage():
    notes = (note_markup(["Crayon?"], "gloss", "Ann"), 6, 9), (note_markup(["Here"]), 0, 0)
    page = page_of(marked("one\na red pen", ['"red "-'], *notes))

    assert [spelled(row, "td/aside/*") for row in page.iterfind(".//tbody/tr")] == [
        ["Here"],
        ["red", "Crayon?", "gloss · Ann"],
    ]
    assert spelled(page, "//mark") == ["red"]
    assert page.xpath("//td/a/@href") == ["#note-1"] * 2 + ["#note-2"] * 2


def test_a_note_that_went_with_its_text_stands_where_that_is_struck():
    runner = Runner(Snapshot("a b", [parse_operation(o, "<test>") for o in ('3+["x "', '"x "-')]))
    runner.mark([(note_markup(["Gone"]), Stated((Span(4, 1),)))])

    page = page_of(runner.chain)

    assert spelled(page, "//aside/p") == ["x", "Gone"]
    assert spelled(page, "//td/a[@data-label]/preceding-sibling::*") == ["x "]


@given(snapshots(alphabet="ab \n"), st.data())
def test_every_note_is_shown_once_and_marks_exactly_its_text(snapshot, data):
    runner = Runner(snapshot)
    chain = runner.chain
    for version in data.draw(st.lists(st.sampled_from(chain.versions), min_size=1, max_size=4)):
        ends = data.draw(st.tuples(*[st.integers(0, version.length)] * 2))
        runner.mark([(note_markup(["n"]), Seen((tuple(sorted(ends)),), version.tag))])

    page = page_of(chain, "all")

    assert texts_of(page) == {version.tag: chain.text(version) for version in chain.versions}
    labels = sorted(page.xpath("//aside/@id"))
    assert labels == [f"note-{n}" for n in range(1, len(chain.marking.items) + 1)]
    for column, version in enumerate(chain.versions, 1):
        found, text = extents(chain, version), chain.text(version)
        offsets = sorted({n for e in found for a, b in e.ranges for n in range(a, b)})
        marks = "".join(spelled(page, f"//td[{column}]//mark"))
        assert marks == "".join(text[offset] for offset in offsets)
        assert len(page.xpath(f"//td[{column}]//a[@data-label]")) >= (len(found) if text else 0)


def test_inner_markup_and_revisions_become_elements():
    assert (
        content_html(
            *("<i>", *inner("hi", "a"), *inner("hi", "b", rend="bold"), *inner("lb")),
            *(*inner("del", "c"), *inner("add", "d"), *inner("script", "e", **{"xml:lang": "la"})),
        )
        == '&lt;i&gt;<i>a</i><b>b</b><br/><del>c</del><ins>d</ins><span lang="la">e</span>'
    )


def test_only_safe_links_are_links():
    assert content_html(
        *inner("ref", "a", *inner("ptr", target="mailto:b"), target='https://example.org/"&'),
        *inner("ref", "c", target="javascript:alert(1)//https://example.org"),
        *inner("ptr", target="#d"),
    ) == (
        '<a href="https://example.org/&quot;&amp;" rel="noreferrer">a<span>mailto:b</span></a>'
        "<span>c</span><span>#d</span>"
    )


def test_deep_inner_markup_nests_within_bounds():
    assert content_html(*[Start("hi", {})] * 300, "a", *[End("hi")] * 300).count("<i>") == 24


def test_the_page_warns_once_of_what_it_leaves_out():
    items = (Markup("l"), 0, 1), (Markup("hi"), 0, 1), (Markup("l"), 1, 2)
    chain = marked("ab", ['1+["x"', '"x"-', '(v0:) 1+["y"'], *items, (note_markup("n"), 0, 1, "v1"))

    assert warnings_of(chain, "html") == [
        "1 note is on text that no chosen version has, and left out; --versions chooses others",
        "this page leaves out the markup hi, l; --to styled-html shows it",
    ]
    assert warnings_of(chain, "styled-html", versions="v1") == [
        "this page leaves out what the notes say; --to html shows it"
    ]
    assert warnings_of(marked("a", [], (note_markup("n"), 0, 1)), "html") == []


def test_both_pages_keep_the_innermost_language():
    languages = [
        (Markup("p", (), {"xml:lang": "he"}), 0, 8),
        (Markup("w", (), {"xml:lang": "la"}), 5, 7),
    ]
    chain = marked("שלום et.", [], *languages)

    page, styled = page_of(chain), etree.fromstring(Export.plan("styled-html").run(chain, "c/s")[0])

    assert page.xpath("//td/span/@lang") == ["he", "la", "he"]
    assert styled.xpath("/html/@dir | //@lang") == ["rtl", "he", "la"]


@pytest.mark.parametrize(("stated", "tag"), [("de-CH", "de-CH"), ("Swiss German", "")])
@pytest.mark.parametrize("to", ["html", "alignment-html"])
def test_the_page_is_english_and_the_text_has_its_stated_language(project, stored, to, stated, tag):
    snapshot = stored("es Velo", '"Velo"="Tram"')
    project.set_metadata(snapshot, {"language": stated})

    page = etree.fromstring(project.export(snapshot, to).encode())

    assert page.xpath("/html/@lang | //tbody/@lang") == ["en", tag]


def test_a_styled_block_has_its_own_direction_and_a_language_needs_no_rule():
    body, _ = html("a שלום", "p.l {}", ("l", 0, 2), ("l", 2, 6), ("w", 2, 6, (("xml:lang", "he"),)))

    assert (
        body
        == '<p class="l" dir="auto">a </p><p class="l" dir="auto"><span lang="he">שלום</span></p>'
    )
