"""Folders, archives and METS files of pages, loaded as works."""

import pytest

import gve_graph
from gve_graph import InputError
from tests.support.page_files import alto, block, mets, page, png, region, written, zipped

DETAILS = "<trpDocMetadata><title>A notebook</title><author>Ann Lee</author></trpDocMetadata>"


def export():
    """Gives what Transkribus exports of two pages, of which `z` is the first."""
    files = {"metadata.xml": DETAILS, "log.txt": "done"}
    for shade, name in enumerate("za"):
        files[f"{name}.png"] = png(shade=shade)
        files[f"page/{name}.xml"] = page(region(f"page {name}"), image=f"{name}.png")
        files[f"alto/{name}.xml"] = alto(block(f"alto {name}"), image=f"{name}.png")
        files[f"txt/{name}.txt"] = f"text {name}"
    pages = [(f"{name}.png", f"page/{name}.xml", f"alto/{name}.xml") for name in "za"]
    return files | {"mets.xml": mets(*pages, about=f"<amdSec>{DETAILS}</amdSec>")}


def parts(project, work):
    return [(project.text(p.snapshot), p.label) for p in project.works.show(work).parts]


def problems(report):
    return [each.problem for each in (*report.errors, *report.warnings)]


@pytest.mark.parametrize("given", ["book", "book/mets.xml", "book.zip", "upload"])
def test_an_export_loads_each_page_once_with_its_image(project, corpus, tmp_path, given):
    written(tmp_path / "book", export())
    content = zipped({f"123/Title/{name}": each for name, each in export().items()})
    (tmp_path / "book.zip").write_bytes(content)

    if given == "upload":
        report = project.upload(content, "book.zip", corpus=corpus)
    else:
        report = project.load(tmp_path / given, corpus=corpus)

    assert sorted(report.stored) == [f"{corpus}/page-a", f"{corpus}/page-z"]
    assert (report.works, problems(report)) == ([f"{corpus}/book"], [])
    assert parts(project, f"{corpus}/book") == [("page z", "1r"), ("page a", "2r")]
    [image] = project.images.list(f"{corpus}/page-z")
    assert (image.kind, image.name, image.width, image.zones) == ("file", "z.png", 400, 1)
    work = project.works.show(f"{corpus}/book")
    assert (work.title, work.metadata["author"]) == ("A notebook", "Ann Lee")


def test_from_chooses_the_format(project, corpus, tmp_path):
    project.load(written(tmp_path / "book", export()), corpus=corpus, from_format="alto")

    assert parts(project, f"{corpus}/book") == [("alto z", "1r"), ("alto a", "2r")]


@pytest.mark.parametrize("work", [None, "named"])
def test_a_folder_is_a_work_in_natural_order(project, corpus, tmp_path, monkeypatch, work):
    files = {f"p{n}.xml": page(region(f"page {n}")) for n in (10, 2)} | {"p.png": png()}
    monkeypatch.chdir(written(tmp_path / "leaves", files))

    report = project.load(".", corpus=corpus, work=work)

    assert report.works == [f"{corpus}/{work or 'leaves'}"]
    assert [text for text, _ in parts(project, report.works[0])] == ["page 2", "page 10"]


def test_each_document_of_a_collection_is_a_work(project, corpus, tmp_path):
    files = {f"{book}/{name}": each for book in ("one", "two") for name, each in export().items()}
    del files["two/mets.xml"]

    report = project.load(written(tmp_path, files), corpus=corpus)

    assert (len(report.stored), report.works) == (4, [f"{corpus}/one", f"{corpus}/two"])
    assert parts(project, f"{corpus}/two") == [("page a", "a"), ("page z", "z")]
    assert project.works.show(f"{corpus}/two").title == "A notebook"


def test_a_real_folder_with_both_formats_loads_each_page_once(project, corpus, shared):
    report = project.load(shared / "samples" / "page-alto" / "lidi-transkribus", corpus=corpus)

    assert (len(report.stored), report.works) == (4, [f"{corpus}/lidi-transkribus"])
    assert [problem.partition(":")[0] for problem in problems(report)] == ["missing image"] * 4


