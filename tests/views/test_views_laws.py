"""Laws that hold for any checkout and any commit, tested on chains in memory."""

import re
from collections import Counter
from dataclasses import replace
from random import Random

import pytest

from gve_graph.formats.json.stored_snapshots import document_of, snapshot_of
from gve_graph.formats.tagml.parser import parse
from gve_graph.model.errors import ConflictError, InputError
from gve_graph.model.markup.extents import extents
from gve_graph.model.operations import Index, Kind, Operation
from gve_graph.model.run.runner import Runner
from gve_graph.views.checkouts import Header, body_of, read_header, render_chain
from gve_graph.views.definitions import ViewFilter
from gve_graph.views.edited_checkout import EditedCheckout
from gve_graph.views.markup_decisions import CommitPolicy
from tests.support.tagml_helpers import exported, random_document, runner_of

SEEDS = range(100)
COMMITS_TO_CHECK = 3
ATTEMPTS = 8
VIEWS = [{}, {"includeLayers": ["A"]}, {"excludeLayers": ["A"]}, {"includeMarkup": ["l", "pb"]}]
_TOKEN = re.compile(r"\[! .*? !\]|<\||\|>|\[[^\]>]*[\]>]|<[^\]]*\]|\\.|\w+|.", re.DOTALL)
_TYPED = [
    "x",
    "new words",
    " ",
    "cat",
    "\n",
    "[m]",
    "[n>y<n]",
    "<|u|v|>",
    "|w",
    "[?o>z<?o]",
    "[!c!]",
]


def check_out(chain, header):
    version = chain.tags[header.version] if header.version else None
    return header.above(body_of(render_chain(chain, version), header).text)


def copy_of(chain):
    """Return the chain as it comes back from the history."""
    return Runner(snapshot_of(document_of(chain.snapshot()))).chain


def revise(runner, chance):
    length = runner.chain.versions[-1].length
    if length > 4:
        at, to = Index(chance.randrange(length - 3), 2), Index(length - 1)
        kind = chance.choice([Kind.REPLACE, Kind.DELETE, Kind.MOVE_AFTER, Kind.SWAP])
        moves = kind in (Kind.MOVE_AFTER, Kind.SWAP)
        runner.apply(
            Operation(kind, at, to if moves else None, "é" * (kind is Kind.REPLACE) or None)
        )


def master(chance):
    runner = runner_of(random_document(chance) + random_document(chance))
    for _ in range(chance.choice([0, 0, 1, 3])):
        revise(runner, chance)
    return runner


def header_for(chain, chance, versions=True):
    version = chance.choice(
        [None] * 4 + [chain.versions[-1].tag, chance.choice(chain.versions).tag]
    )
    return Header("test/a", 1, "view", version if versions else None, chance.choice(VIEWS), [])


def edit(source, chance):
    """The checkout with a few edits of its text and tags, such that it is still TAGML."""
    start = read_header(source, "")[1]
    for _ in range(chance.randint(1, 8)):
        tokens = _TOKEN.findall(source, start)
        at = chance.randint(0, len(tokens))
        end = chance.randint(at, min(at + 4, len(tokens)))
        middle = "".join(tokens[at:end])
        tokens[at:end] = chance.choice(
            [
                chance.choice(_TYPED),
                chance.choice(_TYPED) + middle,
                "",
                f"[k>{middle}<k]",
                f"[k|A>{middle}<k|A]",
                f"[?k>{middle}<?k]",
                f"<|{middle}|other|>",
                f"<|other|{middle}|>",
                middle.replace("n=", "m="),
                re.sub(r"(?<!\\)[\[<][^\]>|]+[\]>]", "", middle),
            ]
        )
        edited = source[:start] + "".join(tokens)
        try:
            parse(edited, allow_bare_branches=True, start=start)
        except InputError:
            continue
        if final_line_feeds(edited[start:]) == final_line_feeds(source[start:]):
            source = edited
    return source


def final_line_feeds(text):
    return len(text) - len(text.rstrip("\n"))


