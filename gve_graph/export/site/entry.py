"""What the lists, registers, charts and search of a site need to know of a text."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import accumulate
from typing import NamedTuple

from gve_graph.export.about import described, facts
from gve_graph.export.context import Context
from gve_graph.export.site.addresses import line_anchor
from gve_graph.export.site.sections import Section
from gve_graph.formats.notes import Start, content_of, is_note, notes_of, readings_of, text_of
from gve_graph.model.chain.chain import Chain, Step, Version, lineage, size_of
from gve_graph.model.entities import entity_finder, mentions_in, pointers_of
from gve_graph.model.limits import MAX_NUMBER
from gve_graph.model.markup.extents import Range, ranges_in
from gve_graph.model.markup.passages import last_passages
from gve_graph.model.metadata import names_in, year_of
from gve_graph.model.operations import REMOVALS, Kind
from gve_graph.model.run.runner import Runner
from gve_graph.model.stated_markup import Markup

_CONTEXT = 50
_OPENING = 90
_LONGEST_SUBSTITUTION = 60


class Share(NamedTuple):
    """What one hand revised, counted as the query `revisions-by-hand` counts it."""

    hand: str
    name: str
    revisions: int
    removed: int
    added: int


class Summary(NamedTuple):
    """`hands` and `stages` have the name and description of each by its key."""

    is_titled: bool
    opening: str
    facts: dict[str, str]
    year: int | None
    shares: list[Share]
    hands: dict[str, tuple[str, str]]
    stages: dict[str, tuple[str, str]]
    has_witnesses: bool
    picture: str

    @property
    def revisions(self) -> int:
        return sum(share.revisions for share in self.shares)


class Mention(NamedTuple):
    """`link` is relative to the text's folder. `remark` says where it is, if not in the text."""

    entity: str
    link: str
    before: str
    passage: str
    after: str
    remark: str


class Record(NamedTuple):
    """What search finds as one result: passages with the versions that have them."""

    kind: str
    page: str
    title: str
    passages: list[tuple[str, str]]


class Entry(NamedTuple):
    summary: Summary
    mentions: list[Mention]
    substitutions: Counter[tuple[str, str]]
    records: list[Record]


def entry_of(
    context: Context,
    sections: Sequence[Section],
    page_of: Callable[[str], str],
    picture: str,
    *,
    has_witnesses: bool,
) -> Entry:
    chain = context.chain
    metadata, steps = chain.heading.all_metadata(), _worded_steps(chain)
    shares = _shares(chain, names_in(metadata, "hand"))
    hands, stages = described(metadata, "hand"), described(metadata, "stage")
    summary = Summary(
        bool(chain.heading.title),
        _shortened(" ".join(sections[0].text[: 10 * _OPENING].split())),
        facts(metadata),
        year_of(metadata),
        shares,
        {share.hand: hands.get(share.hand, (share.hand, "")) for share in shares if share.hand},
        {key: stages.get(key, (key, "")) for key in chain.stages},
        has_witnesses,
        picture,
    )
    substitutions = Counter(
        (step.words_before, step.words_after)
        for step in steps
        if step.operation.kind is Kind.REPLACE and step.words_before != step.words_after
        if 0 < len(step.words_before) <= _LONGEST_SUBSTITUTION >= len(step.words_after) > 0
    )
    mentions = list(_mentions(context, page_of))
    return Entry(summary, mentions, substitutions, list(_records(context, sections, steps)))


def _worded_steps(chain: Chain) -> list[Step]:
    """Runs the operations again, to learn the whole words that each touched."""
    if all(version.step.operation.kind is Kind.ANNOTATE for version in chain.revised):
        return [version.step for version in chain.revised]
    snapshot = replace(chain.snapshot(quotations=False, places=False), markup=None)
    runner = Runner(snapshot, max_links=MAX_NUMBER, words=True)
    steps = [version.step for version in runner.chain.revised]
    runner.break_cycles()
    return steps


