"""The workbench in a real browser, against a real server."""

import json
import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from playwright.sync_api import expect

from gve_graph.formats.json.chain_outline import outline
from gve_graph.model.run.runner import Runner
from tests.support.browsing import bench, browser, editor, visit
from tests.support.serving import served
from tests.support.strategies import ANY_CHARACTERS, snapshots

__all__ = ["bench", "browser", "editor", "visit"]

HARBOUR = Path(__file__).parents[2] / "examples" / "harbour.gve"


@pytest.fixture
def harbour(project, corpus):
    return project.load(HARBOUR, corpus=corpus).stored[0]


def test_signing_in_leads_on_to_the_page_that_was_asked_for(visit, editor, harbour):
    guest = visit()
    guest.go(f"snapshots/{harbour}", v="ink")
    guest.field("Token").fill("wrong")
    guest.press("Sign in")
    expect(guest.page.get_by_role("alert")).to_contain_text("The token is not valid")

    guest.field("Token").fill(editor)
    guest.press("Sign in")
    guest.at("v6")

    guest.press("Sign out")
    expect(guest.field("Token")).to_be_visible()
    guest.page.goto(f"{guest.url}/#token={editor}")
    expect(guest.page.get_by_role("heading", name="Library")).to_be_visible()
    assert guest.page.url == f"{guest.url}/#/"


def test_a_public_server_is_read_without_a_token_and_offers_no_editing(visit, environment, harbour):
    with served(environment, "--public-read") as public:
        guest = visit(url=public.url)
        guest.open(harbour, view="edit")

        guest.at("v10")
        views = guest.page.get_by_role("navigation", name="Views").get_by_role("link")
        expect(views).to_have_text(
            ["Read", "Compare", "Witnesses", "Timeline", "Diplomatic", "Chain graph", "History"]
        )


def test_dropped_files_are_imported_with_their_warnings_and_errors(bench, project, corpus, stored):
    taken = stored("old text", name="taken")
    files = {
        "leaf.xml": '<TEI xmlns="http://www.tei-c.org/ns/1.0"><text><body>'
        "<p>a <del>red</del> pen<del/></p></body></text></TEI>",
        "faulty.gve": ':base\na pen\n:operations\n"pan"-\n',
        "taken.txt": "new text",
    }
    bench.go(corpus=corpus)
    expect(bench.page.get_by_role("link", name="taken")).to_be_visible()
    dragged = bench.page.evaluate_handle(
        """files => {
            const dragged = new DataTransfer();
            for (const name in files) dragged.items.add(new File([files[name]], name));
            return dragged;
        }""",
        files,
    )
    bench.page.dispatch_event("main", "drop", {"dataTransfer": dragged})

    reports = bench.page.locator(".reports > li")
    expect(reports.nth(0)).to_contain_text(f"Stored {corpus}/leaf")
    expect(reports.nth(0).locator(".warning")).to_contain_text("1 warning")
    expect(reports.nth(1).get_by_role("alert")).to_contain_text(re.compile('Line 4.*"pan" is not'))
    assert project.text(taken) == "old text"
    bench.press("Replace the old one")
    expect(reports.nth(2)).to_contain_text(f"Stored {taken}")
    assert project.text(taken) == "new text"
    bench.press("Close")
    expect(bench.page.locator("tbody .title")).to_have_text(["leaf", "taken"])


def test_a_pasted_text_is_stored_exactly(bench, project, corpus, stored):
    stored("x", name="taken")
    text = ":operations\n\n  a 😀 pen \n"
    bench.go(corpus=corpus)
    bench.press("New snapshot")
    bench.field("Title").fill("Taken")
    bench.field("Base text").fill(text)
    bench.press("Create")
    expect(bench.page.get_by_role("alert")).to_contain_text("has a snapshot of this name")

    bench.field("Name").fill("ſ #1?")
    bench.press("Create")

    bench.at("v0")
    assert bench.shown() == project.text(f"{corpus}/ſ #1?") == text


