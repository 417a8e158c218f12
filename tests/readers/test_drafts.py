"""Reading tracked changes from Word and OpenDocument files."""

import io
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gve_graph.files.finding import find_files, uploaded
from gve_graph.files.source_file import SourceFile
from gve_graph.formats.notes import notes_of, text_of, type_and_author
from gve_graph.model.errors import InputError, LimitError
from gve_graph.model.markup.extents import extents
from gve_graph.readers import other_suffixes_for, reader_for, suffixes_for
from gve_graph.readers.witnesses import read_witnesses
from tests.support.drafts import (
    ANN,
    BEN,
    by,
    cut,
    docx,
    ends,
    fodt,
    ins,
    marked,
    moved,
    p,
    read,
    region,
    run,
    steps,
    table,
    zipped,
)

FOOTNOTE = '<w:r><w:footnoteReference w:id="2"/></w:r>'


def notes(chain):
    return [(*type_and_author(n.markup), text_of(n.markup), n.text) for n in notes_of(chain)]


def test_each_sample_gives_the_texts_of_its_twins(shared):
    twins = sorted((shared / "samples" / "tracked-changes").glob("*/*-??[cj]e[cp]ted.docx"))
    differing = []
    for twin in twins:
        stem, _, outcome = twin.stem.rpartition("-")
        ours = ends(read(twin.with_stem(stem).read_bytes())[0])[outcome == "Accepted"]
        theirs = ends(read(twin.read_bytes())[0])[1]
        if stem.startswith("RP015"):
            # These twins keep the moved end of a paragraph in both places. LibreOffice does not.
            theirs = theirs.replace("\n\n", "\n")
        differing += [twin.name] * (ours != theirs)

    assert len(twins) > 60
    assert differing == []


def test_changes_come_in_the_order_of_time_and_each_sitting_is_a_stage():
    late, again = by("Ann", "11:30"), by("Ann", "15:00")
    body = p(
        ins("O ", again), "a ", cut("red ", by("Ben", "12:00")), "pen", ins("s", late), ins("!")
    )

    chain, warnings = read(docx(body, p(ins("x", by("Ann", day=2)))))

    assert steps(chain, "hand", "when", "order") == [
        ("add-after", "Ann", "2024-05-01T10:00:00Z", "attested", "a red pen!\n"),
        ("add-after", "Ann", "2024-05-01T11:30:00Z", "attested", "a red pens!\n"),
        ("delete", "Ben", "2024-05-01T12:00:00Z", "attested", "a pens!\n"),
        ("add-before", "Ann", "2024-05-01T15:00:00Z", "attested", "O a pens!\n"),
        ("add-after", "Ann", "2024-05-02T10:00:00Z", "attested", "O a pens!\nx"),
    ]
    assert {name: version.tag for name, version in chain.stages.items()} == {
        "Ann 2024-05-01": "v2",
        "Ben 2024-05-01": "v3",
        "Ann 2024-05-01 (2)": "v4",
        "Ann 2024-05-02": "v5",
        "final": "v6",
    }
    assert warnings == []


def test_the_runs_of_a_replacement_are_one_operation_across_a_minute():
    later = by("Ann", "10:01")
    body = p("a ", cut("r"), cut(run("ed", "<w:i/>")), ins("bl", later), ins("ue", later), " pen")

    assert steps(read(docx(body))[0], "when") == [("replace", "2024-05-01T10:01:00Z", "a blue pen")]


def test_text_that_one_inserts_and_another_deletes_is_there_in_between():
    chain, _ = read(docx(p("a ", ins("big "), ins(cut("red ", BEN)), cut("old ", BEN), "pen")))

    assert steps(chain, "hand") == [
        ("add-after", "Ann", "a big red old pen"),
        ("delete", "Ben", "a big pen"),
    ]


def test_without_times_the_order_is_inferred_and_nesting_still_holds():
    ann, ben = by("Ann", None), 'w:author="Ben" w:date="1970-01-01T00:00:00Z"'

    chain, warnings = read(docx(p(cut("a", ben), "b", ins(cut("c", ben), ann))))

    assert steps(chain, "stage", "order", "when") == [
        ("add-after", "Ann undated", "inferred", None, "abc"),
        ("delete", "Ben undated", "inferred", None, "bc"),
        ("delete", "Ben undated", "inferred", None, "b"),
    ]
    assert warnings == ['order inferred: changes by "Ben", "Ann" have no usable time']


