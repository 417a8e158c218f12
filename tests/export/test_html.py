"""The reading page, read back as a browser and as an XML tool would."""

from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from gve_graph.export import render
from gve_graph.export.formats import pipeline_text
from gve_graph.export.hands import hands_of
from gve_graph.export.pipeline import Export
from gve_graph.files.source_file import SourceFile
from gve_graph.formats.operations.parser import parse_operation
from gve_graph.model.errors import InputError
from gve_graph.model.operations import Feature, Index, Kind, Operation, Source
from gve_graph.model.run.runner import Runner
from gve_graph.model.snapshot import Heading, Snapshot
from gve_graph.readers.gve import read_gve, read_presets
from tests.support.helpers import run_script
from tests.support.strategies import snapshots

EXAMPLES = Path(__file__).parents[2] / "examples"


def chain_of(base, *operations):
    return Runner(Snapshot(base, [parse_operation(line, "<test>") for line in operations])).chain


def example(name):
    return Runner(next(read_gve(SourceFile.open(EXAMPLES / f"{name}.gve"))).result).chain


def page_of(chain, versions=None):
    return etree.fromstring(render(chain, "c/s", "html", versions=versions))


def standing(element):
    return "".join(element.xpath(".//text()[not(ancestor::del)]"))


def texts_of(page):
    return {
        tag: "".join(standing(row[column]) for row in page.iterfind(".//tbody/tr"))
        for column, tag in enumerate(page.xpath("//th/@data-version"))
    }


def rows_of(page):
    return [[str(cell.xpath("string()")) for cell in row] for row in page.iterfind(".//tbody/tr")]


def spelled(page, path):
    return [element.xpath("string()") for element in page.xpath(path)]


@given(snapshots(), st.sampled_from(["all", None]))
def test_every_version_reads_back_exactly_and_no_link_dangles(snapshot, versions):
    chain = Runner(snapshot).chain
    page = page_of(chain, versions)

    texts = texts_of(page)
    assert texts == {tag: chain.text(chain.tags[tag]) for tag in texts}
    assert {"v0", chain.versions[-1].tag} <= set(texts)
    ids = page.xpath("//@id")
    assert len(ids) == len(set(ids))
    assert set(page.xpath("//@href")) <= {f"#{name}" for name in ids}


@given(snapshots(alphabet="a \n\n"))
def test_versions_read_back_when_operations_join_and_split_lines(snapshot):
    chain = Runner(snapshot).chain

    assert texts_of(page_of(chain, "all")) == {v.tag: chain.text(v) for v in chain.versions}


def test_the_base_the_stages_and_the_latest_are_shown_by_default():
    page = page_of(chain_of("abc", "1=x", "2=y [*version^=fair]", "3=z"))

    assert spelled(page, "//th") == ["Base text v0", "fair v2", "Latest v3"]


def test_a_line_that_was_added_or_deleted_has_a_row_of_its_own():
    chain = chain_of("one\ntwo\n  three", r'"two\n"-', r'"one"+["zero\n"')
    page = page_of(chain)

    assert rows_of(page) == [["", "zero\n"], ["one\n"] * 2, ["two\n"] * 2, ["  three"] * 2]
    assert spelled(page, "//td/del") == ["two\n"]
    assert page.xpath("//td[1]/@data-line") == ["1", "2", "3"]
    assert page.xpath("//tr[4]/td/@data-line") == ["3", "3"]


def test_prose_is_cut_into_rows_between_sentences():
    sentence = "The tide came in and the tide went out again. "
    page = page_of(chain_of("First. " + sentence * 20 + "Last.", '"First"="At the very first"'))

    rows = rows_of(page)
    assert rows[1] == [sentence * 5] * 2
    assert rows[-1] == [sentence + "Last."] * 2
    assert page.xpath("//td/@data-line") == ["1", "1"]


def test_the_ends_of_a_move_link_to_each_other():
    page = page_of(chain_of("come slowly home", '"slowly ">["come"'))

    (old,), (new,) = page.xpath("//td/del"), page.xpath("//td/ins")
    assert old.xpath("a/@href | a/@data-sign") == [f"#{new.get('id')}", "1→"]
    assert new.xpath("a/@href | a/@data-sign") == [f"#{old.get('id')}", "→1"]


