"""Random markup against a straightforward reading, and our own exports read back."""

import io
import re
from itertools import count

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gve_graph.export import render
from gve_graph.files.source_file import SourceFile
from gve_graph.formats.operations.parser import parse_script
from gve_graph.model.run.runner import Runner
from gve_graph.model.snapshot import Snapshot
from gve_graph.readers.tei import read_tei
from tests.support.helpers import shown_by
from tests.support.strategies import snapshots
from tests.support.tei_reading import Reading

quickly = settings(max_examples=50, derandomize=True, deadline=None)

_WRAPPERS = [
    "<add {}>{}</add>",
    "<del {}>{}</del>",
    "<restore><del {}>{}</del></restore>",
    "<subst {}><del>x</del><add>{}</add></subst>",
    "<subst><add>y</add><del {}>{}</del></subst>",
    '<delSpan {} spanTo="#@"/>{}<anchor xml:id="@"/>',
    '<addSpan {} spanTo="#@"/>{}<anchor xml:id="@"/>',
    "<hi {}>{}</hi>",
    "<l {}>{}</l>",
    '<seg {} xml:id="@a">{}</seg> z<seg xml:id="@b">w </seg>'
    '<listTranspose><transpose><ptr target="#@b"/><ptr target="#@a"/></transpose></listTranspose>',
]
_ATTRIBUTES = ["", "", 'change="#s"', 'change="#t"', 'seq="1"', 'seq="2"', 'instant="true"']
_MARKUP = st.recursive(
    st.sampled_from(["a", "b ", " c", " ", "<lb/>", "<gap/>"]),
    lambda inner: st.tuples(
        st.sampled_from(_WRAPPERS), st.sampled_from(_ATTRIBUTES), st.lists(inner, max_size=3)
    ),
    max_leaves=12,
)


def _written(markup, numbers):
    if isinstance(markup, str):
        return markup
    wrapper, attributes, children = markup
    content = "".join(_written(child, numbers) for child in children)
    return wrapper.replace("@", f"n{next(numbers)}").format(attributes, content)


def imported(xml):
    # A few random characters may read better in another encoding, which would give a notice.
    source = SourceFile("a.xml", xml.encode(), encoding="utf-8")
    [reading] = read_tei(source)
    return Runner(reading.result).chain, source.notices


@quickly
@given(st.lists(_MARKUP, max_size=4))
def test_any_markup_gives_the_words_of_a_straightforward_reading(markup):
    xml = _written(("<text {}>{}</text>", "", markup), count())
    expected = Reading(io.StringIO(xml))

    chain, _ = imported(xml)

    assert chain.text(chain.version("v0")).split() == expected.first.split()
    assert chain.text(chain.version("final")).split() == expected.final.split()


@pytest.mark.parametrize("name", ["tei", "tei-evt", "tei-parallel", "tei-nested"])
@quickly
@given(snapshot=snapshots(), versions=st.sampled_from([["all"], None]))
def test_an_export_imports_back_to_the_same_texts_and_operations(name, snapshot, versions):
    chain = Runner(snapshot).chain
    chosen = chain.versions if versions else list(chain.stages.values())
    chosen = chosen or [chain.versions[0], chain.versions[-1]]

    exported = render(chain, "corpus/name", name, versions=versions)
    without_list = re.sub(r'(?s)<list type="operations">.*?</list>', "", exported)

    shown, notices = imported(without_list)
    back, more_notices = imported(exported)

    for version in shown_by(name, chosen, chosen[-1]):
        label = version.stage if chain.find(version.stage or "") is version else version.tag
        assert shown.text(shown.version(label)) == chain.text(version)
    assert notices == more_notices == []
    if chain.revised:
        assert back.snapshot().operations == chain.snapshot().operations
        assert list(map(back.text, back.versions)) == list(map(chain.text, chain.versions))


@pytest.mark.parametrize("name", ["tei", "tei-evt", "tei-document"])
def test_a_hand_with_odd_spaces_gains_no_name_from_an_export(name):
    chain = Runner(Snapshot("a gull", parse_script('"gull"="tern" [hand="red  ink "]'))).chain

    back, notices = imported(render(chain, "corpus/name", name))

    assert (back.heading.metadata, notices) == ({}, [])


@pytest.mark.parametrize("name", ["tei", "tei-evt", "tei-parallel", "tei-nested", "tei-document"])
def test_an_export_that_was_edited_since_is_trusted_over_its_list(name):
    chain = Runner(Snapshot("a grey gull", parse_script('"grey"="pale" [*version^=ink]'))).chain
    header, body = render(chain, "corpus/name", name, versions="v0,ink").split("</teiHeader>")

    back, notices = imported(f"{header}</teiHeader>{body.replace('pale', 'dark')}")

    assert back.text(back.version("ink")) == "a dark gull"
    assert [notice.problem.partition(":")[0] for notice in notices] == [
        "operations worked out anew"
    ]
