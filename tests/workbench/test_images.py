"""The page image beside the text, in a real browser."""

import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
import pyvips
from playwright.sync_api import expect

from tests.support.browsing import bench, browser, editor, visit
from tests.support.page_files import page, png, region, zipped

__all__ = ["bench", "browser", "editor", "visit"]

RED, GREEN, BLUE, WHITE = (220, 0, 0), (0, 160, 0), (0, 0, 220), (255, 255, 255)
PHONE = {"viewport": {"width": 390, "height": 780}, "has_touch": True}
_TEXT_LIT = "() => [...(CSS.highlights.get('zoned') ?? [])].map(String).join('')"


def quartered():
    """Gives an image of 1,600 by 1,200 pixels that is red and green above, blue and white below."""
    quarters = [pyvips.Image.black(800, 600) + list(c) for c in (RED, GREEN, BLUE, WHITE)]
    return pyvips.Image.arrayjoin(quarters, across=2).cast("uchar").copy(interpretation="srgb")


@pytest.fixture
def leaf(project, corpus):
    """The page has five lines, from 10 to 390 across and 50 apart, on an image of 400 by 300."""
    struck = ("the old grey boats", "textStyle {offset:4; length:4; strikethrough:true;}")
    added = ("lie very still", "add {offset:4; length:5;}")
    content = page(region("At dusk", struck, "in the harbour", "of the town", added))
    files = {"leaf.xml": content, "p.png": quartered().write_to_buffer(".png")}
    return project.upload(zipped(files), "book.zip", corpus=corpus).stored[0]


class Library(SimpleHTTPRequestHandler):
    def end_headers(self):
        self.server.asked.append((self.path, self.headers.get("Authorization")))
        if self.server.shares:
            self.send_header("Access-Control-Allow-Origin", "*")
        super().end_headers()

    def log_message(self, *_):
        pass


@pytest.fixture
def library(tmp_path):
    """Another server, with plain files, which are a IIIF image service of level 0."""
    server = ThreadingHTTPServer(("127.0.0.1", 0), partial(Library, directory=tmp_path))
    server.url, server.asked, server.shares = f"http://127.0.0.1:{server.server_port}", [], True
    for layout in ("iiif", "iiif3"):
        quartered().dzsave(str(tmp_path / layout), layout=layout, id=server.url)
    quartered().write_to_file(str(tmp_path / "whole.png"))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    yield server
    server.shutdown()
    server.server_close()


def surface(bench):
    return bench.page.get_by_role("application", name="Page image")


def area(bench):
    """Gives the box that the image fills on the screen, once its tiles are there."""
    # A change of layout refits the image only in a later frame.
    for _ in range(3):
        bench.page.evaluate("() => new Promise(requestAnimationFrame)")
    expect(bench.page.locator(".leaflet-tile-loaded").first).to_be_visible()
    expect(bench.page.locator(".page-tile:not(.leaflet-tile-loaded)")).to_have_count(0)
    edges = bench.page.locator(".page-tile img").evaluate_all(
        "all => all.map(one => one.getBoundingClientRect().toJSON())"
    )
    left, top = (min(each[side] for each in edges) for side in ("left", "top"))
    right, bottom = (max(each[side] for each in edges) for side in ("right", "bottom"))
    return left, top, right - left, bottom - top


def spot(bench, across, down):
    left, top, width, height = area(bench)
    return left + across * width, top + down * height


def colours(bench):
    """Gives what the screen shows in the image's four corners, row by row."""
    spots = [spot(bench, across, down) for down in (0.01, 0.99) for across in (0.01, 0.99)]
    screen = pyvips.Image.new_from_buffer(bench.page.screenshot(), "")

    def nearest(seen):
        return min(
            (RED, GREEN, BLUE, WHITE), key=lambda c: sum(map(abs, map(float.__sub__, seen, c)))
        )

    return [nearest(screen(int(x), int(y))[:3]) for x, y in spots]


def lit(bench, kind):
    """Gives a lit zone's box, in hundredths of the image."""
    left, top, width, height = area(bench)
    expect(zone := bench.page.locator(f".zone-{kind}")).to_have_count(1)
    box = zone.evaluate("one => one.getBoundingClientRect().toJSON()")
    shares = (box["left"] - left) / width, (box["top"] - top) / height
    return pytest.approx(
        [100 * n for n in (*shares, box["width"] / width, box["height"] / height)], abs=1.5
    )


