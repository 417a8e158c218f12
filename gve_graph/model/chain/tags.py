"""Works out the tags of a recipe's versions without running the recipe."""

from collections.abc import Iterable, Iterator

from gve_graph.model.chain.chain import BASE_TAG
from gve_graph.model.operations import Operation

_DIGITS = "0123456789"


def automatic_tag(input_tag: str, number: int) -> str:
    prefix = input_tag.rstrip(_DIGITS)
    return f"{'v' if prefix == input_tag else prefix}{number}"


def tag_number(tag: str) -> int:
    return int(tag[len(tag.rstrip(_DIGITS)) :][:100] or 0)


def planned_tags(operations: Iterable[Operation]) -> Iterator[tuple[str, str]]:
    """Each operation's input and output tag. An input that names a stage is taken for a tag."""
    latest, highest = BASE_TAG, 0
    for operation in operations:
        source = operation.input_tag or latest
        latest = operation.output_tag or automatic_tag(source, highest + 1)
        highest = max(highest, tag_number(latest))
        yield source, latest


def first_too_far(operations: Iterable[Operation], most: int) -> int | None:
    """Finds the layer at which switching between branches has passed `most` versions in all.

    Returns None if there is no such layer, or at an input that is not a tag, since only running the
    recipe tells which version that names.
    """
    layers, parents = {BASE_TAG: 0}, [0]
    for layer, (source, tag) in enumerate(planned_tags(operations), 1):
        if source not in layers or tag in layers:
            return None
        here, there = layer - 1, layers[source]
        layers[tag] = layer
        parents.append(there)
        while here != there:
            most -= 1
            if here > there:
                here = parents[here]
            else:
                there = parents[there]
        if most < 0:
            return layer
    return None
