"""What each release stored opens whole, and the graph keeps its labels and properties."""

import json

import pytest

from gve_graph import Project, Settings
from tests.support import released
from tests.support.servers import driver_for, empty

FORMATS = sorted(released.RELEASES.glob("[0-9]*"))
each_format = pytest.mark.parametrize("folder", FORMATS, ids=lambda folder: folder.name)


def recorded(folder, name):
    return json.loads((folder / f"{name}.json").read_text("utf-8"))


def assert_opens_whole(project, folder):
    assert released.answers(project) == recorded(folder, "answers")
    assert project.verify().damaged == []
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


@each_format
def test_a_released_backup_opens_whole(emptied, folder):
    emptied.restore(folder / "backup.zip")

    assert_opens_whole(emptied, folder)


@each_format
def test_a_released_graph_opens_whole(spare, folder, monkeypatch):
    empty(spare, schema=True)
    with driver_for(spare) as driver:
        released.undump(driver, recorded(folder, "graph"))
    for name, value in spare.items():
        monkeypatch.setenv(name, value)

    with Project(Settings.from_environment()) as project:
        assert released.job_files(project) == [["arzdc.txt"]]
        assert_opens_whole(project, folder)


def shape(graph):
    elements = [*graph["nodes"], *graph["relationships"]]
    return {(kind, key) for kind, properties, *_ in elements for key in (None, *properties)}


def test_the_graph_has_every_label_and_property_that_it_was_released_with(spare, emptied):
    released.build(emptied)
    with driver_for(spare) as driver:
        today = shape(released.dump(driver))

    for folder in FORMATS:
        assert shape(recorded(folder, "graph")) - today == set()
