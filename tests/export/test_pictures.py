"""The four kinds of graph in the four syntaxes."""

import html
import re
from itertools import combinations
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from gve_graph.export import render
from gve_graph.files.source_file import SourceFile
from gve_graph.formats.operations.parser import parse_operation
from gve_graph.model.errors import InputError, LimitError
from gve_graph.model.operations import Feature, Index, Kind, Operation
from gve_graph.model.run.runner import Runner
from gve_graph.model.snapshot import Heading, Snapshot
from gve_graph.readers.gve import read_gve, read_presets
from tests.support.strategies import ANY_CHARACTERS, snapshots

ROOT = Path(__file__).parents[2]
SYNTAXES = ["dot", "svg", "mermaid", "graphml"]
GRAPHS = ["chain", "versions", "nary", "binary"]

DOT_STRING = r'"((?:[^"\\\n]|\\[\\"n])*)"'
MERMAID_STRING = r'"((?:[^"#<>&%`\\\n]|#\d+;|<br>)*)"'


def chain_of(base, *operations):
    return Runner(Snapshot(base, [parse_operation(line, "<test>") for line in operations])).chain


def example(name):
    path = ROOT / "examples" / f"{name}.gve"
    return Runner(next(read_gve(SourceFile.open(path))).result).chain


def xml_of(chain, syntax, **options):
    return etree.fromstring(render(chain, "c/s", syntax, **options).encode())


def graph_of(chain, **options):
    """From GraphML: each node's values by its ID, and the edges with their labels."""
    root = xml_of(chain, "graphml", **options)
    nodes = {
        node.get("id"): {value.get("key").removeprefix("node-"): value.text for value in node}
        for node in root.iter("{*}node")
    }
    edges = [(e.get("source"), e.get("target"), e.findtext("*")) for e in root.iter("{*}edge")]
    return nodes, edges


def labels_of(chain, syntax, **options):
    """The words of each node. A line with a string that breaks out of its quotes is not found."""
    if syntax == "graphml":
        return [node.get("label", "") for node in graph_of(chain, **options)[0].values()]
    if syntax == "svg":
        nodes = xml_of(chain, "svg", **options).xpath("//*[starts-with(@class, 'node')]")
        return [" ".join(text.xpath("string()") for text in node) for node in nodes]
    source = render(chain, "c/s", syntax, **options)
    if syntax == "dot":
        found = re.findall(rf"^  n\d+ \[label={DOT_STRING}[],]", source, re.M)
        return [html.unescape(re.sub(r"\\n|\\(.)", lambda m: m[1] or " ", text)) for text in found]
    found = re.findall(rf"^  n\d+[(\[]+{MERMAID_STRING}[)\]]+(?::::tinted)?$", source, re.M)
    return [re.sub(r"#(\d+);|<br>", lambda m: chr(int(m[1] or 32)), text) for text in found]


def tags_in(label, chain):
    for part in label.split(", "):
        first, _, last = part.partition("–")
        layers = slice(chain.tags[first].layer, chain.tags[last or first].layer + 1)
        yield from (version.tag for version in chain.versions[layers])


@pytest.mark.parametrize("syntax", SYNTAXES)
@pytest.mark.parametrize(
    ("graph", "count"), [(None, 10), ("versions", 7), ("nary", 21), ("binary", 27)]
)
def test_arzdc_has_its_known_number_of_nodes(syntax, graph, count):
    assert len(labels_of(example("arzdc"), syntax, graph=graph)) == count


@given(snapshots(), st.data())
def test_the_links_with_a_tag_spell_that_version_and_nothing_else(snapshot, draws):
    chain = Runner(snapshot).chain
    tags = draws.draw(st.lists(st.sampled_from(list(chain.tags)), min_size=1, unique=True))
    nodes, edges = graph_of(chain, versions=tags)

    assert {tag for *_, label in edges for tag in tags_in(label, chain)} == set(tags)
    for tag in tags:
        links = {source: target for source, target, label in edges if tag in tags_in(label, chain)}
        text, place = "", "n0"
        while nodes[place]["role"] != "end":
            text, place = text + nodes[place].get("text", ""), links.pop(place)
        assert (text, links) == (chain.text(chain.tags[tag]), {})


@settings(max_examples=50)
@given(snapshots(), st.sampled_from(["nary", "binary"]))
def test_the_path_to_a_tag_in_a_tree_spells_that_version(snapshot, graph):
    chain = Runner(snapshot).chain
    nodes, edges = graph_of(chain, graph=graph)

    texts = {"n0": ""}
    for source, target, _ in edges:
        texts[target] = texts[source] + nodes[target].get("text", "")
    ends = {place: node["versions"] for place, node in nodes.items() if "versions" in node}
    found = {tag: texts[place] for place, label in ends.items() for tag in tags_in(label, chain)}
    assert found == {version.tag: chain.text(version) for version in chain.versions}


