"""A snapshot comes back as its own TEI, with later changes written into it."""

from dataclasses import replace

import pytest

from gve_graph.files.source_file import SourceFile
from gve_graph.formats.notes import End, Start, is_note, note_markup
from gve_graph.formats.operations.parser import parse_script
from gve_graph.model.markup.extents import extents
from gve_graph.model.operations import Feature
from gve_graph.model.run.runner import Runner
from gve_graph.model.snapshot import Heading, Snapshot
from gve_graph.model.stated_markup import Markup, Seen
from gve_graph.readers.tei import read_tei
from tests.support.tei_round_trip import facts, loaded, parsed, rewritten, written

HEADER = """<?xml version='1.0' encoding='UTF-8'?>
<!-- as the editor left it -->
<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <teiHeader>
    <fileDesc>
      <titleStmt><title>Gulls</title></titleStmt>
      <publicationStmt><p/></publicationStmt>
      <sourceDesc><listWit><witness xml:id="A"/><witness xml:id="B"/></listWit></sourceDesc>
    </fileDesc>
    <profileDesc>
      <handNotes>
        <handNote xml:id="ann"/>
      </handNotes>
    </profileDesc>
  </teiHeader>
  <text><body>"""
STEP = 'ana="gve:step-1"'


def document(body):
    return f"{HEADER}{body}</body></text>\n</TEI>\n"


def applied(runner, script):
    for operation in parse_script(script):
        runner.apply(operation)
    return runner


def marked(runner, markup, *words):
    text = runner.chain.text(runner.chain.version())
    ranges = tuple((text.index(word), text.index(word) + len(word)) for word in words)
    runner.mark([(markup, Seen(ranges))])
    return runner


def markup_texts(chain):
    text = chain.text(chain.version())
    found = extents(chain, chain.version())
    return {(each.markup.name, each.text(text), repr(each.markup.annotations)) for each in found}


@pytest.fixture
def body_after(tei_schema):
    """Returns the body that a changed snapshot is written with, once that is seen to be sound."""

    def check(runner):
        content, warnings = written(runner)
        assert warnings == []
        tei_schema.assertValid(parsed(content))
        assert facts(loaded(content).chain) == facts(runner.chain)
        header, _, body = content.decode().partition("<text><body>")
        assert header + "<text><body>" == HEADER
        return body.removesuffix("</body></text>\n</TEI>\n")

    return check


@pytest.mark.parametrize(
    ("codec", "declared", "line_end"),
    [("utf-8", "UTF-8", "\n"), ("utf-8-sig", "UTF-8", "\r\n"), ("utf-16", "UTF-16", "\r\n")],
)
def test_a_file_comes_back_in_its_own_bytes(codec, declared, line_end):
    def saved(body):
        return document(body).replace("UTF-8", declared).replace("\n", line_end).encode(codec)

    content = saved("<p  rend='x'>caf&#xE9;\n<![CDATA[<é>]]> <!-- c --><del>b</del></p>")
    runner = loaded(content)

    assert written(runner) == (content, [])
    assert written(applied(runner, '"caf"-'))[0] == saved(
        f"<p  rend='x'><del {STEP}>caf</del>&#xE9;\n<![CDATA[<é>]]> <!-- c --><del>b</del></p>"
    )
    runner.undo()
    assert written(runner) == (content, [])


def test_a_character_that_the_code_page_lacks_becomes_a_reference():
    runner = loaded(document("<p>café</p>").replace("UTF-8", "ISO-8859-1").encode("latin-1"))

    content, _ = written(applied(runner, '"é"+]"ſ"'))

    assert f"café<add {STEP}>&#383;</add>".encode("latin-1") in content


