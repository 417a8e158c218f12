"""The sheet as SVG: where things stand, the signs, and what foreign SVG may bring."""

import re
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from gve_graph.export import render
from gve_graph.export.formats import pipeline_text
from gve_graph.export.hands import COLOURS
from gve_graph.export.pipeline import Export
from gve_graph.files.source_file import SourceFile
from gve_graph.formats.operations.parser import parse_operation
from gve_graph.model.errors import LimitError
from gve_graph.model.operations import Feature
from gve_graph.model.run.runner import Runner
from gve_graph.model.snapshot import Heading, Snapshot
from gve_graph.readers import reader_for
from tests.support.strategies import ANY_CHARACTERS, snapshots

LINE = "the quick brown fox jumps over the lazy dog"
PLACED = {"textOptions": {"offset": {"x": 0, "y": 50}}}
STROKE = '<line x1="1" y1="2" x2="3" y2="4" stroke="red"/>'


class Drawn:
    def __init__(self, chain, versions=None, name="c/s", pipeline=None):
        export = Export.plan(None if pipeline else "diplomatic", pipeline, versions)
        self.svg, self.warnings = export.run(chain, name)
        self.root = etree.fromstring(self.svg.replace(' xmlns="http://www.w3.org/2000/svg"', "", 1))
        self.steps = {int(g.get("data-layer")): g for g in self.root.findall("g[@class='step']")}
        self.base = self.root.findall("g[@class='base']/text")

    def find(self, layer, role):
        return self.steps[layer].findall(f".//*[@class='{role}']")

    def added(self, layer):
        return place(self.find(layer, "added")[0])

    def word(self, words):
        return place(next(text for text in self.base if text.text == words))

    def key(self):
        return [text.text for text in self.root.findall("g[@class='key']//text")]


def place(text):
    """Its left end, its right end and its baseline."""
    left = float(text.get("x"))
    return left, left + float(text.get("textLength")), float(text.get("y"))


def snapshot_of(base, *lines, **keys):
    operations = [parse_operation(line, "<test>") for line in lines]
    return Snapshot(base, operations, Heading(extra={"snapshot": keys}))


def draw(base, *lines, versions=None, **keys):
    return Drawn(Runner(snapshot_of(base, *lines, **keys)).chain, versions)


def with_fragments(*fragments, hidden=False, **keys):
    snapshot = snapshot_of(LINE, *(f"{n + 1}=X" for n in range(len(fragments))), **PLACED | keys)
    for operation, fragment in zip(snapshot.operations, fragments, strict=True):
        operation.extra = {"diplomatics": {"g": fragment, "isNewTextHidden": hidden}}
    return Drawn(Runner(snapshot).chain)


def chain_in(path, index=0):
    return Runner(list(reader_for(str(path))(SourceFile.open(path)))[index].result).chain


def test_each_operation_has_a_group_with_its_names_and_a_title():
    snapshot = snapshot_of(LINE, '"quick"="slow" [hand=ink]', "(:last) 0:")
    snapshot.operations[0].id = 'a"<b'
    sheet = Drawn(Runner(snapshot).chain)

    assert dict(sheet.steps[1].attrib) == {
        "class": "step",
        "data-layer": "1",
        "data-tag": "v1",
        "data-operation": 'a"<b',
    }
    assert sheet.steps[1][0].text == "1. replace “quick” with “slow”\nhand: ink"
    assert (sheet.steps[2].get("data-tag"), len(sheet.steps[2])) == ("last", 1)
    assert "".join(text.text for text in sheet.base) == LINE


@pytest.mark.parametrize(
    ("operation", "roles"),
    [
        ('"fox"="cat"', ["added", "strike"]),
        ('"fox"-', ["strike"]),
        ('"fox"+["red "', ["added", "caret"]),
        ('"fox"+]"es"', ["added", "caret"]),
        ('"lazy ">["fox"', ["move", "move"]),
        ('"lazy">]"fox"', ["move", "move"]),
        ('"fox"<>"dog"', ["swap", "swap", "swap"]),
        ('"quick"<>"brown"', ["transposition"]),
        ('"fox":', ["annotation"]),
    ],
)
def test_each_kind_has_a_sign_in_the_colour_asked_for(operation, roles):
    _, *marks = draw(LINE, f"{operation} [r_fore-color=#123456]").steps[1]

    assert [mark.get("class") for mark in marks] == roles
    assert {mark.get("stroke", mark.get("fill")) for mark in marks} == {"#123456"}


