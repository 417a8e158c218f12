"""The catalogue lists works, and the snapshots that are in no work."""

import pytest

from gve_graph.model.errors import InputError


@pytest.fixture
def listed(project, corpus, stored):
    """Stores four loose snapshots and a work of two pages, and lists names."""
    for name, title, author, date, operations in [
        ("a", "Page 10", "Zoe", "1901-05", 1),
        ("b", "page 2", "Émile", "-0044", 0),
        ("c", "“Zest”", None, None, 2),
        ("d", None, "Fay", "1901", 5),
        ("p1", None, None, None, 1),
        ("p2", None, "Zoe", "1700", 2),
    ]:
        snapshot = stored("text", *['@0+["x"'] * operations, name=name)
        project.set_metadata(snapshot, {"title": title, "author": author, "date": date})
    project.works.set(f"{corpus}/w", ["p1", "p2"], title="Notebook", labels={"p1": "1r"})
    project.works.set_metadata(f"{corpus}/w", {"author": "Ann", "date": "1850"})
    return lambda **how: " ".join(e.id.split("/")[1] for e in project.catalogue([corpus], **how))


@pytest.mark.parametrize(
    ("order", "expected"),
    [
        ("title", "d w b a c"),
        ("author", "w b d a c"),
        ("date", "b w d a c"),
        ("newest", "a d w b c"),
        ("revision", "d w c a b"),
    ],
)
def test_an_order_is_the_same_on_pages_and_with_a_filter(listed, corpus, order, expected):
    assert listed(order=order) == expected
    assert " ".join(listed(order=order, offset=n, limit=2) for n in (0, 2, 4)) == expected
    found = listed(order=order, words=corpus).split()
    assert [name for name in found if name[0] != "p"] == expected.split()


def test_filters_find_the_parts_that_their_work_does_not_stand_for(listed, corpus):
    assert listed(author="ann") == "w"
    assert listed(author="zoe") == "p2 a"
    assert listed(from_year=1800, to_year=1900) == "w"
    assert listed(min_operations=3) == "d w"
    assert listed(words="1R  notebook") == "p1"
    assert listed(work=f"{corpus}/w") == "p1 p2"


def test_entries_follow_their_works_and_operations(project, corpus, listed):
    def work(**how):
        entry = project.catalogue([corpus], **how)[1]
        return entry.kind, entry.caption, entry.parts, entry.operations

    project.apply(f"{corpus}/p1", '@0+["y"')
    assert (work(), work(sums=True)) == (("work", "Notebook", 2, None), ("work", "Notebook", 2, 4))

    project.works.remove(f"{corpus}/w")
    project.remove(f"{corpus}/a")
    assert listed() == "d p1 p2 b c"
    assert project.catalogue([]) == []
    with pytest.raises(InputError, match='there is no order "size"'):
        listed(order="size")


def test_a_page_of_snapshots_counts_them_all(project, corpus, listed):
    page, total = project.page([corpus, corpus, "absent"], offset=3, limit=2)

    assert ([info.id for info in page], total) == ([f"{corpus}/d", f"{corpus}/p1"], 6)
    assert project.page([]) == ([], 0)
    everything = [info.id for info in project.list()]
    assert [info.id for info in project.page(offset=1, limit=3)[0]] == everything[1:4]
