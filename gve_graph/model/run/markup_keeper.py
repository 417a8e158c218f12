"""Adds and removes markup, and keeps it on the text while operations run and are undone."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from functools import partial
from operator import attrgetter

from gve_graph.model.chain.chain import Revised, Version, route
from gve_graph.model.errors import InputError
from gve_graph.model.markup.extents import dominators, extents, layers_of
from gve_graph.model.markup.following import Follower, affected
from gve_graph.model.run.cursor import Cursor
from gve_graph.model.run.markup_placing import Placer, return_to_parent, too_much_markup
from gve_graph.model.stated_markup import Markup, Placed, Scheme, Seen

_PREVIOUS = attrgetter("previous")


class MarkupKeeper:
    def __init__(self, cursor: Cursor) -> None:
        self._cursor = cursor
        self._chain = cursor.chain
        self._marking = cursor.chain.marking
        self._highest = source.markups if (source := cursor.chain.heading.source) else 0
        self.touched: set[int] = set()
        """Markup that was added, removed or given other parents; the store empties this."""
        self.earlier: dict[int, Placed | None] = {}
        """What changed markup was before, for the history; the store empties this."""

    def add(
        self,
        items: Sequence[Placed],
        scheme: Scheme | None,
        max_links: int,
        unstated: Collection[int] = (),
    ) -> list[Markup]:
        """Add all of the markup or none, and return it with its numbers."""
        marking = self._marking
        items = self._numbered(items)
        room = max_links - self._cursor.link_count - marking.covers.count - 3 * len(items)
        groups = Placer(self._cursor, room, unstated).place(items)
        if sum(group.count for group in groups) > room:
            raise too_much_markup()
        for group in groups:
            marking.covers.take(group)
        if scheme is not None:
            known = marking.scheme
            known.layers |= {k: v for k, v in scheme.layers.items() if not known.layers.get(k)}
            known.namespaces |= scheme.namespaces
            known.extra |= scheme.extra
        loose: dict[Version, set[int]] = {}
        for markup, place in items:
            for layer in markup.layers:
                marking.scheme.layers.setdefault(layer, None)
            self._set(markup.number, markup)
            if markup.parents is None:
                version = self._chain.version(place.version if isinstance(place, Seen) else None)
                loose.setdefault(version, set()).add(markup.number)
        for version, numbers in loose.items():
            self._assign_parents(version, numbers)
        return [marking.items[markup.number] for markup, _ in items]

    def reserve(self, highest: int) -> None:
        """Give new markup numbers above `highest`, as a source document's `markups` asks."""
        self._highest = max(self._highest, highest)

    def remove(self, numbers: Iterable[int]) -> None:
        """Remove markup from every version. What it dominated passes to its own parents."""
        items, covers = self._marking.items, self._marking.covers
        gone = {number: items[number] for number in numbers}
        for number in gone:
            self._set(number, None)
            for key in (number, -number):
                for segment in list(covers.members.get(key, ())):
                    covers.put(segment, key, [])
        for markup in list(items.values()) if gone else ():
            parents: dict[str, int] = {}
            for layer, parent in (markup.parents or {}).items():
                for _ in range(len(gone)):
                    if parent not in gone:
                        break
                    parent = (gone[parent].parents or {}).get(layer, 0)
                parents |= {layer: parent} if parent in items else {}
            if parents != markup.parents:
                self._set(markup.number, replace(markup, parents=parents))

    def follow(self, version: Revised) -> None:
        """Extends all markup to the version that the cursor has just made."""
        chain, covers, parent = self._chain, self._marking.covers, version.parent.layer
        return_to_parent(chain, covers, version)
        held = partial(covers.held, layer=parent)
        follower = Follower(chain, parent, version.layer, held, covers.members, _PREVIOUS, True)
        for segment, keys in follower.outcome(version).items():
            covers.hold(segment, keys, version.layer)

    def forget(self, version: Revised) -> None:
        """Take the latest layer back. Markup that was in no other version goes with it."""
        chain, covers = self._chain, self._marking.covers
        back, forth = route(chain.versions[version.layer - 1], version.parent)
        # Recorded empty markup can come and go where no text changes, as in a branch without text.
        anchors = {s for key, members in covers.members.items() if key < 0 for s in members}
        changes = [
            (segment, key, bounds[:-1])
            for segment in anchors.union(*(affected(chain, s) for s in (version, *back, *forth)))
            for key, bounds in covers.table.get(segment, {}).items()
            if bounds[-1] == version.layer
        ]
        numbers = {abs(key) for _, key, _ in changes}
        for number in numbers:
            self._remember(number)
        for change in changes:
            covers.put(*change)
        covers.touched.difference_update(chain.covering(version.step.added))
        self.remove(n for n in numbers if not (covers.members.get(n) or covers.members.get(-n)))

    def _numbered(self, items: Sequence[Placed]) -> list[Placed]:
        """Numbers new markup. No number is used twice, so the store can tell new from changed."""
        known = self._marking.items
        given = [markup.number for markup, _ in items if markup.number]
        if len(set(given)) < len(given) or not known.keys().isdisjoint(given):
            raise InputError("two markups have the same number", "give each a number of its own")
        self._highest = max(self._highest, *given, max(known, default=0))
        numbered: list[Placed] = []
        for markup, place in items:
            if not markup.number:
                self._highest += 1
                markup = replace(markup, number=self._highest)
            numbered.append((markup, place))
        numbers = {markup.number for markup, _ in numbered}
        for markup, _ in numbered:
            for parent in (markup.parents or {}).values():
                if parent not in numbers and parent not in known:
                    problem = f"markup {markup.number} has the parent {parent}, which is no markup"
                    raise InputError(problem, "remove it from the markup's parents")
        return numbered

    def _assign_parents(self, version: Version, new: set[int]) -> None:
        """Give new markup its parents, and make it the parent of what it directly holds."""
        items = self._marking.items
        layers = {layer for number in new for layer in layers_of(items[number])}
        found = dominators(extents(self._chain, version), layers, self._marking.scheme)
        for number in new | found.keys():
            markup = items[number]
            parents = {k: v for k, v in found.get(number, {}).items() if number in new or v in new}
            if parents or markup.parents is None:
                self._set(number, replace(markup, parents=(markup.parents or {}) | parents))

    def _set(self, number: int, markup: Markup | None) -> None:
        self._remember(number)
        self.touched.add(number)
        if markup is None:
            del self._marking.items[number]
        else:
            self._marking.items[number] = markup

    def _remember(self, number: int) -> None:
        if number not in self.earlier:
            known = self._marking.items.get(number)
            self.earlier[number] = (known, self._marking.covers.recorded(number)) if known else None
