"""Turns the editors' Markdown into HTML. HTML in it stays text."""

import hashlib
import os
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote, urlsplit

from markdown_it import MarkdownIt
from markdown_it.token import Token
from markupsafe import Markup

from gve_graph.export.site.addresses import slug
from gve_graph.files.source_file import SourceFile
from gve_graph.model.errors import InputError, Location

_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable(["table", "strikethrough"])
_OWN_PAGES = ("index", "search", "charts")


class Prose(NamedTuple):
    """A page at `path`. Its `title` is its opening heading, which `html` then lacks."""

    path: str
    title: str
    html: Markup


class ProseReader:
    """Reads pages from a folder, and notes the `files` there that they show or link to."""

    def __init__(self, folder: Path | None, introduction: str, pages: Sequence[str]) -> None:
        self.files: dict[str, Path] = {}
        self.warnings: list[str] = []
        self._folder = folder
        self._paths = {_plain(introduction): "index.html"} if introduction else {}
        for page in pages:
            name = slug(Path(page).stem.lower())
            path = f"{name}-page.html" if name in _OWN_PAGES else f"{name}.html"
            if path in self._paths.values():
                problem = f"two pages would be called {path}"
                raise InputError(problem, "rename one of their files", Location(page))
            self._paths[_plain(page)] = path

    def read(self, name: str) -> Prose:
        assert self._folder is not None
        return self.render(SourceFile.open(self._folder / name).text(), name)

    def render(self, markdown: str, name: str) -> Prose:
        tokens, title = _MARKDOWN.parse(markdown), ""
        if tokens and tokens[0].tag == "h1":
            title, tokens = _words(tokens[1]), tokens[3:]
        for index, token in enumerate(tokens):
            token.tag = "h2" if token.tag == "h1" else token.tag
            if token.type == "heading_open":
                token.attrs["id"] = "-".join(_words(tokens[index + 1]).lower().split())
            if token.children:
                where = f"{name}:{token.map[0] + 1}" if token.map else name
                token.children = [
                    each for child in token.children for each in self._linked(child, name, where)
                ]
        html = _MARKDOWN.renderer.render(tokens, _MARKDOWN.options, {})
        path = self._paths.get(_plain(name), "index.html")
        return Prose(
            path, title or Path(name).stem.capitalize() * (path != "index.html"), Markup(html)
        )

    def _linked(self, token: Token, name: str, where: str) -> list[Token]:
        """Points a link or an image at the site's own copy. No image is loaded from elsewhere."""
        if token.type not in ("link_open", "image"):
            return [token]
        key = "src" if token.type == "image" else "href"
        address = str(token.attrs[key])
        if own := self._copy_of(address, name):
            token.attrs[key] = own
        elif token.type == "image" and not address.startswith("data:"):
            words = Token("text", "", 0, content=token.content or address)
            if not address.lower().startswith(("http://", "https://")):
                self.warnings.append(f"{where}: the image {address} is not in the edition's folder")
                return [words]
            self.warnings.append(f"{where}: the remote image {address} is shown as a link")
            opening = Token("link_open", "a", 1, attrs={"href": address})
            return [opening, words, Token("link_close", "a", -1)]
        return [token]

    def _copy_of(self, address: str, name: str) -> str | None:
        if ":" in address or address.startswith("/") or self._folder is None:
            return None
        parts = urlsplit(address)
        relative = _plain(str(Path(name).parent / unquote(parts.path)))
        fragment = f"#{parts.fragment}" * bool(parts.fragment)
        if relative in self._paths:
            return self._paths[relative] + fragment
        file = self._folder / relative
        is_there = os.path.isfile(file)  # noqa: PTH113 - it takes any name
        if not (is_there and file.resolve().is_relative_to(self._folder.resolve())):
            return None
        if file.suffix.lower() in (".html", ".htm"):
            return None  # It is a page of the site itself, published into the edition's folder.
        folder = hashlib.sha256(Path(relative).parent.as_posix().encode()).hexdigest()[:8]
        path = f"files/{folder}/{slug(file.stem)}" + f".{slug(file.suffix[1:].lower())}" * bool(
            file.suffix
        )
        self.files[path] = file
        return path + fragment


def _plain(relative: str) -> str:
    return os.path.normpath(relative)


def _words(inline: Token) -> str:
    return "".join(child.content for child in inline.children or ())