def _shares(chain: Chain, names: dict[str, str]) -> list[Share]:
    sums: dict[str, list[int]] = {}
    for step in (version.step for version in chain.revised):
        if (kind := step.operation.kind) is not Kind.ANNOTATE:
            own = sums.setdefault(step.operation.feature("hand") or "", [0, 0, 0])
            own[0] += 1
            own[1] += size_of(step.passage) * (kind in REMOVALS)
            own[2] += size_of(step.added)
    return [Share(hand, names.get(hand, hand), *own) for hand, own in sums.items()]


def _shortened(text: str) -> str:
    if len(text) <= _OPENING:
        return text
    return text[: text.rfind(" ", _OPENING // 2, _OPENING) % _OPENING] + " …"


def _mentions(context: Context, page_of: Callable[[str], str]) -> Iterator[Mention]:
    chain = context.chain
    find = entity_finder(chain.heading.entities)
    items = chain.marking.items.values() if chain.heading.entities else ()

    @cache
    def reading(version: Version) -> tuple[str, list[int], dict[int, list[Range]]]:
        text = chain.text(version)
        starts = [0, *accumulate(len(line) + 1 for line in text.split("\n")[:-1])]
        return text, starts, ranges_in(chain, chain.marking.covers, version)

    for markup, last, passage in last_passages(chain, (m for m in items if find(mentions_in(m)))):
        shown = (one for one in context.versions[::-1] if markup.number in reading(one)[2])
        version = last if last is chain.versions[-1] else next(shown, last)
        text, starts, ranges = reading(version)
        own = ranges.get(markup.number) or [(0, 0)]
        start, end, name = own[0][0], own[-1][1], context.name_of(version)
        anchor = line_anchor(name, bisect_right(starts, max(0, min(start, len(text) - 1))))
        link = f"{page_of(anchor)}#{anchor}"
        if is_note(markup):
            yield from (
                Mention(entity.id, link, *words, "in a note")
                for pointers, words in _in_note(markup)
                for entity in find(pointers)
            )
        else:
            remark = "" if last is chain.versions[-1] else f"in {name}, not in the last text"
            words = _in_context(text, start, end) if passage else ("", "", "")
            for entity in find(mentions_in(markup)):
                yield Mention(entity.id, link, *words, remark)


def _in_note(note: Markup) -> Iterator[tuple[list[str], tuple[str, str, str]]]:
    """Yields the pointers of each markup inside a note, and its words in their context."""
    content = content_of(note)
    text = "".join(part for part in content if isinstance(part, str))
    offset, unclosed = 0, list[tuple[Start, int]]()
    for part in content:
        if isinstance(part, str):
            offset += len(part)
        elif isinstance(part, Start):
            unclosed.append((part, offset))
        else:
            inner, start = unclosed.pop()
            yield pointers_of(*inner), _in_context(text, start, offset)


def _in_context(text: str, start: int, end: int) -> tuple[str, str, str]:
    before, after = text[max(0, start - _CONTEXT) : start], text[end : end + _CONTEXT]
    if start > _CONTEXT:
        before = "… " + before[before.find(" ", 0, _CONTEXT // 2) + 1 :]
    if end + _CONTEXT < len(text):
        after = after[: after.rfind(" ", _CONTEXT // 2) % _CONTEXT] + " …"
    return before, _shortened(text[start:end]), after


def _records(context: Context, sections: Sequence[Section], steps: list[Step]) -> Iterator[Record]:
    chain, shown = context.chain, context.versions[-1]
    for section in sections:
        title = section.title * (len(sections) > 1)
        yield Record("text", section.name, title, [(shown.tag, section.text)])
    leading, others = set(lineage(shown)), []
    for version, step in zip(chain.revised, steps, strict=True):
        if step.words_before != step.words_after:
            others += [(version.parent.tag, step.words_before)] * bool(step.words_before)
            if step.words_after and version not in leading:
                others.append((version.tag, step.words_after))
    notes = [
        (version.tag, text)
        for note, version, _ in notes_of(chain)
        for text in readings_of(note) or [text_of(note)]
    ]
    for kind, passages in (("deleted", others), ("notes", notes)):
        if passages:
            yield Record(kind, sections[0].name, "", passages)