def test_what_a_mets_file_lacks_or_omits_is_a_warning(tmp_path):
    files = export() | {"page/new.xml": page(region("new"), image="gone.png")}
    del files["page/a.xml"], files["alto/a.xml"], files["txt/a.txt"]

    assert problems(gve_graph.check(written(tmp_path, files))) == [
        'missing part: "page/a.xml" is not among the files',
        "not listed: mets.xml omits this page, so it goes last",
        'missing image: "gone.png" is neither beside the file nor in the folder above',
    ]


def test_a_mets_file_without_a_map_gives_each_page_once(tmp_path):
    files = export()
    files["mets.xml"] = files["mets.xml"].replace("structMap", "other")

    report = gve_graph.check(written(tmp_path, files))

    assert sorted(info.id for info in report.snapshots) == ["default/page-a", "default/page-z"]


def test_an_image_in_another_format_is_a_warning(tmp_path):
    written(tmp_path, {"a.xml": alto(block("a"), image="p.jp2"), "p.jp2": "JPEG 2000"})

    assert problems(gve_graph.check(tmp_path)) == [
        'missing image: "p.jp2" is needed as a JPEG, PNG, TIFF or WebP file of that name'
    ]


@pytest.mark.parametrize(
    ("stated", "lies", "is_found"),
    [
        (r"C:\scans\P.PNG", "a/b/p.png", True),
        ("p.tif", "a/images/p.png", True),
        ("other.png", "a/leaf.png", True),
        ("../../p.png", "p.png", False),
    ],
)
def test_an_image_is_looked_for_near_its_page(tmp_path, stated, lies, is_found):
    written(tmp_path, {"a/b/leaf.xml": page(region("a"), image=stated), lies: png()})

    assert bool(problems(gve_graph.check(tmp_path / "a/b/leaf.xml"))) != is_found


def test_an_upload_reaches_no_file_of_the_server(project, corpus, tmp_path, monkeypatch):
    monkeypatch.chdir(written(tmp_path, {"p.png": png()}))
    content = page(region("a"))

    alone = project.upload(content.encode(), "a.xml", corpus=corpus)
    packed = project.upload(zipped({"b.xml": content}), "b.zip", corpus=corpus)

    assert [problem[:14] for problem in problems(alone) + problems(packed)] == [
        "missing image:"
    ] * 2


def overstated(files):
    """Makes the last member say that it unpacks to 4 GB."""
    content = zipped(files)
    size = content.rindex(b"PK\x01\x02") + 24
    return content[:size] + b"\xf0\xff\xff\xef" + content[size + 4 :]


GOOD = {"a.xml": page(region("a")), "p.png": png()}
OUTSIDE = "the archive would unpack outside its folder, to "


@pytest.mark.parametrize(
    ("content", "problem"),
    [
        (zipped(GOOD | {"../b.xml": page()}), f'{OUTSIDE}"../b.xml"'),
        (zipped(GOOD | {"/b.png": png()}), f'{OUTSIDE}"/b.png"'),
        (overstated(GOOD), "the archive unpacks to over 500 MB, which is the limit"),
        (zipped(GOOD)[:-30], "the file is damaged: it is no zip archive, or one that is cut short"),
        (zipped({"a.txt": "a"}), "the archive has no page in PAGE XML or ALTO"),
        (zipped(GOOD | {"p.png": "text"}), "the file is no image"),
    ],
    ids=["above", "absolute", "large", "cut", "no-pages", "no-image"],
)
def test_a_bad_archive_is_refused_and_nothing_is_stored(project, corpus, content, problem):
    with pytest.raises(InputError) as caught:
        project.upload(content, "book.zip", corpus=corpus)

    assert caught.value.problem == problem
    assert not project.query("MATCH (c:Corpus {id: $id}) RETURN c", {"id": corpus})
