"""One page of PAGE XML or ALTO: its text, revisions, markup and zones."""

from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gve_graph import InputError
from gve_graph.export import render
from gve_graph.files.source_file import SourceFile
from gve_graph.model.images import ZONE, zone_of
from gve_graph.model.markup.extents import extents
from gve_graph.model.run.runner import Runner
from gve_graph.readers import reader_for
from tests.support.helpers import read_all, read_one, texts_of
from tests.support.page_files import alto, block, line, lines_in, page, region

STRUCK = "textStyle {{offset:{}; length:{}; strikethrough:true;}}".format


def chain_of(content):
    return Runner(read_one(content, "p.xml")).chain


def texts(content):
    chain = chain_of(content)
    return chain.text(chain.version("v0")), chain.text(chain.version("final"))


def kinds(content):
    return [operation.kind.value for operation in read_one(content, "p.xml").operations]


def marked(chain, version="v0", without=("line", "region", ZONE)):
    text = chain.text(chain.version(version))
    return [
        (each.markup.name, "|".join(text[a:b] for a, b in each.ranges), each.markup.annotations)
        for each in extents(chain, chain.version(version), zones=True)
        if each.markup.name not in without
    ]


def warnings(content):
    source = SourceFile("p.xml", content.encode(), stands_alone=True)
    reader_for("p.xml")(source)
    return [str(each) for each in source.notices if "missing image" not in each.problem]


def samples(shared):
    folders = shared / "samples" / "page-alto", shared / "samples" / "zones" / "tei4htr" / "pagexml"
    paths = [path for folder in folders for path in sorted(folder.rglob("*.xml"))]
    return [path for path in paths if path.parent.name != "mets" and path.name != "table.xml"]


def test_every_sample_has_the_lines_of_an_independent_reading_each_with_a_zone(shared):
    paths = samples(shared)
    assert len(paths) > 35
    for path in paths:
        chain, expected = chain_of(path.read_bytes()), lines_in(path)
        lines = chain.text(chain.version("v0")).splitlines()
        if path.name == "issue33.xml":
            assert lines == expected[1:]
            continue
        if path.name.startswith("bsb"):
            assert Counter("".join(lines).replace(" ", "")) == Counter(
                "".join(expected).replace(" ", "")
            )
            continue
        assert lines == expected, path
        if "PcGts" in (start := path.read_text("utf-8")[:500]) or "<alto" in start:
            zones = [text for name, text, _ in marked(chain, without=()) if name == ZONE]
            assert zones == expected, path


def test_the_same_page_reads_alike_as_page_xml_and_as_alto(shared):
    folder = shared / "samples" / "page-alto" / "lidi-transkribus"
    paths = sorted((folder / "page").iterdir())
    assert len(paths) == 4
    for path in paths:
        assert texts(path.read_bytes())[0] == texts((folder / "alto" / path.name).read_bytes())[0]


def test_the_struck_inscription_of_a_real_page_is_one_deletion(shared):
    path = next((shared / "samples/page-alto/lidi-transkribus/page").glob("*044b.xml"))

    first, final = texts(path.read_bytes())

    start, end = first.index("MATRI•DEVM"), first.index("•PATRVM")
    assert final == first[:start] + first[end:]
    assert kinds(path.read_bytes()) == ["delete"]


def test_real_offsets_count_in_utf16(shared):
    path = next((shared / "samples/page-alto/lidi-transkribus/page").glob("*017a.xml"))

    unclear = [text for name, text, _ in marked(chain_of(path.read_bytes())) if name == "unclear"]

    assert [text for text in unclear if max(text) > "\uffff"] == ["𐀠", "𐁂", "𐀢", "𐀢", "𐀀 ", "𐀢"]


@pytest.mark.parametrize("to", ["gve", "json", "tagml"])
def test_samples_keep_their_texts_and_markup_through_an_export(shared, to):
    for path in samples(shared)[::3]:
        chain = chain_of(path.read_bytes())
        again = Runner(read_one(render(chain, "c/s", to), f"s.{to}")).chain
        assert again.text(again.version()) == chain.text(chain.version()), path
        if to == "json":
            assert marked(again, without=()) == marked(chain, without=()), path


CONTINUED = "del {{offset:{}; length:{}; continued:true;}}".format


