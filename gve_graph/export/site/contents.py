"""The order of a site's texts: its works, and the texts that are in none."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches
from typing import NamedTuple

from gve_graph.export.site import addresses
from gve_graph.export.site.frame import Link
from gve_graph.export.site.text_files import Standing
from gve_graph.model.errors import NotFoundError, cited
from gve_graph.model.works import Place, Work, main_place, natural_order


class Shelf(NamedTuple):
    """A work with the IDs and labels of its stored parts. `folder` has its pages."""

    work: Work
    parts: Sequence[tuple[str, str]]
    folder: str

    @property
    def link(self) -> Link:
        return Link(self.folder + addresses.page_name(0), self.work.title or self.work.name)


class Contents:
    """`captions` says what each published text is called, in the order of the site.

    The texts that are in no work are on the last of `shelves`, which is `loose`, by date. A
    work that is made of another's parts, such as a chapter, is `inner` to that one's folder.
    """

    def __init__(
        self,
        texts: Mapping[str, tuple[str, str]],
        works: Iterable[tuple[Work, Sequence[tuple[str, str]]]],
        chosen: Sequence[str],
    ) -> None:
        """Takes each text's caption and date, and the names of the works to show, if not all."""
        stored = {
            work.name: Shelf(work, own, addresses.work_folder(work.name))
            for work, parts in sorted(works, key=lambda pair: natural_order(pair[0].name))
            if (own := [part for part in parts if part[0] in texts])
        }
        names = [name.rpartition("/")[2] for name in chosen]
        for name in (name for name in names if name not in stored):
            known = get_close_matches(name, stored, 5, 0)
            hint = f"one of {', '.join(known)}" if known else "no `works`: it has none"
            raise NotFoundError(f"the corpus has no work {cited(name)} with stored parts", hint)
        self.shelves = [stored[name] for name in dict.fromkeys(names or stored)]
        self._places: dict[str, list[tuple[Shelf, int]]] = defaultdict(list)
        for shelf in self.shelves:
            self._place(shelf)
        others = [] if chosen else [name for name in texts if name not in self._places]
        others.sort(key=lambda name: (not texts[name][1], texts[name][1], natural_order(name)))
        title = "Other texts" if self.shelves else "Texts"
        self.loose = Shelf(Work("", title), [(name, "") for name in others], "texts/")
        if others:
            self.shelves.append(self._place(self.loose))
        self.outer: list[Shelf] = []
        self.inner: dict[str, list[Shelf]] = defaultdict(list)
        for shelf in self.shelves:
            mains = {self.shelves_of(name)[0][0].folder for name, _ in shelf.parts}
            is_inner = len(mains) == 1 and shelf.folder not in mains
            (self.inner[mains.pop()] if is_inner else self.outer).append(shelf)
        ordered = (name for shelf in self.outer for name, _ in shelf.parts)
        self.captions = {name: texts[name][0] for name in ordered}

    def _place(self, shelf: Shelf) -> Shelf:
        for position, (name, _) in enumerate(shelf.parts):
            self._places[name].append((shelf, position))
        return shelf

    def shelves_of(self, snapshot_id: str) -> list[tuple[Shelf, int]]:
        """Lists a text's shelves with its positions there, starting with that which cites it."""
        own = self._places[snapshot_id]
        main = main_place(Place(shelf.work, at, "", len(shelf.parts)) for shelf, at in own)
        return sorted(own, key=lambda pair: main is None or pair[0].work is not main.work)

    def caption_on(self, shelf: Shelf, snapshot_id: str) -> str:
        """Returns a text's caption without the title of the work that it is listed in."""
        return self.captions[snapshot_id].removeprefix(f"{shelf.link.label}, ")

    def standings(self, snapshot_id: str) -> tuple[Standing, ...]:
        def link(shelf: Shelf, at: int) -> Link | None:
            if not 0 <= at < len(shelf.parts):
                return None
            name, label = shelf.parts[at]
            return Link(addresses.text_path(name), label or self.caption_on(shelf, name))

        return tuple(
            Standing(shelf.link, shelf.parts[at][1], link(shelf, at - 1), link(shelf, at + 1))
            for shelf, at in self.shelves_of(snapshot_id)
        )