def test_a_strike_covers_its_words_on_each_line():
    sheet = draw("one two\nthree four and the rest", "5x9-")
    ends = [re.findall(r"[-\d.]+", path.get("d"))[::2] for path in sheet.find(1, "strike")]

    for (left, right), word in zip(ends, ("two", "three"), strict=True):
        assert (float(left), float(right)) == pytest.approx(sheet.word(word)[:2], abs=0.2)


def test_a_move_to_another_line_numbers_both_ends():
    sheet = draw("one two\nthree four", '"one">]"four"')

    assert {text.text for text in sheet.find(1, "reference")} == {"1→", "→1"}


@pytest.mark.parametrize(
    ("features", "across", "down"),
    [
        ("", 0, -1),
        ("r_t-position=n", 0, -1),
        ("r_t-position=s", 0, 1),
        ("r_t-position=ne", 1, -1),
        ("r_t-position=sw", -1, 1),
        ("r_t-position=e", 1, 0),
        ("r_t-position=w", -1, 0),
        ("r_t-position=o", 0, 0),
        ("place=sublinear", 0, 1),
        ("place=inline", 1, 0),
        ("place=below r_t-position=n", 0, -1),
    ],
)
def test_added_text_stands_where_its_features_say(features, across, down):
    sheet = draw(LINE, f'"fox"="cat" [a=b {features}]')
    (left, right, y), (start, end, baseline) = sheet.added(1), sheet.word("fox")

    assert (left > end - 0.2) - (right < start + 0.2) == across
    assert (y > baseline) - (y < baseline) == down


def test_offsets_and_a_displaced_span_shift_added_text():
    plain = draw(LINE, '"fox"="cat"').added(1)
    shifted = draw(LINE, '"fox"="cat" [r_t-offset-x=2tw r_t-offset-y=-7]').added(1)
    displaced = draw(LINE, '"fox"="cat" [r_t-displaced-span=41x3 r_t-value=c]')

    assert (shifted[0] - plain[0], shifted[2] - plain[2]) == pytest.approx((20, -7), abs=0.2)
    assert displaced.word("dog")[0] < displaced.added(1)[0] < displaced.word("dog")[1]
    assert displaced.find(1, "added")[0].text == "c"


def test_text_added_within_the_line_opens_a_gap():
    sheet = draw(LINE, '"fox"+["red " [place=inline]')

    assert sheet.added(1)[:2] == pytest.approx(
        (sheet.word("the quick brown ")[1], place(sheet.base[1])[0]), abs=0.2
    )


def test_revisions_of_added_text_pile_up_clear_of_the_line_before():
    sheet = draw(f"first\n{LINE}", '"fox"="cat"', '"cat"="rat"', '"rat"="bat"')
    baselines = [sheet.word("fox")[2], *(sheet.added(n)[2] for n in (1, 2, 3))]
    baselines.append(place(sheet.base[0])[2])

    assert all(low - high >= 15 for low, high in combinations(baselines, 2))


def test_a_long_addition_goes_to_the_margin_with_a_leader():
    sheet = draw(LINE, f'"fox"+]"{", and so on" * 12}"', '"dog"+]"s" [place=left]')
    lines = [place(text) for text in sheet.find(1, "added")]

    assert len(lines) > 1
    assert min(left for left, _, _ in lines) > max(place(text)[1] for text in sheet.base)
    assert sheet.added(2)[1] < 0
    assert len(sheet.find(1, "leader")) == len(sheet.find(2, "leader")) == 1


def test_right_to_left_text_runs_from_the_right():
    first, second, third = (float(text.get("x")) for text in draw("אב גד הו", "4x2-").base)

    assert first > second > third


def test_hands_have_the_colours_of_the_reading_page_and_letters():
    sheet = draw(LINE, '"fox"- [hand=ink]', '"dog"- ^2 [hand=pencil]')
    css = render(Runner(snapshot_of(LINE)).chain, "c/s", "html")

    assert dict(re.findall(r"^\.([\w-]+) \{ --hand: (#\w+); \}", css, re.M)) == COLOURS
    assert [sheet.find(n, "strike")[0].get("stroke") for n in (1, 2)] == ["#1f5596", "#ad1f32"]
    assert [sheet.find(n, "letter")[0].text for n in (1, 2)] == ["a", "b?"]
    assert sheet.key() == ["s", "a", "ink", "b", "pencil", "deleted", "? uncertain"]