def line_box(number):
    return [2.5, (10 + 50 * number) / 3, 95, 40 / 3]


def test_the_image_stands_beside_the_text_and_zooms_and_turns(bench, leaf):
    bench.open(leaf)

    assert colours(bench) == [RED, GREEN, BLUE, WHITE]
    left, _, width, _ = area(bench)
    assert left + width < bench.text.bounding_box()["x"]
    bench.press("Turn the image")
    assert colours(bench) == [BLUE, RED, WHITE, GREEN]
    surface(bench).press("r")
    assert colours(bench) == [WHITE, BLUE, GREEN, RED]
    bench.press("Zoom the image in")
    assert area(bench)[2] > 1.2 * width
    surface(bench).press("ArrowLeft")
    surface(bench).press("0")
    assert area(bench)[2] == pytest.approx(width, abs=2)
    bench.at("v2")
    bench.field("Page image").and_(bench.page.get_by_role("checkbox")).uncheck()
    expect(surface(bench)).to_be_hidden()


def test_pointing_at_a_line_or_at_struck_text_lights_its_zone(bench, leaf):
    bench.open(leaf)

    bench.text.get_by_text("in the harbour").hover()
    assert lit(bench, "pointed") == line_box(2)
    bench.text.locator("del").hover()
    assert lit(bench, "pointed") == line_box(1)
    bench.press("Turn the image")
    bench.text.press("ArrowDown")
    assert lit(bench, "pointed") == [200 / 3, 2.5, 40 / 3, 95]


def test_a_click_on_the_image_or_a_key_finds_the_text(bench, leaf):
    bench.open(leaf)

    bench.page.mouse.click(*spot(bench, 0.5, 0.6))
    expect(bench.page.locator(".zone-text")).to_have_text("of the town")
    assert bench.page.evaluate(_TEXT_LIT) == "of the town"
    surface(bench).press("PageUp")
    expect(bench.page.locator(".zone-text")).to_have_text("in the harbour")
    assert lit(bench, "chosen") == line_box(2)


def test_a_step_moves_the_image_to_the_change(bench, leaf):
    bench.open(leaf, v="v0")
    area(bench)
    for _ in range(3):
        bench.press("Zoom the image in")
    for _ in range(8):
        surface(bench).press("ArrowUp")

    for tag, line in (("v1", 1), ("v2", 4)):
        bench.press("Next step")
        bench.at(tag)
        assert lit(bench, "now") == line_box(line)
        expect(bench.page.locator(".zone-now")).to_be_in_viewport(ratio=0.99)


def test_a_step_turns_to_the_image_that_has_the_change(bench, project, stored, tmp_path):
    snapshot = stored("one two", '"one"="1"', '"two"="2"')
    for label, tag, shade in (("recto", "v1", 200), ("verso", "v2", 220)):
        [image] = project.images.add(snapshot, ("p.png", png(shade=shade)), label=label)
        project.images.add_zone(snapshot, operation=tag, box=(0, 0, 200, 150), image=image.key)
    bench.open(snapshot, v="v1")
    shown = bench.field("Image").locator("option:checked")
    expect(shown).to_have_text("recto")

    bench.press("Next step")
    expect(shown).to_have_text("verso")
    assert lit(bench, "now") == [0, 0, 50, 50]
    bench.field("Image").select_option(label="recto")
    expect(bench.page.locator(".zone-now")).to_have_count(0)


