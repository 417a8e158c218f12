"""Writes a checkout's header and body, and undoes what text editors do to its line ends."""

import hashlib
import json
import re
from dataclasses import asdict, dataclass, replace
from typing import Any

from gve_graph.collate.subsequence import common_runs
from gve_graph.files.json_text import parse_json
from gve_graph.formats.tagml.chain_layout import layout_of
from gve_graph.formats.tagml.document import CHECKOUT
from gve_graph.formats.tagml.layout_document import LayoutDocument, render
from gve_graph.formats.tagml.spelling import comment
from gve_graph.formats.tagml.tag_order import is_comment
from gve_graph.formats.tagml.writer import Written, write
from gve_graph.model import names
from gve_graph.model.chain.chain import Chain, Version
from gve_graph.model.errors import InputError, Location
from gve_graph.views.definitions import ViewFilter, checked

_HEADER = re.compile(rf"\s*\[!{CHECKOUT}((?:[^!\\]|\\.)*+)!\][ \t]*(?:\r?\n)?", re.DOTALL)
_LINE_END = re.compile(r"(\r?\n)")


@dataclass(frozen=True, slots=True)
class Header:
    """The comment in a checkout's first line, which says where the file came from.

    It holds the view's `definition`, since the team may change that while the file is out. `layers`
    are the layers that earlier commits of the file wrote to, and `sum` is the checksum of the text
    below the header.
    """

    snapshot: str
    revision: int
    view: str | None
    version: str | None
    definition: dict[str, Any]
    layers: list[str]
    sum: str = ""

    def above(self, body: str) -> str:
        """Return the whole file: this header with the body's checksum, and then the body."""
        fields = asdict(replace(self, sum=checksum(body)))
        return f"{comment(f'{CHECKOUT}{json.dumps(fields, ensure_ascii=False)} ')}\n{body}"


def has_header(source: str) -> bool:
    return _HEADER.match(source) is not None


def read_header(source: str, path: str) -> tuple[Header, int]:
    """Return the header, and the offset at which the text starts."""
    found = _HEADER.match(source)
    where = Location(path, 1)
    if found is None:
        hint = "a file from `gve view checkout`, with its first line; `gve load` stores other files"
        problem = "this file does not start with a checkout's comment"
        raise InputError(problem if source.strip() else "the file is empty", hint, where)
    try:
        header = Header(**parse_json(re.sub(r"\\([!\\])", r"\1", found[1]), where))
        texts = [header.snapshot, header.sum, header.view or "", header.version or ""]
        if type(header.revision) is int and all(type(t) is str for t in texts + header.layers):
            definition = checked(header.definition) if header.definition != {} else {}
            snapshot = names.snapshot_id(header.snapshot)
            return replace(header, snapshot=snapshot, definition=definition), found.end()
    except (InputError, TypeError):
        pass
    hint = "restore the first line as `gve view checkout` wrote it"
    raise InputError("the checkout's comment is damaged", hint, where)


def checksum(body: str) -> str:
    """Return a checksum that ignores the kind of line ends, and those at the end of the file."""
    plain = re.sub(r"\r+\n", "\n", body) if "\r" in body else body
    return hashlib.sha256(plain.rstrip("\r\n").encode()).hexdigest()[:16]


def render_chain(chain: Chain, version: Version | None) -> LayoutDocument:
    """Return the document of one version, or of all, with all of the chain's markup."""
    return render(layout_of(chain, branching=version not in (None, chain.versions[-1])), version)


def body_of(rendered: LayoutDocument, header: Header) -> Written:
    """Write the document as TAGML, with only the markup that the header's view shows."""
    view = ViewFilter.of(header.definition, header.layers)
    marks = [m for m in rendered.document.marks if is_comment(m) or view.shows(m.name, m.layers)]
    return write(replace(rendered.document, marks=marks))


def with_line_ends_of(original: str, edited: str) -> str:
    """Give the edited text the line ends of the original.

    Line ends are text in TAGML, but text editors convert them, and add or drop the last one,
    without being asked.
    """
    if "\r" in original or "\r" in edited:
        old, new = _LINE_END.split(original), _LINE_END.split(edited)
        ends = [*old[1::2], ""]
        usual = "\r\n" if 2 * ends.count("\r\n") >= len(ends) else "\n"
        new[1::2] = [usual] * (len(new) // 2)
        keys: dict[str, int] = {}
        lines = ([keys.setdefault(line, len(keys)) for line in side[::2]] for side in (old, new))
        for run in common_runs(*lines) if len(set(ends)) > 2 else ():
            for step in range(min(run.size, len(new) // 2 - run.new)):
                new[2 * (run.new + step) + 1] = ends[run.old + step] or usual
        edited = "".join(new)
    return edited.rstrip("\r\n") + original[len(original.rstrip("\r\n")) :]