@settings(max_examples=60)
@given(snapshots(ANY_CHARACTERS), st.sampled_from([*GRAPHS, "variants"]))
def test_boxes_neither_overlap_nor_leave_the_picture(snapshot, graph):
    svg = xml_of(Runner(snapshot).chain, "svg", graph=graph)

    drawing = svg.find("{*}g")
    left, top = map(float, re.findall(r"[\d.]+", drawing.get("transform")))
    boxes = [
        [float(box.get(name)) for name in ("x", "y", "width", "height")]
        for box in drawing.iter("{*}rect")
    ]
    for x, y, width, height in boxes:
        assert 0 < left + x < float(svg.get("width")) - width
        assert 0 < top + y < float(svg.get("height")) - height
    for (x, y, width, height), (u, v, breadth, depth) in combinations(boxes, 2):
        assert x + width < u or u + breadth < x or y + height < v or v + depth < y


def test_narrowing_joins_what_the_chosen_versions_never_separate():
    nodes, edges = graph_of(example("arzdc"), versions="v2,v3")

    assert [(node.get("text"), node.get("ids")) for node in nodes.values()] == [
        (None, None),
        ("A", "1"),
        ("B", "7"),
        ("V", "6"),
        ("DC", "4–5"),
        (None, None),
    ]
    assert ("n0", "n1", "v2–v3") in edges


def test_the_version_tree_has_stages_and_counts_the_operations_left_out():
    nodes, edges = graph_of(example("harbour"), graph="versions", versions="ink,pencil,alternative")

    assert [node.get("stage") for node in nodes.values()] == [None, "ink", "pencil", "alternative"]
    assert edges == [
        ("n0", "n1", "6 operations"),
        ("n1", "n2", "3 operations"),
        ("n1", "n3", "replace “dusk” with “dark” (margin)"),
    ]


@pytest.mark.parametrize("syntax", SYNTAXES)
@pytest.mark.parametrize(
    "odd", ["<script>", '"];x["', "\\N\\", "&amp;", "a-->b", "%%{x}%%", "`*a*`", "#35;", "]]>"]
)
def test_the_signs_of_a_syntax_stay_text(syntax, odd):
    stage = Feature("version", odd, is_global=True, short_lived=True)
    operation = Operation(Kind.ADD_AFTER, Index(0), value=odd, output_tag=odd, features=(stage,))
    chain = Runner(Snapshot("\n", [operation], Heading(odd + "\n---"))).chain

    _, line_feed, added, _ = labels_of(chain, syntax)
    assert "↵" in line_feed
    assert odd in added
    assert odd in labels_of(chain, syntax, graph="versions")[1]


def test_mermaid_is_not_steered_by_a_title_or_by_its_own_keywords():
    snapshot = Snapshot("direction LR $$", [], Heading('a"\n---'))
    lines = render(Runner(snapshot).chain, "c/s", "mermaid").splitlines()

    assert lines[1] == r'title: "a\U00000022\U000021b5\U0000002d\U0000002d\U0000002d"'
    assert lines[5] == '  n1("direction#32;LR #36;#8288;#36;<br>#91;1–15#93;")'


def test_a_control_character_is_a_sign_in_a_drawing_and_an_error_in_graphml():
    chain = chain_of("a\x0cb")

    for syntax in ("dot", "svg", "mermaid"):
        assert "a␌b" in labels_of(chain, syntax)[1]
    with pytest.raises(InputError, match=r"XML cannot hold the character U\+000C"):
        render(chain, "c/s", "graphml")


def test_a_long_text_is_shortened_in_a_label_and_whole_in_graphml():
    text = "first " + "word " * 20_000 + "last"
    _, run = graph_of(chain_of(text), graph="nary")[0].values()

    assert run["text"] == text
    assert re.fullmatch(r"first (word )+\[…\] (word )+last", run["label"])


def test_a_picture_too_large_names_the_options_that_narrow_it():
    chain = chain_of("ab " * 200, *(f"{3 * n + 1}=x" for n in range(200)))

    with pytest.raises(LimitError) as caught:
        render(chain, "c/s", "svg")
    assert str(caught.value) == (
        "the chain graph is too large to read: 602 nodes, and this format takes 400\n"
        "  Try: fewer versions, as in --versions v0,v200, or --graph versions"
    )
    assert len(labels_of(chain, "dot")) == 602
    assert len(labels_of(chain, "svg", versions="v7,v8")) == 6


@pytest.mark.parametrize("graph", ["chain", "nary"])
def test_many_versions_of_a_long_text_are_refused_before_they_are_read(graph):
    chain = chain_of("ab " * 600, *(f"{3 * n + 1}=x" for n in range(600)))

    with pytest.raises(LimitError, match="601 versions through 1,800 segments"):
        render(chain, "c/s", "graphml", graph=graph)


@pytest.mark.parametrize("graph", GRAPHS)
def test_the_epigram_is_drawn_with_all_its_versions(shared, graph):
    presets = SourceFile.open(shared / "cases" / "upstream-api" / "Presets.txt")
    chain = Runner(next(r.result for r in read_presets(presets) if r.title == "48-H5")).chain

    assert len({len(labels_of(chain, syntax, graph=graph)) for syntax in SYNTAXES}) == 1
    assert "v23" in render(chain, "c/s", "svg", graph=graph)


@pytest.mark.parametrize("graph", ["chain", "binary"])
def test_the_pictures_in_the_manual_are_current(graph):
    picture = (ROOT / "docs" / f"arzdc-{graph}.svg").read_text(encoding="utf-8")

    assert picture == render(example("arzdc"), "c/s", "svg", graph=graph)
