"""Collation of small texts, with the operations that a scholar would write."""

from itertools import permutations

import pytest

from gve_graph.collate import CollationOptions, collate, revise
from gve_graph.model.errors import InputError
from gve_graph.model.operations import WITH_TARGET, Index, Kind, NodeId, Operation, Source
from gve_graph.model.run.runner import Runner
from gve_graph.model.snapshot import Snapshot

LETTERS = {"A": "a b c d", "B": "a c b d", "C": "d a b c"}
TIDE = "The tide came in over the mudflats long before any of the boats had returned."
LAMPS = "Lamps were lit along the harbour wall, and the fishwives gathered their empty baskets."
STORM = (
    "Nobody spoke about the storm, although every window facing west had been shuttered "
    "since noon, and the ferry lay idle at her moorings with double ropes."
)
DAWN = "Towards dawn a single sail appeared beyond the lighthouse, torn but still drawing."


def changes(old, new, **options):
    """Each operation as (what, text, text), once it is sure that they give the new text."""
    chain = Runner(Snapshot(old, revise(old, new, CollationOptions(**options)))).chain
    assert chain.text(chain.version()) == new
    return [
        (
            step.operation.kind.partition("-")[0],
            chain.spell(step.passage),
            chain.spell(step.added + step.other),
        )
        for step in (version.step for version in chain.revised)
    ]


def test_equal_texts_need_no_operation():
    assert revise("a red pen", "a red pen") == []


def test_an_empty_text_is_added_to_at_index_0_and_can_be_returned_to():
    assert revise("", "a pen") == [Operation(Kind.ADD_BEFORE, Index(0), value="a pen")]
    assert revise("a pen", "") == [Operation(Kind.DELETE, Index(0, 5))]


def test_words_are_kept_rather_than_punctuation():
    assert changes("The big, gray, fuzzy koala.", "The big, old, gray koala:") == [
        ("add", "", "old, "),
        ("delete", ", fuzzy", ""),
        ("replace", ".", ":"),
    ]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("a red pen", "a red pencil", [("replace", "pen", "pencil")]),
        ("a big red pen", "a small blue pen", [("replace", "big red", "small blue")]),
        ("a red pen", "a pen", [("delete", "red ", "")]),
        ("a pen", "a pen too", [("add", "", " too")]),
        ("a red pen", "a red\npen", [("replace", " ", "\n")]),
        ("so red, pen", "so, blue pen", [("delete", " red", ""), ("add", "", " blue")]),
        ("I don't go", "I didn’t go", [("replace", "don't", "didn’t")]),
        ("well-known", "well-loved", [("replace", "known", "loved")]),
        ("pay 3.50 now", "pay 3.75 now", [("replace", "3.50", "3.75")]),
        ("un cafe\u0301 noir", "un cafe noir", [("replace", "cafe\u0301", "cafe")]),
        ("我今天去学校。", "我明天去学校。", [("replace", "今", "明")]),
        ("שלום עולם גדול", "שלום בית גדול", [("replace", "עולם", "בית")]),
        ("हिन्दी भाषा", "हिन्दू भाषा", [("replace", "हिन्दी", "हिन्दू")]),
        ("we 👩‍👩‍👧🇩🇪", "we 👩‍👩‍👦🇩🇪", [("replace", "👩‍👩‍👧", "👩‍👩‍👦")]),
        ("We ran. We hid. We won.", "We ran. We won.", [("delete", "We hid. ", "")]),
        ("We ran far. He hid far. So", "We ran far. So", [("delete", "He hid far. ", "")]),
    ],
)
def test_changes_are_whole_words_and_leave_spaces_alone(old, new, expected):
    assert changes(old, new) == expected


@pytest.mark.parametrize(
    ("old", "new", "first", "second"),
    [
        ("a b c d", "a c b d", "b", "c"),
        ("black and white", "white and black", "black", "white"),
        ("the cat chased the dog.", "the dog chased the cat.", "cat", "dog"),
        ("a big, gray koala", "a gray, big koala", "big", "gray"),
        (f"{TIDE} {LAMPS}", f"{LAMPS} {TIDE}", TIDE, LAMPS),
        (f"{TIDE}\n{STORM}\n{DAWN}\n", f"{DAWN}\n{STORM}\n{TIDE}\n", TIDE, DAWN),
        (f"{STORM} Yes. {DAWN}", f"{DAWN} Yes. {STORM}", STORM, DAWN),
    ],
)
def test_passages_that_change_places_are_one_swap(old, new, first, second):
    assert changes(old, new) == [("swap", first, second)]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (
            "Thus we came, thus we left",
            "thus we came, Thus we left",
            [("replace", "Thus", "thus"), ("replace", "thus", "Thus")],
        ),
        (
            "we saw grey gulls turn",
            "we saw gulls grey gull turn",
            [("add", "", "gulls "), ("replace", "gulls", "gull")],
        ),
    ],
)
def test_no_swap_parts_a_word_from_its_other_spelling(old, new, expected):
    assert changes(old, new) == expected


def test_a_moved_sentence_takes_its_punctuation_and_one_space():
    old, new = f"{TIDE} {DAWN} {STORM} {LAMPS}", f"{TIDE} {STORM} {LAMPS} {DAWN}"

    assert changes(old, new) == [("move", f" {DAWN}", "")]


def test_a_passage_with_changes_inside_moves_whole():
    revised = STORM.replace("Nobody", "None").replace("west", "north").replace("double ", "")
    rest = f"{TIDE} {LAMPS} {DAWN} {TIDE.upper()} {LAMPS.upper()}"

    assert changes(f"I\n\n{STORM}\n\n{rest}\n\nEnd", f"I\n\n{rest}\n\n{revised}\n\nEnd") == [
        ("move", f"{STORM}\n\n", ""),
        ("replace", "Nobody", "None"),
        ("replace", "west", "north"),
        ("delete", "double ", ""),
    ]


