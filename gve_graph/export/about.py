"""Words a snapshot's or a work's metadata for people, and names its hands and stages."""

import re
from collections.abc import Mapping

from gve_graph.model.chain.chain import Chain, Version
from gve_graph.model.metadata import (
    DATE,
    DATE_KEYS,
    DATE_RANGE,
    DATE_TEXT,
    Metadata,
    Named,
    in_order,
    is_naming,
    names_in,
)

_DUBLIN_CORE = {
    "author": "creator",
    DATE: "date",
    "language": "language",
    "shelfmark": "source",
    "licence": "rights",
}


def facts(metadata: Mapping[str, str]) -> Metadata:
    """Returns what a page lists: one entry for the date, and no names of hands or stages."""
    found = {}
    for key, value in in_order(metadata).items():
        if key in DATE_KEYS:
            found[DATE] = _worded_date(metadata)
        elif not is_naming(key):
            found[key] = value
    return found


def credit(metadata: Mapping[str, str]) -> str:
    """Returns one line with the author, the date and where the original is kept."""
    known = facts(metadata)
    keys = ("author", DATE, "repository", "shelfmark")
    return " · ".join(known[key] for key in keys if key in known)


def dublin_core(metadata: Mapping[str, str]) -> Metadata:
    """Returns the values that Dublin Core has an element for, by the element's name."""
    values = {**metadata, DATE: metadata.get(DATE_RANGE) or metadata.get(DATE, "")}
    return {name: values[key] for key, name in _DUBLIN_CORE.items() if values.get(key)}


def language_tag(metadata: Mapping[str, str]) -> str:
    """Returns the text's language if it is stated as a tag, such as `de-CH`, and else nothing."""
    language = metadata.get("language", "")
    return language if re.fullmatch(r"[a-z]{2,3}(-[A-Za-z0-9]+)*", language) else ""


def described(metadata: Mapping[str, str], kind: Named) -> dict[str, tuple[str, str]]:
    """Returns the name and the description of each hand or stage that has either, by its key."""
    names, more = names_in(metadata, kind), names_in(metadata, kind, described=True)
    return {key: (names.get(key, key), more.get(key, "")) for key in names | more}


def stage_names(chain: Chain) -> dict[Version, str]:
    """Returns the name by which each version with a stage is shown."""
    names = names_in(chain.heading.all_metadata(), "stage")
    return {each: names.get(each.stage, each.stage) for each in chain.versions if each.stage}


def _worded_date(metadata: Mapping[str, str]) -> str:
    stated = metadata.get(DATE_RANGE, metadata.get(DATE, ""))
    start, is_range, end = stated.partition("/")
    if is_range:
        stated = f"by {end}" if start == ".." else f"from {start}"
        stated = stated if ".." in (start, end) else f"{start} to {end}"
    worded = metadata.get(DATE_TEXT, "")
    return f"{worded} ({stated})" if worded and stated else worded or stated
