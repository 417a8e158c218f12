"""The builder, the filters, the projections, and pipelines of one's own."""

import csv
import io

import pytest
from hypothesis import given

from gve_graph import GveError, InputError, LimitError
from gve_graph.export import render, walk
from gve_graph.export.builder import Builder
from gve_graph.export.components import create
from gve_graph.export.formats import format_names, pipeline_text
from gve_graph.export.pipeline import Export
from gve_graph.model.run.runner import Runner
from gve_graph.model.snapshot import Snapshot
from tests.support.helpers import example, run_script
from tests.support.strategies import ANY_CHARACTERS, snapshots

TEXT = '[renderer]\nuse = "each-version"\nrenderer = { use = "text" }\n'
XSL = '<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">{}</xsl:stylesheet>'
USUAL_MERGE = {
    "features": ["$seg-out", "$seg2-out", "$del"],
    "value_filters": [{"find": "^([^ ]+).*$", "replace": r"\1"}],
}


def tree(chain, versions, *filters, **options):
    builder = Builder(**options)
    context = builder.context(chain, "c/s", [versions], None)
    root = builder.build(context)
    for table in filters:
        root = create("tree_filters", table)(root, context)
    return root


def each(**table):
    return {"use": "each-version", "filter": table}


def texts(root):
    return [node.text for node in walk(root.children[0])][1:]


def names(root):
    return [[feature.name for feature in node.features] for node in walk(root.children[0])][1:]


@pytest.fixture
def through(tmp_path):
    def run(toml, chain=None, versions="v4"):
        (tmp_path / "p.toml").write_text(toml, encoding="utf-8")
        export = Export.plan(pipeline=tmp_path / "p.toml", versions=versions)
        return export.run(chain or example("pen"), "c/pen")[0]

    return run


def test_the_builder_keeps_drops_and_flattens_features():
    chain = run_script("ab", "2=c [hand=x note=y]", "0:")

    assert names(tree(chain, "v1", features=["hand"])) == [[], ["hand"]]
    assert names(tree(chain, "v1", features=["hand"], invert=True))[1] == [
        "opid",
        "note",
        "$seg-out",
    ]
    assert names(tree(chain, "v2", features=[], flatten_traces=True)) == [[], ["$seg-out"]]
    assert names(tree(chain, "v2", features=[], include_deleted=True)) == [[], ["$del"], []]


def test_the_builder_follows_lineage_and_names_its_branches():
    root = tree(example("arzdc"), "all", include_deleted=True, staged_only=True)

    assert [[f[:2] for f in branch.features] for branch in root.children][1] == [
        *(("v", "v4"), ("sub-id", "v4"), ("version", "beta"))
    ]
    assert ["".join(node.text for node in walk(branch)) for branch in root.children] == [
        *("ARVZDC", "ARPZDC", "ARVBZDCCD")
    ]


def test_merging_joins_what_one_operation_made_and_ends_at_a_line_feed():
    chain = run_script("one\ntwo", '"one"+]" and half"', '"nd"-', '"w": [note=x]')
    options = {"flatten_traces": True}
    merge = {"use": "merge", "features": ["opid"]}

    assert texts(tree(chain, "v3", each(**merge), **options)) == ["one", " a half", "\n", "two"]
    assert texts(tree(chain, "v3", each(**merge, break_at_line_feed=False)))[-1] == "\ntwo"
    assert texts(tree(chain, "v2", each(use="merge", **USUAL_MERGE), **options))[1] == " a half"
    assert texts(tree(chain, "v2", each(use="merge", features=["$seg-out"]), **options))[1] == " a"


def test_the_whitespace_merge_unmarks_added_spaces_and_keeps_removed_ones_struck():
    chain = run_script("ab c", '1+]" "', '" c"-')
    options = {"flatten_traces": True, "include_deleted": True}

    root = tree(chain, "v2", each(use="whitespace-merge", **USUAL_MERGE), **options)

    assert [(node.text, node.is_deleted) for node in walk(root.children[0])][1:] == [
        ("a b", False),
        (" c", True),
    ]