def test_the_time_in_utc_decides_between_time_zones():
    tokyo = by("Ann", "18:00") + ' u:dateUtc="2024-05-01T09:00:00Z"'
    london = by("Ben", "11:00") + ' u:dateUtc="2024-05-01T10:00:00Z"'

    chain, _ = read(docx(p(ins("a", london), "b", ins("c", tokyo))))

    assert [step[1] for step in steps(chain, "when")] == [
        "2024-05-01T18:00:00+09:00",
        "2024-05-01T11:00:00+01:00",
    ]


def test_a_move_keeps_its_characters_and_takes_later_changes():
    old = moved("From", "the old ", run("lamp", "<w:i/>"))
    new = moved("To", "the ", cut("old ", BEN), run("lamp", "<w:i/>"))

    chain, _ = read(docx(p(old, " burns"), p("and ", new)))

    assert steps(chain) == [
        ("move-after", " burns\nand the old lamp"),
        ("delete", " burns\nand the lamp"),
    ]
    assert chain.ids(chain.version())[-4:] == [9, 10, 11, 12]
    assert marked(chain) == [("p", " burns"), ("p", "and the lamp"), ("hi", "lamp")]


def test_a_move_whose_ends_differ_is_no_move():
    chain, warnings = read(docx(p(moved("From", "one"), " and ", moved("To", "two"))))

    assert ends(chain) == ("one and ", " and two")
    assert warnings == ['move read as a deletion and an addition: "one" does not arrive as it left']


def test_paragraphs_are_split_and_joined():
    chain, _ = read(docx(p("a", end=f"ins {ANN}"), p("b"), p("c", end=f"del {BEN}"), p("d")))

    assert ends(chain) == ("ab\nc\nd", "a\nb\ncd")
    assert marked(chain) == [("p", "a"), ("p", "b"), ("p", "cd")]


def test_a_paragraph_is_never_joined_to_a_table_and_a_cell_keeps_one():
    cells = p(cut("b"), end=f"del {ANN}"), p("c", end=f"del {ANN}")
    rows = ("", *cells), (f"ins {BEN}", p("d"), p("e"))

    chain, _ = read(docx(p("a", end=f"del {ANN}"), table(*rows), p("f")))

    assert ends(chain) == ("a\nb\nc\nf", "a\n\nc\nd\ne\nf")


def test_a_field_gives_its_result_and_not_that_of_a_field_in_its_code():
    def field(code, result):
        sign = '<w:r><w:fldChar w:fldCharType="{}"/></w:r>'.format
        return sign("begin") + code + sign("separate") + run(result) + sign("end")

    code = "<w:r><w:instrText>IF </w:instrText></w:r>" + field("", "inner")
    simple = f'<w:fldSimple w:instr="PAGE">{run("7")}</w:fldSimple>'

    assert ends(read(docx(p(field(code, "yes"), " ", ins(simple))))[0]) == ("yes ", "yes 7")


def test_a_text_box_is_read_once_after_its_paragraph():
    inner = f"<w:txbxContent>{p('box', ins('es'))}</w:txbxContent>"
    box = f"<w:pict><v:textbox>{inner}</v:textbox></w:pict>"
    both = f"<mc:Choice>{box}</mc:Choice><mc:Fallback>{box}</mc:Fallback>"
    anchor = f"<w:r><mc:AlternateContent>{both}</mc:AlternateContent></w:r>"

    chain, _ = read(docx(p("one ", anchor, "line"), p("end")))

    assert ends(chain) == ("one line\nbox\nend", "one line\nboxes\nend")


def test_headings_italics_and_links_are_markup_and_formatting_alone_annotates():
    styles = '<w:style w:styleId="Titre2"><w:name w:val="heading 2"/></w:style>'
    italic = run("שלום", f"<w:iCs/><w:rtl/><w:rPrChange {ANN}><w:rPr><w:b/></w:rPr></w:rPrChange>")
    link = f'<w:hyperlink r:id="link">{run("here")}</w:hyperlink>'
    heading = p("Title", properties='<w:pStyle w:val="Titre2"/>')

    chain, _ = read(docx(heading, p(italic, link), styles=styles))

    assert [(e.markup.name, e.markup.annotations) for e in extents(chain, chain.version())] == [
        ("head", {"n": "2"}),
        ("p", {}),
        ("hi", {"rend": "italic"}),
        ("ref", {"target": "https://example.org/"}),
    ]
    assert steps(chain, "format", "rend-before", "rend") == [
        ("annotate", "text", "bold", "italic", "Title\nשלוםhere")
    ]
    assert chain.spell(chain.revised[0].step.passage) == "שלום"


