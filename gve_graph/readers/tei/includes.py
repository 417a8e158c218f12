"""Resolves XInclude, for local files only."""

import os
from pathlib import Path
from urllib.parse import unquote

from gve_graph.files.source_file import SourceFile
from gve_graph.files.xml_parsing import Element, parse
from gve_graph.model.errors import InputError, LimitError, Location, Notice
from gve_graph.model.limits import MAX_FILE_BYTES
from gve_graph.readers.tei.vocabulary import INCLUDE, id_of

MAX_INCLUDES = 10_000
MAX_INCLUDE_DEPTH = 20
MAX_REPEATED_BYTES = 20_000_000
"""Including the same files again and again is how a few small files become a huge one."""

_ABSENT = "does not exist"
_FALLBACK = "{http://www.w3.org/2001/XInclude}fallback"


class NotIncludedError(Exception):
    """Why one include is left out."""

    @property
    def is_absent(self) -> bool:
        return self.args == (_ABSENT,)


class Includer:
    """Replaces includes by what they name. `paths` gives the file of each included element.

    `files` gains the bytes of each included file, by its path from the document's folder. If it
    is `complete`, it is the only place where files are looked for.
    """

    def __init__(self, source: SourceFile, files: dict[str, bytes], *, complete: bool) -> None:
        self.paths: dict[Element, str] = {}
        self._source = source
        self._files = files
        self._complete = complete
        self._seen: set[Path] = set()
        self._count = self._bytes = self._repeated = 0

    def resolve(self, root: Element) -> None:
        self._resolve(root, self._source, ())

    def _resolve(self, root: Element, file: SourceFile, above: tuple[Path, ...]) -> None:
        for include in list(root.iterdescendants(INCLUDE)):
            # One in a fallback that was used has taken the outer one's place by now.
            if next(include.iterancestors(INCLUDE), None) is not None:
                continue
            try:
                self._include(include, file, above)
            except NotIncludedError as reason:
                problem = f"include left out: {include.get('href', '')} {reason}"
                location = Location(file.path, include.sourceline or 0)
                self._source.notices.append(Notice(problem, location))
                fallback = include.find(_FALLBACK)
                if fallback is None:
                    _replace(include, "", [])
                else:
                    _replace(include, fallback.text or "", list(fallback))

    def _include(self, include: Element, file: SourceFile, above: tuple[Path, ...]) -> None:
        as_text = include.get("parse") == "text"
        href, encoding = include.get("href", ""), include.get("encoding") or self._source.encoding
        named = real = Path(os.path.normpath(Path(file.path).parent / unquote(href)))
        if not self._complete:
            named, real = target(href, file, as_text=as_text)
        key = Path(os.path.relpath(named, Path(self._source.path).parent)).as_posix()
        if self._complete and key not in self._files:
            raise NotIncludedError("was not read with the document")
        above = (*above, Path(file.path) if self._complete else Path(file.path).resolve())
        if real in above and not as_text:
            raise NotIncludedError("includes itself")
        try:
            if key not in self._files:
                self._files[key] = SourceFile.open(named).content
        except InputError as error:
            raise NotIncludedError(f"is not usable, as {error.problem}") from None
        included = SourceFile(str(named), self._files[key], encoding)
        self._charge(real, len(included.content), len(above), include, file)
        included.notices = self._source.notices
        if as_text:
            text = included.text()
            try:
                _replace(include, text, [])
            except ValueError:
                raise NotIncludedError("holds characters that XML does not allow") from None
            return
        element = parse(included)
        self._resolve(element, included, above)
        if wanted := include.get("xpointer"):
            found = next((each for each in element.iter() if id_of(each) == wanted), None)
            if found is None:
                raise NotIncludedError(f"has no element with the id {wanted}")
            element = found
            element.tail = None
        self.paths.setdefault(element, included.path)
        _replace(include, "", [element])

    def _charge(self, real: Path, size: int, depth: int, at: Element, file: SourceFile) -> None:
        self._count += 1
        self._bytes += size
        self._repeated += size if real in self._seen else 0
        self._seen.add(real)
        if depth > MAX_INCLUDE_DEPTH:
            problem = f"includes are nested more than {MAX_INCLUDE_DEPTH} deep"
        elif self._count > MAX_INCLUDES:
            problem = f"there are more than {MAX_INCLUDES:,} includes"
        elif self._repeated > MAX_REPEATED_BYTES:
            problem = f"includes repeat more than {MAX_REPEATED_BYTES // 10**6} MB"
        elif self._bytes > MAX_FILE_BYTES:
            problem = f"the included files are larger than {MAX_FILE_BYTES // 10**6} MB"
        else:
            return
        location = Location(file.path, at.sourceline or 0)
        raise LimitError(problem, "load the included files one by one", location)


def is_local(file: SourceFile) -> bool:
    """Whether its name is that of a file on this machine, whose neighbours may be read."""
    path = Path(file.path)
    return not file.stands_alone and path.is_file() and path.stat().st_size == len(file.content)


def target(href: str, file: SourceFile, *, as_text: bool) -> tuple[Path, Path]:
    """The included file as messages name it, and with links followed."""
    if file.stands_alone:
        raise NotIncludedError("is not looked for, as an upload cannot include other files")
    relative = unquote(href)
    if not relative or relative.startswith("/") or any(sign in relative for sign in ":\\\0"):
        raise NotIncludedError("is not a relative path")
    try:
        own = Path(file.path)
        if not is_local(file):
            raise NotIncludedError("cannot be looked for, as the document is not a local file")
        named = own.parent / relative
        real = named.resolve()
        is_xml = not as_text and real.suffix.lower() == ".xml"
        if not is_xml and not real.is_relative_to(own.parent.resolve()):
            raise NotIncludedError("is outside the document's folder, and is not read as XML")
        if not real.is_file():
            raise NotIncludedError(_ABSENT)
    except (OSError, RuntimeError, ValueError):
        raise NotIncludedError("is not a usable path") from None
    return named, real


def _replace(include: Element, text: str, elements: list[Element]) -> None:
    parent, previous = include.getparent(), include.getprevious()
    assert parent is not None
    if elements:
        elements[-1].tail = (elements[-1].tail or "") + (include.tail or "")
    else:
        text += include.tail or ""
    if previous is None:
        parent.text = (parent.text or "") + text
    else:
        previous.tail = (previous.tail or "") + text
    for element in elements:
        include.addprevious(element)
    parent.remove(include)
