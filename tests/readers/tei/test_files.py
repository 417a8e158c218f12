"""TEI files as people save them: encodings, entities, includes and faults."""

import pytest

from gve_graph.files.source_file import SourceFile
from gve_graph.model.errors import InputError, LimitError
from gve_graph.readers.tei import read_tei

XI = 'xmlns:xi="http://www.w3.org/2001/XInclude"'
CLEAN = "<TEI><text>\n<l>café\n<del>’s</del></l></text></TEI>"


def declared(encoding):
    return f'<?xml version="1.0" encoding="{encoding}"?>{CLEAN}'


def read(content, encoding=None):
    source = SourceFile(
        "a.xml", content if isinstance(content, bytes) else content.encode(), encoding
    )
    return [reading.result for reading in read_tei(source)], list(map(str, source.notices))


def refusal(content, kind=InputError):
    with pytest.raises(kind) as caught:
        read(content)
    return caught.value


def including(folder, attributes, content=""):
    path = folder / "main.xml"
    include = f"<xi:include {attributes}>{content}</xi:include>"
    path.write_text(f"<TEI {XI}><text><p>a {include} z</p></text></TEI>")
    source = SourceFile.open(path)
    [reading] = read_tei(source)
    return reading.result, [notice.problem for notice in source.notices]


@pytest.mark.parametrize(
    ("content", "encoding"),
    [
        (CLEAN.encode("utf-8-sig"), None),
        (declared("UTF-8").encode("utf-16"), None),
        (declared("UTF-16").encode("utf-16-be"), None),
        (declared("UTF-16").encode(), None),
        (declared("windows-1252").encode("cp1252"), None),
        (declared("windows-1252").encode("cp1252"), "koi8_r"),
        (declared("UTF-8").encode("cp1252"), "cp1252"),
        (CLEAN.encode("cp1252"), "cp1252"),
        (CLEAN.replace("\n", "\r\n").encode(), None),
        (f"  {declared('UTF-8')}\n\n".encode(), None),
    ],
)
def test_another_encoding_gives_the_clean_result(content, encoding):
    [snapshot], notices = read(content, encoding)
    [clean], _ = read(CLEAN)

    assert snapshot.heading.source.content == content
    snapshot.heading.source = clean.heading.source
    assert (snapshot, notices) == (clean, [])


def test_an_undeclared_code_page_is_not_guessed():
    error = refusal(CLEAN.encode("cp1252"))

    assert error.problem == "byte 0xE9 is not valid UTF-8; the file looks like cp1252"
    assert error.location.line == 2


def test_a_malformed_file_is_refused_with_its_place():
    assert str(refusal("<TEI>\n<text><add>a</del></text></TEI>")) == (
        "a.xml:2:19: the XML is not well-formed: "
        "Opening and ending tag mismatch: add line 2 and del\n"
        "  <text><add>a</del></text></TEI>\n"
        "                    ^\n"
        "  Try: correct the markup at or before this place"
    )


@pytest.mark.parametrize(
    ("content", "problem"),
    [
        (" \n", "the file is empty"),
        ("<html><p>a</p></html>", "this is not TEI: its root element is html"),
        (declared("runes"), "there is no text encoding 'runes'"),
    ],
)
def test_what_is_not_tei_is_refused(content, problem):
    assert refusal(content).problem == problem


@pytest.mark.parametrize("content", ["<TEI><teiHeader/></TEI>", "<classDecl>a</classDecl>"])
def test_a_header_is_skipped(content):
    note = "a.xml: skipped: the file holds a header or part of one, and no transcription"

    assert read(content) == ([], [note])


def test_a_file_of_includes_is_a_work_and_no_snapshot():
    content = f'<TEI {XI}><sourceDoc><xi:include href="page.xml"/></sourceDoc></TEI>'
    source = SourceFile("a.xml", content.encode(), stands_alone=True)

    assert (read_tei(source), source.notices) == ([], [])
    assert [part.file for part in source.works[0].parts] == ["page.xml"]


