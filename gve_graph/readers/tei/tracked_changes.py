"""Turns the changes and comments that oXygen tracks into TEI's revisions and notes.

oXygen writes them as processing instructions, which the parser drops. So each becomes an empty
element before the file is parsed, and that element is then given its TEI name and content.
"""

import html
import re

from lxml import etree

from gve_graph.files.xml_parsing import Element, safe_parser
from gve_graph.readers.tei.own_marks import ID_PREFIX
from gve_graph.readers.tei.vocabulary import AUTHOR, PLACE, XML_ID

INSTRUCTION = r"<\?oxy_(?:delete|(?:insert|comment)_(?:start|end))\b"
REPLACES = "gve-replaces"
"""The attribute of an insertion that has the id of the deletion that it replaces."""
DELETED = "gve-deleted"
"""The attribute of a deletion that has the XML that it took out."""

_LAST_LINE = 65_000
"""Deleted elements are parsed on the line of their deletion, up to this one."""
_ELEMENT = "gve-oxygen"
_INSTRUCTIONS = re.compile(
    rf"<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:]]>|\Z)|(?={INSTRUCTION})<\?oxy_(.*?)(?:\?>|\Z)",
    re.DOTALL,
)
_FIELD = re.compile(r"""(\w+)=(?:"([^"]*)"|'([^']*)')""")
_TIME = re.compile(r"(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)([+-]\d\d)(\d\d)")


def as_elements(text: str) -> str:
    """Returns the file's text with an element for each instruction, on the same lines."""
    if "<?oxy_" not in text:
        return text
    root = re.search(r"<[^?!]", text)
    start, end = root.start() if root else 0, text.rfind("</")

    def element(found: re.Match[str]) -> str:
        if found[1] is None or not start < found.start() < end:
            return found[0]
        lines = "\n" * found[1].count("\n")
        return f'<{_ELEMENT} data="{found[1].encode().hex()}"{lines}/>'

    return _INSTRUCTIONS.sub(element, text)


def read_tracked_changes(root: Element) -> list[Element]:
    """Rewrites the elements of `as_elements`. Returns the starts that never end."""
    unended: dict[tuple[str, str], list[tuple[Element, dict[str, str]]]] = {}
    for number, element in enumerate(list(root.iter(f"{{*}}{_ELEMENT}"))):
        data = bytes.fromhex(element.attrib.pop("data", "")).decode()
        fields = {name: html.unescape(one or other) for name, one, other in _FIELD.findall(data)}
        kind, _, edge = data.split()[0].partition("_")
        key, starts = (
            f"{ID_PREFIX}oxygen-{number}",
            unended.setdefault((kind, fields.get("mid", "")), []),
        )
        element.tag = PLACE
        element.set(XML_ID, key)
        if next(element.iterancestors("{*}teiHeader"), None) is not None:
            continue
        if kind == "delete":
            _describe(element, "del", fields)
            _fill(element, fields.get("content", ""))
            _pair(_adjoining(element), element)
        elif edge == "start":
            starts.append((element, fields))
        elif starts and kind == "insert":
            start, fields = starts.pop()
            if fields.get("type") == "surround":
                continue  # It only put tags around text that was there.
            _describe(start, "addSpan", fields)
            start.set("spanTo", f"#{key}")
            element.set(REPLACES, start.get(XML_ID, ""))
            _pair(start, _adjoining(start))
        elif starts:
            start, fields = starts.pop()
            element.tag, element.text = "note", fields.get("comment", "")
            element.attrib.update({"type": "comment", "corresp": f"#{start.get(XML_ID)}"})
            element.set(AUTHOR, fields.get("author", ""))
    return [start for starts in unended.values() for start, _ in starts]


def _describe(element: Element, name: str, fields: dict[str, str]) -> None:
    element.tag = name
    element.set(AUTHOR, fields.get("author", ""))
    if time := fields.get("timestamp"):
        element.set("when", _TIME.sub(r"\1-\2-\3T\4:\5:\6\7:\8", time))


def _fill(deletion: Element, content: str) -> None:
    """A deletion may hold elements, or just the tags that joined two paragraphs."""
    deletion.set(DELETED, content)
    try:
        lines = "\n" * min((deletion.sourceline or 1) - 1, _LAST_LINE) * ("<" in content)
        parsed = etree.fromstring(f"{lines}<del>{content}</del>", safe_parser(comments=False))
    except etree.XMLSyntaxError:
        deletion.text = html.unescape(re.sub("(<[^>]*>)+", " ", content))
        return
    deletion.text = parsed.text
    deletion.extend(parsed)


def _adjoining(element: Element) -> Element | None:
    previous = element.getprevious()
    return previous if previous is not None and not previous.tail else None


def _pair(insertion: Element | None, deletion: Element | None) -> None:
    """One author's deletion and insertion at one place are a replacement."""
    if insertion is not None and insertion.tag == PLACE and (key := insertion.get(REPLACES)):
        earlier = insertion.itersiblings(preceding=True)
        insertion = next((each for each in earlier if each.get(XML_ID) == key), None)
    if insertion is None or deletion is None or deletion.get(DELETED) is None:
        return
    if insertion.tag == "addSpan" and insertion.get(AUTHOR) == deletion.get(AUTHOR):
        insertion.set(REPLACES, insertion.get(REPLACES) or deletion.get(XML_ID, ""))
