"""Merges the property lists of witnesses, and adds a property to them."""

import re
from collections.abc import Iterable, Mapping
from pathlib import PurePath
from unicodedata import normalize

from rapidfuzz.fuzz import ratio

from gve_graph.formats.standoff import stored
from gve_graph.formats.standoff.editions import described_version
from gve_graph.formats.standoff.list_files import ListFile
from gve_graph.formats.standoff.name_tables import NameTable
from gve_graph.formats.standoff.properties import DEFAULT_HEAD, Property, PropertyList
from gve_graph.formats.standoff.results import Added, Merged, PropertyInfo
from gve_graph.formats.standoff.shared_markup import shared_markup
from gve_graph.formats.standoff.transfer import Ranges, transfer, transfer_between_texts
from gve_graph.model.chain.chain import Chain, Version
from gve_graph.model.errors import InputError, Location
from gve_graph.model.run.runner import Runner
from gve_graph.model.words import WORD

_SUFFIX = re.compile(r"[-_.](stil|corcode)$", re.IGNORECASE)
_SIMILAR = 70
_FEW_CHARACTERS = 20


def stem_of(file: ListFile) -> str:
    return _SUFFIX.sub("", normalize("NFC", PurePath(file.path).stem))


def witness_for(chain: Chain, file: ListFile) -> Version:
    """Return the stage that the file is named after, or else the version that the list names."""
    found = chain.find(normalize("NFC", PurePath(file.path).stem)) or chain.find(stem_of(file))
    found = found or described_version(chain, file.listed.edition)
    if found is None:
        hint = f"VERSION={file.path}, with {chain.choices()}"
        raise InputError("the file's name is that of no witness", hint, Location(file.path))
    return found


def merge(runner: Runner, given: Mapping[Version, PropertyList], table: NameTable) -> Merged:
    """Replace these witnesses' lists with the given ones, and merge all lists anew."""
    chain = runner.chain
    earlier = stored.witnesses_of(chain)
    staying = {version: layer for version, layer in earlier.items() if version not in given}
    lists = {v: stored.list_in(chain, v, [n], foreign=False)[0] for v, n in staying.items()}
    lists = dict(sorted((lists | dict(given)).items(), key=lambda pair: pair[0].layer))
    layers, entries = _layers(chain, lists)
    for version, listed in lists.items():
        entries[layers[version]] = entries[layers[version]] | {"head": listed.head}
    placed = shared_markup(runner, {v: listed.properties for v, listed in lists.items()}, layers)
    others = stored.release(runner, {layers[version] for version in given}, staying.values())
    runner.mark([*placed, *others], stored.scheme_with(entries, table))
    counts = {stored.name_of(chain, v): len(listed.properties) for v, listed in lists.items()}
    uses = [len(markup.layers) for markup, _ in placed]
    shared = [number for number in uses if number > 1]
    return Merged(counts, sum(uses), len(uses), len(shared), shared.count(len(lists)))


def add(runner: Runner, version: Version, item: Property, *, share: bool) -> Added:
    """Add a property to a version's list.

    With `share`, the other witnesses get it too: the versions that have a list, and all stages.
    """
    chain = runner.chain
    text = chain.text(version)
    known = {*stored.witnesses_of(chain), *chain.stages.values(), version}
    others = sorted(known - {version}, key=lambda other: other.layer) if share else []
    found, texts = {version: [item]}, {version: text}
    for other, (ranges,) in transfer(runner, [item], version, others).items():
        texts[other] = chain.text(other)
        ranges = _counterpart(item, text, texts[other], ranges, runner.max_links)
        found[other] = [item.at(start, end) for start, end in ranges]
    # Each witness needs a list of its own, which starts as the one that it has inherited so far.
    if lacking := known - stored.witnesses_of(chain).keys():
        merge(runner, {v: _inherited(chain, v) for v in lacking}, stored.table_of(chain))
    runner.mark(shared_markup(runner, found, stored.witnesses_of(chain), whole=False))
    added = [
        PropertyInfo(p.name, stored.name_of(chain, v), p.start, p.end, texts[v][p.start : p.end])
        for v, properties in found.items()
        for p in properties
    ]
    return Added(added, [stored.name_of(chain, other) for other in others if not found[other]])


def _inherited(chain: Chain, version: Version) -> PropertyList:
    layer = stored.witness_layer(chain, version)
    return stored.list_in(chain, version, [layer])[0] if layer else PropertyList([], DEFAULT_HEAD)


def _layers(chain: Chain, versions: Iterable[Version]) -> tuple[dict[Version, str], stored.Lists]:
    layers, entries = stored.witnesses_of(chain), stored.lists_of(chain)
    for version in versions:
        if version not in layers:
            name = stored.name_of(chain, version)
            layers[version] = stored.layer_name(name, {*chain.marking.scheme.layers, *entries})
            entries[layers[version]] = {"witness": name}
    return layers, entries


def _counterpart(item: Property, old: str, new: str, ranges: Ranges, max_links: int) -> Ranges:
    """Return the passage's ranges in another witness, given the `ranges` that the chain finds.

    If a witness between the two omits the passage, it has other characters afterwards. Then the two
    texts are compared directly.
    """
    passage = old[item.start : item.end]

    def reading(found: Ranges) -> str:
        return "".join(new[start:end] for start, end in found)

    def likeness(found: Ranges) -> float:
        return ratio(passage.casefold(), reading(found).casefold()) if found else 0

    if likeness(ranges) < 100:
        (direct,) = transfer_between_texts([item], old, new, max_links)
        if likeness(direct) > max(likeness(ranges), _SIMILAR):
            return direct
    # A space or a chance word that is left of a passage is not that passage.
    left = reading(ranges)
    if WORD.search(passage) and not WORD.search(left):
        return []
    return [] if len(passage) > max(4 * len(left), _FEW_CHARACTERS) else ranges