def test_words_can_be_swapped_inside_a_moved_passage():
    revised = STORM.replace("lay idle", "idle lay")
    rest = f"{TIDE} {LAMPS} {DAWN} {TIDE.upper()} {LAMPS.upper()}"

    assert changes(f"I\n{STORM}\n{rest}\nEnd", f"I\n{rest}\n{revised}\nEnd") == [
        ("move", f"{STORM}\n", ""),
        ("swap", "lay", "idle"),
    ]


def test_a_common_word_removed_here_and_added_there_did_not_move():
    old = f"{TIDE} {LAMPS} {DAWN}"
    new = old.replace("the mudflats", "mudflats").replace("Towards dawn", "Towards the dawn")

    assert changes(old, new) == [("delete", "the ", ""), ("add", "", "the ")]


def test_a_chance_word_does_not_divide_a_rewritten_passage():
    old, new = (
        " ".join("of" if n == 15 else f"{stem}{n}" for n in range(30)) for stem in ("old", "new")
    )

    assert changes(old, new) == [("replace", old, new)]


def test_without_moves_a_passage_is_removed_and_added():
    assert changes("one two three", "three one two", moves=False) == [
        ("add", "", "three "),
        ("delete", " three", ""),
    ]


@pytest.mark.parametrize(
    ("option", "old", "new", "plain", "ignoring"),
    [
        (
            "ignore_case",
            "RED PEN",
            "red ink pen",
            [("replace", "RED PEN", "red ink pen")],
            [("replace", "RED", "red"), ("add", "", "ink "), ("replace", "PEN", "pen")],
        ),
        (
            "ignore_punctuation",
            "come to-day",
            "today please",
            [("replace", "come to-day", "today please")],
            [("delete", "come ", ""), ("replace", "to-day", "today"), ("add", "", " please")],
        ),
        (
            "ignore_spacing",
            "ask any one",
            "anyone knows",
            [("replace", "ask any one", "anyone knows")],
            [("delete", "ask ", ""), ("replace", "any one", "anyone"), ("add", "", " knows")],
        ),
    ],
)
def test_what_is_ignored_aligns_and_is_still_recorded(option, old, new, plain, ignoring):
    assert changes(old, new) == plain
    assert changes(old, new, **{option: True}) == ignoring


@pytest.mark.parametrize("star", [False, True])
@pytest.mark.parametrize("order", list(permutations(LETTERS)), ids="".join)
def test_reordered_letters_need_only_moves_and_swaps(order, star):
    snapshot = collate([(name, LETTERS[name]) for name in order], star=star)
    chain = Runner(snapshot).chain

    assert {name: chain.text(chain.version(name)) for name in order} == LETTERS
    assert {operation.kind for operation in snapshot.operations[1:]} <= WITH_TARGET


def test_each_witness_is_a_stage_and_the_source_of_its_operations():
    snapshot = collate([("A", "a red pen"), ("B", "the red hat"), ("C", "the red hat")])
    chain = Runner(snapshot).chain

    assert snapshot.base == "a red pen"
    assert [version.stage for version in chain.versions] == [None, "A", None, "B", "C"]
    assert [(op.kind, op.group, op.sources) for op in snapshot.operations] == [
        (Kind.ANNOTATE, "A", (Source("A", "witness"),)),
        (Kind.REPLACE, "B", (Source("B", "witness"),)),
        (Kind.REPLACE, "B", (Source("B", "witness"),)),
        (Kind.ANNOTATE, "C", (Source("C", "witness"),)),
    ]
    assert snapshot.operations[0].at == snapshot.operations[-1].at == NodeId(0)


@pytest.mark.parametrize(("star", "parents"), [(False, ["A", "B", "C"]), (True, ["A", "A", "A"])])
def test_a_witness_comes_from_the_one_before_or_in_a_star_from_the_first(star, parents):
    witnesses = [("A", "a pen"), ("B", "a hat"), ("C", "a cap"), ("D", "a pen")]
    chain = Runner(collate(witnesses, star=star)).chain

    assert [chain.version(name).parent.stage for name in "BCD"] == parents


@pytest.mark.parametrize("star", [False, True])
@pytest.mark.parametrize("names", [("v1", "v2", "v3"), ("v3", "w2", "v1"), ("v0", "v2", "v1")])
def test_a_witness_named_like_a_tag_is_found_by_its_name(names, star):
    witnesses = dict(zip(names, ["a red pen", "the red hat", "one blue hat too"], strict=True))
    chain = Runner(collate(list(witnesses.items()), star=star)).chain

    assert {name: chain.text(chain.version(name)) for name in names} == witnesses


@pytest.mark.parametrize(
    ("names", "message"),
    [
        ([], "there is no witness to collate\n  Try: name at least one file"),
        (["A", ""], "a witness has no name\n  Try: give it one, since its stage needs it"),
        (
            ["A", "B", "A"],
            '2 witnesses are named "A"\n'
            "  Try: rename the files, since each witness becomes a stage of its name",
        ),
        (
            ["A", "v0"],
            'only the first witness can be named "v0", the tag of the base text\n'
            "  Try: put that witness first, or rename its file",
        ),
    ],
)
def test_names_that_cannot_be_stages_are_refused(names, message):
    with pytest.raises(InputError) as raised:
        collate([(name, "a pen") for name in names])

    assert str(raised.value) == message