def test_the_library_pages_and_searches(bench, project, corpus, tmp_path):
    for number in range(27):
        (tmp_path / f"p{number:02}.txt").write_text(f"leaf {'😀 quince' * (number == 26)}", "utf-8")
    project.load(tmp_path, corpus=corpus)
    bench.go(corpus=corpus)
    bench.press("Next")
    expect(bench.page.locator("tbody .title")).to_have_text(["p25", "p26"])

    bench.page.get_by_role("searchbox").fill("quince")
    bench.page.locator(".hits").get_by_role("link", name=f"{corpus}/p26").click()

    bench.at("v0")
    assert bench.page.evaluate("[...CSS.highlights.get('found')].map(String)") == ["quince"]


def test_stepping_shows_each_version_without_a_request(bench, project, harbour):
    bench.open(harbour, v="v0")
    bench.page.wait_for_load_state("networkidle")
    requests = []
    bench.page.on("request", lambda sent: requests.append(sent.url))

    for version in project.versions(harbour)[1:]:
        bench.page.keyboard.press("ArrowRight")
        bench.at(version.tag)
        assert bench.shown() == version.text
    expect(bench.text.locator(".now")).to_have_text(["dusk", "dark"])
    bench.page.keyboard.press("Shift+ArrowLeft")
    bench.at("v9")
    bench.page.get_by_role("slider").fill("2")
    bench.at("v2")
    bench.page.get_by_role("option", name="v6 ink").click()
    bench.at("v6")

    assert requests == []


def test_the_address_holds_the_version_the_manner_and_the_hands(bench, project, harbour):
    bench.open(harbour, v="pencil")
    bench.page.get_by_role("checkbox", name="ink").uncheck()
    expect(bench.text.locator("del:not(.tail)")).to_have_text(
        ["slowly", "folded", "nothing in the town"]
    )
    signs = bench.text.locator("[data-sign]").evaluate_all("all => all.map(e => e.dataset.sign)")
    assert signs == ["→7b", "7→", "b", "b?"]
    bench.press("Previous stage")
    bench.press("Previous step")
    bench.at("v0")
    bench.press("Next step")
    bench.press("Clean")
    expect(bench.page).to_have_url(re.compile(r"\?hide=ink&v=v7&text=clean$"))

    bench.page.reload()

    bench.at("v7")
    assert bench.text.text_content() == project.text(harbour, "v7")
    expect(bench.page.get_by_role("checkbox", name="ink")).not_to_be_checked()


def test_the_page_reads_every_version_of_any_chain_as_the_model_does(bench):
    bench.go()
    read = """async outline => {
        const { Chain, textOf } = await import("./pages/chain/chain.js");
        const { columnsOf } = await import("./pages/chain/variants.js");
        const { TextView } = await import("./pages/text/text-view.js");
        const chain = new Chain(JSON.parse(outline));
        const layers = [...chain.versions.keys()];
        const [[start]] = columnsOf(chain, layers);
        const views = [new TextView(), new TextView()];
        return layers.map(layer => {
            const shown = views.map((view, isClean) => {
                view.show({ chain, layer, isClean, hidden: new Set(), tags: null });
                const runs = [...view.element.querySelectorAll(".row > :not(del)")];
                return runs.map(run => run.textContent).join("");
            });
            let drawn = "";
            for (let box = start; box; box = [...box.links].find(l => l[1].includes(layer))?.[0])
                drawn += textOf(box.segments);
            return [...shown, drawn];
        });
    }"""

    @settings(max_examples=40)
    @given(snapshots(ANY_CHARACTERS))
    def law(snapshot):
        chain = Runner(snapshot).chain
        found = bench.page.evaluate(read, json.dumps(outline(chain)))
        assert found == [[chain.text(version)] * 3 for version in chain.versions]

    law()


def test_a_passage_tells_its_history_to_pointer_and_keyboard(bench, stored):
    bench.open(stored("a pen", '"pen"="hat" [hand=ink]', '"hat"="cap" ^2 [place=above]', '"a "-'))
    card = bench.page.get_by_role("tooltip")

    bench.text.get_by_text("cap").hover()
    expect(card.locator(".caption")).to_have_text(
        ["Replaced pen with hat", "Replaced hat with cap"]
    )
    expect(card.locator("dd")).to_have_text(["2 (uncertain)", "above"])
    bench.page.mouse.move(0, 0)
    expect(card).to_be_hidden()

    bench.text.press("ArrowDown")
    expect(card.locator(".caption")).to_have_text(["Deleted a"])
    bench.page.keyboard.press("Escape")
    expect(card).to_be_hidden()


