import struct

import pytest

from gve_graph.files.archives import Archive, is_archive, member_beside
from gve_graph.model.errors import InputError, LimitError
from tests.support.drafts import zipped


def test_only_files_inside_the_archive_are_listed():
    names = ["a/", "a/b.xml", "a\\c.xml", "./d.xml", "../e.xml", "/f.xml", "C:/g.xml", "a/../../h"]
    content = zipped(dict.fromkeys(names, b""))

    assert is_archive(content)
    assert Archive(content, "pages.zip").names() == ["a/b.xml", "a/c.xml", "d.xml"]


def test_the_members_that_are_read_share_the_limit():
    archive = Archive(zipped({"a": b"x" * 600, "b": b"y" * 600}), "pages.zip", limit=1000)

    assert archive.read("a") == archive.read("a") == b"x" * 600
    with pytest.raises(LimitError, match="unpacks to over 1,000 bytes, which is the limit"):
        archive.read("b")


def test_a_member_that_is_longer_than_it_says_is_damaged():
    content = zipped({"a": b"x" * 100_000}).replace(
        struct.pack("<I", 100_000), struct.pack("<I", 10)
    )

    with pytest.raises(InputError, match='its part "a" cannot be unpacked'):
        Archive(content, "pages.zip", limit=1000).read("a")


def test_an_archive_that_is_cut_short_is_damaged():
    with pytest.raises(InputError, match=r"pages\.zip: the file is damaged"):
        Archive(zipped({"a": b"x"})[:-30], "pages.zip")


def test_a_reference_stays_inside_the_archive():
    assert member_beside("page/1.xml", "../1.jpg") == "1.jpg"
    assert member_beside("page/1.xml", "/img/1.jpg") == "img/1.jpg"
    assert member_beside("page/1.xml", "../../1.jpg") is None
