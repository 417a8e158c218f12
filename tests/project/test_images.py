"""Page images and zones, through Python and the commands."""

import hashlib
import json
import zipfile
from dataclasses import replace

import pytest
import pyvips

from gve_graph import InputError, LimitError, NotFoundError, Project, StaleError
from gve_graph.files.source_file import SourceFile
from gve_graph.readers import reader_for
from tests.support.pictures import BLUE, GREEN, RED, WHITE, manifest, picture, quarters, seen

ZONES = """
MATCH (:Snapshot {id: $id})-[has:HAS_IMAGE]->(i:Image)
RETURN has.position AS at, i.label AS label, i.width AS width,
       COUNT { (i)<-[:ON_IMAGE]-(:Markup) } AS zones
ORDER BY at"""


@pytest.fixture
def project(settings, tmp_path):
    with Project(replace(settings, images=tmp_path / "images")) as project:
        yield project


@pytest.fixture
def scan(tmp_path):
    return picture(tmp_path / "scan.png")


@pytest.fixture
def page(project, stored, scan):
    snapshot = stored("a red pen\nis here", '"red "-', '"pen"="cat"')
    project.images.add(snapshot, scan, label="1r")
    return snapshot


def files(project):
    return list(project.images.folder.glob("files/*/*"))


def graph(project, snapshot):
    return [tuple(row.values()) for row in project.query(ZONES, {"id": snapshot})]


@pytest.mark.parametrize("suffix", [".jpg", ".png", ".tif", ".webp"])
def test_an_image_is_kept_once_and_cut_into_tiles(project, stored, tmp_path, suffix):
    path, one, other = picture(tmp_path / f"p{suffix}"), stored("a"), stored("b", name="t")
    for snapshot in (one, one, other):
        (added,) = project.images.add(snapshot, path)

    assert (added.key, added.label, added.width, added.height) == ("1", "p", 1200, 800)
    assert [file.name for file in files(project)] == [hashlib.sha256(path.read_bytes()).hexdigest()]
    assert (len(project.images.list(one)), project.info(one).revision) == (1, 2)
    assert seen(project.images.tile(one, "1", "1024,512,512,512/max/0/default.jpg")) == (
        176,
        288,
        WHITE,
    )


@pytest.mark.parametrize("size", [(1, 1), (40, 20), (128, 128), (256, 9), (257, 9), (9, 600)])
def test_a_small_image_is_shown(project, stored, size):
    snapshot = stored("a")
    project.images.add(snapshot, ("seal.png", pyvips.Image.black(*size).write_to_buffer(".png")))

    shown = pyvips.Image.new_from_buffer(project.images.tile(snapshot, "1"), "")

    assert (shown.width, shown.height) == size


@pytest.mark.parametrize(
    ("request_", "wanted"),
    [
        ("full/300,/0/default.jpg", (300, 200, RED)),
        ("full/,8/0/default.png", (12, 8, RED)),
        ("full/!150,150/90/color.png", (100, 150, BLUE)),
        ("pct:60,0,40,25/pct:50/0/default.webp", (240, 100, GREEN)),
        ("square/10,20/!0/default.jpg", (10, 20, GREEN)),
        ("1199,799,9,9/max/0/bitonal.png", (1, 1, [255])),
    ],
)
def test_any_region_comes_at_any_size(project, page, request_, wanted):
    assert seen(project.images.tile(page, "1", request_)) == wanted


def test_unusual_images_are_shown_upright_and_on_white(project, stored, tmp_path):
    turned = quarters().copy()
    turned.set_type(pyvips.GValue.gint_type, "orientation", 6)
    turned.write_to_file(str(tmp_path / "a.jpg"))
    quarters().bandjoin(0).write_to_file(str(tmp_path / "b.png"))
    quarters().colourspace("rgb16").write_to_file(str(tmp_path / "c.tif"))
    quarters().colourspace("cmyk").write_to_file(str(tmp_path / "d.jpg"))
    snapshot = stored("a")
    added = project.images.add(snapshot, tmp_path)

    assert (added[0].width, added[0].height) == (800, 1200)
    assert [seen(project.images.tile(snapshot, i.key))[2] for i in added] == [BLUE, WHITE, RED, RED]