def test_a_pipeline_can_leave_out_the_key_and_the_letters(tmp_path):
    path = tmp_path / "bare.toml"
    path.write_text(pipeline_text("diplomatic") + "key = false\nletters = false\n")
    chain = Runner(snapshot_of(LINE, '"fox"- [hand=a]', '"dog"- [hand=b]')).chain

    assert list(Drawn(chain, pipeline=path).root.iter("text"))[-1].text == "dog"
    assert Drawn(chain, pipeline=path).key() == []


def test_chosen_versions_draw_their_lineage_only():
    script = ("3-", "2=V", "6=B", "(v1:) 2=P", "4<>5")

    assert list(draw("ARZDC", *script).steps) == [1, 2, 3, 4, 5]
    assert list(draw("ARZDC", *script, versions="v5").steps) == [1, 4, 5]
    assert list(draw("ARZDC", *script, versions="v2,v4").steps) == [1, 2, 4]
    assert list(draw("ARZDC", *script, versions="v0").steps) == []


def test_faulty_features_are_named_and_the_usual_sign_is_drawn():
    sheet = draw(
        LINE,
        '"fox"=cat [r_fore-color="url(x)" r_t-position=up r_font-size=1e9 r_hints=wreath '
        "r_t-displaced-span=900x2]",
    )

    assert [warning.removeprefix("operation 1 (v1): ") for warning in sheet.warnings] == [
        'r_fore-color is left out: "url(x)" is not a CSS colour',
        'the font size "1e9" is left out: it is not from 1 to 500 pixels',
        'r_t-position is left out: "up" is none of n, s, e, w, ne, nw, se, sw, o, c, '
        "inw, ine, isw, ise",
        'the hint "wreath" is unknown; the usual sign stands for it',
        "r_t-displaced-span is left out: those characters are not there",
    ]
    assert sheet.find(1, "strike")[0].get("stroke") == COLOURS["blue"]


def test_goethes_epigram_has_its_indents_numbers_and_strokes(shared):
    sheet = Drawn(chain_in(shared / "cases/upstream-api/Presets.txt", 1))
    starts = {}
    for left, _, y in map(place, sheet.base):
        starts.setdefault(y, left)

    assert list(starts.values()) == [0, 100] * 4
    assert [sheet.find(n, "note")[0].text for n in range(3, 9)] == list("123456")
    assert sheet.find(20, "hint")[0].get("stroke") == "red"
    assert sheet.warnings == []


def test_an_old_snapshot_keeps_its_coordinates(shared):
    chain = chain_in(shared / "cases/upstream-api/snapshot-arzdc-old.json")
    sheet = Drawn(chain)
    (letter,) = sheet.find(2, "added")

    assert sheet.word("Z") == (66.7, 96, 156.5)
    assert (letter.get("x"), letter.get("font-size"), letter.get("fill")) == ("48", "36", "gray")
    assert sheet.steps[1].find(".//line").get("x1") == "64"
    assert sheet.find(1, "strike") == []
    assert sheet.steps[5].find(".//path").get("d").startswith("M140 160A24 8 0 0 1 130 166A")
    assert sheet.warnings == [
        "the sheet: the background image is left out: a sheet refers to no other file",
        "the sheet: the animations in timelines are left out",
    ]
    assert Drawn(chain, "v0").word("ARZDC")[2] == 156.5


def test_new_text_can_be_hidden_behind_its_fragment():
    assert with_fragments(STROKE, hidden=True).find(1, "added") == []
    assert with_fragments(STROKE).find(1, "added")[0].text == "X"


def test_a_sheet_without_a_size_grows_around_its_fragments():
    sheet = with_fragments('<g transform="translate(900 0) scale(2)"><path d="m0 0l50 400"/></g>')
    x, y, width, height = map(float, sheet.root.get("viewBox").split())

    assert (x + width, y + height) == (1032, 832)