def read(source):
    return parse(source, allow_bare_branches=True, start=read_header(source, "")[1]).document


def state(chain, count):
    return [
        (chain.text(v), [(e.markup.number, e.ranges) for e in extents(chain, v)])
        for v in chain.versions[:count]
    ]


def commit(runner, base, source, policy, moved=False):
    """Merge the file. Both results are None if it is refused for crossing an unseen variation."""
    try:
        return EditedCheckout(source, "a.tagml", base).merge(runner, policy, moved=moved)
    except InputError as error:
        if "crosses one that its version does not show" not in error.problem:
            raise
        return None, None


@pytest.mark.parametrize("seed", SEEDS[:50])
def test_an_unedited_checkout_has_no_changes_whatever_an_editor_did_to_its_line_ends(seed):
    chance = Random(seed)
    chain = master(chance).chain
    source = check_out(chain, header_for(chain, chance))

    for saved in (source, source + "\n", source.replace("\n", "\r\n") + "\r\n"):
        assert EditedCheckout(saved, "a.tagml", copy_of(chain)).changes == []


@pytest.mark.parametrize("seed", SEEDS)
def test_no_commit_loses_hidden_markup_or_changes_an_earlier_version(seed):
    chance = Random(seed)
    runner = master(chance)
    chain, checked = runner.chain, 0
    for _ in range(ATTEMPTS):
        header, base, count = header_for(chain, chance), copy_of(chain), len(chain.versions)
        source = edit(check_out(chain, header), chance)
        if chance.random() < 0.3:
            revise(runner, chance)
        policy = CommitPolicy("bob", "bob", chance.random() < 0.5, chance.random() < 0.5)
        shown = {mark.number for mark in render_chain(chain, None).document.markup}
        try:
            if not commit(runner, base, source, policy, len(chain.versions) > count)[0]:
                continue
        except ConflictError:
            continue

        view = ViewFilter.of(header.definition, ())
        hidden = {n for n, m in base.marking.items.items() if not view.shows(m.name, m.layers)}
        assert hidden & shown <= {mark.number for mark in render_chain(chain, None).document.markup}
        for (text, marks), (old, known) in zip(
            state(chain, count), state(base, count), strict=True
        ):
            assert text == old
            assert [m for m in marks if m[0] in hidden] == [m for m in known if m[0] in hidden]
        assert exported(copy_of(chain)) == exported(chain)
        parse(exported(chain), allow_bare_branches=True)
        checked += 1
        if checked == COMMITS_TO_CHECK:
            break
    assert checked == COMMITS_TO_CHECK, f"{ATTEMPTS - checked} of {ATTEMPTS} commits were refused"
    while chain.revised:
        runner.undo()
        parse(exported(copy_of(chain)), allow_bare_branches=True)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_commit_that_replaces_makes_the_master_say_what_the_file_says(seed):
    chance = Random(seed)
    runner = runner_of(random_document(chance) + random_document(chance))
    chain = runner.chain
    for _ in range(3):
        header = replace(header_for(chain, chance, versions=False), definition={})
        source = edit(check_out(chain, header), chance)

        commit(runner, copy_of(chain), source, CommitPolicy("bob", "bob", replace_markup=True))

        wanted, got = read(source), read(check_out(chain, header))
        assert got.text == wanted.text
        assert Counter((m.name, *m.ranges) for m in got.marks) == Counter(
            (m.name, *m.ranges) for m in wanted.marks
        )


@pytest.mark.parametrize("seed", SEEDS[:80])
def test_an_edited_version_becomes_the_latest_text(seed):
    chance = Random(seed)
    runner = master(chance)
    chain = runner.chain
    header = replace(header_for(chain, chance), version=chance.choice(chain.versions).tag)
    original = check_out(chain, header)
    source = edit(original, chance)
    if re.search(r"<\||\[\?", source):
        source = original.replace("a b", "a dog")

    policy = CommitPolicy("bob", "bob", as_variation=chance.random() < 0.5)
    _, after = commit(runner, copy_of(chain), source, policy)

    assert chain.text(chain.tags[after.version]) == read(source).text
