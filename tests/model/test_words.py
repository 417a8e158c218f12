"""Every part of the product divides a text into the same words."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gve_graph.collate.options import CollationOptions
from gve_graph.collate.words import read_pair
from gve_graph.export.version_table import Place, whole_words
from gve_graph.formats.tagml.document import Document
from gve_graph.model.run.corrections import Corrections
from gve_graph.model.run.quotations import nearest_match
from gve_graph.model.words import WORD, terms, word_around, word_parts
from gve_graph.views.text_edits import text_edits
from tests.support.helpers import run_script

each_change = pytest.mark.parametrize(
    ("old", "index", "letter", "before", "after"),
    [
        ("I don’t go", 2, "w", "don’t", "won’t"),
        ("I don’t go", 6, "e", "don’t", "don’e"),
        ("天地玄黃", 2, "青", "玄", "青"),
        ("यह हिन्दी है", 7, "ध", "हिन्दी", "हिन्धी"),
        ("at 3.14 now", 6, "5", "3.14", "3.15"),
    ],
)


def changed(old, index, letter):
    return old[:index] + letter + old[index + 1 :]


@pytest.mark.parametrize(
    ("text", "words", "indexed"),
    [
        ("Don’t!", ["Don’t"], "don’t don t"),
        ("天地玄黃", ["天", "地", "玄", "黃"], "天 地 玄 黃"),
        ("हिन्दी", ["हिन्दी"], "हिन्दी"),
        ("3.14, to-day", ["3.14", "to", "day"], "3.14 3 14 to day"),
    ],
)
def test_collation_and_the_index_have_the_same_words(text, words, indexed):
    assert WORD.findall(text) == words
    assert read_pair(text, "", CollationOptions())[0].words == words
    assert terms(text) == indexed


@each_change
def test_an_operation_touches_one_word(old, index, letter, before, after):
    step = run_script(old, f'@{index}="{letter}"', words=True).revised[0].step

    assert (step.words_before, step.words_after) == (before, after)


@each_change
def test_an_edited_view_changes_one_word(old, index, letter, before, after):
    new = changed(old, index, letter)

    (edit,) = text_edits(Document(old), Document(new))

    assert (old[edit.start : edit.end], new[edit.new_start : edit.new_end]) == (before, after)


@each_change
def test_a_table_of_versions_shows_one_word(old, index, letter, before, after):
    rows = whole_words(
        [old[:index], Place([[], []], [old[index], letter], [[], []]), old[index + 1 :]]
    )

    assert [row.texts for row in rows if isinstance(row, Place)] == [[before, after]]


@pytest.mark.parametrize(
    ("old", "new", "word", "corrected"),
    [
        ("I don’t go", "I don’t’ve go", "don’t", "don’t’ve"),
        ("यह हिन्दी है", "यह हिन्दीक है", "हिन्दी", "हिन्दीक"),
        ("天地玄黃", "天地玄黃色", "天地玄黃", "天地玄黃"),
    ],
)
def test_a_rewrite_takes_a_corrected_word_whole(old, new, word, corrected):
    corrections = Corrections()
    corrections.compare(old, range(len(old)), new, range(len(new)))

    ids = corrections.passage(range(old.index(word), old.index(word) + len(word)))

    assert "".join(new[index] for index in ids) == corrected


@pytest.mark.parametrize(
    ("quoted", "text", "suggested"),
    [
        ("dom", "I don’t go", "don’t"),
        ("हिनद", "यह हिन्दी है", "हिन्दी"),
        ("地青黃", "天地玄黃宇宙", "地玄黃"),
    ],
)
def test_a_suggested_quotation_has_whole_words(quoted, text, suggested):
    assert nearest_match(quoted, text).split()[-1] == suggested


TEXTS = st.text("ab1.’ _²天กิहि\u0301\u00ad😀", min_size=1, max_size=12)


@given(TEXTS)
def test_an_offset_cuts_the_word_that_the_whole_text_has_there(text):
    spans = {n: word.span() for word in WORD.finditer(text) for n in range(*word.span())[1:]}

    for offset in range(len(text) + 1):
        assert word_around(text, offset) == spans.get(offset, (offset, offset))


@given(TEXTS, TEXTS, st.data())
def test_a_version_has_no_term_that_the_base_and_its_operation_lack(base, value, data):
    index = data.draw(st.integers(0, len(base) - 1))
    action = data.draw(st.sampled_from(["-", f'="{value}"', f'+["{value}"', f'+]"{value}"']))
    chain = run_script(base, f"@{index}{action}", words=True)

    indexed = terms(f"{base} {chain.revised[0].step.words_after}").split()

    assert set(word_parts(chain.text(chain.version()))) <= set(indexed)
