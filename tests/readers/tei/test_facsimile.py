"""Images and zones in TEI, read and written, without a database."""

from dataclasses import replace
from pathlib import Path

import pytest
from lxml import etree

from gve_graph.export import render
from gve_graph.files.source_file import SourceFile
from gve_graph.formats.json.fingerprints import set_fingerprint
from gve_graph.formats.operations.parser import parse_operation
from gve_graph.model.images import Box, Image, zone_markup
from gve_graph.model.markup.zones import pages_of, zones_of
from gve_graph.model.run.runner import Runner
from gve_graph.model.snapshot import Heading, Snapshot
from gve_graph.model.spans import Span
from gve_graph.model.stated_markup import Stated
from gve_graph.readers.tei import read_tei
from tests.support.pictures import picture

HEAD = (
    '<TEI xmlns="http://www.tei-c.org/ns/1.0"><teiHeader><fileDesc><titleStmt><title>T</title>'
    "</titleStmt><publicationStmt><p/></publicationStmt><sourceDesc><p/></sourceDesc></fileDesc>"
    "</teiHeader>"
)
PAGE = f"""{HEAD}<facsimile><surface xml:id="s" n="1r" ulx="10" uly="0" lrx="110" lry="200">
<graphic url="p.png"/><zone xml:id="a" ulx="10" uly="0" lrx="60" lry="20"/>
<zone xml:id="b" points="10,20 110,20 110,40"/><zone xml:id="c" lrx="20" lry="2"/>
<zone xml:id="d" ulx="20" uly="4" lrx="30" lry="8"/></surface></facsimile>
<text><body><pb facs="#s"/><p><lb facs="#a"/>a <del facs="#c">red</del><add>blue</add> pen
<lb facs="#b"/>is here</p><p>and more</p></body></text></TEI>"""


def read(given, path="p.xml"):
    source = SourceFile.open(given) if isinstance(given, Path) else SourceFile(path, given.encode())
    ((_, snapshot),) = read_tei(source)
    set_fingerprint(snapshot)
    return Runner(snapshot), source


def spelled(segments):
    return "".join(segment.text for segment in segments)


def zones(runner):
    """Each zone's image, box in percent, and text."""
    return [
        (z.image, tuple(round(n) for n in Box.around(z.scaled(100, 100))), spelled(segments))
        for _, z, segments in zones_of(runner.chain)
    ]


def again(runner, tei_schema):
    document = render(runner.chain, "c/p", "tei-document")
    tei_schema.assertValid(etree.fromstring(document.encode()))
    return read(document)[0]


def test_zones_are_in_their_surfaces_coordinates_and_hold_struck_text(tmp_path):
    picture(tmp_path / "p.png")
    runner, source = read(PAGE, str(tmp_path / "p.xml"))
    (image,) = runner.chain.heading.images

    assert (image.label, image.width, [*source.image_files]) == ("1r", 1200, [image.sha256])
    assert zones(runner) == [
        ("1", (0, 0, 50, 10), "a red penblue"),
        ("1", (0, 10, 100, 10), "is here"),
        ("1", (-10, 0, 20, 1), "red"),
        ("1", (10, 2, 10, 2), ""),
    ]
    assert (render(runner.chain, "c/p", "tei-document"), source.notices) == (PAGE, [])


def test_a_patch_is_laid_onto_its_zone_and_a_surface_needs_no_image():
    runner, _ = read(
        f'{HEAD}<sourceDoc><surface lrx="200" lry="200"><zone ulx="100" uly="100" lrx="200" '
        'lry="200"><surface lrx="10" lry="10"><line ulx="5" uly="0" lrx="10" lry="2">on a patch'
        "</line></surface></zone></surface></sourceDoc></TEI>"
    )

    assert zones(runner)[1] == ("1", (75, 50, 25, 10), "on a patch")
    assert [image.is_missing for image in runner.chain.heading.images] == [True]