def test_comments_and_footnotes_are_notes():
    start, end = (f'<w:commentRange{side} w:id="1"/>' for side in ("Start", "End"))
    content = docx(
        p("a ", start, cut("red "), "pen", end, ins(FOOTNOTE, BEN), "."),
        comments=f"<w:comment {BEN}>{p('Why?')}{p('Say.')}</w:comment>",
        footnotes=f'<w:footnote w:id="2">{p(" Of ", cut("tin"), ins("gold"))}</w:footnote>',
    )

    chain, _ = read(content)

    assert notes(chain) == [
        ("comment", "Ben", "Why?\nSay.", "pen"),
        ("footnote", None, "Of [-tin-]{+gold+}", ""),
    ]
    assert steps(chain, "note")[-1] == ("annotate", "added", "a pen.")
    assert marked(chain, "v0") == [("p", "a red pen."), ("note", "red pen")]


def test_strict_open_xml_is_read():
    with zipfile.ZipFile(io.BytesIO(docx(p("a", ins("b"))))) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    usual = b"schemas.openxmlformats.org/wordprocessingml/2006/main"
    strict = b"purl.oclc.org/ooxml/wordprocessingml/main"

    content = zipped({name: xml.replace(usual, strict) for name, xml in parts.items()})

    assert ends(read(content)[0]) == ("a", "ab")


def inserted(key, text):
    start, end = (f'<text:change-{side} text:change-id="{key}"/>' for side in ("start", "end"))
    return start + text + end


def deleted(key):
    return f'<text:change text:change-id="{key}"/>'


def test_open_document_has_the_same_operations_notes_and_metadata():
    regions = (
        region("a", "deletion", "<text:p>red</text:p>")
        + region("b", "insertion", time="10:00:07")
        + region("c", "deletion", "<text:p>.</text:p><text:p>It</text:p>", "Ben", "11:00:00")
        + region("d", "format-change", author="Ben", time="11:05:00")
    )
    comment = '<office:annotation office:name="n"><dc:creator>Ben</dc:creator><text:p>Why?</text:p>'
    body = (
        f"<text:h>\n  Pens</text:h><text:p>a  {deleted('a')}{inserted('b', 'blue')}<text:s/>"
        f'{comment}</office:annotation>pen<office:annotation-end office:name="n"/>{deleted("c")}'
        + inserted("d", '<text:span text:style-name="T"> leaks</text:span>')
        + "</text:p>"
    )
    italic = '<style:text-properties fo:font-style="italic"/>'
    styles = f'<style:style style:name="T" style:family="text">{italic}</style:style>'

    chain, warnings = read(fodt(body, regions, styles), "draft.fodt")

    assert ends(chain)[0] == "Pens\na red pen.\nIt leaks"
    assert steps(chain, "when") == [
        ("replace", "2024-05-01T10:00:07", "Pens\na blue pen.\nIt leaks"),
        ("delete", "2024-05-01T11:00:00", "Pens\na blue pen leaks"),
        ("annotate", "2024-05-01T11:05:00", "Pens\na blue pen leaks"),
    ]
    assert marked(chain)[1:] == [("p", "a blue pen leaks"), ("note", "pen"), ("hi", " leaks")]
    assert notes(chain) == [("comment", "Ben", "Why?", "pen")]
    assert chain.heading.stated() == {"title": "The lamp", "author": "Ann", "date": "2024-04-30"}
    assert warnings == []


def test_words_that_an_author_deletes_here_and_inserts_there_are_a_move_in_open_document():
    regions = region("a", "deletion", "<text:p>at dusk</text:p>") + region("b", "insertion")
    body = f"<text:p>{deleted('a')}, gulls {inserted('b', 'at dusk')}</text:p>"

    assert steps(read(fodt(body, regions), "a.fodt")[0]) == [("move-after", ", gulls at dusk")]


CREDITS = st.sampled_from([ANN, BEN, by("Ann", "10:01"), by("Ben"), by("Cy", None)])
CHANGES = st.tuples(st.none() | CREDITS, st.none() | CREDITS)
RUNS = st.tuples(st.sampled_from(["a", "bc", "d ", FOOTNOTE, "From", "To"]), CHANGES, CREDITS)