def test_a_faulty_file_or_a_stale_change_stores_nothing(project, stored, scan, tmp_path):
    snapshot, whole = stored("a"), picture(tmp_path / "p.jpg").read_bytes()
    pyvips.Image.black(16_000, 16_000).write_to_file(str(tmp_path / "huge.png"), compression=1)
    for source, kind, problem in (
        (("a.jpg", b"<svg/>"), InputError, "the file is no image"),
        (("a.jpg", whole[: len(whole) // 2]), InputError, "the image is damaged"),
        (tmp_path / "huge.png", LimitError, "the image has 16,000 by 16,000 pixels"),
        ("ftp://example.org/a.jpg", InputError, "is not the address of an image"),
        ("https://example.org/manifest.json", InputError, "seems to be a manifest"),
    ):
        with pytest.raises(kind, match=problem):
            project.images.add(snapshot, scan, source)
    with pytest.raises(StaleError):
        project.acting("Ann", 7).images.add(snapshot, scan)

    assert project.images.list(snapshot) == []
    assert not any(path.is_file() for path in project.images.folder.rglob("*"))


def test_an_address_is_a_file_or_a_service(project, stored):
    at = "https://example.org/i"
    added = project.images.add(
        stored("a"), f"{at}/1.JPG", f"{at}/2/info.json", f"{at}/3.jp2", f"{at}?n=4"
    )

    assert [(image.kind, image.url) for image in added] == [
        ("address", f"{at}/1.JPG"),
        ("service", f"{at}/2"),
        ("service", f"{at}/3.jp2"),
        ("address", f"{at}?n=4"),
    ]


def test_a_zone_holds_its_characters_and_those_struck_between_them(project, page):
    add = project.images.add_zone
    texts = [
        add(page, "a cat", box=(0, 0, 600, 100)).text,
        add(page, "cat", points=[(0, 0), (1, 0), (1, 0.5)], frame=(0, 0, 1, 1)).text,
        add(page, operation="v2", box=(0, 0, 9, 9)).text,
        add(page, "red", version="v0", box=(0, 0, 9, 9)).text,
    ]
    project.apply(page, '"a ">]"here"')

    assert texts == ["a cat", "cat", "cat", "red"]
    assert [zone["spans"] for zone in project.chain(page)["zones"]] == [
        ((1, 9), (18, 3)),
        ((18, 3),),
        ((7, 3), (18, 3)),
        ((3, 3),),
    ]
    assert project.images.zones(page)[1].points == [(0, 0), (1200, 0), (1200, 400)]
    assert project.chain(page)["zones"][3]["covers"] == ((3, 3, 0, 1),)
    assert graph(project, page) == [(0, "1r", 1200, 4)]


def test_a_better_scan_keeps_the_zones(project, page, tmp_path):
    project.images.add_zone(page, "cat", box=(10, 20, 30, 40))
    project.images.add(page, picture(tmp_path / "fine.jpg", 2400, 1600), instead_of="1r")

    assert project.images.zones(page)[0].points[2] == (80, 120)
    assert graph(project, page) == [(0, "1r", 2400, 1)]


def test_zones_change_no_other_output(project, page):
    def outputs():
        formats = ("tei", "tei-nested", "html", "styled-html", "tagml", "stil", "csv", "text")
        return [project.export(page, to) for to in formats], project.markup.list(page)

    project.notes.add(page, "cat", "A pet.")
    project.markup.add(page, "w", "is")
    before = outputs()
    project.images.add_zone(page, "cat\nis", box=(0, 0, 9, 9))

    assert outputs() == before


def test_images_and_zones_are_in_history_trash_and_recipes(project, corpus, page, tmp_path):
    project.images.add(page, "https://example.org/2.jpg", size=(10, 20))
    project.images.add_zone(page, "cat", box=(1, 2, 3, 4), image="1")
    whole = [(0, "1r", 1200, 1), (1, "2", 10, 0)]

    assert [(i.key, i.zones) for i in project.images.remove(page, "1r")] == [("1", 1)]
    assert (graph(project, page), project.verify(corpus).damaged) == ([(0, "2", 10, 0)], [])
    project.revert(page, 4)
    project.remove(page)
    project.trash.restore(page)
    project.rewrite(page, replace(project.recipe(page), title="A page"))
    assert graph(project, page) == whole
    for to in ("gve", "json"):
        (tmp_path / f"{to}.{to}").write_text(project.export(page, to))
        copy = project.load(tmp_path / f"{to}.{to}", corpus=f"{corpus}-2").stored[0]
        assert (graph(project, copy), project.images.list(copy)[0].kind) == (whole, "file")
    assert project.verify(corpus).damaged == []


def test_an_uploaded_recipe_cannot_claim_another_corpus_image(project, corpus, page, scan):
    recipe = project.export(page, "gve").encode()
    report = project.upload(recipe, corpus=f"{corpus}-2", name="s")
    copy = report.stored[0]

    assert [notice.problem[:13] for notice in report.warnings] == ["missing image"]
    assert project.images.list(copy)[0].kind == "missing"
    with pytest.raises(NotFoundError):
        project.images.tile(copy, "1")
    assert [(image.key, image.kind) for image in project.images.add(copy, scan)] == [("1", "file")]


def test_an_upload_never_leads_to_a_file(project, corpus, scan, monkeypatch):
    monkeypatch.chdir(scan.parent)
    recipe = b':base\na\n:images\n[{"key": "1", "name": "scan.png"}]'
    uploaded = project.upload(recipe, corpus=corpus, name="up").stored[0]
    assert (project.images.list(uploaded)[0].kind, files(project)) == ("missing", [])

    (scan.parent / "own.gve").write_bytes(recipe)
    assert project.images.list(project.load("own.gve", corpus=corpus).stored[0])[0].kind == "file"


def test_verify_finds_a_changed_file_and_adding_it_again_mends_it(project, corpus, page, scan):
    files(project)[0].write_bytes(b"rot")
    assert [damage.left for damage in project.verify(corpus).damaged] == [["image files"]]

    project.images.add(page, scan)
    assert project.verify(corpus).damaged == []


def test_a_backup_has_the_images_of_the_history(project, settings, corpus, page, tmp_path):
    project.images.remove(page)
    project.backup(tmp_path / "all.zip")
    project.remove(page, forever=True)
    with Project(replace(settings, images=tmp_path / "elsewhere")) as other:
        other.restore(tmp_path / "all.zip", snapshot=page)
        other.revert(page, 2)

        assert seen(other.images.tile(page, "1")) == (1200, 800, RED)
    with zipfile.ZipFile(tmp_path / "all.zip") as archive:
        assert f"images/{files(project)[0].name}" in archive.namelist()


def test_a_manifest_starts_a_work_of_blank_pages(project, corpus):
    project.upload(json.dumps(manifest("1r", "1v")).encode(), filename="b.json", corpus=corpus)
    work = project.works.show(f"{corpus}/b")
    last = work.parts[1].snapshot

    assert (work.title, [part.label for part in work.parts]) == ("A book", ["1r", "1v"])
    assert (project.text(last), project.images.list(last)[0].url) == (
        "",
        "https://example.org/2.jpg",
    )


@pytest.mark.parametrize(
    ("labels", "skip", "wanted"),
    [
        (["cover", "fol. 01v", "f.1r"], None, ["f.1r", "fol. 01v"]),
        (["x", "y"], None, ["x", "y"]),
        (["x", "y", "z"], 1, ["y", "z"]),
        (["x", "y", "z"], None, None),
    ],
)
def test_canvases_go_to_parts_by_label_or_in_order(project, corpus, stored, labels, skip, wanted):
    parts = [stored("a", name=name) for name in "ab"]
    work = project.works.set(f"{corpus}/w", parts, labels={"a": "1r", "b": "1v"}).id
    source = "m.json", json.dumps(manifest(*labels)).encode()
    if wanted is None:
        with pytest.raises(InputError, match="3 images do not fit 2 parts"):
            project.images.add_to_work(work, source)
    else:
        project.images.add_to_work(work, source, skip=skip)

    assert [i.label for part in parts for i in project.images.list(part)] == (wanted or [])


def test_the_commands_add_list_and_remove(gve, stored, scan):
    snapshot = stored("a red pen")
    gve("image", "add", snapshot, scan)
    gve("image", "zone", "add", snapshot, "red", "--box", "1,2,30,40")
    (listed,) = json.loads(gve("image", "list", snapshot, "--json").stdout)

    assert [listed[key] for key in ("label", "width", "height", "zones")] == ["scan", 1200, 800, 1]
    assert gve("image", "zone", "list", snapshot).stdout.split()[-4:] == [
        "1",
        "1",
        "1,2,30,40",
        '"red"',
    ]
    assert (
        "outside the image"
        in gve("image", "zone", "add", snapshot, "a", "--box", "1300,0,5,5", status=1).stderr
    )
    assert gve("image", "remove", snapshot).stderr == "Removed 1 image and 1 zone.\n"


def test_every_sample_manifest_is_read_or_refused_with_a_reason(shared):
    refused, kinds = [], set()
    for path in sorted((shared / "samples" / "iiif").rglob("*.json")):
        try:
            for _, page in reader_for(path.name)(SourceFile.open(path)):
                kinds |= {(bool(i.service), bool(i.url), i.width > 0) for i in page.heading.images}
        except InputError as error:
            refused.append((path.name, error.problem))

    assert dict(refused) == {
        "2017498721.json": "the manifest has 0 canvases",
        "collection.json": "this is a collection of manifests",
        "svg-annotations.json": "this JSON is not a snapshot",
    }
    assert kinds == {(True, False, True), (False, True, True)}


def test_a_view_shows_no_zones_and_its_commit_keeps_them(project, corpus, page, tmp_path):
    project.markup.add(page, "p", "a cat\nis here")
    project.images.add_zone(page, "a cat", box=(0, 0, 9, 9))
    project.images.add_zone(page, "red", version="v0", box=(0, 0, 9, 9))
    file = tmp_path / "view.tagml"
    project.views.checkout(page, version="latest", output=file)
    assert "zone" not in file.read_text()

    file.write_text(file.read_text().replace("a cat", "a [w>grey<w] cat"))
    project.views.commit(file)

    assert [zone.text for zone in project.images.zones(page)] == ["a grey cat", "red"]
    assert project.verify(corpus).damaged == []


def test_a_zone_without_text_outlasts_changes(project, corpus, tmp_path):
    (tmp_path / "t.xml").write_text(
        '<TEI><facsimile><surface><graphic url="p.tif"/><zone lrx="5" lry="5"/></surface>'
        "</facsimile><text><p>a pen</p></text></TEI>"
    )
    page = project.load(tmp_path / "t.xml", corpus=corpus).stored[0]
    project.apply(page, '"pen"="cat"')
    project.undo(page)
    project.rewrite(page, replace(project.recipe(page), base="a hen"))
    (supplied,) = project.images.add(page, picture(tmp_path / "P.jpg"))

    assert (supplied.key, supplied.kind, supplied.zones) == ("1", "file", 1)
    assert project.export(page, "tei-document").count("<zone") == 1
    assert project.verify(corpus).damaged == []


def test_a_blank_page_is_transcribed_and_exported(project, corpus):
    report = project.upload(json.dumps(manifest("1r")).encode(), filename="b.json", corpus=corpus)
    page = report.stored[0]
    assert "<graphic" in project.export(page, "tei-document")

    project.apply_text(page, "a line")
    project.images.add_zone(page, "line", box=(1, 1, 50, 10))
    copy = project.upload(project.export(page, "tei-document").encode(), corpus=corpus, name="c")

    assert [zone.text for zone in project.images.zones(copy.stored[0])] == ["line"]
