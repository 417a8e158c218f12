"""Finds where each element's tags stand in the text of a well-formed XML file.

The parser tells only lines. A file that is to be changed in place needs offsets.
"""

import re
from dataclasses import dataclass

_QUOTED = r"""(?:"[^"]*+"|'[^']*+')"""
COMMENT_OR_INSTRUCTION = r"<!--.*?-->|<\?.*?\?>"
_TOKEN = re.compile(
    rf"""<([^\s/>!?]++)(?:[^>"']++|{_QUOTED})*+>|(</)[^>]*+>"""
    rf"""|{COMMENT_OR_INSTRUCTION}|<!\[CDATA\[.*?]]>"""
    rf"""|<!DOCTYPE(?:[^\[>"']++|{_QUOTED})*+"""
    rf"""(?:\[(?:{COMMENT_OR_INSTRUCTION}|{_QUOTED}|[^]])*+])?\s*>""",
    re.DOTALL,
)


@dataclass(slots=True, eq=False)
class Tags:
    """An element runs from `start` to `end`, and its content from `opened` to `closing`.

    In an element that is a single tag, `opened`, `closing` and `end` are the same.
    """

    qualified_name: str
    parent: "Tags | None"
    index: int
    start: int
    opened: int
    closing: int
    end: int

    @property
    def name(self) -> str:
        return self.qualified_name.rpartition(":")[2]

    @property
    def is_single(self) -> bool:
        return self.opened == self.end


def find_tags(text: str, like_elements: str = "(?!)") -> list[Tags]:
    """Lists the elements in the order of their starts.

    Processing instructions that match `like_elements` count as empty elements named `?`.
    """
    found: list[Tags] = []
    parent: Tags | None = None
    counts = re.compile(like_elements).match
    for token in _TOKEN.finditer(text):
        start, end = token.span()
        if name := token[1]:
            found.append(Tags(name, parent, len(found), start, end, end, end))
            if text[end - 2] != "/":
                parent = found[-1]
        elif parent is not None and token[2]:
            parent.closing, parent.end = start, end
            parent = parent.parent
        elif parent is not None and counts(text, start):
            found.append(Tags("?", parent, len(found), start, end, end, end))
    return found
