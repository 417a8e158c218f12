"""Random snapshots that run: branching recipes over awkward texts."""

from dataclasses import replace

from hypothesis import strategies as st

from gve_graph.model.operations import (
    ADDITIONS,
    MOVES,
    WITH_VALUE,
    Feature,
    Index,
    Kind,
    NodeId,
    Operation,
    Policy,
    Quotation,
    Source,
)
from gve_graph.model.snapshot import Heading, Snapshot
from gve_graph.model.spans import join_spans
from tests.support.naive import Interpreter, find_all

# Emoji, a combining mark, Hebrew, Arabic, Chinese, and all that our formats give a meaning to.
XML_CHARACTERS = "abc  \n😀\u0301שع中ſ<&>\"'\\:[]@^#{=,\t\r\u2028\xa0"
ANY_CHARACTERS = XML_CHARACTERS + "\x00\x0c\x1b\x85\ufeff\uffff"

_NAMES = ["hand", "a", "x", "rank", "source", "opid", "del", "version", "odd name=", "*"]


def texts(alphabet=ANY_CHARACTERS, min_size=0, max_size=24):
    return st.text(alphabet, min_size=min_size, max_size=max_size)


def _features(alphabet):
    values = st.none() | st.sampled_from(["A", "B", "C"]) | texts(alphabet, max_size=4)
    rarely = st.sampled_from([False, False, False, True])
    stage = st.builds(
        Feature,
        st.just("version"),
        st.sampled_from(["first", "second", "third"]),
        is_global=st.just(True),
        short_lived=st.just(True),
    )
    anything = st.builds(
        Feature,
        st.sampled_from(_NAMES),
        values,
        st.sampled_from(Policy),
        negated=rarely,
        is_global=rarely,
        short_lived=rarely,
    )
    return st.lists(anything | stage, max_size=3).map(tuple)


def _sources(alphabet):
    source = st.builds(
        Source,
        texts(alphabet, 1, 3),
        st.sampled_from([None, "person"]),
        st.integers(0, 2),
        st.none() | texts(alphabet, 1, 3),
    )
    return st.just(()) | st.lists(source, max_size=2).map(tuple)


def _address(draw, model, ids, start, run, *, by_last=False):
    """Any of the three ways to name `run` characters of the version `ids`, from `start`."""
    way = draw(st.sampled_from([NodeId, Index, Quotation]))
    if way is not Quotation:
        return NodeId(ids[start], run) if way is NodeId else Index(start, run)
    if by_last and start:
        start, run = start - 1, 2
    text = model.spell(ids)
    found = find_all(text, text[start : start + run])
    if "\u0301" in text:  # Accents make quotations match otherwise: see test_quotations.py.
        return NodeId(ids[start + run - 1]) if by_last else NodeId(ids[start], run)
    return Quotation(text[start : start + run], found.index(start) + 1 if len(found) > 1 else None)


def _edit(draw, model, parent, alphabet):
    ids = model.versions[parent].ids
    value = draw(texts(alphabet, 1, 4))
    if not ids:
        additions = [Operation(kind, Index(0), value=value) for kind in sorted(ADDITIONS)]
        return draw(st.sampled_from([*additions, Operation(Kind.ANNOTATE, NodeId(0))]))
    kind = draw(st.sampled_from(Kind))
    start = draw(st.integers(0, len(ids) - 1))
    run = 1 if kind in ADDITIONS else draw(st.integers(1, min(len(ids) - start, 9)))
    at = _address(draw, model, ids, start, run, by_last=kind is Kind.ADD_AFTER)
    outside = [n for n in range(len(ids)) if not start <= n < start + run]
    if kind in MOVES and outside:
        target = draw(st.sampled_from(outside))
        to = _address(draw, model, ids, target, 1, by_last=kind is Kind.MOVE_AFTER)
        return Operation(kind, at, to)
    if kind is Kind.SWAP and outside:
        other = draw(st.sampled_from(outside))
        room = (start if other < start else len(ids)) - other
        return Operation(kind, at, _address(draw, model, ids, other, draw(st.integers(1, room))))
    if kind in WITH_VALUE or kind is Kind.DELETE:
        return Operation(kind, at, value=value if kind in WITH_VALUE else None)
    removed = model.removed_on_the_way_to(parent)
    return Operation(Kind.ANNOTATE, draw(st.sampled_from([at, NodeId(0), *map(NodeId, removed)])))


@st.composite
def snapshots(draw, alphabet=XML_CHARACTERS, max_operations=10):
    """By default with only characters that XML can hold. Operation IDs are op1, op2..."""
    base = draw(texts(alphabet))
    ids = list(range(1, len(base) + 1))
    if draw(st.integers(0, 5)) == 5:
        ids = [node_id + 5 * (node_id % 2) * len(base) for node_id in reversed(ids)]
    heading = Heading(draw(texts(alphabet, max_size=5)), draw(texts(alphabet, max_size=5)))
    snapshot = Snapshot(base, [], heading, join_spans((node_id, 1) for node_id in ids))
    model = Interpreter(snapshot)
    for number in range(1, draw(st.integers(0, max_operations)) + 1):
        input_tag = draw(st.sampled_from([None, None, draw(st.sampled_from(list(model.versions)))]))
        operation = replace(
            _edit(draw, model, input_tag or model.latest, alphabet),
            id=f"op{number}",
            input_tag=input_tag,
            output_tag=draw(st.sampled_from([None] * 4 + [f"w{number * 100}", "t" * number])),
            rank=draw(st.sampled_from([0, 0, 1, 3])),
            group=draw(st.none() | texts(alphabet, 1, 3)),
            features=draw(_features(alphabet)),
            sources=draw(_sources(alphabet)),
        )
        model.run(operation)
        snapshot.operations.append(operation)
    return snapshot
