"""Reads the title and the main hand from the header."""

from itertools import filterfalse, islice

from gve_graph.files.xml_parsing import Element
from gve_graph.readers.tei.document import TeiFile
from gve_graph.readers.tei.own_marks import is_named
from gve_graph.readers.tei.vocabulary import id_of, name_of, words_of


def title_of(document: TeiFile) -> str:
    title = title_element(document)
    return "" if title is None else words_of(title)


def title_element(document: TeiFile) -> Element | None:
    """Returns the main title of the first header, or of a corpus's only member.

    The title of a series comes last. A page without a header has none.
    """
    members = document.root.findall(".//{*}TEI") if name_of(document.root) == "teiCorpus" else []
    statements = (
        members[0].iter("{*}titleStmt") if len(members) == 1 else document.find("titleStmt")
    )
    return main_title(next(iter(statements), None))


def main_title(statement: Element | None) -> Element | None:
    titles = () if statement is None else statement.iterchildren("{*}title")

    def rank(title: Element) -> tuple[bool, ...]:
        level = title.get("level")
        return level in ("s", "j"), title.get("type") != "main", level != "a"

    return min(titles, key=rank, default=None)


def main_hand(root: Element) -> str | None:
    """Returns the hand declared as the sole or the major one, or else the only one declared."""
    hands = list(root.iter("{*}handNote"))
    main = [hand for hand in hands if hand.get("scope") in ("sole", "major") and not is_named(hand)]
    main = main or list(islice(filterfalse(is_named, hands), 2))
    return id_of(main[0]) if len(main) == 1 else None