@pytest.mark.parametrize(
    ("lines", "first", "final", "operations"),
    [
        ([("a red pen", STRUCK(2, 4))], "a red pen", "a pen", ["delete"]),
        ([("a red pen", "add {offset:2; length:4;}")], "a pen", "a red pen", ["add-after"]),
        (
            [("a redblue pen", "del {offset:2; length:3;} add {offset:5; length:4;}")],
            *("a red pen", "a blue pen", ["delete", "add-before"]),
        ),
        (
            [("a red pen", f"add {{offset:2; length:4;}} {STRUCK(0, 6)}")],
            *("a pen", "pen", ["add-after", "delete"]),
        ),
        (["a", ("b ", STRUCK(0, 1)), "c"], "a\nb \nc", "a\nc", ["delete"]),
        (["a", ("b", STRUCK(0, 1)), ("c", STRUCK(0, 1))], "a\nb\nc", "a", ["delete"]),
        ([("a", "add {offset:0; length:1;}"), "b"], "b", "a\nb", ["add-before"]),
        ([("a", "add {offset:0; length:1;}")], "", "a", ["add-before"]),
        ([("a b", CONTINUED(2, 1)), ("c d", CONTINUED(0, 2))], "a b\nc d", "a d", ["delete"]),
        ([("ab", CONTINUED(1, 1)), ("cd", CONTINUED(0, 1))], "ab\ncd", "a\nd", ["delete"] * 2),
        (
            [("a b", "del {offset:2; length:1;}"), ("c d", "del {offset:0; length:2;}")],
            *("a b\nc d", "a \nd", ["delete"] * 2),
        ),
        ([("abc", f"{STRUCK(0, 2)} del {{offset:0; length:2;}}")], "abc", "c", ["delete"]),
        ([("abc", STRUCK(0, 2).replace("true", "false"))], "abc", "abc", ["annotate"]),
        (["a", " ", "", "b"], "a\nb", "a\nb", ["annotate"]),
        ([], "", "", ["annotate"]),
    ],
)
def test_struck_text_is_deleted_and_added_text_is_added(lines, first, final, operations):
    content = page(region(*lines))

    assert texts(content) == (first, final)
    assert kinds(content) == operations


@st.composite
def tagged_lines(draw):
    text = draw(st.text("ab ", max_size=6))
    ends = st.lists(st.integers(0, len(text)), min_size=2, max_size=2).map(sorted)
    names = st.sampled_from(["add", "del", "textStyle", "person"])
    return text, draw(st.lists(st.tuples(names, ends, st.booleans()), max_size=4))


@given(st.lists(tagged_lines(), max_size=5))
def test_any_tags_leave_the_words_and_zones_that_a_reading_by_characters_gives(lines):
    def custom(name, ends, is_continued):
        more = "continued:true;" * is_continued + "strikethrough:true;" * (name == "textStyle")
        return f"{name} {{offset:{ends[0]}; length:{ends[1] - ends[0]}; {more}}}"

    given = [(text, " ".join(custom(*tag) for tag in tags)) for text, tags in lines]
    chain = chain_of(page(region(*given)))

    for version, hiding in (("v0", ["add"]), ("final", ["del", "textStyle"])):
        left = [
            "".join(
                character
                for n, character in enumerate(text)
                if not any(name in hiding and a <= n < b for name, (a, b), _ in tags)
            )
            for text, tags in lines
        ]
        text = chain.text(chain.version(version))
        assert text.split() == " ".join(left).split()
        assert not text or all(each.strip() for each in text.split("\n"))
        zones = [own.split() for name, own, _ in marked(chain, version, ()) if name == ZONE]
        assert [own for own in zones if own] == [own.split() for own in left if own.strip()]


def test_the_attributes_of_a_revision_are_its_features():
    content = page(region(("a b", r"add {offset:2; length:1; place:above; hand:Ann\u0020Lee;}")))

    [operation] = read_one(content, "p.xml").operations

    assert (operation.feature("place"), operation.feature("hand")) == ("above", "Ann Lee")


def test_other_tags_are_markup_even_where_they_overlap_or_run_on():
    first = (
        r"person {offset:0; length:7; name:Lee\u003b\u0020\ud83d\ude00;}"
        " unclear {offset:4; length:6;} gap {offset:3; length:0;}"
        " place {offset:11; length:3; continued:true;}"
    )
    second = "place {offset:0; length:4; continued:true;}"

    chain = chain_of(page(region(("Ann Lee in New", first), ("York now", second))))

    assert marked(chain) == [
        ("person", "Ann Lee", {"name": "Lee; 😀"}),
        ("gap", "", {}),
        ("unclear", "Lee in", {}),
        ("place", "New\nYork", {}),
    ]
    again = Runner(read_one(render(chain, "c/s", "tagml"), "s.tagml")).chain
    assert texts_of(again)["v0"] == "Ann Lee in New\nYork now"


@pytest.mark.parametrize(("offset", "is_warned"), [(7, False), (5, True)])
def test_offsets_are_utf16_unless_only_code_points_fit(offset, is_warned):
    content = page(region(("𝔄𝔅 a word here", f"sic {{offset:{offset}; length:4;}}")))

    assert marked(chain_of(content)) == [("sic", "word", {})]
    assert bool(warnings(content)) == is_warned


@pytest.mark.parametrize(
    ("custom", "warning"),
    [
        ("sic {offset:1; length:9;}", 'tag past its line: "sic" is cut at the end of "abc"'),
        (
            "del {offset:-1; length:1;}",
            'tag ignored: the offset or length of "del" is no whole number',
        ),
        ("del {offset:1;", 'tag ignored: its braces do not pair in "del {offset:1;"'),
    ],
)
def test_a_faulty_tag_is_a_warning(custom, warning):
    assert warnings(page(region(("abc", custom)))) == [f"p.xml:1: {warning}"]


