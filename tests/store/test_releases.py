"""What each release stored opens whole, and the graph keeps its labels and properties."""

import json
import os
import re
import shutil

import pytest

from gve_graph import Project, Settings
from gve_graph.store.statements import FOLDER
from tests.support import released, released_edition
from tests.support.servers import driver_for, empty

FORMATS = sorted(released.RELEASES.glob("[0-9]*"))
each_format = pytest.mark.parametrize("folder", FORMATS, ids=lambda folder: folder.name)


def recorded(folder, name):
    return json.loads((folder / f"{name}.json").read_text("utf-8"))


def assert_opens_whole(project, folder):
    assert released.answers(project, int(folder.name)) == recorded(folder, "answers")
    assert project.verify().damaged == []
    if int(folder.name) >= 2:
        assert_the_past_comes_back(project)
    for info in project.list():
        text = project.text(info.id)
        project.apply(info.id, '@0+["new "')
        assert project.text(info.id) == f"new {text}"
    for revision, text in [(4, "replaced"), (2, "a cat is finer"), (1, "a cat is nice")]:
        project.revert("kinds/pen", revision)
        assert project.text("kinds/pen") == text
    project.remove_corpus("kinds")
    project.trash.restore_corpus("kinds")
    assert project.text("kinds/pen") == "a cat is nice"
    assert project.verify().damaged == []


def assert_the_past_comes_back(project):
    """What only the trash, the histories and the source documents of format 2 hold."""
    letter = released_edition.FILES["letter.xml"]

    def local_images(snapshot):
        found = [image for image in project.images.list(snapshot) if image.kind == "file"]
        assert all(project.images.tile(snapshot, image.key) for image in found)
        return [image.name for image in found]

    for revision, text in ((2, "The first."), (4, "The second.")):
        project.trash.restore("edition/draft", revision)
        assert [note.text for note in project.notes.list("edition/draft")] == [text]
        assert project.works.show("edition/papers").parts[1].label == "ii"
        project.remove("edition/draft", forever=True)
    assert project.trash.restore_corpus("removed") == 1
    assert local_images("removed/letter") == ["recto.png", "only-in-the-trash.png"]
    assert [work.id for work in project.works.list("removed")] == ["removed/post"]
    assert project.entities.show("removed", "tom").mentions == 1
    parts = project.works.revert("edition/dropped").parts
    assert [part.snapshot for part in parts] == ["edition/verso", "edition/recto"]
    assert project.entities.set("edition", "bath").mentions == 1
    assert re.search("<add[^>]*>.*today", project.export("edition/letter", "tei-document"))
    project.revert("edition/letter", project.info("edition/letter").revision - 1)
    assert local_images("edition/letter") == ["recto.png", "only-in-the-history.png"]
    project.revert("edition/letter", 1)
    assert project.export("edition/letter", "tei-document") == letter


def settings_with(spare, images):
    return Settings.from_environment(os.environ | spare | {"GVE_IMAGES": str(images)})


def put_graph(spare, folder):
    empty(spare, schema=True)
    with driver_for(spare) as driver:
        released.undump(driver, recorded(folder, "graph"))


@each_format
def test_a_released_backup_opens_whole(spare, folder, tmp_path):
    empty(spare)

    with Project(settings_with(spare, tmp_path)) as project:
        project.restore(folder / "backup.zip")

        assert_opens_whole(project, folder)


@each_format
def test_a_released_graph_opens_whole(spare, folder, tmp_path):
    put_graph(spare, folder)
    copy = shutil.copytree(folder, tmp_path / "copy")

    with Project(settings_with(spare, copy / "images")) as project:
        assert released.job_files(project) == [["arzdc.txt"]]
        assert_opens_whole(project, folder)


@each_format
def test_a_released_graph_is_repaired_from_its_recipe_copies(spare, folder, tmp_path):
    put_graph(spare, folder)
    copy = shutil.copytree(folder, tmp_path / "copy")
    damage = "MATCH (g:Segment {first: 1}) SET g.text = '?' + substring(g.text, 1)"

    with Project(settings_with(spare, copy / "images")) as project, driver_for(spare) as driver:
        texts = {info.id: project.text(info.id, "v0") for info in project.list()}
        driver.execute_query(damage)
        changed = {name for name, text in texts.items() if project.text(name, "v0") != text}

        assert set(texts) - changed == {"kinds/ids"}  # It has no character with the ID 1.
        assert {found.snapshot for found in project.verify(repair=True).damaged} == changed
        assert {name: project.text(name, "v0") for name in texts} == texts


def shape(graph):
    elements = [*graph["nodes"], *graph["relationships"]]
    return {(kind, key) for kind, properties, *_ in elements for key in (None, *properties)}


@pytest.fixture(scope="module")
def today(spare):
    """The shape of the sample as it is stored now."""
    empty(spare)
    with Project(Settings.from_environment(os.environ | spare)) as project:
        released.build(project)
    with driver_for(spare) as driver:
        return shape(released.dump(driver))


@each_format
def test_the_graph_has_every_label_and_property_that_it_was_released_with(today, folder):
    assert shape(recorded(folder, "graph")) - today == set()


def test_the_sample_has_every_label_and_type_that_a_statement_names(today):
    statements = "".join(path.read_text("utf-8") for path in FOLDER.rglob("*.cypher"))
    named = " ".join(re.findall(r"(?:[(\[]|SET )\w*:([A-Z][\w:|]*)", statements))

    assert set(re.findall(r"\w+", named)) == {name for kind, _ in today for name in kind.split(":")}