def test_a_blank_page_is_an_empty_text():
    [snapshot], notices = read("<surface><zone/></surface>")

    assert (snapshot.base, notices) == ("", [])


def test_the_files_own_entities_are_expanded():
    [snapshot], notices = read('<!DOCTYPE p [<!ENTITY e "b<add>c</add>">]><p>a&e;<!-- &x; --></p>')

    assert (snapshot.base, snapshot.operations[0].value, notices) == ("ab", "c", [])


@pytest.mark.parametrize(
    "doctype",
    [
        '<!DOCTYPE p [<!ENTITY e SYSTEM "{folder}/e.txt">]>',
        '<!DOCTYPE p SYSTEM "{folder}/e.dtd">',
        '<!DOCTYPE p [<!ENTITY % outer SYSTEM "{folder}/e.dtd"> %outer; ]>',
        "",
    ],
)
def test_an_entity_from_outside_is_not_read_and_not_lost(tmp_path, doctype):
    (tmp_path / "e.txt").write_text("outside")
    (tmp_path / "e.dtd").write_text('<!ENTITY e "outside"> not even well-formed')

    [snapshot], notices = read(doctype.format(folder=tmp_path) + "<p>a\n&e;&mdash;</p>")

    assert snapshot.base == "a &e;—"
    assert notices == [
        "a.xml:2: unresolved entity: &e; stays in the text as it is written",
        "a.xml:2: unresolved entity: &mdash; is read as in HTML",
    ]


def test_entities_that_multiply_are_refused():
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
    error = refusal(f'<!DOCTYPE p [<!ENTITY e0 "ha">{entities}]><p>&e9;</p>', LimitError)

    assert (
        error.problem == "the file's entities expand without end, or to far more than its own size"
    )


def test_deep_nesting_is_read_up_to_the_limit():
    def nested(depth, name="seg"):
        return f"<p>{f'<{name}>' * depth}a{f'</{name}>' * depth}</p>"

    assert read(nested(2000))[0][0].base == "a"
    assert refusal(nested(3000), LimitError).problem == "elements are nested more than 2,048 deep"
    assert refusal(nested(1001, "del"), LimitError).problem == (
        "more than 1,000 revisions or marks cover the same text"
    )


def test_an_included_file_is_read_in_place_and_named_as_the_origin(tmp_path):
    (tmp_path / "book").mkdir()
    (tmp_path / "my part.xml").write_text("<seg>b\n<del>c</del></seg>")

    snapshot, problems = including(tmp_path / "book", 'href="../my%20part.xml"')

    assert (snapshot.base, problems) == ("a b c z", [])
    assert snapshot.operations[0].origin[:2] == (str(tmp_path / "book" / "../my part.xml"), 2)


def test_text_a_named_element_and_a_fallback_can_be_included(tmp_path):
    (tmp_path / "b.txt").write_text("<b>")
    (tmp_path / "c.xml").write_text('<p>b<seg xml:id="c">c</seg>d</p>')

    assert including(tmp_path, 'href="b.txt" parse="text"')[0].base == "a <b> z"
    assert including(tmp_path, 'href="c.xml" xpointer="c"')[0].base == "a c z"
    assert including(tmp_path, 'href="no.xml"', "<xi:fallback>f</xi:fallback>")[0].base == "a f z"


OUTSIDE = "is outside the document's folder, and is not read as XML"


@pytest.mark.parametrize(
    ("href", "more", "reason"),
    [
        ("missing.xml", "", "does not exist"),
        ("main.xml", "", "includes itself"),
        ("{folder}/other.xml", "", "is not a relative path"),
        ("file://{folder}/other.xml", "", "is not a relative path"),
        ("../other.xml", 'parse="text"', OUTSIDE),
        ("../other.txt", "", OUTSIDE),
        ("link.txt", 'parse="text"', OUTSIDE),
    ],
)
def test_an_include_that_cannot_be_followed_is_a_warning(tmp_path, href, more, reason):
    for name in ("other.xml", "other.txt"):
        (tmp_path / name).write_text("<p>outside</p>")
    (book := tmp_path / "book").mkdir()
    (book / "link.txt").symlink_to(tmp_path / "other.txt")
    href = href.format(folder=tmp_path)

    snapshot, problems = including(book, f'href="{href}" {more}')

    assert (snapshot.base, problems) == ("a z", [f"include left out: {href} {reason}"])