@pytest.mark.parametrize(
    ("body", "script", "expected"),
    [
        (
            "<p>a grey\n  gull</p>",
            '"grey"="pale" [hand=ann place=above reason=taste]',
            f'<p>a <subst hand="#ann" {STEP} n="[reason=taste]"><del>grey</del>'
            '<add place="above">pale</add></subst>\n  gull</p>',
        ),
        ("<p><hi>a</hi> b</p>", '"a"+]"x"', f"<p><hi>a</hi><add {STEP}>x</add> b</p>"),
        ("<p><hi>a</hi> b c</p>", '"a b"-', f"<p><del {STEP}><hi>a</hi> b</del> c</p>"),
        (
            "<l>a b</l>\n<l>c d</l>",
            '"b\\nc"-',
            f'<l>a <delSpan {STEP} spanTo="#gve-1-end"/>b</l>\n<l>c'
            '<anchor xml:id="gve-1-end"/> d</l>',
        ),
        (
            "<p>a<c>s</c> <ex>mn</ex></p>",
            '"s m"-',
            f"<p>a<del {STEP}><c>s</c> <ex>m</ex></del><ex>n</ex></p>",
        ),
        (
            "<p><![CDATA[a<b]]></p>",
            '"<"-',
            f"<p><![CDATA[a]]><del {STEP}><![CDATA[<]]></del><![CDATA[b]]></p>",
        ),
        (
            '<p>a <app><lem>b</lem><rdg wit="#B">c</rdg></app>.</p>',
            '"b"+]"x"',
            f'<p>a <app><lem>b</lem><rdg wit="#B">c</rdg></app><add {STEP}>x</add>.</p>',
        ),
        (
            "<p>a b</p>",
            '"a"<>"b"',
            f'<p><seg xml:id="gve-1-from">a</seg> <seg xml:id="gve-1-to">b</seg><mod {STEP}>'
            '<listTranspose><transpose><ptr target="#gve-1-to"/><ptr target="#gve-1-from"/>'
            "</transpose></listTranspose></mod></p>",
        ),
        (
            "<p>a b</p>",
            '"b": [mood=calm]',
            f'<p>a <mod type="annotation" {STEP} n="[mood=calm]">b</mod></p>',
        ),
    ],
)
def test_an_operation_is_written_in_place(body_after, body, script, expected):
    runner = applied(loaded(document(body)), script)

    assert body_after(runner) == expected
    back = loaded(written(runner)[0]).chain
    assert runner.chain.revised[-1].step.operation.kind in {
        each.step.operation.kind
        for each in back.revised
        if each.step.operation.feature("order-by") == "step"
    }


def test_a_new_hand_and_stage_add_only_their_entries_to_the_header(tei_schema):
    source = document("<p>a <del>b</del> c</p>")
    runner = applied(loaded(source), '"c"- [hand="Mary Shelley" *version^="fair copy"]')

    content, _ = written(runner)

    tei_schema.assertValid(parsed(content))
    lines, old = content.decode().split("\n"), source.split("\n")
    assert [line.strip() for line in lines[:-3] if line not in old] == [
        '<handNote xml:id="Mary-Shelley" n="Mary Shelley" ana="gve:name">Mary Shelley</handNote>',
        "<creation>",
        '<listChange ordered="true">',
        '<change xml:id="fair-copy" n="fair copy" ana="gve:name">fair copy</change>',
        "</listChange>",
        "</creation>",
    ]
    back = loaded(content).chain
    assert back.text(back.version("fair copy")) == "a  "
    hands = [each.step.operation.feature("hand") for each in back.revised]
    assert list(filter(None, hands)) == ["ann", "Mary Shelley"]


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("<p>a <del rend='x'>b</del> c</p>", "<p>a b c</p>"),
        ("<p>a<add> b</add> c</p>", "<p>a c</p>"),
        ("<p>a <subst>\n<del>b</del>\n<add>x</add>\n</subst>c</p>", "<p>a bc</p>"),
        ('<p>a <delSpan spanTo="#e"/>b</p><p>c<anchor xml:id="e"/></p>', "<p>a b</p><p>c</p>"),
        (
            "<p>a <add>b</add> c</p>",
            '<p>a <anchor xml:id="gve-space" type="gve-spaces"/> c</p>',
        ),
        ('<p>a <?oxy_delete author="x" content="b &amp;amp;"?> c</p>', "<p>a b &amp; c</p>"),
    ],
)
def test_an_undone_revision_is_unwrapped(body_after, body, expected):
    runner = loaded(document(body))
    while runner.chain.revised:
        runner.undo()

    assert body_after(runner) == expected


def test_a_correction_changes_the_text_itself(body_after):
    runner = loaded(document("<p>a <del>gery</del> <add>pael</add> <hi>gul</hi></p>"))
    operations = [
        replace(each, value="pale") if each.value else each
        for each in runner.chain.snapshot().operations
    ]

    runner = rewritten(runner, base="a grey  gull", operations=operations)

    assert body_after(runner) == "<p>a <del>grey</del> <add>pale</add> <hi>gull</hi></p>"


def test_a_corrected_hand_changes_the_attribute():
    runner = loaded(document('<p>a <del hand="#bo" rend="x">b</del></p>'))
    first, *others = runner.chain.snapshot().operations
    features = tuple(Feature("hand", "ann") if f.name == "hand" else f for f in first.features)

    runner = rewritten(runner, operations=[replace(first, features=features), *others])

    assert written(runner) == (document('<p>a <del hand="#ann" rend="x">b</del></p>').encode(), [])