def test_markup_layers_are_switched_and_follow_the_version(bench, project, stored):
    snapshot = stored("😀 a red pen", '"red "-')
    project.markup.add(snapshot, "thing", "a pen", layers=["sense"], annotations={"kind": "tool"})
    project.markup.add(snapshot, "w", "pen")
    marked = """() => [...document.querySelectorAll(".row > *")]
        .map(run => run.dataset.name ? `<${run.dataset.name}>` : run.textContent).join("")"""
    bench.open(snapshot, text="clean")

    bench.field("sense").check()
    bench.page.wait_for_function(f"() => ({marked})() === '😀 <thing>a pen<thing>'")
    bench.text.locator(".opens").hover()
    expect(bench.page.get_by_role("tooltip").locator("dd")).to_have_text("tool")
    bench.field("no layer").check()
    bench.field("sense").uncheck()
    bench.press("Previous step")
    bench.page.wait_for_function(f"() => ({marked})() === '😀 a red <w>pen<w>'")


def test_versions_of_two_branches_stand_side_by_side(bench, project, harbour):
    bench.open(harbour, view="compare")
    bench.page.get_by_role("combobox").first.select_option(label="pencil (v9)")
    expect(bench.page.locator(".new ins:not(.moved)")).to_have_text(
        ["dark", "folded", "nothing in the town"]
    )
    bench.press("By identity")
    expect(bench.page.locator(".new ins:not(.moved)")).to_have_text(
        ["dark", "folded", "nothing in the town"]
    )

    for side, version in (("old", "pencil"), ("new", "alternative")):
        cells = bench.page.locator(f".pair .{side}").all_text_contents()
        assert "".join(cells) == project.text(harbour, version)
    bench.field("Changes only").check()
    expect(bench.page.locator(".fold")).to_have_text("1 unchanged passage")


def test_the_sheet_shows_the_strokes_that_lead_to_the_version(bench, harbour):
    strokes = bench.page.locator("svg.sheet > .step:visible")
    layers = "all => all.map(step => Number(step.dataset.layer))"
    bench.open(harbour, view="diplomatic", v="v1")
    expect(strokes).to_have_count(1)

    bench.page.keyboard.press("ArrowRight")
    assert strokes.evaluate_all(layers) == [1, 2]
    bench.page.get_by_role("slider").fill("10")
    assert strokes.evaluate_all(layers) == [1, 2, 3, 4, 5, 6, 10]


def test_the_chain_graph_has_the_versions_that_are_switched_on(bench, stored):
    bench.open(stored("a red pen", '"red"="tan"', '"pen"="hat"'), view="graph", on=["v0", "v1"])
    words = bench.page.locator(".graph-rows .words")
    expect(words).to_have_text(["start", "a␣", "red", "tan", "␣pen", "end"])
    assert sorted(bench.page.locator(".tags").all_text_contents()) == ["v0", "v0", "v1", "v1"]

    bench.field("Base text (v0)").uncheck()
    bench.field("Latest (v2)").check()

    expect(words).to_have_text(["start", "a tan␣", "pen", "hat", "end"])


def test_every_format_is_offered_and_downloads_as_the_export(
    bench, project, server, editor, harbour
):
    bench.open(harbour, v="ink")
    bench.press("Download")
    offered = bench.page.locator(".formats code").all_text_contents()
    with server.client(editor) as client:
        assert sorted(offered) == client.get("/api/v1/about").json()["export_formats"]

    bench.page.get_by_role("combobox", name="Versions").select_option(label="Only ink (v6)")
    with bench.page.expect_download() as saving:
        bench.page.get_by_role("button", name="With every revision").click()

    assert saving.value.suggested_filename == "harbour.xml"
    assert saving.value.path().read_text("utf-8") == project.export(harbour, "tei", versions="v6")


