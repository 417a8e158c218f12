"""Moves elements to where they are read, and remembers where each run of text came from."""

from gve_graph.files.xml_parsing import Element
from gve_graph.readers.tei.vocabulary import PLACE

Run = tuple[Element, bool]
"""The text at an element's start, or with True the text after its end."""


class TreeEdits:
    """lxml moves the text after an element along with it. These edits leave all text in place."""

    def __init__(self) -> None:
        self._origins: dict[Run, Run] = {}

    def origin(self, run: Run) -> Run:
        """Returns the run of the file that this one is, or is a later part of."""
        return self._origins.get(run, run)

    def take_out(self, element: Element) -> Element:
        """Removes the element, and returns the empty one that holds its place."""
        place, parent = element.makeelement(PLACE), element.getparent()
        assert parent is not None
        self._origins[place, True] = self.origin((element, True))
        place.tail, element.tail = element.tail, None
        parent.replace(element, place)
        return place

    def put(self, element: Element, run: Run, offset: int = 0) -> None:
        """Puts an element that is not in the tree into a run, after so many characters."""
        holder, is_tail = run
        text = (holder.tail if is_tail else holder.text) or ""
        self._origins[element, True] = self.origin(run)
        element.tail = text[offset:] or None
        if is_tail:
            holder.tail = text[:offset] or None
            holder.addnext(element)
        else:
            holder.text = text[:offset] or None
            holder.insert(0, element)