def test_line_blocks():
    root = tree(run_script("one\n\ntwo"), "v0", each(use="lines"))

    assert list(zip(texts(root), names(root), strict=True)) == [
        *(("one", ["eol-tail"]), ("", ["eol-tail"]), ("two", []))
    ]


def test_arzdc_projects_to_21_and_27_nodes():
    def shape(node):
        inside = ",".join(map(shape, node.children))
        return node.text + "".join(f":{tag}" for tag in node.tags) + (inside and f"({inside})")

    for use, count in (("nary", 21), ("binary", 27)):
        root = tree(example("arzdc"), "all", {"use": use, "characters": True})
        assert len(list(walk(root))) == count
    assert shape(tree(example("arzdc"), "all", {"use": "binary"})) == (
        "(A((B((CD:v6,DC:v3)),((P((CD:v5,DC:v4)),VDC:v2),R((DC:v1,ZDC:v0))))))"
    )


@given(snapshots("ab"))
def test_each_version_is_one_path_of_a_projection(snapshot):
    chain = Runner(snapshot).chain
    for use in ("nary", "binary"):
        found, waiting = [], [(tree(chain, "all", {"use": use}), "")]
        while waiting:
            node, above = waiting.pop()
            found += [(tag, above + node.text) for tag in node.tags]
            waiting += [(child, above + node.text) for child in node.children]
            if use == "binary":
                assert len(node.children) < 2 or (len(node.children) == 2 and not node.text)
        assert sorted(found) == sorted((v.tag, chain.text(v)) for v in chain.versions)


def test_the_dump_is_the_listing_of_the_export_document():
    chain = run_script("a pen", "3x3=hat")

    assert render(chain, "c/s", "dump", "v1").splitlines()[::4] == [
        '+ ⯈ [1.1] (v="v1", sub-id="v1")',
        '    + ⯈ [5.1] → #4: e ($del="op1 v0:v1 2")',
        '        - ■ [9.1] → #8: t ($seg-out="op1 v0:v1 3")',
    ]


@given(snapshots(ANY_CHARACTERS))
def test_a_csv_column_spells_its_version_and_no_cell_is_a_formula(snapshot):
    chain = Runner(snapshot).chain

    heading, *rows = csv.reader(io.StringIO(render(chain, "c/s", "csv", "all"), newline=""))

    assert not any(
        cell.lstrip().startswith(tuple("=+-@")) for row in (heading, *rows) for cell in row
    )
    for column, version in enumerate(chain.versions):
        assert "".join(row[column].removeprefix("'") for row in rows) == chain.text(version)


WITHOUT_THE_WHOLE_TEXT = {"dot", "svg", "mermaid", "graphml", "stil", "distances", "nexus"}


@pytest.mark.parametrize("to", sorted(set(format_names()) - WITHOUT_THE_WHOLE_TEXT))
def test_no_format_recurses_on_a_deep_tree(to):
    chain = run_script("ab" * 3000, *(f"{n}=x" for n in range(2, 6000, 2)))

    assert len(render(chain, "c/s", to)) > 6000


@pytest.mark.parametrize("to", format_names())
def test_a_shown_pipeline_gives_its_format(through, to):
    chain = example("pen")

    assert through(pipeline_text(to), chain, None) == render(chain, "c/pen", to)


def test_too_many_versions_of_a_long_text_are_refused():
    chain = run_script("x" * 1_000_000, *["0:"] * 300)

    for to in ("tei", "csv"):
        with pytest.raises(LimitError, match="--versions v0,v300"):
            render(chain, "c/s", to, "all")


