"""The elements that the TEI import keeps as markup, in every version."""

import re
from itertools import count

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gve_graph.model.errors import LimitError
from gve_graph.model.markup.extents import extents
from gve_graph.model.operations import Kind, NodeId, Operation
from gve_graph.model.run.runner import Runner
from tests.readers.tei.test_revisions import (
    STAGES,
    WITNESSES,
    Imported,
    document,
    line,
    transposition,
)


def drawn(chain, version):
    """The text with `[name|...]` around each markup, and `<name>` for an empty one."""
    signs = []
    for order, extent in enumerate(extents(chain, version)):
        name = extent.markup.name + extent.markup.annotations.get("n", "")
        for start, end in extent.ranges:
            if start == end:
                signs.append((start, 1, order, f"<{name}>"))
            else:
                signs += (start, 2, order, f"[{name}|"), (end, 0, 0, "]")
    signs += [(at, 3, 0, character) for at, character in enumerate(chain.text(version))]
    return "".join(sign for *_, sign in sorted(signs))


def history(imported):
    """Each version that differs from the one before."""
    versions = [drawn(imported.chain, version) for version in imported.chain.versions]
    return [now for before, now in zip([None, *versions], versions, strict=False) if now != before]


@pytest.mark.parametrize(
    ("body", "versions"),
    [
        ("<lg>\n<l>a <hi>b</hi></l>\n<l>c</l></lg><p>d</p>", ["[lg|[l|a [hi|b]]\n[l|c]]\n[p|d]"]),
        ("a<del>b<name>c</name></del>", ["ab[name|c]", "a"]),
        ("a<add><name>b</name>c</add>", ["a", "a[name|b]c"]),
        ("<hi><subst><del>a</del><add>b</add></subst></hi>c", ["[hi|a]c", "[hi|b]c"]),
        ("<subst><del><hi>a</hi></del><add>b</add></subst>", ["[hi|a]", "b"]),
        ("<hi>a<add>b</add></hi><add>c</add>", ["[hi|a]", "[hi|ab]", "[hi|ab]c"]),
        ("a<restore><del><hi>b</hi><pb/>c</del></restore>", ["a[hi|b]<pb>c", "a", "a[hi|b]<pb>c"]),
        ("a<pb/><add>x</add>b", ["a<pb>b", "a<pb>xb"]),
        ("a<add>x</add><pb/>b", ["a<pb>b", "ax<pb>b"]),
        ("a<pb/><del>x</del>b", ["a<pb>xb", "a<pb>b"]),
        ("a<subst><del>x</del><pb/><add>y</add></subst>b", ["ax<pb>b", "a<pb>yb"]),
        ("a<del>x<pb/></del>b", ["ax<pb>b", "ab"]),
        ("a<add>x<pb/></add>", ["a", "ax<pb>"]),
        ("a<del><add>x</add><pb/></del>b", ["a<pb>b", "ax<pb>b", "ab"]),
        ("a<add><pb/></add>b", ["a<pb>b"]),
        ("<pb/>", ["<pb>"]),
        ("<l>a</l><pb/><l>b<lb/>c</l>", ["[l|a]\n<pb>[l|b\n<lb>c]"]),
        (
            '<div xml:space="preserve"><l>a</l><pb/><l/><l>b<lb/>c</l></div>',
            ["[div|[l|a]\n<pb><l>\n[l|b\n<lb>c]]"],
        ),
        ("a<gap/><note>b<hi>c</hi></note>", ["a[gap|□]<note>"]),
        ("<choice><sic>a</sic><corr>b</corr></choice>", ["[sic|a]"]),
        (
            '<l>a<delSpan spanTo="#e"/>b</l><l>c<anchor xml:id="e"/>d</l>',
            ["[l|ab]\n[l|cd]", "[l|a][l|d]"],
        ),
        (
            '<lg><l n="1" xml:id="a">a<pb/>b</l><l n="2" xml:id="b">c</l></lg>'
            + transposition("b", "a"),
            ["[lg|[l1|a<pb>b]\n[l2|c]]", "[lg|[l2|c]\n[l1|a<pb>b]]"],
        ),
    ],
)  # fmt: skip
def test_markup_in_every_version(body, versions):
    assert history(document(body)) == versions


