"""TAGML files as people save them."""

import pytest

from tests.support.tagml_helpers import SAVED, odd_path

POEM = "[poem>[l who='Zoë'>Café<l]\n[l>noir<l]<poem]\n"


@pytest.fixture
def path(tmp_path):
    return odd_path(tmp_path, "été 1.tagml")


@pytest.mark.parametrize("way", ["mark", "utf-16"])
def test_a_mark_changes_nothing(gve, project, corpus, path, way):
    path.write_bytes(SAVED[way](POEM))

    assert gve("load", path, "--corpus", corpus).stderr == ""
    assert project.text(f"{corpus}/été 1") == "Café\nnoir\n"


def test_a_code_page_is_refused_by_name_and_read_with_the_option(gve, path):
    path.write_bytes(POEM.encode("cp1252"))

    assert "1:17: byte 0xEB is not valid UTF-8" in gve("check", path, status=1).output
    assert "v0 has 10 characters" in gve("check", path, "--encoding", "cp1252").output


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (b"", "the file is empty"),
        (SAVED["crlf"](POEM), "its carriage returns are text in TAGML"),
        (b"[! gve checkout {} !]\n[l>a<l]", "this is a checkout: `gve view commit` merges it"),
    ],
)
def test_what_may_not_be_meant_gets_a_warning(gve, path, content, warning):
    path.write_bytes(content)

    assert warning in gve("check", path).stderr
