"""A second copy of each recipe, apart from the graph, by which a changed letter shows.

A load stores a whole copy, and each edit a further part with only what it changed. A part is
compressed JSON, so no query finds text in it and its checksum shows damage. Its keys:

- `properties`, `base`, `ids`, `source` and `scheme` replace what earlier parts say. Of the source
  document there is only a digest.
- `operations` has an ID and a line for each operation after the first `kept`.
- `markup` has each changed markup by its number, or null.
- `ranges` has the size and the `Covers.table` of each changed segment by its first ID, or null.
"""

import hashlib
import json
import zlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from gve_graph.formats.json.compact import compact_json
from gve_graph.formats.json.markup import markup_object, markup_of, scheme_object, scheme_of
from gve_graph.formats.operations.parser import parse_stored
from gve_graph.formats.operations.writer import format_operation
from gve_graph.model.chain.chain import Chain
from gve_graph.model.chain.segments import END, Segment
from gve_graph.model.limits import MAX_NUMBER
from gve_graph.model.run.runner import Runner
from gve_graph.model.snapshot import Snapshot
from gve_graph.model.spans import Span, join_spans
from gve_graph.store.headings import Properties, heading_properties, stored_heading

Copy = dict[str, Any]


def packed(value: Any) -> bytes:
    return _compressed(compact_json(value))


def _compressed(text: str) -> bytes:
    return zlib.compress(text.encode(), 1)


def unpacked(content: bytes) -> Any:
    return json.loads(zlib.decompress(content))


def source_digest(source: Properties | None) -> str | None:
    """Digests the properties of a `SourceDocument` node, whatever they have been changed to."""
    if source is None:
        return None
    digest = hashlib.sha256()
    for value in map(source.get, ("name", "content", "markups", "details")):
        digest.update(value if isinstance(value, bytes) else ascii(value).encode())
    return digest.hexdigest()


def whole_copy(chain: Chain, per_character: bool, source: Properties | None) -> Copy:
    return _copy(chain, per_character, source, chain.marking.items)


def packed_whole_copy(
    chain: Chain, per_character: bool, source: Properties | None, written: Mapping[int, str]
) -> bytes:
    """Packs the whole copy. `written` has the JSON of each markup, which is not made again."""
    copy = _copy(chain, per_character, source, ())
    del copy["markup"]
    markup = ",".join([f'"{number}":{written[number]}' for number in chain.marking.items])
    return _compressed(f'{compact_json(copy)[:-1]},"markup":{{{markup}}}}}')


def _copy(
    chain: Chain, per_character: bool, source: Properties | None, numbers: Iterable[int]
) -> Copy:
    base, marking = list(chain.path(chain.versions[0])), chain.marking
    return {
        "properties": heading_properties(chain.heading, per_character),
        "base": "".join([segment.text for segment in base]),
        "ids": join_spans((segment.first, segment.size) for segment in base),
        "source": source_digest(source),
        **operations_part(chain, 0),
        **markup_part(chain, numbers, marking.covers.table),
    }


def operations_part(chain: Chain, kept: int) -> Copy:
    steps = (version.step for version in chain.revised[kept:])
    lines = [
        [s.id, format_operation(replace(s.operation, id=None) if s.operation.id else s.operation)]
        for s in steps
    ]
    return {"kept": kept, "operations": lines}


def heading_part(properties: Properties, operations: int) -> Copy:
    """Returns the part for a change of the heading alone, in a recipe of so many operations."""
    return {
        "kept": operations,
        "operations": [],
        "markup": {},
        "ranges": {},
        "properties": properties,
    }


def markup_part(chain: Chain, numbers: Iterable[int], segments: Iterable[Segment]) -> Copy:
    items, covers = chain.marking.items, chain.marking.covers
    return {
        "scheme": scheme_object(chain.marking.scheme),
        "markup": {str(n): markup_object(items[n]) if n in items else None for n in numbers},
        "ranges": {
            str(s.first): [s.size, covers.table[s]] if s in covers.table else None for s in segments
        },
    }


def joined(parts: Sequence[Sequence[Any]], revision: int) -> Copy | None:
    """Joins the stored parts into the whole copy at `revision`, unless one is lost or damaged."""
    try:
        ordered = sorted(parts, key=lambda part: part[0])
        if [number for number, _ in ordered] != list(range(ordered[0][0], revision + 1)):
            return None
        copy: Copy = unpacked(ordered[0][1])
        for _, content in ordered[1:]:
            part = unpacked(content)
            copy["operations"][part.pop("kept") :] = part.pop("operations")
            for key in ("markup", "ranges"):
                copy[key] |= part.pop(key)
            copy |= part
    except (LookupError, TypeError, ValueError, zlib.error):
        return None
    for key in ("markup", "ranges"):
        copy[key] = {name: value for name, value in copy[key].items() if value}
    return copy if "base" in copy else None


def run_copy(copy: Copy, cuts: Iterable[int] = ()) -> Runner:
    """Runs a whole copy, and starts a segment at each of `cuts` too. It has no source document."""
    given = copy["properties"]
    heading = stored_heading(given)
    snapshot = Snapshot(copy["base"], [], heading, tuple(Span(*span) for span in copy["ids"]))
    for operation_id, line in copy["operations"]:
        snapshot.operations.append(parse_stored(line))
        snapshot.operations[-1].id = operation_id
    fine = given["granularity"] == "character"
    runner = Runner(snapshot, per_character=fine, max_links=MAX_NUMBER, words=True)
    chain, marking = runner.chain, runner.chain.marking
    ranges = {int(first): value for first, value in copy["ranges"].items()}
    ends = (first + size for first, (size, _) in ranges.items())
    for first in sorted({*cuts, *ranges, *ends} - chain.segments.keys()):
        if first > 0 and (holder := chain.holder(first)):
            runner.cursor.split(holder, first - holder.first)
    marking.scheme = scheme_of(copy["scheme"])
    marking.items = {int(number): markup_of(value) for number, value in copy["markup"].items()}
    runner.marker.touched.update(marking.items)
    for first, (_, keys) in ranges.items():
        segment = chain.end if first == END else chain.segments[first]
        for key, bounds in keys.items():
            marking.covers.put(segment, int(key), bounds)
    return runner
