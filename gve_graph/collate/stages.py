"""Makes the operations of a witness into a named stage, and finds such stages again."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from gve_graph.model.chain.chain import BASE_TAG, Chain, Revised
from gve_graph.model.errors import InputError, cited
from gve_graph.model.operations import Feature, Kind, NodeId, Operation, Source

WITNESS, CORRECTION = "witness", "correction"
"""The types of source of an operation that leads to a witness, and of a witness's own."""

_USUAL_PREFIX = "v"


def witness_stage(
    changes: Sequence[Operation], name: str, features: tuple[Feature, ...] = ()
) -> list[Operation]:
    """Credits the changes to the witness that they lead to, and names their outcome after it."""
    sources = (Source(id=name, type=WITNESS),)
    own = [
        replace(change, group=name, sources=sources, features=change.features + features)
        for change in changes or [Operation(Kind.ANNOTATE, NodeId(0))]
    ]
    return _named(own, name)


def corrected_stage(corrections: Sequence[Operation], name: str) -> list[Operation]:
    """Credits a witness's own operations to it. Their groups stay apart from another witness's."""
    source = Source(id=name, type=CORRECTION)
    own = [
        replace(each, group=each.group and f"{name}-{each.group}", sources=(*each.sources, source))
        for each in corrections
    ]
    return _named(own, name)


def _named(operations: list[Operation], name: str) -> list[Operation]:
    operations[-1].features += (Feature("version", name, is_global=True, short_lived=True),)
    return operations


def has_source(operation: Operation, *types: str) -> bool:
    return any(source.type in types for source in operation.sources)


def collated_stages(chain: Chain) -> list[Revised]:
    """Lists the stages that a collation made, in their order."""
    stages = (version for version in chain.stages.values() if isinstance(version, Revised))
    return [each for each in stages if has_source(each.step.operation, WITNESS, CORRECTION)]


def check_names(names: list[str]) -> None:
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


def free_tags(first: Operation, names: list[str]) -> str:
    """Chooses a prefix so that no tag equals a witness's name, which the tag would hide.

    Later tags take their prefix from their input, so only the first operation is given one.
    """
    used = {match[1] for name in names if (match := re.fullmatch(r"(\D+)[1-9]\d*", name))}
    if _USUAL_PREFIX not in used:
        return _USUAL_PREFIX
    prefix = next(prefix for size in count(1) if (prefix := "w" * size) not in used)
    first.output_tag = f"{prefix}1"
    return prefix