def test_transposed_passages_that_run_over_lines_join_the_lines_of_their_new_place():
    imported = document(
        '<l n="1">a<milestone xml:id="p" spanTo="#x"/>b</l><l n="2">c<anchor xml:id="x"/>d'
        '<milestone xml:id="q" spanTo="#y"/>e</l><l n="3">f<anchor xml:id="y"/>g</l>'
        + transposition("q", "p")
    )
    final = imported.chain.version("final")

    found = [extent.text(imported.texts[-1]) for extent in extents(imported.chain, final)]

    assert found == ["ae", "e\nf", "fdb", "b\nc", "cg"]


def test_an_addition_to_a_moved_passage_lies_in_the_line_that_it_was_moved_to():
    imported = document(
        '<l n="1">a<seg xml:id="b">b<add change="#pencil">x</add></seg></l>'
        '<l n="2">c<seg xml:id="d">d</seg></l>'
        + transposition("d", "b", attributes='change="#ink"'),
        STAGES,
    )

    assert history(imported)[-1] == "[l1|a[seg|d]]\n[l2|c[seg|bx]]"


def test_each_witness_has_the_markup_of_its_reading():
    imported = line(
        '<app><rdg wit="#A"><name>a</name></rdg><rdg wit="#B">a</rdg>'
        '<rdg wit="#C"><pb/>a</rdg></app>',
        WITNESSES,
    )

    assert history(imported) == ["[l|[name|a]]", "[l|a]", "<pb>[l|a]"]


def test_a_line_that_two_readings_share_keeps_its_nodes_and_its_markup():
    imported = document(
        '<app><rdg wit="#A"><l>a</l><l>b</l></rdg><rdg wit="#B #C"><l>a</l><l>c</l></rdg></app>z',
        WITNESSES,
    )

    assert history(imported) == ["[l|a]\n[l|b]\nz", "[l|a]\n[l|c]\nz"]
    assert [operation.value for operation in imported.edits] == ["c"]
    assert len(imported.chain.marking.items) == 3


def test_attributes_are_annotations_and_the_tree_is_kept():
    marking = document(
        '<p xml:id="p.1" f:mood="calm">a<del><f:word n="2">b<pb/></f:word></del></p>'
    ).chain.marking

    assert [
        (markup.name, markup.layers, markup.annotations, markup.milestone, markup.parents)
        for _, markup in sorted(marking.items.items())
    ] == [
        ("p", ("tei",), {"xml:id": "p.1", "f:mood": "calm"}, False, {}),
        ("f:word", ("tei",), {"n": "2"}, False, {"tei": 1}),
        ("pb", ("tei",), {}, True, {"tei": 2}),
    ]
    assert marking.scheme.namespaces["f"] == "urn:project"


def test_spans_that_cross_lie_in_layers_of_their_own():
    chain = document(
        '<l>a<milestone spanTo="#x"/>b</l><l>c<damageSpan spanTo="#y"/>d<anchor xml:id="x"/>e'
        '<anchor xml:id="y"/></l>'
    ).chain
    final = chain.version("final")

    assert [
        (extent.markup.name, *extent.markup.layers, extent.text(chain.text(final)))
        for extent in extents(chain, final)
    ] == [
        ("l", "tei", "ab"),
        ("milestone", "tei-span-1", "b\ncd"),
        ("l", "tei", "cde"),
        ("damageSpan", "tei-span-2", "de"),
    ]


@pytest.mark.parametrize(
    "content",
    ["<seg>" * 2000 + "<c>a</c>" * 10_000 + "</seg>" * 2000, "<pb/>" * 3000 + "<del>a</del>" * 700],
    ids=["deep and wide", "milestones that every revision moves"],
)
def test_markup_past_the_limit_is_refused(content, monkeypatch):
    monkeypatch.setattr("gve_graph.readers.tei.tagging.MAX_PLACEMENTS", 300_000)

    with pytest.raises(LimitError, match="have to be placed on the text over 300,000 times"):
        Imported(f"<p>{content}</p>")