def test_regions_follow_the_reading_order_and_lines_their_index():
    order = (
        '<ReadingOrder><OrderedGroup><RegionRefIndexed index="10" regionRef="a"/>'
        '<UnorderedGroupIndexed index="2"><RegionRef regionRef="c"/></UnorderedGroupIndexed>'
        "</OrderedGroup></ReadingOrder>"
    )
    lines = ("two", "readingOrder {index:10;}"), ("one", "readingOrder {index:9;}")
    content = page(
        order, region("four", key="b"), region("three", key="a"), region(*lines, key="c")
    )

    assert texts(content)[0] == "one\ntwo\nthree\nfour"
    assert warnings(content) == [
        'p.xml:1: incomplete reading order: what it omits goes last, namely "b"'
    ]


@pytest.mark.parametrize(
    "cell",
    [
        '<TableCell row="{}" col="{}">{}</TableCell>',
        '<TextRegion><Roles><TableCellRole rowIndex="{}" columnIndex="{}"/></Roles>{}</TextRegion>',
    ],
)
def test_a_table_is_read_by_rows(cell):
    cells = [(0, 0, "a"), (1, 0, "c"), (0, 1, "b"), (1, 1, "d")]
    inner = "".join(cell.format(row, column, line(text)) for row, column, text in cells)

    found = marked(chain_of(page(f"<TableRegion>{inner}</TableRegion>")))

    assert [text for name, text, _ in found if name != "cell"] == ["a\nb\nc\nd", "a\nb", "c\nd"]


def test_text_and_strokes_may_be_on_words_or_on_the_region():
    word = "<Word><TextEquiv><Unicode>{}</Unicode></TextEquiv>{}</Word>".format
    words = word("a", "") + word("red", '<TextStyle strikethrough="true"/>') + word("pen", "")
    readings = "".join(
        f'<TextEquiv index="{n}"><Unicode>{text}</Unicode></TextEquiv>'
        for n, text in ((2, "other"), (1, "best"))
    )
    content = page(
        f"<TextRegion><TextLine>{words}</TextLine></TextRegion><TextRegion>{readings}</TextRegion>"
    )

    assert texts(content) == ("a red pen\nbest", "a  pen\nbest")


@pytest.mark.parametrize("version", ["ns-v2#", "ns-v3#", "ns-v4#"])
def test_alto_has_spaces_hyphens_and_struck_words(version):
    part = '<String CONTENT="{}" SUBS_TYPE="HypPart{}" SUBS_CONTENT="harbour"/>'.format
    first = (
        '<String CONTENT="The"/><SP/><String CONTENT="old" STYLE="strikethrough"/><SP/>'
        f'<String CONTENT="grey" STYLEREFS="s"/><SP/>{part("har", 1)}<HYP CONTENT="-"/>'
    )
    second = f'{part("bour", 2)}<String CONTENT=","/><SP/><String CONTENT="then"/>'
    styles = '<Styles><TextStyle ID="s" FONTSTYLE="strikethrough italics"/></Styles>'
    third = '<String CONTENT="no"/><String CONTENT="spaces"/>'
    content = alto(block(first, second, third), styles, version=version)

    assert texts(content) == (
        "The old grey har-\nbour, then\nno spaces",
        "The  har-\nbour, then\nno spaces",
    )
    assert kinds(content) == ["delete"]
    assert marked(chain_of(content)) == [
        ("textStyle", "grey", {"italic": "true"}),
        ("hyphenated", "har-\nbour", {"word": "harbour"}),
    ]


def test_alto_blocks_follow_the_reading_order_or_else_their_pointers():
    blocks = block("b", attributes='ID="b"') + block("a", attributes='ID="a" IDNEXT="b"')
    order = '<ReadingOrder><OrderedGroup><ElementRef REF="b"/><ElementRef REF="a"/></OrderedGroup></ReadingOrder>'  # noqa: E501

    assert texts(alto(blocks))[0] == "a\nb"
    assert texts(alto(blocks, order))[0] == "b\na"


def test_a_zone_in_tenths_of_millimetres_fits_a_scan_of_any_size():
    snapshot = read_one(alto(block("a"), unit="mm10"), "p.xml")

    [zone] = filter(None, (zone_of(markup) for markup, _ in snapshot.markup.items))

    assert zone.scaled(800, 600) == ((20, 40), (620, 40), (620, 120), (20, 120))


def test_each_page_of_an_alto_file_is_a_snapshot():
    content = alto(block("a") + f"</PrintSpace></Page><Page><PrintSpace>{block('b')}")

    assert [snapshot.base for snapshot in read_all(content, "p.xml")] == ["a", "b"]


def test_the_root_is_found_behind_comments_and_in_utf16():
    content = f'<?xml version="1.0"?><!-- <TEI> --><?style a?>{page(region("é"))}'

    assert texts(content.encode("utf-16")) == ("é", "é")


def test_a_file_of_another_format_is_refused():
    with pytest.raises(InputError) as caught:
        reader_for("p.xml", "alto")(SourceFile("p.xml", page().encode()))

    assert (
        caught.value.problem == "this is not ALTO: its root is PcGts, and not an alto with a Page"
    )
