"""What holds for any document that is read, and for any snapshot that is written."""

from functools import cache

from hypothesis import given
from hypothesis import strategies as st

from gve_graph.formats.tagml.document import BAR, FORK, JOIN, SIGNS, first_reading
from gve_graph.formats.tagml.layout import variations
from gve_graph.formats.tagml.parser import parse
from gve_graph.model.errors import InputError
from gve_graph.model.run.runner import Runner
from gve_graph.model.stated_markup import Markup, Seen
from tests.support.strategies import ANY_CHARACTERS, snapshots
from tests.support.tagml_helpers import documents, exported, meaning, runner_of

_NAMES = st.sampled_from(["a", "a", "b", "x:y", "two words", "", "-", "!", "a:b:c"])
_VALUES = st.recursive(
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats(-1e20, 1e20)
    | st.text("a'\\]<", max_size=3),
    lambda values: (
        st.lists(values, max_size=2)
        | st.dictionaries(_NAMES | st.sampled_from([":id", ":ref", ":rich"]), values, max_size=2)
    ),
    max_leaves=4,
)


def is_a_way_through(written, text):
    found = variations((at, sign) for at, sign in enumerate(written) if sign in SIGNS)

    @cache
    def follows(at, done):
        while at < len(written) and written[at] != FORK:
            if written[at] in (BAR, JOIN):
                at = found[at].signs[-1] + 1
            elif text[done : done + 1] == written[at]:
                at, done = at + 1, done + 1
            else:
                return False
        if at == len(written):
            return done == len(text)
        return any(follows(sign + 1, done) for sign in found[at].signs[:-1])

    return follows(0, 0)


@st.composite
def marked_chains(draw):
    runner = Runner(draw(snapshots(ANY_CHARACTERS)))
    for _ in range(draw(st.integers(0, 6))):
        version = draw(st.sampled_from(runner.chain.versions))
        edges = sorted(draw(st.sets(st.integers(0, version.length), min_size=1, max_size=4)))
        ranges = tuple(zip(edges[::2], edges[1::2], strict=False)) or ((edges[0],) * 2,)
        markup = Markup(
            draw(_NAMES),
            tuple(
                draw(st.lists(st.sampled_from(["A", "A", "A-2", "a b"]), max_size=2, unique=True))
            ),
            draw(st.dictionaries(_NAMES | st.just(":id"), _VALUES, max_size=2)),
            milestone=len(edges) == 1 and draw(st.booleans()),
        )
        runner.mark([(markup, Seen(ranges, version.tag))])
    return runner.chain


@given(documents())
def test_a_document_comes_back_with_its_meaning(source):
    assert meaning(exported(runner_of(source).chain)) == meaning(source)


@given(marked_chains())
def test_any_snapshot_is_written_with_every_version_and_every_markup(chain):
    document = parse(exported(chain)).document

    assert first_reading(document.text) == chain.text(chain.versions[0])
    for version in chain.versions:
        assert is_a_way_through(document.text, chain.text(version))
        assert parse(exported(chain, version.tag)).document.text == chain.text(version)
    ours = [mark for mark in document.markup if mark.name not in ("text", "rdg")]
    pieces = {mark.annotations.get("gve:markup", mark) for mark in ours}
    assert len(pieces) == len(chain.marking.items)


@given(snapshots(ANY_CHARACTERS, max_operations=4))
def test_revisions_alone_are_written_in_strict_tagml(snapshot):
    assert not parse(exported(Runner(snapshot).chain), strict=True).rules


@given(documents(), st.data())
def test_a_damaged_document_is_read_or_refused_with_a_place(source, data):
    start = data.draw(st.integers(0, len(source)))
    junk = data.draw(st.text("[]<>|?+-!\\'={}~ a", max_size=3))
    damaged = source[:start] + junk + source[start + data.draw(st.integers(0, 3)) :]
    try:
        chain = runner_of(damaged).chain
    except InputError as error:
        refusal = error
    else:
        assert parse(exported(chain), allow_bare_branches=True).document.text == meaning(damaged)[0]
        return
    assert refusal.problem.startswith("rule ")
    assert refusal.location.line
