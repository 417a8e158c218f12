"""The marks by which our own TEI says more than TEI can. The reader and the writer share them.

They are valid TEI that other tools can ignore. docs/tei-document.md describes them.
"""

import re

from gve_graph.files.json_text import parse_json
from gve_graph.files.xml_parsing import Element
from gve_graph.model.errors import InputError, Location
from gve_graph.model.stated_markup import Markup

STEP = "gve:step-"
"""In `@ana`, with a number: this revision follows all others, in the order of the numbers."""
NAMED = "gve:name"
"""In `@ana` of a header entry that we added: its `@n` is the name of the hand, stage or author."""
MARKUP = "gve:markup"
"""In `@ana`: the element is the markup that `@type` names, and `@n` has the rest as JSON."""
METADATA = "gve:metadata"
"""In `@ana` of a `note` in the header: its text is the value of the metadata that `@n` names."""
ENTITY = "gve:entity"
"""In `@ana` of an entry in a list of entities: its `@n` is the entity's ID, which no id can be."""
WORK = "gve:work"
"""In `@ana` of a `teiCorpus`: it is a work, and its members are the parts, labelled by `@n`."""
ANNOTATION = "annotation"
"""The `@type` of a `mod` with a step that only gives features to its text."""
KEPT_SPACE = "gve-spaces"
"""The `@type` of an `anchor` that keeps the white space on both sides of it from collapsing."""
ID_PREFIX = "gve-"
"""A `seg`, `anchor`, `milestone` or `div` with such an id only holds a place, and is no markup."""

_STEP = re.compile(rf"{STEP}([0-9]{{1,9}})")


def step_number(element: Element) -> int | None:
    found = _STEP.fullmatch(element.get("ana", ""))
    return int(found[1]) if found else None


def step_holder(element: Element) -> Element | None:
    """Returns the element that has a revision's step: itself, or the `subst` or `mod` around it."""
    if step_number(element) is not None:
        return element
    parent = element.getparent()
    is_pair = parent is not None and len(parent) == 2 and step_number(parent) is not None
    if is_pair and parent is not None and parent.get("type") != ANNOTATION:
        return parent if str(parent.tag).endswith(("subst", "mod")) else None
    return None


def is_named(element: Element) -> bool:
    return element.get("ana") == NAMED


def own_markup(element: Element) -> Markup | None:
    """Returns the markup that an element with the mark `MARKUP` stands for."""
    if element.get("ana") != MARKUP:
        return None
    try:
        rest = parse_json(element.get("n", "{}"), Location(""))
        name, layers = rest.get("name", element.get("type")), tuple(rest.get("layers", ()))
        annotations = dict(rest.get("annotations", {}))
    except (InputError, AttributeError, TypeError, ValueError):
        return None
    if not all(isinstance(each, str) and each for each in (name, *layers, *annotations)):
        return None
    return Markup(name, layers, annotations, rest.get("milestone") is True)