def test_ids_are_prefixed_and_references_follow_them():
    arrow = '<path id="app" d="M0 0L9 9" style="marker-end: url(#tip); stroke-width: .1em"/>'
    sheet = with_fragments(
        arrow, f'<use xlink:href="#app"/>{arrow}', defs=f'<marker id="tip">{STROKE}</marker>'
    )
    tip, first, second = sheet.root.xpath("//@id")

    assert re.fullmatch(r"gve-sheet-\w{8}-1-tip", tip)
    assert first != second
    assert sheet.root.xpath("//path/@marker-end") == [f"url(#{tip})"] * 2
    assert sheet.root.xpath("//use/@href") == [f"#{second}"]
    assert sheet.warnings == []


@pytest.mark.parametrize(
    "unwanted",
    [
        "<script>bad()</script>",
        "<style>.bad { fill: red }</style>",
        "<foreignObject><p>bad</p></foreignObject>",
        '<image href="bad.png"/>',
        '<a href="javascript:bad()"><text>x</text></a>',
        '<set attributeName="href" to="bad"/>',
        '<h:g xmlns:h="http://www.w3.org/1999/xhtml">bad</h:g>',
        "<title><text>bad</text></title>",
        '<g onclick="bad()"/>',
        '<g class="bad" data-layer="bad"/>',
        '<g xml:base="bad/"/>',
        '<use href="bad.svg#a"/>',
        '<use href="#bad"/>',
        '<g fill="url(bad.svg#a)"/>',
        r'<g fill="\75rl(bad.svg)"/>',
        '<g style="fill: url(bad.svg); position: bad"/>',
        "<g style=\"@import 'bad.css'; font-family: var(--bad)\"/>",
        f'<g style="fill: {"(" * 2000}bad"/>',
        '<g transform="bad(1)"/>',
        '<path d="M0 0 bad"/>',
    ],
)
def test_what_is_not_allowed_is_left_out_with_a_warning(unwanted):
    sheet = with_fragments(f"<g>{unwanted}{STROKE}</g>")
    (foreign,) = sheet.find(1, "foreign")

    assert "bad" not in re.sub(r"gve-sheet-\w+", "", etree.tostring(foreign, encoding="unicode"))
    assert foreign.find(".//line") is not None
    assert sheet.warnings
    assert all(re.match(r"operation 1 \(v1\): .* left out", text) for text in sheet.warnings)


def tenfold(count):
    levels = (f'<g id="a{n + 1}">' + f'<use href="#a{n}"/>' * 10 + "</g>" for n in range(count))
    return f'<g id="a0">{STROKE}</g>{"".join(levels)}'


@pytest.mark.parametrize(
    ("fragment", "reason"),
    [
        ("<g>", "not plain, well-formed XML"),
        ('<!DOCTYPE g [<!ENTITY a "b">]><text>&a;</text>', "not plain, well-formed XML"),
        ("<text>\x00\ud800</text>", "not plain, well-formed XML"),
        ("</g><g>", "not plain, well-formed XML"),
        ("<g>" * 40 + "</g>" * 40, "nested more than 32 deep"),
        ('<g id="a"><use href="#a"/></g>', "form a circle"),
        (tenfold(9), "more than 100,000 foreign elements"),
        (f"<marker>{STROKE * 60}</marker>", "a marker has more than 50 elements"),
        (STROKE * 5000, "longer than 200,000 characters"),
        (["<g/>"], "not text"),
    ],
    ids=range(10),
)
def test_a_refused_fragment_gives_way_to_the_usual_sign(fragment, reason):
    sheet = with_fragments(fragment)

    assert (len(sheet.find(1, "foreign")), len(sheet.find(1, "strike"))) == (0, 1)
    assert len(sheet.warnings) == 1
    assert reason in sheet.warnings[0]


def test_the_sheets_own_styles_pass_the_same_list():
    sheet = draw(
        LINE,
        '"fox"=cat [style="fill:teal;filter:url(bad)"]',
        style="background:ivory",
        textStyle="font-size:18pt;font-style:italic;cursor:url(bad)",
        textOptions={"offset": [1], "lineHeightOffset": "bad"},
        size="bad",
    )
    base = sheet.root.find("g[@class='base']")

    assert (base.get("font-size"), base.get("font-style")) == ("24", "italic")
    assert sheet.root.find("rect").get("fill") == "ivory"
    assert sheet.find(1, "added")[0].get("fill") == "teal"
    assert not sheet.root.xpath("//@*[contains(., 'url(')]")
    assert len(sheet.warnings) == 3


