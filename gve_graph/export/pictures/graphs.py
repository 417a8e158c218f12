"""The kinds of graph, described from a chain and its chosen versions."""

from collections import Counter
from itertools import pairwise

from gve_graph.export.about import stage_names
from gve_graph.export.builder import Builder
from gve_graph.export.context import Context
from gve_graph.export.pictures.captions import id_ranges, operation_in_words, tag_ranges
from gve_graph.export.pictures.diagram import Diagram, Edge, Role, Vertex
from gve_graph.export.pictures.variants import describe_variants
from gve_graph.export.projections import Binary, Nary
from gve_graph.model.chain.chain import Revised, Version
from gve_graph.model.chain.segments import Segment
from gve_graph.model.metadata import Metadata, names_in
from gve_graph.model.spans import join_spans

_MOST_STEPS = 500_000
"""The limit on versions times segments, which is the cost of following every chosen path."""
_MOST_CHARACTERS = 20_000_000
_SHORT_TEXT = 20
"""Up to this length, a tree has a node per character."""


def describe(context: Context, most_nodes: int) -> Diagram:
    context.shared["graph"] = context.graph
    diagram = Diagram(context.graph or "chain", context.title, context.versions)
    diagram.metadata, shown = context.chain.heading.all_metadata(), stage_names(context.chain)
    count, segments = len(context.versions), len(context.chain.segments)
    if diagram.kind != "chain" and count > most_nodes:
        raise diagram.too_large(f"{count:,} versions, and this format takes {most_nodes:,} nodes")
    if (
        diagram.kind not in ("versions", "variants")
        and count > 2
        and count * segments > _MOST_STEPS
    ):
        raise diagram.too_large(f"{count:,} versions through {segments:,} segments")
    if diagram.kind == "chain":
        _chain(diagram, context)
    elif diagram.kind == "versions":
        _versions(diagram, context)
    elif diagram.kind == "variants":
        describe_variants(diagram, context, most_nodes)
    else:
        _projection(diagram, context, most_nodes)
    if len(diagram.vertices) > most_nodes:
        size = len(diagram.vertices)
        raise diagram.too_large(f"{size:,} nodes, and this format takes {most_nodes:,}")
    stages = [f"{version.tag} = {shown[version]}" for version in context.versions if version.stage]
    if stages and diagram.kind not in ("versions", "variants"):
        diagram.caption.append(f"Stages: {', '.join(stages)}.")
    return diagram


def _chain(diagram: Diagram, context: Context) -> None:
    chain = context.chain
    # A link's layers do not say whether a path reaches it, so each path is followed.
    links: dict[tuple[Segment, Segment], list[Version]] = {}
    # Reading order: the first version's, with later text after what it first followed.
    next_read: dict[Segment, Segment | None] = {chain.start: None}
    for version in context.versions:
        for link in pairwise((chain.start, *chain.path(version), chain.end)):
            links.setdefault(link, []).append(version)
            source, target = link
            if target not in next_read:
                next_read[target], next_read[source] = next_read[source], target
    leaving = Counter(source for source, _ in links)
    entering = Counter(target for _, target in links)
    joined = {
        source: target
        for source, target in links
        if source.size and target.size and leaving[source] == entering[target] == 1
    }
    inner = set(joined.values())
    first = set(chain.path(context.versions[0]))

    places = {chain.start: diagram.add(Vertex("start"))}
    segment = next_read[chain.start]
    while segment:
        if segment.size and segment not in inner:
            run = [segment]
            while run[-1] in joined:
                run.append(joined[run[-1]])
            ids = id_ranges(join_spans((part.first, part.size) for part in run))
            role: Role = "text" if segment in first else "added"
            place = diagram.add(Vertex(role, "".join([part.text for part in run]), ids))
            places[segment] = places[run[-1]] = place
        segment = next_read[segment]
    places[chain.end] = diagram.add(Vertex("end"))
    diagram.edges = [
        Edge(places[source], places[target], tag_ranges(versions), context.preferred in versions)
        for (source, target), versions in links.items()
        if source not in joined
    ]
    diagram.caption.append(
        "The chain: text with its character IDs, and links with the versions that follow them. "
        f"The heavy path spells {context.preferred.tag}; "
        f"tinted text is not in {context.versions[0].tag}."
    )


def _versions(diagram: Diagram, context: Context) -> None:
    """Describes the version tree. The base is always in it, as the root of all branches."""
    chain, chosen = context.chain, set(context.versions)
    stages, hands = stage_names(chain), names_in(diagram.metadata, "hand")
    # For each version: the nearest one that is drawn, and how many operations ago that was.
    drawn: dict[Version, tuple[int, int]] = {}
    for version in chain.versions:
        place, steps = drawn[version.parent] if isinstance(version, Revised) else (0, 0)
        if version.layer and version not in chosen:
            drawn[version] = place, steps + 1
            continue
        role: Role = "stage" if version.stage else "version"
        drawn[version] = diagram.add(Vertex(role, version.tag, stages.get(version, ""))), 0
        if isinstance(version, Revised):
            label = f"{steps + 1:,} operations" if steps else _operation(context, version, hands)
            diagram.edges.append(Edge(place, drawn[version][0], label))
    diagram.caption.append("The versions, each with the operation that made it.")


def _operation(context: Context, version: Revised, hands: Metadata) -> str:
    words = operation_in_words(context.chain, version, 40)
    hand = version.step.operation.feature("hand")
    return f"{words} ({hands.get(hand, hand)})" if hand else words


def _projection(diagram: Diagram, context: Context, most_nodes: int) -> None:
    lengths = [version.length for version in context.versions]
    if len(lengths) > 2 and sum(lengths) > _MOST_CHARACTERS:
        raise diagram.too_large(f"{len(lengths):,} versions of {sum(lengths):,} characters in all")
    # Each version adds at most its characters and a fork.
    short = max(lengths) <= _SHORT_TEXT and sum(lengths) + len(lengths) < most_nodes
    project = (Nary if diagram.kind == "nary" else Binary)(characters=short)
    root = project(Builder(features=[]).build(context), context)
    waiting = [(root, 0)]
    while waiting:
        node, parent = waiting.pop()
        ending = sorted((context.chain.tags[tag] for tag in node.tags), key=lambda v: v.layer)
        role: Role = "root" if node is root else "text" if node.text else "fork"
        place = diagram.add(Vertex(role, node.text, tag_ranges(ending)))
        if node is not root:
            diagram.edges.append(Edge(parent, place))
        waiting.extend((child, place) for child in reversed(node.children))
    name = "n-ary" if diagram.kind == "nary" else "binary"
    diagram.caption.append(f"The {name} tree: a version is the path from the root to its tag.")
