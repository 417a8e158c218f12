"""A note is markup named `note`, whose annotation `content` is rich text.

Its annotations `type` and `author` are optional. Other parts see the content as a list of texts
and of the starts and ends of its inner markup, in which `del` is struck text and `add` added text.
"""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from gve_graph.formats.tagml.document import first_reading
from gve_graph.formats.tagml.parser import parse
from gve_graph.formats.tagml.spelling import Speller, escaped, plain_name
from gve_graph.model.chain.chain import Chain
from gve_graph.model.errors import InputError
from gve_graph.model.markup.passages import MarkedPassage, last_passages
from gve_graph.model.stated_markup import RICH, RICH_MARKUP, RICH_TEXT, Markup

NOTE = "note"
CONTENT = "content"

_SIGNS = {"del": ("[-", "-]"), "add": ("{+", "+}")}


class Start(NamedTuple):
    """Inner markup starts. It ends at the matching `End`."""

    name: str
    attributes: Mapping[str, Any]


class End(NamedTuple):
    name: str


Content = list[str | Start | End]


def is_note(markup: Markup) -> bool:
    content = markup.annotations.get(CONTENT) if markup.name == NOTE else None
    return isinstance(content, dict) and RICH in content


def note_markup(
    content: Iterable[str | Start | End], note_type: str | None = None, author: str | None = None
) -> Markup:
    """Makes the markup of a note. Its text must not start with white space, which TAGML drops."""
    described = {key: value for key, value in (("type", note_type), ("author", author)) if value}
    return Markup(NOTE, (), {CONTENT: _rich(content), **described})


def _rich(content: Iterable[str | Start | End]) -> dict[str, Any]:
    """Gives what the TAGML parser would make of the same rich text."""
    written: list[str] = []
    texts: list[str] = []
    inner: list[dict[str, Any]] = []
    unclosed: list[tuple[dict[str, Any], int]] = []
    for part in content:
        if isinstance(part, str):
            written.append(escaped(part, in_branch=False))
            texts.append(part)
        elif isinstance(part, Start):
            name, attributes = plain_name(part.name), dict(part.attributes)
            inner.append({"name": name, "layers": [], "annotations": attributes, "text": ""})
            unclosed.append((inner[-1], len(texts)))
            spelled = f" {Speller({}).annotations(attributes)}" if attributes else ""
            written.append(f"[{name}{spelled}>")
        else:
            markup, start = unclosed.pop()
            markup["text"] = "".join(texts[start:])
            if markup["text"] or not written[-1].endswith(">"):
                written.append(f"<{markup['name']}]")
            else:
                written[-1] = f"{written[-1][:-1]}]"
    return {RICH: "".join(written), RICH_TEXT: "".join(texts), RICH_MARKUP: inner}


def content_of(note: Markup) -> Content:
    """Gives a note's content. Inner markup that crosses other inner markup ends with that."""
    rich = note.annotations[CONTENT]
    plain: Content = [str(rich.get(RICH_TEXT, ""))]
    if not rich.get(RICH_MARKUP):
        return plain
    try:
        document = parse(f"[{NOTE}>{rich[RICH]}<{NOTE}]", allow_bare_branches=True).document
    except InputError:
        return plain
    text, content, done = document.text, Content(), 0
    if text != first_reading(text):
        return plain
    unclosed: list[tuple[str, int, int]] = []
    for mark in [*sorted(document.markup[1:], key=lambda mark: (mark.start, mark.number)), None]:
        while unclosed and (
            mark is None or (unclosed[-1][1] <= mark.start and unclosed[-1][2] not in mark.inside)
        ):
            name, end, _ = unclosed.pop()
            content += text[done:end], End(name)
            done = end
        content.append(text[done : mark.start if mark else None])
        if mark:
            content.append(Start(mark.name, mark.annotations))
            end = min(mark.end, unclosed[-1][1] if unclosed else len(text))
            unclosed.append((mark.name, end, mark.number))
            done = mark.start
    return [part for part in content if part != ""]


def plain_text(content: Iterable[str | Start | End]) -> str:
    """Gives the content as one text, with `[-struck-]` and `{+added+}` text marked."""
    return "".join(
        part if isinstance(part, str) else _SIGNS.get(part.name, ("", ""))[isinstance(part, End)]
        for part in content
    )


def text_of(note: Markup) -> str:
    """Gives a note's content as `plain_text` does."""
    rich = note.annotations[CONTENT]
    if any(f"[{name}" in str(rich[RICH]) for name in _SIGNS):
        return plain_text(content_of(note))
    return str(rich.get(RICH_TEXT, ""))


def readings_of(note: Markup) -> list[str]:
    """Gives a note's text as last revised and as first written, or nothing if it is unrevised."""
    if text_of(note) == note.annotations[CONTENT].get(RICH_TEXT, ""):
        return []
    content, readings = content_of(note), []
    for absent in _SIGNS:
        depth, texts = 0, []
        for part in content:
            if isinstance(part, str):
                texts.append("" if depth else part)
            elif part.name == absent:
                depth += 1 if isinstance(part, Start) else -1
        readings.append("".join(texts))
    return readings


def type_and_author(note: Markup) -> tuple[str | None, str | None]:
    note_type, author = note.annotations.get("type"), note.annotations.get("author")
    return str(note_type) if note_type else None, str(author) if author else None


def notes_of(chain: Chain) -> list[MarkedPassage]:
    """Gives all notes in text order, each with its passage in the latest version that has that."""
    return last_passages(chain, filter(is_note, chain.marking.items.values()))