def test_hands_and_doubt_have_signs_as_well_as_colours():
    page = page_of(example("harbour"), "pencil")

    assert spelled(page, "//dl//bdi") == ["ink", "pencil", "margin"]
    assert page.xpath("//dl/div[2]//@data-sign") == ["a", "b", "c"]
    (doubtful,) = page.xpath("//ins[contains(@class, 'uncertain')]")
    assert (doubtful.text, doubtful.get("class")) == ("all the harbour's work", "red uncertain")
    assert doubtful.getnext().get("data-sign") == "b?"
    assert "source: MS 1 [manuscript] faint" in doubtful.get("title")


def test_an_annotation_shows_its_features_and_its_sign_does_not_split_the_word():
    page = page_of(chain_of("Weich und", '"ei": [reason=blot]'))

    (note,) = page.xpath("//td/span")
    assert note.get("title") == "1. annotate “ei”\nreason: blot"
    assert (note.tail, note.getnext().get("href"), note.getnext().tail) == ("ch", "#op-1", " und")
    assert spelled(page, "//li[@id='op-1']/small") == ["v0 → v1 · reason: blot"]


def test_equal_neighbours_are_named_together_for_a_narrow_screen():
    page = page_of(chain_of("a\nb", "3=c", "4: [x=1]", "1=d"), "all")

    assert page.xpath("//tr[1]/td[not(@class='same')]/@data-name") == ["v0 – v2", "v3"]


def test_a_right_to_left_text_turns_the_table():
    assert page_of(chain_of("1 שלום")).xpath("//table/@dir") == ["rtl"]


def test_the_hands_of_the_epigram_come_from_their_colours(shared):
    presets = SourceFile.open(shared / "cases" / "upstream-api" / "Presets.txt")
    chain = Runner(next(r.result for r in read_presets(presets) if r.title == "48-H5")).chain
    page = page_of(chain, "all")

    assert page.xpath("//dl/div[2]/dd/span/@class") == ["orange", "red"]
    assert texts_of(page) == {version.tag: chain.text(version) for version in chain.versions}


def test_markup_in_any_value_stays_text():
    odd = "</style></title><script>alert('1')</script>\"&amp;\\ --> ]]>\n{}"
    features = (
        Feature("hand", odd),
        Feature(odd, odd),
        Feature("log", odd),
        Feature("version", odd, is_global=True, short_lived=True),
    )
    operations = [
        Operation(Kind.REPLACE, Index(0), value=odd, features=features, output_tag='<i>"&'),
        Operation(Kind.DELETE, Index(0), features=(Feature("r_fore-color", "red;}" + odd),)),
        Operation(Kind.ANNOTATE, Index(0, 9), group=odd, id=odd, sources=(Source(odd),)),
    ]
    chain = Runner(Snapshot(odd, operations, Heading(odd, odd))).chain
    source = render(chain, "c/<script>", "html", versions="all")

    for page in (etree.HTML(source), etree.fromstring(source)):
        assert not page.xpath("//script | //link | //@src | //@style")
        assert spelled(page, "//title | //h1 | //header/p") == [odd] * 3
        assert "alert" not in page.findtext(".//style")
        assert texts_of(page) == {version.tag: chain.text(version) for version in chain.versions}
        assert page.xpath("//meta[@http-equiv]/@content")[0].startswith("default-src 'none';")


def test_a_character_that_xml_cannot_hold_is_an_error():
    with pytest.raises(InputError) as caught:
        page_of(chain_of("a\x0cb"))

    assert caught.value.problem == 'XML cannot hold the character U+000C in "a␌b"'


def test_a_word_replaced_a_thousand_times_nests_within_bounds():
    chain = chain_of("a b", *(f"@0={n % 10}" for n in range(1200)))

    assert texts_of(page_of(chain)) == {"v0": "a b", "v1200": "9 b"}


def test_the_tree_filters_of_a_pipeline_may_come_before_the_page(tmp_path):
    chain = example("harbour")
    path = tmp_path / "lines.toml"
    lines = '[[tree_filters]]\nuse = "each-version"\nfilter = { use = "lines" }\n'
    path.write_text(pipeline_text("html") + lines, encoding="utf-8")

    assert Export.plan(pipeline=path).run(chain, "c/s") == (render(chain, "c/s", "html"), [])


def test_hands_that_the_metadata_names_look_alike_on_every_page():
    chain = run_script("ab", "1=x [hand=pbs]\n2=y [hand=mws]")
    chain.heading.metadata = {"hand:pbs": "Percy", "hand:mws": "Mary"}

    assert [(hand.name, hand.letter) for hand in hands_of(chain).values()] == [
        ("Percy", "b"),
        ("Mary", "a"),
    ]