def test_page_breaks_say_which_image_a_passage_is_on():
    runner, source = read(
        f'{HEAD}<text><body><p><pb facs="a 1.jpg"/>one <pb n="2" facs="https://example.org/2"/>'
        '<del>two</del> <w facs="b.jpg#xywh=percent:1,2,3,4">three</w></p></body></text></TEI>'
    )
    images = runner.chain.heading.images

    assert [(i.label, i.name or i.service) for i in images] == [
        ("a 1", "a 1.jpg"),
        ("2", "https://example.org/2"),
        ("b", "b.jpg"),
    ]
    assert [spelled(page.segments) for page in pages_of(runner.chain)] == ["one ", "two three"]
    assert zones(runner) == [("3", (1, 2, 3, 4), "three")]
    assert [notice.problem[:22] for notice in source.notices] == ['missing image: "b.jpg"']


def test_the_samples_give_their_images_and_zones(shared):
    samples = shared / "samples"
    consortium = read(samples / "zones/tei-consortium/testtranscr2.xml")[0]
    poem = read(samples / "zones/tei4htr/tei/32_c42c1_default.tei.xml")[0]
    letter, source = read(samples / "letters/L00012.xml")
    page = read(next(shared.glob("corpora/shelley-godwin/ox/*/*c56-0005.xml")))[0]

    assert consortium.chain.heading.images[0].width == 566
    assert ("1", (22, 44, 7, 2), "pendans") in zones(consortium)
    assert ("3", (43, 33, 18, 5), "12851 PRIVATE") in zones(consortium)
    assert ("1", (21, 10, 65, 5), "Sous le pont Mirabeau coule la Seine.") in zones(poem)
    assert ([i.is_missing for i in letter.chain.heading.images], source.notices) == ([True] * 2, [])
    (image,) = page.chain.heading.images
    assert (image.label, image.width, image.service[-12:]) == ("1r", 5088, "209cad1c2ba8")


def test_later_images_and_zones_are_written_in_and_removed_ones_taken_out(tei_schema):
    runner, _ = read(PAGE)
    chain, before = runner.chain, zones(runner)
    chain.heading.images += (Image("2", "1v", url="https://example.org/v"),)
    runner.marker.remove([zones_of(chain)[2].number])
    for key, span in (("1", Span(14, 8)), ("2", Span(1, 1))):
        corners = Box(0.5, 0.5, 0.25, 0.25).corners()
        runner.mark([(zone_markup(key, corners, Box(0, 0, 1, 1)), Stated((span,)))])
    back = again(runner, tei_schema)

    assert zones(back) == zones(runner) != before
    assert [(i.label, i.url) for i in back.chain.heading.images][1] == (
        "1v",
        "https://example.org/v",
    )
    assert 'facs="#c"' not in render(chain, "c/p", "tei-document")


def test_a_snapshot_without_a_source_gets_a_facsimile(tei_schema):
    heading = Heading(images=(Image("1", "1r", 400, 200, "0" * 64, name="a b.jpg"),))
    runner = Runner(Snapshot("a red pen\nis here", [parse_operation('3x3="blue"')], heading))
    spans = Span(1, 9), Span(18, 4)
    runner.mark(
        [(zone_markup("1", [(0, 0), (400, 0), (9, 50)], Box(0, 0, 400, 200)), Stated(spans))]
    )
    back = again(runner, tei_schema)

    assert zones(back) == zones(runner) == [("1", (0, 0, 100, 25), "a red penblue")]
    assert back.chain.heading.images == (replace(heading.images[0], sha256="", marks=(2,)),)


@pytest.mark.parametrize("scan", [None, Image("1", "1r", 50, 70, "0" * 64, name="scan.jpg")])
def test_a_page_that_is_a_surface_takes_zones_and_another_scan(shared, scan):
    runner, _ = read(next(shared.glob("corpora/shelley-godwin/ox/*/*c56-0005.xml")))
    chain = runner.chain
    chain.heading.images = (scan,) if scan else chain.heading.images
    runner.mark(
        [(zone_markup("1", Box(1, 2, 3, 4).corners(), Box(0, 0, 100, 100)), Stated((Span(1, 6),)))]
    )
    document = render(chain, "c/p", "tei-document")
    back = read(document)[0]

    assert (zones(back), "<facsimile" in document) == (zones(runner), False)
    assert back.chain.heading.images[0].name == (scan.name if scan else "")
