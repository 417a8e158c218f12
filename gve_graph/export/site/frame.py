"""What every page of a site has around it, and the templates that are filled with it."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from jinja2 import ChoiceLoader, PackageLoader

from gve_graph.export.html.templating import TEMPLATES
from gve_graph.export.site import addresses
from gve_graph.model.images import is_address

File = tuple[str, bytes]
"""A path from the site's root, with `/` on every system, and its content."""

_SITE = TEMPLATES.overlay(
    loader=ChoiceLoader([PackageLoader(__package__), PackageLoader("gve_graph.export.html")])
)
_SITE.filters = _SITE.filters | {
    "number": "{:,}".format,
    "counted": lambda count, noun: f"{count:,} {noun}" + "s" * (count != 1),
}
_SITE.tests = _SITE.tests | {"address": lambda text: is_address(text) and " " not in text}
_SITE.globals = _SITE.globals | {"addresses": addresses}


class Link(NamedTuple):
    """`path` starts at the site's root."""

    path: str
    label: str


@dataclass(frozen=True, slots=True)
class Frame:
    """A change to any of this has every text published again."""

    title: str
    editors: str
    licence: str
    base_url: str
    stages: tuple[str, ...]
    menu: tuple[Link, ...]
    has_stylesheet: bool

    def page(self, path: str, template: str, **values: Any) -> File:
        root = "../" * path.count("/")
        html = _SITE.get_template(template).render(values, site=self, root=root, path=path)
        return path, f"{html}\n".encode()
