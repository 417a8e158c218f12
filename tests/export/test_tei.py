"""The four TEI formats: valid, with no dangling pointer, and exact for every version."""

import json
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from gve_graph import InputError, LimitError
from gve_graph.export import render
from gve_graph.export.pipeline import Export
from gve_graph.files.source_file import SourceFile
from gve_graph.formats.operations.parser import parse_operation
from gve_graph.model.operations import WITH_TARGET
from gve_graph.model.run.runner import Runner
from gve_graph.readers.tei import read_tei
from tests.support.helpers import chain_case, example, read_one, run_script, shown_by
from tests.support.strategies import snapshots

FORMATS = ["tei", "tei-evt", "tei-parallel", "tei-nested"]
XML_ID = "{http://www.w3.org/XML/1998/namespace}id"
POINTERS = ["wit", "source", "hand", "resp", "corresp", "change", "target", "next", "prev"]


def parse(document):
    return etree.fromstring(document.encode())


def name_of(element):
    return etree.QName(element).localname


def spell(element, choose):
    """The text without `del`, with the child that `choose` picks of each `app` or `mod`."""
    name = name_of(element)
    if name == "lb":
        return "\n"
    if name in ("del", "note"):
        return ""
    if lines := element.findall("{*}l"):
        return "\n".join(spell(line, choose) for line in lines)
    if name in ("app", "mod"):
        element = choose(element)
        if element is None:
            return ""
    return (element.text or "") + "".join(spell(c, choose) + (c.tail or "") for c in element)


def read_versions(root):
    """Each version's text, in the order of the header."""
    body = root.find(".//{*}body/{*}div")
    if witnesses := [f"#{w.get(XML_ID)}" for w in root.iter("{*}witness")]:

        def choose(element, witness):
            if name_of(element) == "mod":
                return element
            (reading,) = [r for r in element if witness in r.get("wit").split()]
            return reading

        return [spell(body, lambda e, w=witness: choose(e, w)) for witness in witnesses]
    stages = [f"#{c.get(XML_ID)}" for c in root.find(".//{*}creation/{*}listChange")]

    def latest(element, reached):
        if name_of(element) == "mod":
            return element if element.get("change") in reached else None
        readings = [r for r in element if r[0].get("change") in reached]
        return max(readings, key=lambda reading: int(reading.get("varSeq")))

    return [spell(body, lambda e, n=n: latest(e, stages[: n + 1])) for n in range(len(stages))]


def assert_sound(root, tei_schema):
    tei_schema.assertValid(root)
    ids = [element.get(XML_ID) for element in root.iter() if element.get(XML_ID)]
    assert len(ids) == len(set(ids))
    targets = {t for e in root.iter() for name in POINTERS for t in e.get(name, "").split()}
    assert targets <= {f"#{name}" for name in ids}


def skeleton(document):
    """The preferred reading's lines, without attributes."""
    lem = re.search("<lem.*</lem>", document, re.DOTALL)[0]
    return re.findall("<l>(.*)</l>", re.sub(r"<(\w+) [^>]*>", r"<\1>", lem))


@pytest.mark.parametrize("to", FORMATS)
@given(snapshot=snapshots(), data=st.data())
def test_the_law_of_every_format(tei_schema, to, snapshot, data):
    chain = Runner(snapshot).chain
    some = st.lists(st.sampled_from(chain.versions), min_size=1, unique=True)
    chosen = sorted(data.draw(st.just(chain.versions) | some), key=lambda version: version.layer)
    preferred = data.draw(st.sampled_from(chosen))

    root = parse(render(chain, "c/s", to, [version.tag for version in chosen], preferred.tag))

    assert_sound(root, tei_schema)
    assert read_versions(root) == [
        chain.text(version) for version in shown_by(to, chosen, preferred)
    ]


@given(snapshots())
def test_both_ends_of_every_move_point_to_each_other(snapshot):
    chain = Runner(snapshot).chain
    root = parse(render(chain, "c/s", "tei", "all"))
    by_id = {element.get(XML_ID): element for element in root.iter()}

    ends = [e for e in root.iter("{*}add", "{*}del") if e.get("type")]
    for end in ends:
        other = by_id[end.get("corresp")[1:]]
        assert name_of(other) != name_of(end)
        assert other.get("source").split()[0] == end.get("source").split()[0]
    moves = {f"#o{v.step.id}" for v in chain.revised if v.step.operation.kind in WITH_TARGET}
    assert {end.get("source").split()[0] for end in ends} == moves


