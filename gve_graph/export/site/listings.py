"""Writes the pages that list texts: the home page, the works, the register and the charts."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from heapq import nlargest
from typing import NamedTuple, Protocol, TypeVar

from gve_graph.export.about import described, dublin_core, facts
from gve_graph.export.site import addresses
from gve_graph.export.site.contents import Contents, Shelf
from gve_graph.export.site.edition import Edition
from gve_graph.export.site.entry import Mention, Share, Summary
from gve_graph.export.site.frame import File, Frame, Link
from gve_graph.formats.json.compact import compact_json
from gve_graph.model.entities import Entity
from gve_graph.model.metadata import names_in
from gve_graph.model.words import sort_key
from gve_graph.workers import batches

_ON_A_PAGE = 500
_ON_THE_HOME_PAGE = 30
_BARS = 12
_KINDS = {
    "person": "Persons",
    "place": "Places",
    "organisation": "Organisations",
    "work": "Works",
    "other": "Others",
}

_NO_SHARE = Share("", "", 0, 0, 0)

_Item = TypeVar("_Item")


class Entries(Protocol):
    """The entries of all published texts, which need not fit into memory."""

    def summary(self, snapshot_id: str) -> Summary | None: ...

    def mentions(self, entity_id: str) -> Iterable[tuple[str, Mention]]: ...

    def mention_counts(self) -> dict[str, int]: ...

    def substitutions(self, limit: int) -> list[tuple[str, str, int]]: ...


class Bar(NamedTuple):
    label: str
    value: int
    path: str = ""


@dataclass(slots=True)
class Totals:
    """Sums up the summaries of some texts. `varying` has the facts that differ among them."""

    texts: int = 0
    revisions: int = 0
    by_hand: Counter[str] = field(default_factory=Counter)
    hands: dict[str, tuple[str, str]] = field(default_factory=dict)
    witnesses: dict[str, tuple[str, str]] = field(default_factory=dict)
    stages: dict[str, tuple[str, str]] = field(default_factory=dict)
    first_facts: dict[str, str] = field(default_factory=dict)
    varying: set[str] = field(default_factory=set)
    picture: str = ""

    def add(self, summary: Summary) -> None:
        self.texts += 1
        self.revisions += summary.revisions
        self.by_hand.update({share.hand: share.revisions for share in summary.shares})
        _add_names(self.hands, summary.hands)
        _add_names(self.witnesses if summary.has_witnesses else self.stages, summary.stages)
        for key in ("author", "date"):
            value = summary.facts.get(key, "")
            if self.first_facts.setdefault(key, value) != value:
                self.varying.add(key)
        self.picture = self.picture or summary.picture


def _add_names(known: dict[str, tuple[str, str]], more: dict[str, tuple[str, str]]) -> None:
    """One key may mean several hands or stages. No text's name for it then stands for all."""
    for key, (name, description) in more.items():
        old_name, old_description = known.setdefault(key, (name, description))
        if old_name != name:
            known[key] = key, "Each text says what it means by this."
        elif old_description != description and name != key:
            known[key] = name, ""