_REVISIONS = [
    "<add {}>%{}</add>",
    "<del {}>{}%</del>",
    "<restore><del {}>%{}</del></restore>",
    "<subst {}><del>%</del><add>{}%</add></subst>",
    '<app><lem {}>%{}</lem><rdg wit="#B">%<pb n="@"/></rdg></app>',
    '<hi n="@" {}>{}</hi>',
    '<l n="@" {}>{}</l>',
]
_TRANSPOSITIONS = [
    '<seg {} xml:id="@a">{}</seg>%<seg xml:id="@b">%</seg>' + transposition("@b", "@a"),
    '<seg xml:id="@a">%</seg><pb/><seg {} xml:id="@b">{}</seg><l>%<seg xml:id="@c">%</seg></l>'
    + transposition("@c", "@b", "@a", attributes='change="#ink"'),
]


def _bodies(wrappers):
    """Every character of the text differs from the others, and so does every `n`."""

    def written(tree, numbers):
        if isinstance(tree, str):
            return tree.replace("@", f"n{next(numbers)}")
        wrapper, attributes, children = tree
        content = "".join(written(child, numbers) for child in children)
        return wrapper.replace("@", f"n{next(numbers)}").format(attributes, content)

    def body(trees):
        letters = count(0x3400)
        xml = written(("{}{}", "", trees), count())
        return re.sub("%", lambda _: chr(next(letters)), xml)

    attributes = st.sampled_from(["", "", 'change="#ink"', 'change="#pencil"'])
    tree = st.recursive(
        st.sampled_from(["%", "% ", '<pb n="@"/>', '<lb n="@"/>']),
        lambda inner: st.tuples(st.sampled_from(wrappers), attributes, st.lists(inner, max_size=3)),
        max_leaves=12,
    )
    return st.lists(tree, max_size=4).map(body)


@given(_bodies(_REVISIONS))
def test_in_every_version_an_element_has_its_own_text_and_place(body):
    imported = document(body, STAGES + WITNESSES)
    chain, names = imported.chain, re.findall(r'n="(\w+)"', body)

    assert {markup.annotations["n"] for markup in chain.marking.items.values()} <= set(names)
    for version in chain.versions:
        text = chain.text(version)
        found = {extent.markup.annotations["n"]: extent for extent in extents(chain, version)}
        for name in names:
            before, content = _around(body, name)
            held = found[name].text(text) if name in found else ""
            assert "".join(held.split()) == "".join(c for c in content if c in text)
            if name in found and not content:
                assert "".join(text[: found[name].start].split()) == "".join(
                    c for c in before if c in text
                )


def _around(body, name):
    """The letters before an element, and those in it."""
    start = end = body.rindex("<", 0, body.index(f'n="{name}"'))
    depth = 0
    for tag in re.finditer("<[^>]*>", body[start:]):
        depth += -1 if tag[0].startswith("</") else not tag[0].endswith("/>")
        if not depth:
            end = start + tag.end()
            break
    return [re.sub("[ -~]", "", part) for part in (body[:start], body[start:end])]


@given(_bodies(_REVISIONS + _TRANSPOSITIONS))
def test_elements_stay_whole_and_survive_branching_and_undoing(body):
    runner = Runner(document(body, STAGES + WITNESSES).snapshot)
    chain = runner.chain
    expected = {version: drawn(chain, version) for version in chain.versions}

    for version in chain.versions:
        assert all(len(extent.ranges) == 1 for extent in extents(chain, version))

    for version, picture in expected.items():
        branch = runner.apply(Operation(Kind.ANNOTATE, NodeId(0), input_tag=version.tag))
        assert drawn(chain, branch) == picture
    while chain.revised:
        runner.undo()
    assert (
        drawn(chain, runner.apply(Operation(Kind.ANNOTATE, NodeId(0))))
        == expected[chain.versions[0]]
    )
    assert all(
        len(bounds) == 1 for keys in chain.marking.covers.table.values() for bounds in keys.values()
    )