@pytest.mark.parametrize("to", FORMATS)
def test_goethes_epigram_is_valid_from_the_graph(shared, project, corpus, tei_schema, to):
    project.load(shared / "cases/upstream-api/Presets.txt", corpus=corpus, keep_going=True)
    snapshot = f"{corpus}/48-H5"

    root = parse(project.export(snapshot, to, versions="all"))

    assert_sound(root, tei_schema)
    assert read_versions(root) == list(
        chain_case(shared, "epigram-h5-48-preset")["expect"]["versions"].values()
    )


@pytest.mark.parametrize("to", FORMATS)
@given(snapshots())
def test_the_header_lists_the_whole_operations(to, snapshot):
    chain = Runner(snapshot).chain

    codes = parse(render(chain, "c/s", to)).iterfind(".//{*}code[@lang='gve']")

    assert [parse_operation(code.text, "s") for code in codes] == chain.snapshot().operations


def test_the_header_gives_what_the_versions_do_not_show_of_the_base():
    def base(recipe, versions):
        root = parse(render(Runner(read_one(recipe)).chain, "c/s", "tei", versions))
        return json.loads(root.findtext(".//{*}list/{*}item[1][@n='base']/{*}code") or "null")

    plain, numbered = ":base\na<c\n:operations\n@0-", ":base\nabc\n:ids\n7x2 3\n:operations\n@0-"

    assert base(plain, "all") is None
    assert base(plain, "v1") == {"text": "a<c"}
    assert base(numbered, "all") == {"ids": [[7, 2], [3, 1]]}
    assert base(numbered, "v1") == {"text": "abc", "ids": [[7, 2], [3, 1]]}


def test_the_pen():
    chain = example("pen")

    assert skeleton(render(chain, "c/pen", "tei", "v4")) == [
        "a <add>nice </add><del>red </del>"
        "<subst><del>pen</del><add><subst><del>hat</del><add>cat</add></subst></add></subst>"
    ]


def test_the_moustache(shared):
    case = chain_case(shared, "moustache")

    assert skeleton(render(run_script(case["base"], *case["operations"]), "c/s", "tei")) == [
        "<add>for sure,</add><add> </add>he had a <subst><del>red</del><add>green</add></subst>"
        " hat<del> </del><del>for sure,</del>",
        "and <add>very </add>long <subst><del>moustache</del><add>beard</add></subst>"
        " and <del>grey </del><subst><del>beard</del><add>moustache</add></subst>.",
    ]


def test_the_default_versions_and_the_preferred_one():
    def readings(chain, **options):
        app = parse(render(chain, "c/s", "tei", **options)).find(".//{*}app")
        return [(name_of(reading), reading[0].get("n")) for reading in app]

    assert readings(run_script("abc", "1-", "2-")) == [("lem", "v2"), ("rdg", "v0")]
    assert readings(example("pen")) == [("lem", "v6"), ("rdg", "v4")]
    assert readings(example("pen"), preferred="draft") == [("lem", "v4"), ("rdg", "v6")]
    assert readings(example("pen"), versions="v0, revised", preferred="$first") == [
        ("lem", "v0"),
        ("rdg", "v6"),
    ]


def test_evt_gets_the_shape_that_it_displays():
    chain = run_script(
        "a grey gull\nit turns now",
        '"grey"="pale" [*version^=ink]',
        '"pale"="white"',
        '"now">["it turns" [*version^=pencil]',
    )

    document = render(chain, "c/s", "tei-evt")

    assert re.findall("<l>(.*)</l>", re.sub(' source="[^"]*"', "", document)) == [
        'a <app><lem varSeq="3"><mod change="#s2"><subst><del>pale</del><add>white</add></subst>'
        '</mod></lem><rdg varSeq="2"><mod change="#s1"><subst><del>grey</del><add>pale</add>'
        '</subst></mod></rdg><rdg varSeq="1"><mod change="#s0">grey</mod></rdg></app> gull',
        '<mod change="#s2"><add xml:id="oop3-to" type="move" corresp="#oop3-from">now</add></mod>'
        'it turns <app><lem varSeq="2"><mod change="#s2"><del xml:id="oop3-from" type="move" '
        'corresp="#oop3-to">now</del></mod></lem><rdg varSeq="1"><mod change="#s0">now</mod></rdg>'
        "</app>",
    ]
    assert [e.get("ordered") for e in parse(document).iter("{*}listChange")] == ["true", None]


def test_parallel_readings_are_whole_words():
    chain = run_script("I show the colour, don't I", '"show"+]s', '"u"-', '"c"=C', '"do"=ca')

    apps = parse(render(chain, "c/s", "tei-parallel")).iter("{*}app")

    assert [[reading.text for reading in app] for app in apps] == [
        ["shows", "show"],
        ["Color, can't", "colour, don't"],
    ]