class Listings:
    def __init__(
        self,
        frame: Frame,
        edition: Edition,
        contents: Contents,
        register: Sequence[Entity],
        entries: Entries,
    ) -> None:
        self._frame, self._edition, self._contents = frame, edition, contents
        self._entries = entries
        self._counts = entries.mention_counts()
        self._register = [e for e in register if e.id in self._counts or not edition.works]
        self._has_register = bool(register)

    def files(self) -> Iterator[File]:
        totals = {shelf.folder: self._totals(shelf) for shelf in self._contents.shelves}
        for shelf in self._contents.shelves:
            yield from self._work(shelf, totals[shelf.folder])
        yield from self._whole(totals)
        if self._has_register:
            yield from self._register_pages()
        for prose in self._edition.pages:
            yield self._frame.page(prose.path, "prose.html", title=prose.title, prose=prose)
        if self._edition.search:
            yield self._frame.page("search.html", "search.html", title="Search")

    def _summaries(self, parts: Iterable[tuple[str, str]]) -> Iterator[tuple[str, str, Summary]]:
        for name, label in parts:
            if summary := self._entries.summary(name):
                yield name, label, summary

    def _totals(self, shelf: Shelf) -> Totals:
        totals = Totals()
        for _, _, summary in self._summaries(shelf.parts):
            totals.add(summary)
        return totals

    def _rows(
        self, shelf: Shelf, parts: Iterable[tuple[str, str]]
    ) -> list[tuple[str, str, str, Summary]]:
        """Lists each text's folder, label, title if it needs one beside that, and summary."""
        return [
            (addresses.text_folder(name), label, title * (summary.is_titled or not label), summary)
            for name, label, summary in self._summaries(parts)
            for title in [self._contents.caption_on(shelf, name)]
        ]

    def _chart(self, shelf: Shelf) -> bytes:
        chart = {
            "shares": [
                {"snapshot": addresses.text_path(name), "hand_name": share.name, **share._asdict()}
                | {"label": label or self._contents.caption_on(shelf, name)}
                for name, label, summary in self._summaries(shelf.parts)
                for share in summary.shares or [_NO_SHARE]
            ],
            "named": list(names_in(shelf.work.metadata, "hand")),
        }
        return compact_json(chart).encode()

    def _work(self, shelf: Shelf, totals: Totals) -> Iterator[File]:
        work = shelf.work
        has_chart = totals.revisions > 0 and totals.texts > 1
        if has_chart:
            yield f"{shelf.folder}chart.json", self._chart(shelf)
        totals.hands |= {
            k: v for k, v in described(work.metadata, "hand").items() if k in totals.hands
        }
        inner = self._contents.inner.get(shelf.folder, [])
        for index, parts, pages in _paged(shelf.parts):
            yield self._frame.page(
                shelf.folder + addresses.page_name(index),
                "work.html",
                title=shelf.link.label,
                work=work,
                facts=facts(work.metadata),
                dublin_core=dublin_core(work.metadata),
                totals=totals,
                inner=inner,
                rows=self._rows(shelf, parts),
                has_chart=has_chart and index == 0,
                index=index,
                pages=pages,
            )

    def _whole(self, by_shelf: dict[str, Totals]) -> Iterator[File]:
        """Yields the home page and the charts, which both go through all texts."""
        contents, totals = self._contents, Totals()
        by_hand, by_year, texts_by_year = Counter[str](), Counter[int](), Counter[int]()
        licences, most = Counter[str](), list[Bar]()
        for name, _, summary in self._summaries((name, "") for name in contents.captions):
            totals.add(summary)
            for share in summary.shares:
                by_hand[share.name or "No hand is named"] += share.revisions
            if summary.year is not None:
                by_year[summary.year] += summary.revisions
                texts_by_year[summary.year] += 1
            licences[summary.facts.get("licence", "")] += 1
            bar = Bar(contents.captions[name], summary.revisions, addresses.text_path(name))
            most = nlargest(_BARS, [*most, bar], key=lambda bar: bar.value)
        yield self._frame.page(
            "index.html",
            "home.html",
            title=self._frame.title,
            introduction=self._edition.introduction,
            totals=totals,
            works=[
                (
                    shelf,
                    contents.inner[shelf.folder],
                    facts(shelf.work.metadata),
                    by_shelf[shelf.folder],
                )
                for shelf in contents.outer
                if shelf is not contents.loose
            ],
            loose=contents.loose,
            loose_totals=by_shelf.get(contents.loose.folder),
            rows=self._rows(contents.loose, contents.loose.parts[:_ON_THE_HOME_PAGE]),
            licences=[self._frame.licence]
            if self._frame.licence
            else [licence for licence, _ in licences.most_common(6) if licence],
            start=next(map(addresses.text_path, contents.captions), ""),
        )
        names = {entity.id: entity.name for entity in self._register}
        charts = {
            "Revisions by hand": [
                Bar(*pair) for pair in by_hand.most_common(_BARS) if totals.hands
            ],
            "The commonest substitutions": [
                Bar(f"{before} → {after}", times)
                for before, after, times in self._entries.substitutions(_BARS)
            ],
            "The most revised texts": [bar for bar in most if bar.value and totals.texts > 1],
            "Revisions by year": _by_period(by_year),
            "Texts by year": _by_period(texts_by_year),
            "Most often mentioned": [
                Bar(names[entity_id], count, addresses.entity_path(entity_id))
                for entity_id, count in Counter(self._counts).most_common(_BARS)
                if entity_id in names
            ],
        }
        drawn = {title: bars for title, bars in charts.items() if any(bar.value for bar in bars)}
        yield self._frame.page("charts.html", "charts.html", title="Charts", charts=drawn)

    def _register_pages(self) -> Iterator[File]:
        kinds = {
            kind: own
            for kind in _KINDS
            if (own := [entity for entity in self._register if entity.kind == kind])
        } or {"person": []}
        folders = {kind: f"register/{_KINDS[kind].lower()}/" for kind in kinds}
        folders[next(iter(kinds))] = "register/"
        tabs = [
            (Link(folders[kind] + addresses.page_name(0), _KINDS[kind]), len(own))
            for kind, own in kinds.items()
        ]
        order = {name: number for number, name in enumerate(self._contents.captions)}
        for (kind, own), (tab, _) in zip(kinds.items(), tabs, strict=True):
            own.sort(key=lambda entity: (sort_key(entity.name), entity.id))
            for index, entities, pages in _paged(own):
                path = folders[kind] + addresses.page_name(index)
                known = {"title": tab.label, "tabs": tabs, "counts": self._counts, "index": index}
                yield self._frame.page(
                    path, "register.html", **known, entities=entities, pages=pages
                )
            for entity in own:
                texts: dict[str, list[Mention]] = defaultdict(list)
                for name, mention in self._entries.mentions(entity.id):
                    texts[name].append(mention)
                yield self._frame.page(
                    addresses.entity_path(entity.id),
                    "entity.html",
                    title=entity.name,
                    entity=entity,
                    tab=tab,
                    count=self._counts.get(entity.id, 0),
                    texts=[
                        (addresses.text_folder(name), self._contents.captions[name], texts[name])
                        for name in sorted(texts, key=order.__getitem__)
                    ],
                )


def _paged(items: Sequence[_Item]) -> Iterator[tuple[int, list[_Item], list[str]]]:
    """Yields each page's index and items, with the labels of all pages."""
    starts = range(0, len(items), _ON_A_PAGE)
    labels = [f"{start + 1:,}–{min(start + _ON_A_PAGE, len(items)):,}" for start in starts]
    for index, some in enumerate(batches(items, _ON_A_PAGE) if items else [[]]):
        yield index, some, labels


def _by_period(years: Counter[int]) -> list[Bar]:
    """Gives a bar to each year, or to each decade or century if those would be too many."""
    if len(years) < 2:
        return []
    first, last = min(years), max(years)
    step = next(10**power for power in range(12) if (last - first) // 10**power < 50)
    return [
        Bar(
            f"{start}–{start + step - 1}" if step > 1 else str(start),
            sum(count for year, count in years.items() if start <= year < start + step),
        )
        for start in range(first - first % step, last + 1, step)
    ]
