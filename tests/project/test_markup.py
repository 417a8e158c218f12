"""`gve markup`, and how markup follows the text."""

import json

import pytest

BASE = "one two three four five"


def listed(gve, snapshot, *version):
    found = json.loads(gve("markup", "list", snapshot, *version, "--json").stdout)
    return [(item["name"], item["layers"], item["text"]) for item in found]


@pytest.mark.parametrize(
    ("operation", "text"),
    [
        ('"three"+["and "', "two and three four"),
        ('"two"+["and "', "two three four"),
        ('"four"+]" and"', "two three four"),
        ('"two"="2"', "2 three four"),
        ('"three "-', "two four"),
        ('"one two "-', "three four"),
        ('"one ">["three"', "two one three four"),
    ],
)
def test_markup_follows_an_operation(gve, stored, operation, text):
    snapshot = stored(BASE)
    gve("markup", "add", snapshot, "m", '"two three four"', "--layer", "a")

    gve("apply", snapshot, operation)

    assert listed(gve, snapshot) == [("m", ["a"], text)]
    assert listed(gve, snapshot, "v0") == [("m", ["a"], "two three four")]


def test_markup_travels_with_a_moved_passage(gve, stored):
    snapshot = stored(BASE, '"one two ">["five"')
    gve("markup", "add", snapshot, "inner", "5x3", "--version", "v0")
    gve("markup", "add", snapshot, "outer", '"four five"', "--version", "v0")

    assert listed(gve, snapshot) == [("outer", [], "four one two five"), ("inner", [], "two")]


def test_markup_overlaps_only_across_layers(gve, stored):
    snapshot = stored(BASE)
    gve("markup", "add", snapshot, "l", "one two", "--layer", "a")

    refusal = gve("markup", "add", snapshot, "s", "two three", "--layer", "a", status=1).stderr
    gve("markup", "add", snapshot, "s", "two three", "--layer", "b")

    assert "would cross l" in refusal
    assert listed(gve, snapshot) == [("l", ["a"], "one two"), ("s", ["b"], "two three")]


def test_a_removal_must_be_unambiguous(gve, stored):
    snapshot = stored(BASE)
    for word in ("one", "two"):
        gve("markup", "add", snapshot, "w", word)

    assert "2 markups fit" in gve("markup", "remove", snapshot, "w", status=1).stderr
    gve("markup", "remove", snapshot, "w", "two")
    assert listed(gve, snapshot) == [("w", [], "one")]
    assert "six" in gve("markup", "add", snapshot, "w", "six", status=1).stderr