def test_an_editor_draws_a_zone_for_a_selection_on_a_turned_image(bench, project, leaf):
    bench.open(leaf, view="edit")
    area(bench)
    bench.press("Turn the image")
    bench.select("harbour")

    bench.press("Zone for the selection")
    start, end = spot(bench, 0.5, 0.25), spot(bench, 0.75, 0.5)
    bench.page.wait_for_timeout(800)  # By now the image would have followed the selection.
    bench.page.mouse.move(*start)
    bench.page.mouse.down()
    bench.page.mouse.move(*end, steps=3)
    bench.page.mouse.up()
    bench.press("Save the zone")

    expect(bench.page.get_by_text("Saved the zone.")).to_be_visible()
    zone = project.images.zones(leaf)[-1]
    assert zone.text == "harbour"
    assert [*min(zone.points), *max(zone.points)] == pytest.approx([400, 300, 800, 600], abs=12)
    expect(bench.page.get_by_role("button", name="Save the zone")).to_be_hidden()
    bench.page.mouse.click(*spot(bench, 0.6, 0.4))
    bench.press("Remove the zone")
    expect(bench.page.get_by_text("Removed the zone.")).to_be_visible()
    assert len(project.images.zones(leaf)) == 5


def test_an_editor_draws_zones_for_an_operation_by_keys_or_by_corners(bench, project, leaf):
    bench.open(leaf, view="edit", v="v1")
    area(bench)

    bench.page.get_by_role("button", name="Zone for v1").press("Enter")
    for key in ("ArrowRight", "ArrowRight", "Shift+ArrowDown", "Enter"):
        bench.page.keyboard.press(key)
    expect(bench.page.get_by_text("Saved the zone.")).to_be_visible()
    bench.press("Zone for v1")
    for corner in ((0.2, 0.2), (0.6, 0.2), (0.4, 0.5)):
        bench.page.mouse.click(*spot(bench, *corner))
    bench.press("Save the zone")

    expect(bench.page.get_by_text("Saved the zone.")).to_be_visible()
    drawn = [(zone.text, len(zone.points)) for zone in project.images.zones(leaf)[5:]]
    assert drawn == [("old ", 4), ("old ", 3)]
    bench.at("v1")


def test_a_blank_page_is_transcribed_as_its_base_text(bench, project, corpus):
    files = {"blank.xml": page(), "p.png": png()}
    [snapshot] = project.upload(zipped(files), "book.zip", corpus=corpus).stored
    bench.open(snapshot, view="edit")
    area(bench)

    bench.field("Base text").fill("The sea\nis clam")
    bench.field("Base text").press("Control+Enter")
    expect(bench.text).to_contain_text("is clam")
    bench.press("Correct the base text")
    bench.field("Base text").fill("The sea\nis calm")
    bench.press("Save the text")

    expect(bench.text).to_contain_text("is calm")
    assert project.text(snapshot, "v0") == "The sea\nis calm"
    assert len(project.images.list(snapshot)) == 1


def test_the_diplomatic_sheet_stands_beside_the_image(bench, leaf):
    bench.open(leaf, view="diplomatic", v="v1")

    expect(sheet := bench.page.get_by_role("region", name="Sheet")).to_contain_text("harbour")
    assert lit(bench, "now") == line_box(1)
    assert surface(bench).bounding_box()["x"] < sheet.bounding_box()["x"]


@pytest.mark.parametrize("path", ["iiif/info.json", "iiif3/info.json", "whole.png"])
def test_the_browser_loads_a_remote_image_itself(visit, editor, stored, library, path):
    snapshot, bench = stored("a text"), visit(editor, others=[library.url])
    bench.open(snapshot, view="edit")

    bench.press("Add an image")
    bench.field("Or its address").fill(f"{library.url}/{path}")
    bench.page.get_by_role("dialog").get_by_role("button", name="Add", exact=True).click()

    assert colours(bench) == [RED, GREEN, BLUE, WHITE]
    for _ in range(3):
        bench.press("Zoom the image in")
        area(bench)
    expect(bench.page.locator(".page-viewer .page-said")).to_be_hidden()
    assert {token for _, token in library.asked} == {None}


def test_a_service_whose_description_is_closed_to_pages_gives_its_whole_image(
    visit, editor, project, stored, library, tmp_path
):
    library.shares = False
    (folder := tmp_path / "iiif3/full/max/0").mkdir(parents=True)
    quartered().write_to_file(str(folder / "default.jpg"))
    project.images.add(snapshot := stored("a text"), f"{library.url}/iiif3/info.json")

    (bench := visit(editor, others=[library.url])).open(snapshot)

    assert colours(bench) == [RED, GREEN, BLUE, WHITE]


