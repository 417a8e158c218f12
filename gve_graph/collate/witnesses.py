"""Collates several witnesses into one snapshot."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from gve_graph.collate.options import DEFAULTS, CollationOptions
from gve_graph.collate.revision import revise
from gve_graph.model.chain.chain import BASE_TAG
from gve_graph.model.errors import InputError, cited
from gve_graph.model.operations import Feature, Kind, NodeId, Operation, Source
from gve_graph.model.snapshot import Snapshot

_USUAL_PREFIX = "v"


def collate(
    witnesses: Sequence[tuple[str, str]],
    options: CollationOptions = DEFAULTS,
    *,
    star: bool = False,
) -> Snapshot:
    """A snapshot in which each (name, text) pair is a stage. The first text is the base.

    Each witness is made from the one before it, or with `star` from the first.
    """
    names = [name for name, _ in witnesses]
    _check(names)
    prefix = _free_prefix(names)
    first_tag = f"{prefix}1"
    base = previous = witnesses[0][1]
    operations: list[Operation] = []
    for name, text in witnesses:
        sources = (Source(id=name, type="witness"),)
        changes = revise(base if star else previous, text, options)
        own = [
            replace(change, group=name, sources=sources)
            for change in changes or [Operation(Kind.ANNOTATE, NodeId(0))]
        ]
        stage = Feature("version", name, is_global=True, short_lived=True)
        own[-1] = replace(own[-1], features=(stage,))
        # Later tags take their prefix from their input, so only the first needs to be set.
        if not operations and prefix != _USUAL_PREFIX:
            own[0] = replace(own[0], output_tag=first_tag)
        if operations and star:
            own[0] = replace(own[0], input_tag=first_tag)
        operations += own
        previous = text
    return Snapshot(base, operations)


def _check(names: list[str]) -> None:
    if not names:
        raise InputError("there is no witness to collate", "name at least one file")
    for name, times in Counter(names).items():
        if not name.strip():
            raise InputError("a witness has no name", "give it one, since its stage needs it")
        if times > 1:
            raise InputError(
                f"{times} witnesses are named {cited(name)}",
                "rename the files, since each witness becomes a stage of its name",
            )
    if BASE_TAG in names[1:]:
        raise InputError(
            f"only the first witness can be named {cited(BASE_TAG)}, the tag of the base text",
            "put that witness first, or rename its file",
        )


def _free_prefix(names: list[str]) -> str:
    """Chooses a prefix so that no tag equals a witness's name, which the tag would hide."""
    used = {match[1] for name in names if (match := re.fullmatch(r"(\D+)[1-9]\d*", name))}
    if _USUAL_PREFIX not in used:
        return _USUAL_PREFIX
    return next(prefix for size in count(1) if (prefix := "w" * size) not in used)
