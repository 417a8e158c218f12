"""The title and the main hand."""

from gve_graph.files.xml_parsing import Element
from gve_graph.readers.tei.document import TeiFile
from gve_graph.readers.tei.vocabulary import id_of, words_of


def title_of(document: TeiFile) -> str:
    """The main title of the first header; a page without a header has none."""
    statement = next(iter(document.find("titleStmt")), None)
    titles = [] if statement is None else statement.findall("{*}title")
    main = [title for title in titles if title.get("type") == "main"] or titles
    return words_of(main[0]) if main else ""


def main_hand(root: Element) -> str | None:
    """The hand declared as the sole or the major one, or else the only one declared."""
    hands = list(root.iter("{*}handNote"))
    main = [hand for hand in hands if hand.get("scope") in ("sole", "major")] or hands
    return id_of(main[0]) if len(main) == 1 else None