def test_an_image_out_of_reach_leaves_the_text_usable_and_says_so(
    visit, editor, project, stored, library, tmp_path
):
    project.images.add(snapshot := stored("a text", '"a"="the"'), f"{library.url}/late.png")
    (bench := visit(editor, others=[library.url])).open(snapshot)

    expect(bench.page.get_by_text("The image cannot be reached at 127.0.0.1")).to_be_visible()
    bench.press("Previous step")
    assert bench.shown() == "a text"
    quartered().write_to_file(str(tmp_path / "late.png"))
    bench.press("Try again")
    assert colours(bench) == [RED, GREEN, BLUE, WHITE]


def test_an_upload_takes_the_place_of_a_missing_image(bench, project, corpus):
    [snapshot] = project.upload(page(region("a line")).encode(), "a.xml", corpus=corpus).stored
    bench.open(snapshot, view="edit")
    expect(bench.page.get_by_text("The image p.png is missing.")).to_be_visible()
    bench.press("Replace the image")
    dialog = bench.page.get_by_role("dialog")

    for content in (b"no image", quartered().write_to_buffer(".png")):
        file = {"name": "p.png", "mimeType": "image/png", "buffer": content}
        bench.field("File").set_input_files(file)
        dialog.get_by_role("button", name="Replace").click()
        if content == b"no image":
            expect(dialog.get_by_role("alert")).to_contain_text("The file is no image")

    area(bench)
    bench.text.get_by_text("a line").hover()
    assert lit(bench, "pointed") == line_box(0)
    bench.press("Remove the image")
    expect(surface(bench)).to_be_hidden()
    assert project.images.list(snapshot) == []


def test_a_zip_of_pages_is_imported_as_a_work(bench, project, corpus):
    files = {f"page/{n}.xml": page(region(f"page {n}")) for n in (1, 2)} | {"p.png": png()}
    bench.go()
    bench.press("Import files")
    bench.page.get_by_role("dialog").get_by_label("Corpus", exact=True).fill(corpus)

    file = {"name": "book.zip", "mimeType": "application/zip", "buffer": zipped(files)}
    bench.field("Files").set_input_files(file)
    bench.page.get_by_role("link", name=f"{corpus}/2").click()

    area(bench)
    assert bench.shown() == "page 2"
    assert len(project.works.show(f"{corpus}/book").parts) == 2


def test_on_a_phone_found_text_is_not_under_the_image_or_the_editor(visit, editor, project, stored):
    snapshot = stored("\n".join(f"line {n}" for n in range(80)))
    project.images.add(snapshot, ("p.png", png()))
    project.images.add_zone(snapshot, '"line 40"', box=(0, 0, 400, 300))
    (bench := visit(editor, **PHONE)).open(snapshot, view="edit")
    area(bench)

    surface(bench).press("PageDown")

    expect(found := bench.text.get_by_text("line 40")).to_be_in_viewport()
    above, below = (bench.page.locator(name).bounding_box() for name in (".stepper", ".apparatus"))
    assert above["y"] + above["height"] < found.bounding_box()["y"] < below["y"] - 20


def test_on_a_phone_the_image_stays_above_the_text(visit, editor, leaf):
    (bench := visit(editor, **PHONE)).open(leaf)
    area(bench)

    bench.text.get_by_text("of the town").tap()
    assert lit(bench, "pointed") == line_box(3)
    bench.page.touchscreen.tap(*spot(bench, 0.5, 0.1))

    expect(bench.page.locator(".zone-text")).to_have_text("At dusk")
    expect(surface(bench)).to_be_in_viewport(ratio=0.99)
    expect(bench.text.get_by_text("At dusk")).to_be_in_viewport()
    assert bench.page.evaluate("document.documentElement.scrollWidth") == 390


def test_images_that_are_only_named_leave_the_room_to_the_text(bench, project, corpus):
    content = b'<TEI><facsimile><graphic url="a.png"/></facsimile><text><p>a</p></text></TEI>'
    bench.open(project.upload(content, "a.xml", corpus=corpus).stored[0])
    switch = bench.page.get_by_role("checkbox", name="Page image")
    expect(switch).not_to_be_checked()

    switch.check()

    expect(bench.page.get_by_text("The image a.png is missing.")).to_be_visible()