def test_a_library_query_gives_a_chart_a_csv_file_and_links(bench, corpus, harbour):
    bench.go("query", ask="revisions-by-hand")
    bench.page.get_by_role("combobox", name="Corpus").select_option(corpus)
    bench.press("Run")
    expect(bench.page.locator(".bars > *")).to_have_text(["ink", "6", "pencil", "3", "margin", "1"])
    with bench.page.expect_download() as saving:
        bench.press("Download CSV")
    assert saving.value.path().read_text("utf-8-sig").splitlines()[1].startswith("ink,6,")

    bench.page.get_by_role("link", name="Uncertain").click()
    bench.page.get_by_role("link", name="all the harbour's work").click()

    bench.at("v9")
    expect(bench.text.locator("ins.now")).to_have_text("all the harbour's work")


def test_own_cypher_is_run_and_a_write_is_refused(bench, harbour):
    bench.go("query", ask="cypher")
    cypher = bench.page.get_by_role("textbox", name="Cypher")
    cypher.fill("CREATE (:Nothing)")
    bench.press("Run")
    expect(bench.page.get_by_role("alert")).to_be_visible()
    expect(cypher).to_have_value("CREATE (:Nothing)")

    cypher.fill("MATCH (s:Snapshot {id: $id}) RETURN s.id, s.title")
    bench.field("Parameters, as JSON").fill(json.dumps({"id": harbour}))
    cypher.press("Control+Enter")

    expect(bench.page.get_by_role("cell")).to_have_text([harbour, "The harbour at dusk"])
    expect(bench.page.get_by_role("cell").get_by_role("link")).to_have_text(harbour)


def test_script_in_a_snapshot_stays_text(visit, editor, project, corpus, tmp_path):
    markup = "<img src=x onerror=window.ran=1><script>window.ran=1</script>"
    drawing = '<g onclick="window.ran=1"><script>window.ran=1</script><circle r="7"/></g>'
    features = [{"name": name, "value": markup} for name in ("hand", markup, "log")]
    features.append({"name": "version", "value": markup, "isGlobal": True})
    operation = {"at": 1, "value": markup, "features": features, "sources": [{"id": markup}]}
    document = {"title": markup, "description": markup, "text": f"a {markup}"}
    document["operations"] = [operation | {"diplomatics": {"g": drawing}}]
    (tmp_path / "s.json").write_text(json.dumps(document))
    snapshot = project.load(tmp_path / "s.json", corpus=corpus).stored[0]
    user = visit(editor, bypass_csp=True)  # The page must not need the policy.

    def is_inert(ready):
        expect(user.page.locator(ready).first).to_be_visible()
        found = user.page.locator("main script, main img, main [onclick], main [onerror]")
        return found.count() == 0 and user.page.evaluate("window.ran") is None

    assert "script-src 'self';" in user.page.goto(user.url).headers["content-security-policy"]
    user.open(snapshot)
    expect(user.page.get_by_role("heading", level=1)).to_have_text(markup)
    assert user.shown() == f"{markup} {markup}"
    user.text.locator("ins").click()
    assert is_inert("[role=tooltip] div > h3")
    views = {"compare": ".pair", "diplomatic": ".step circle", "graph": ".box", "edit": ".editor"}
    views["witnesses"] = "[role=gridcell]"
    for view, ready in views.items():
        user.open(snapshot, view=view)
        assert is_inert(ready)
    user.go(corpus=corpus, q="onerror")
    assert is_inert(".hits mark")
    user.go("query", ask="revisions-by-hand", corpus=corpus)
    assert is_inert(".bars")


def test_no_view_is_wider_than_a_phone(visit, editor, corpus, harbour):
    phone = visit(editor, viewport={"width": 340, "height": 700})
    views = {"": ".row", "edit": ".editor", "compare": ".pair", "diplomatic": ".sheet"}
    views |= {
        "graph": ".box",
        "history": "td",
        "timeline": ".timeline p",
        "witnesses": "[role=gridcell]",
    }
    pages = [(f"snapshots/{harbour}", {"view": view}, ready) for view, ready in views.items()]
    pages += [("", {"corpus": corpus}, ".title"), ("query", {"corpus": corpus}, ".bars")]

    for path, chosen, ready in pages:
        phone.go(path, **chosen)
        expect(phone.page.locator(ready).first).to_be_visible()
        assert phone.page.evaluate("document.documentElement.scrollWidth") == 340, ready
