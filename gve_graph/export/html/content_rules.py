"""Which HTML elements may stand in which. A browser rearranges a page that breaks these rules."""

VOID = frozenset({"br", "wbr", "img", "hr"})

_LEAVES = VOID | {"option", "rt", "rp"}
_PHRASING = (_LEAVES - {"hr"}) | {
    *("a", "abbr", "b", "bdi", "bdo", "big", "button", "cite", "code", "data", "del", "dfn"),
    *("em", "font", "i", "ins", "kbd", "label", "mark", "optgroup", "q", "ruby", "s", "samp"),
    *("select", "small", "span", "strike", "strong", "sub", "sup", "time", "tt", "u", "var"),
}
_HOLD_PHRASING = _PHRASING | {"p", "pre", "h1", "h2", "h3", "h4", "h5", "h6", "legend", "summary"}
_NOT_IN_THEMSELVES = {"a", "button", "label", "ruby"}
_CHOICES = {"select": ("optgroup", "option"), "optgroup": ("option",)}

# These elements take only these children. The first is supplied around any other content.
_CHILDREN = {
    "table": ("tbody", "thead", "tfoot", "caption"),
    **dict.fromkeys(("tbody", "thead", "tfoot"), ("tr",)),
    "tr": ("td", "th"),
    **dict.fromkeys(("ul", "ol", "menu"), ("li",)),
    "dl": ("dd", "dt"),
}
_PARENT = {child: parent for parent in reversed(_CHILDREN) for child in _CHILDREN[parent]}

KNOWN = frozenset(
    {
        *(*_HOLD_PHRASING, *_CHILDREN, *_PARENT, "hr", "address", "article", "aside"),
        *("blockquote", "center", "details", "div", "fieldset", "figcaption", "figure"),
        *("footer", "header", "hgroup", "main", "nav", "section"),
    }
)

TEXT = "#text"


def can_hold(outer: str, inner: str) -> bool:
    """Tells whether `inner` may stand at any depth in `outer`, with the elements of `between`."""
    if outer in _CHOICES:
        return inner in _CHOICES[outer]
    if outer in _LEAVES or (outer == inner and outer in _NOT_IN_THEMSELVES):
        return False
    return outer not in _HOLD_PHRASING or inner in _PHRASING


def is_part(inner: str, outer: str) -> bool:
    """Tells whether `inner` is a part of `outer`, as a cell is of a row and of a table."""
    while inner in _PARENT:
        if inner in _CHILDREN.get(outer, ()):
            return True
        inner = _PARENT[inner]
    return False


def takes_only_parts(tag: str) -> bool:
    return tag in _CHILDREN


def between(parent: str, child: str) -> list[str]:
    """Returns the elements that HTML needs between the two, as a row between a table and a cell."""
    needed = [child]
    while needed[0] in _PARENT:
        needed.insert(0, _PARENT[needed[0]])
    supplied: list[str] = []
    while parent in _CHILDREN:
        for place, tag in enumerate(needed):
            if tag in _CHILDREN[parent]:
                return supplied + needed[place:-1]
        parent = _CHILDREN[parent][0]
        supplied.append(parent)
    return supplied + needed[:-1]