def test_new_notes_and_markup_become_elements_and_removed_ones_go(body_after):
    runner = loaded(document("<p>Ann<note>old</note> <hi>rows</hi> home</p>"))
    items = runner.chain.marking.items
    runner.marker.remove([number for number, each in items.items() if each.name != "p"])
    marked(runner, Markup("persName", annotations={"ref": "#ann"}), "Ann")
    content = ["new ", Start("del", {}), "x", End("del")]
    marked(runner, note_markup(content, "gloss", "ann"), "home")

    assert body_after(runner) == (
        '<p><persName ref="#ann">Ann</persName> rows <anchor xml:id="gve-note5"/>home'
        '<anchor xml:id="gve-note5-end"/><note type="gloss" resp="#ann" target="#gve-note5" '
        'targetEnd="#gve-note5-end">new <del>x</del></note></p>'
    )


def test_a_branch_is_listed_in_the_header_with_a_warning(tei_schema):
    runner = applied(loaded(document("<p>a <del>b</del> c</p>")), '(v0:other) "a"="x"')

    content, [warning] = written(runner)

    tei_schema.assertValid(parsed(content))
    assert "<p>a <del>b</del> c</p>" in content.decode()
    assert warning.startswith("one transcription shows one line of versions")
    back = loaded(content).chain
    assert back.text(back.version("other")) == "x b c"
    assert facts(back) == facts(runner.chain)


def test_what_cannot_be_written_in_place_is_laid_out_anew_under_the_same_header(tei_schema):
    runner = loaded(document('<p>a <app><lem>b</lem><rdg wit="#B">c</rdg></app><note>n</note></p>'))
    runner.undo()

    content, [warning] = written(runner)

    tei_schema.assertValid(parsed(content))
    assert warning.startswith(
        "the transcription of a.xml is laid out anew, because a reading of its apparatus was undone"
    )
    assert "<!-- as the editor left it -->" in content.decode()
    back = loaded(content).chain
    assert facts(back) == facts(runner.chain)
    assert [back.text(back.version(name)) for name in "AB"] == ["a b", "a c"]


def test_included_files_are_kept_with_their_document(tmp_path):
    include = '<xi:include xmlns:xi="http://www.w3.org/2001/XInclude" href="part.xml"/>'
    (tmp_path / "a.xml").write_text(document(f"<p>a b</p>{include}"))
    (tmp_path / "part.xml").write_text("<p>c d</p>")
    [result] = read_tei(SourceFile.open(tmp_path / "a.xml"))
    (tmp_path / "part.xml").unlink()
    runner = applied(Runner(result.result), '"b"-')

    assert written(runner) == (document(f"<p>a <del {STEP}>b</del></p>{include}").encode(), [])
    content, [warning] = written(applied(runner, '"d"-'))
    assert "included, copied or tracked" in warning
    assert facts(loaded(content).chain) == facts(runner.chain)


def test_a_prefixed_namespace_is_kept():
    source = '<t:TEI xmlns:t="http://www.tei-c.org/ns/1.0"><t:text><t:p>a b</t:p></t:text></t:TEI>'

    content, _ = written(applied(loaded(source), '"b"-'))

    assert content.decode() == source.replace(" b<", f" <t:del {STEP}>b</t:del><")


def test_a_snapshot_without_a_source_gets_a_new_document_with_its_markup(tei_schema):
    runner = Runner(Snapshot("a grey gull\nturns home\n\nend", [], Heading("Gulls")))
    for name, words in [
        ("lg", "a grey gull\nturns home"),
        ("l", "a grey gull"),
        ("l", "turns home"),
    ]:
        marked(runner, Markup(name), words)
    applied(runner, '"grey"="pale" [hand="Ann B" *version^=ink]')
    marked(runner, Markup("s", annotations={"who": ["a", 1]}), "gull\nturns")
    marked(runner, Markup("hi", annotations={"xml:lang": "la"}), "pale gu")
    marked(runner, Markup("quote"), "a ", "end")
    marked(runner, note_markup(["new"]), "pale")

    content, warnings = written(runner)

    tei_schema.assertValid(parsed(content))
    back = loaded(content).chain
    assert warnings == []
    assert b"<lg>\n<l>" in content
    assert b'<milestone unit="markup"' in content
    assert markup_texts(back) >= markup_texts(runner.chain)
    assert back.snapshot().operations == runner.chain.snapshot().operations
    assert sum(map(is_note, back.marking.items.values())) == 1