def test_a_document_that_is_no_local_file_includes_nothing(tmp_path, monkeypatch):
    (tmp_path / "b.xml").write_text("<p>b</p>")
    monkeypatch.chdir(tmp_path)

    [snapshot], notices = read(f'<p {XI}>a<xi:include href="b.xml"/></p>')

    assert snapshot.base == "a"
    assert notices == [
        "a.xml:1: include left out: b.xml cannot be looked for, as the document is not a local file"
    ]


@pytest.mark.parametrize(
    "attributes", ['href="b.xml"', 'href="b.xml" parse="text"', 'href="missing.xml"']
)
def test_an_upload_includes_nothing_even_if_it_is_named_like_a_local_file(tmp_path, attributes):
    (tmp_path / "b.xml").write_text("<p>b</p>")
    inner = '<xi:fallback>f<xi:include href="b.xml"/></xi:fallback>'
    including(tmp_path, attributes, inner)
    source = SourceFile.open(tmp_path / "main.xml")
    source.stands_alone = True

    [reading] = read_tei(source)

    assert reading.result.base == "a f z"
    assert [notice.problem.partition(".xml ")[2] for notice in source.notices] == 2 * [
        "is not looked for, as an upload cannot include other files"
    ]


def page_of(folder, *, stands_alone=False, **main_hands):
    """A page with no header, and in the folder above a notebook that includes it for each hand."""
    (folder / "pages").mkdir()
    page = folder / "pages" / "1.xml"
    page.write_text('<surface><add>a</add> <add hand="#guest">b</add></surface>')
    for hand, href in main_hands.items():
        header = f'<teiHeader><handNote xml:id="{hand}" scope="major"/><handNote/></teiHeader>'
        notebook = f'<TEI {XI}>{header}<sourceDoc><xi:include href="{href}"/></sourceDoc></TEI>'
        (folder / f"{hand}.xml").write_text(notebook, encoding="utf-16")
    (folder / "broken.xml").write_text(f"<TEI {XI}><teiHeader>")
    source = SourceFile.open(page)
    source.stands_alone = stands_alone
    [reading] = read_tei(source)
    hands = [(op.feature("hand"), op.feature("attribution")) for op in reading.result.operations]
    return hands, [notice.problem for notice in source.notices]


def test_a_page_takes_the_main_hand_of_the_document_that_includes_it(tmp_path):
    assert page_of(tmp_path, author="pages/1.xml", other="pages/2.xml") == (
        [("author", "inferred"), ("guest", None)],
        ["main hand inferred: author is that of author.xml, which includes this file"],
    )


@pytest.mark.parametrize("more", [{"stands_alone": True}, {"rival": "./pages/1.xml"}])
def test_no_hand_is_inferred_for_an_upload_or_from_documents_that_disagree(tmp_path, more):
    assert page_of(tmp_path, author="pages/1.xml", **more) == ([(None, None), ("guest", None)], [])


def test_includes_that_multiply_are_refused(tmp_path):
    for level in range(4):
        includes = f'<xi:include href="{level + 1}.xml"/>' * 10
        (tmp_path / f"{level}.xml").write_text(f"<seg {XI}>{includes}</seg>")
    (tmp_path / "4.xml").write_text(f"<seg>{'a' * 100_000}</seg>")

    with pytest.raises(LimitError) as caught:
        including(tmp_path, 'href="0.xml"')

    assert caught.value.problem == "includes repeat more than 20 MB"