def test_the_manuals_picture_is_current():
    root = Path(__file__).parents[2]
    sheet = Drawn(chain_in(root / "examples/harbour.gve"))
    shown = (root / "docs/harbour-sheet.svg").read_text(encoding="utf-8")
    random_ids = re.compile(r' data-operation="\w+"')

    assert random_ids.sub("", shown) == random_ids.sub("", sheet.svg)


def test_characters_that_xml_cannot_hold_are_signs():
    assert draw("a\x0cb<script>\uffff").base[0].text == "a␌b<script>\ufffd"


def test_a_chapter_fits_and_is_wrapped():
    sheet = draw("word " * 14_000, *(f"{n}x4=other" for n in range(1, 70_000, 35)))

    assert len(sheet.steps) == 2_000
    assert float(sheet.root.get("width")) < 1_000


def test_too_much_for_a_sheet_is_refused():
    with pytest.raises(LimitError, match=r"300,001 characters, and a sheet holds 300,000\n.*html"):
        draw("x" * 300_001)
    with pytest.raises(LimitError, match="10,000 operations\n  Try: --versions v10000 or an"):
        draw("x", *["0:"] * 10_001)
    with pytest.raises(LimitError, match="mark more than 200,000 stretches"):
        draw("x\n" * 5_000, *["1x10000:"] * 41)


LOOKS = st.lists(
    st.one_of(
        st.builds(Feature, st.just(name), st.sampled_from(values))
        for name, values in {
            "r_t-position": ["n", "s", "e", "w", "o", "ne", "isw"],
            "place": ["inline", "margin", "left", "below"],
            "r_t-value": ["", "a\nb"],
            "r_t-displaced-span": ["2x3", "30"],
            "r_t-offset-y": ["1th"],
            "r_char-offsets": ["3:x=-9,y=4 26:y=2"],
            "r_hints": ["cross snake note", "scribble-wavy box"],
            "note": ["1"],
            "x": ["5"],
            "y": ["7"],
        }.items()
    ),
    max_size=3,
)


@settings(max_examples=150, derandomize=True, deadline=None)
@given(snapshots(ANY_CHARACTERS), st.data())
def test_any_snapshot_gives_every_step_and_no_style(snapshot, drawing):
    snapshot.operations = [
        replace(operation, features=(*operation.features, *drawing.draw(LOOKS)))
        for operation in snapshot.operations
    ]
    chain = Runner(snapshot).chain
    sheet = Drawn(chain)

    assert list(sheet.steps) == list(range(1, len(chain.versions)))
    assert not sheet.root.xpath("//style | //@style")
    assert not re.search(r"\b(nan|inf)\b", sheet.svg)
    assert max(Drawn(chain, chain.versions[-1].tag).steps, default=0) == len(chain.revised)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(snapshots("abc  \n", max_operations=14))
def test_no_writing_overlaps_and_none_is_lost(snapshot):
    assert_clear(Runner(snapshot).chain)


def test_no_writing_overlaps_on_frankensteins_pages(shared):
    pages = sorted((shared / "corpora/shelley-godwin/ox/ox-ms_abinger_c56").glob("*.xml"))[:25]

    assert len(pages) == 25
    for page in pages:
        assert_clear(chain_in(page))


def assert_clear(chain):
    def letters(texts):
        return re.sub(r"[\s␣↵]", "", "".join(texts))

    sheet = Drawn(chain)
    assert letters(text.text for text in sheet.base) == letters(chain.text(chain.versions[0]))
    written = list(sheet.base)
    for version in chain.revised:
        added = sheet.find(version.layer, "added")
        assert letters(text.text for text in added) == letters(chain.spell(version.step.added))
        written += added
    for one, other in combinations(map(place, written), 2):
        assert min(one[1], other[1]) - max(one[0], other[0]) < 0.3 or abs(one[2] - other[2]) >= 15


def test_the_command_draws_a_stored_snapshot_and_warns(gve, project, corpus, shared):
    source = shared / "cases/upstream-api/snapshot-arzdc-old.json"
    project.load(source, corpus=corpus)
    name = f"{corpus}/{source.stem}"

    done = gve("export", name, "--to", "diplomatic")

    assert done.stdout == Drawn(chain_in(source), name=name).svg
    assert "the background image is left out" in done.stderr