@given(st.lists(st.tuples(st.lists(RUNS, max_size=5), CHANGES), max_size=5))
def test_v0_lacks_all_that_is_inserted_and_final_all_that_is_deleted(paragraphs):
    body, texts, counts = [], ["", ""], [0, 0]
    for runs, own in paragraphs:
        written = []
        for text, (added, removed), credit in runs:
            xml = moved(text, "x", FOOTNOTE, "yz", credit=credit) if text[0].isupper() else text
            xml = cut(xml, removed) if removed else xml
            written.append(ins(xml, added) if added else xml)
            for end, is_absent in enumerate((added or text == "To", removed or text == "From")):
                shown = "xyz" if text[0].isupper() else text * (text != FOOTNOTE)
                texts[end] += shown * (not is_absent)
                counts[end] += not is_absent and FOOTNOTE in xml
        marks = [f"{name} {c}" for name, c in zip(("ins", "del"), own, strict=True) if c]
        body.append(p(*written, end="/><w:".join(marks)))
        texts = [text + "\n" * (not change) for text, change in zip(texts, own, strict=True)]

    chain, _ = read(docx(*body, footnotes=f'<w:footnote w:id="2">{p("n")}</w:footnote>'))

    assert ends(chain) == tuple(text.removesuffix("\n") for text in texts)
    assert [marked(chain, name).count(("note", "")) for name in ("v0", "final")] == counts
    lines = [line for line in ends(chain)[1].split("\n") if line]
    assert [text for name, text in marked(chain) if name == "p"] == lines


ENCRYPTED_ODT = zipped({"META-INF/manifest.xml": "<manifest:encryption-data/>", "content.xml": "?"})
OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"


@pytest.mark.parametrize(
    ("name", "content", "problem", "hint"),
    [
        ("a.doc", OLE, "a Word file in the old .doc format", "save it as .docx"),
        ("a.docx", OLE, "a Word file in the old .doc format", "save it as .docx"),
        ("a.rtf", b"{\\rtf1 a}", "a rich text (RTF) file", "save it as .docx"),
        ("a.pdf", b"%PDF-1.7", "a PDF file", "as .docx or .odt"),
        ("a.pages", zipped({"Index/Document.iwa": ""}), "an Apple Pages file", "Export To > Word"),
        ("a.docx", OLE + "EncryptedPackage".encode("utf-16-le"), "encrypted", "without one"),
        ("a.odt", ENCRYPTED_ODT, "encrypted", "without one"),
        ("a.docx", docx(p("a"))[:-40], "damaged: its zip archive is cut short", "repair it"),
        ("a.docx", docx("<w:p>"), "damaged: its part word/document.xml is not well-", "repair it"),
        ("a.docx", zipped({"xl/workbook.xml": "<a/>"}), "no text document", "save it as .docx"),
        ("a.odt", b"plain words", "no text document", "--from"),
        ("a.docx", b"", "the file is empty", "another copy"),
    ],
    ids=range(12),
)
def test_another_kind_of_file_is_named_for_what_it_is(name, content, problem, hint):
    for reader in (reader_for(name), lambda source: read_witnesses(source, "a", None)):
        with pytest.raises(InputError) as refusal:
            reader(SourceFile(name, content))

        assert problem in refusal.value.problem
        assert hint in refusal.value.hint
        assert refusal.value.location.path == name


def test_what_unpacks_or_expands_past_a_limit_is_refused():
    source = SourceFile("a.docx", docx(p("a" * 100_000)), max_bytes=50_000)

    with pytest.raises(LimitError, match="unpacks to over 50,000 bytes"):
        reader_for("a.docx")(source)
    with pytest.raises(LimitError, match="over 5,000,000"):
        read(fodt('<text:p><text:s text:c="99999999999"/></text:p>'), "a.fodt")


def test_an_entity_that_names_a_file_is_not_read(tmp_path):
    (other := tmp_path / "other.txt").write_text("elsewhere")
    declared = f'<!DOCTYPE a [<!ENTITY e SYSTEM "{other.as_uri()}">]>'.encode()

    with pytest.raises(InputError, match="uses entities of its own, which are not read"):
        read(declared + fodt("<text:p>&e;</text:p>"), "a.fodt")


def test_a_folder_gives_drafts_only_if_asked_or_if_it_has_nothing_older(tmp_path):
    def found(format_name=None):
        listed = find_files([tmp_path], suffixes_for(format_name), other_suffixes_for(format_name))
        return [each.path.name for each in listed if hasattr(each, "path")]

    for name in ("a.docx", "~$a.docx", "b.odt", "c.pdf"):
        (tmp_path / name).touch()
    assert found() == ["a.docx", "b.odt"]

    (tmp_path / "d.txt").touch()
    assert [found(), found("docx"), found("odt")] == [["d.txt"], ["a.docx"], ["b.odt"]]


def test_an_upload_without_a_file_name_is_recognised():
    for content in (docx(p("a")), fodt("<text:p>a</text:p>")):
        assert ends(read(content, str(uploaded(content, None, "s").path))[0]) == ("a", "a")