def test_text_filters_run_in_order_on_strings_and_elements(through, tmp_path):
    (tmp_path / "dels.xsl").write_text(
        XSL.format(
            '<xsl:param name="sep"/><xsl:template match="/"><p><xsl:for-each '
            "select=\"//*[local-name()='del']\"><xsl:value-of select='concat(., $sep)'/>"
            "</xsl:for-each></p></xsl:template>"
        )
    )
    filters = """
[[text_filters]]
use = "xslt"
file = "dels.xsl"
parameters = { sep = "'" }
[[text_filters]]
use = "replace"
find = '(\\w)at'
replace = '\\1ood'
"""

    assert through(pipeline_text("tei") + filters) == "<p>red 'pen'hood'</p>"


@pytest.mark.parametrize(
    "body",
    [
        "<xsl:template match='/'><p><xsl:copy-of select=\"document('{secret}')\"/></p>"
        "</xsl:template>",
        "<xsl:include href='{secret}'/>",
        "<xsl:template match='/'><xsl:document href='{written}'>x</xsl:document></xsl:template>",
    ],
)
def test_a_stylesheet_reaches_no_file(through, tmp_path, body):
    secret, written = tmp_path / "secret.xsl", tmp_path / "written"
    secret.write_text(XSL.format("<xsl:template match='/'><p>secret</p></xsl:template>"))
    (tmp_path / "s.xsl").write_text(XSL.format(body.format(secret=secret, written=written)))

    with pytest.raises(InputError, match="stylesheet"):
        through(pipeline_text("tei") + '[[text_filters]]\nuse = "xslt"\nfile = "s.xsl"')

    assert not written.exists()


PLUGIN = """
from gve_graph.export import walk

def shout(suffix=""):
    def tree_filter(root, context):
        for node in walk(root):
            node.text = node.text.upper()
        context.shared["suffix"] = suffix
        return root
    return tree_filter

class Remember:
    takes = "element"
    def __call__(self, element, context):
        if context.shared.setdefault("element", element) is element:
            element.text += context.shared["suffix"]
        return element
"""


def test_a_package_adds_components_and_an_element_passes_on_unconverted(
    through, tmp_path, monkeypatch
):
    (tmp_path / "loud_plugin.py").write_text(PLUGIN)
    (metadata := tmp_path / "loud-1.dist-info").mkdir()
    (metadata / "METADATA").write_text("Name: loud\nVersion: 1\n")
    (metadata / "entry_points.txt").write_text(
        "[gve_graph.tree_filters]\nshout = loud_plugin:shout\n"
        "[gve_graph.text_filters]\nremember = loud_plugin:Remember\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    rest = TEXT + 'before = "<p>"\nafter = "</p>"\n' + '[[text_filters]]\nuse = "remember"\n' * 2

    assert (
        through('[[tree_filters]]\nuse = "shout"\nsuffix = "!"\n' + rest) == "<p>A NICE CAT!!</p>"
    )
    with pytest.raises(GveError, match="the component Remember failed: KeyError"):
        through(rest)


@pytest.mark.parametrize(
    ("toml", "message"),
    [
        ("[renderer\n", r"p.toml:1:10: this is not valid TOML"),
        ("", "p.toml: the pipeline: renderer: field required"),
        ('[renderer]\nuse = "pdf"', 'there is no renderer "pdf"\n  Try: use = one of each-version'),
        (TEXT + "[builder]\nflatten = true", "builder.flatten: there is no such option"),
        (TEXT + '[[text_filters]]\nuse = "replace"\nfind = "("', "the regular expression"),
        ('[renderer]\nuse = "text"', 'Try: wrap it in "each-version"'),
        ('[renderer]\nuse = "tei-nested"', 'Try: the tree filter "binary"'),
        ('extension = "../x"\n' + TEXT, "extension: string should match pattern"),
        (TEXT + f"[[text_filters]]\nuse = 'xslt'\nstylesheet = '{XSL.format('')}'", "needs XML"),
    ],
)
def test_faulty_pipelines(through, toml, message):
    with pytest.raises(InputError, match=message):
        through(toml)


def test_an_empty_snapshot_exports_in_every_format():
    chain = Runner(Snapshot("")).chain

    assert [to for to in format_names() if not render(chain, "c/s", to)] == ["text"]
