"""A note's content as rich text."""

from hypothesis import given
from hypothesis import strategies as st

from gve_graph.formats.notes import End, Start, content_of, is_note, note_markup, text_of
from gve_graph.formats.tagml.parser import parse
from gve_graph.model.stated_markup import Markup

_TEXT = st.text("ab [<\\|>]'\n", min_size=1, max_size=4)
_INNER = st.recursive(
    st.one_of(_TEXT.map(lambda text: [text]), st.just([Start("ptr", {"n": "'"}), End("ptr"), "."])),
    lambda inner: st.tuples(st.sampled_from(["hi", "del"]), inner, inner).map(
        lambda each: [Start(each[0], {"xml:lang": "la"}), "x", *each[1], End(each[0]), *each[2]]
    ),
    max_leaves=5,
)


def _joined(content):
    return "".join(part if isinstance(part, str) else repr(part) for part in content)


@given(_INNER)
def test_content_is_stored_as_the_parser_reads_it_and_comes_back(inner):
    content = ["a", *inner]

    note = note_markup(content)

    rich = note.annotations["content"]
    parsed = parse(f"[a c=[>{rich[':rich']}<]]").document.marks[0].annotations["c"]
    assert parsed == rich
    assert _joined(content_of(note)) == _joined(content)


def test_revisions_stay_visible_in_the_text():
    content = ["a ", Start("del", {}), "grey", End("del"), Start("add", {}), "pale", End("add")]

    note = note_markup(content, "gloss", "Ann")

    assert text_of(note) == "a [-grey-]{+pale+}"
    assert (note.annotations["type"], note.annotations["author"]) == ("gloss", "Ann")


def test_markup_that_is_only_called_note_is_none():
    assert is_note(note_markup(["a"]))
    assert not is_note(Markup("note", annotations={"content": "a"}))