def test_nested_apps_have_two_readings_each():
    apps = list(parse(render(example("arzdc"), "c/s", "tei-nested", "all")).iter("{*}app"))

    assert [len(app) for app in apps] == [2] * 6


@pytest.mark.parametrize("to", FORMATS)
def test_hands_sources_certainty_groups_stages_and_moves_are_carried(to):
    chain = run_script(
        "one two three",
        '"one ">["three" ^2 @order [hand=Riemer *version^=red] {"sources": '
        '[{"id": "H5", "type": "manuscript"}, {"id": "Ann Lee", "type": "Editor"}]}',
    )

    root = parse(render(chain, "c/s", to, "all"))

    marked = root.find(".//{*}body//*[@hand]")
    assert [marked.get(name) for name in ("source", "hand", "resp", "cert", "n")] == [
        *("#oop1 #source-H5 #source-Ann_Lee", "#Riemer", "#agent-Ann_Lee", "medium", "order")
    ]
    (agent,) = root.iter("{*}respStmt")
    assert (agent.get(XML_ID), agent.findtext("{*}name")) == ("agent-Ann_Lee", "Ann Lee")
    assert [change.get("n") for change in root.find(".//{*}listChange")] == ["v0", "red"]
    one, other = root.findall(".//{*}body//*[@corresp]")
    assert (one.get("corresp"), other.get("corresp")) == (
        f"#{other.get(XML_ID)}",
        f"#{one.get(XML_ID)}",
    )


@pytest.mark.parametrize("to", FORMATS)
def test_markup_in_texts_and_names_stays_text(tei_schema, to):
    evil = "</l><script>&amp;\\\"'"
    chain = run_script(
        "a<b>&", f'(:<&>) 1="{evil}" @"{evil}" [hand="{evil}" *version^="{evil}"] {{"id": "1 <"}}'
    )

    root = parse(render(chain, "c/<script>", to, "all"))

    assert_sound(root, tei_schema)
    assert read_versions(root) == ["a<b>&", "</l><script>&amp;\"'<b>&"]
    assert root.findtext(".//{*}handNote") == "</l><script>&amp;\"'"


@pytest.mark.parametrize("to", FORMATS)
def test_a_character_that_xml_cannot_hold_is_named(to):
    with pytest.raises(InputError, match=r'XML cannot hold the character U\+000C in ".*page␌'):
        render(run_script("page\x0cbreak", "0:"), "c/s", to)


def test_a_word_replaced_again_and_again_stays_within_a_parsers_depth(tei_schema):
    chain = run_script("a", *(f"@0={n % 10}" for n in range(500)))

    root = parse(render(chain, "c/s", "tei"))

    assert_sound(root, tei_schema)
    assert len(root.findall(".//{*}del")) == 500


def test_nesting_beyond_a_parsers_depth_is_refused(tmp_path, tei_schema):
    chain = run_script("a" * 130, *(f"(v0:) {n}=b" for n in range(1, 130)))

    with pytest.raises(LimitError, match="--versions"):
        from_the_binary_tree(tmp_path, chain)
    assert_sound(parse(render(chain, "c/s", "tei-nested", "all")), tei_schema)


def from_the_binary_tree(folder, chain):
    path = folder / "binary.toml"
    path.write_text(
        'tree_filters = [{ use = "binary" }]\nrenderer = { use = "tei-nested" }\n'
        'text_filters = [{ use = "tei-document" }]'
    )
    return Export.plan(None, path, "all").run(chain, "c/s")[0]


@given(snapshots())
def test_a_pipeline_may_still_nest_the_binary_tree(tmp_path_factory, tei_schema, snapshot):
    chain = Runner(snapshot).chain

    root = parse(from_the_binary_tree(tmp_path_factory.getbasetemp(), chain))

    assert_sound(root, tei_schema)
    assert read_versions(root) == list(map(chain.text, chain.versions))


def test_a_deletion_beside_another_hands_addition_keeps_its_listed_operations(shared):
    page = shared / "corpora/shelley-godwin/ox/ox-ms_abinger_c56/ox-ms_abinger_c56-0018.xml"
    [(_, snapshot)] = read_tei(SourceFile.open(page))
    document, _ = Export.plan("tei").run(Runner(snapshot).chain, "a/b")
    source = SourceFile("b.xml", document.encode())

    [(_, again)] = read_tei(source)

    assert (source.notices, len(again.operations)) == ([], len(snapshot.operations))
