"""The first stage of a pipeline: builds a blank root with a linear tree per chosen version."""

from collections.abc import Iterator, Sequence
from typing import Literal

from gve_graph.export.components import Component
from gve_graph.export.context import Context
from gve_graph.export.tree import VERSION_TAG, Node, make_linear
from gve_graph.model.chain.chain import Chain, Version
from gve_graph.model.chain.node_features import TRACES, SegmentFeature, Tracer, node_features
from gve_graph.model.compare.struck_text import restore_deleted
from gve_graph.model.errors import InputError, LimitError
from gve_graph.model.limits import MAX_EXPORT_CHARACTERS, MAX_EXPORT_SEGMENTS
from gve_graph.model.spans import Span


class Builder(Component):
    """Builds the tree, with a node per segment. docs/pipelines.md describes the options."""

    features: list[str] | None = None
    invert: bool = False
    flatten_traces: bool | list[str] = False
    include_deleted: bool = False
    versions: Literal["stages", "base-and-stages", "base-stages-and-latest", "all"] | list[str] = (
        "stages"
    )
    preferred: Literal["$first", "$last"] = "$last"
    staged_only: bool = False
    text: bool = True

    def context(
        self, chain: Chain, snapshot_id: str, names: Sequence[str] | None, preferred: str | None
    ) -> Context:
        """Chooses the versions: those in `names`, or else those that the options give."""
        warnings = []
        if names or isinstance(self.versions, list):
            chosen = {version for name in names or self.versions for version in _named(chain, name)}
        elif self.versions == "all":
            chosen = set(chain.versions)
        else:
            latest = chain.versions[-1]
            chosen = set(chain.stages.values()) or {chain.versions[0], latest}
            if self.versions == "base-and-stages":
                chosen.add(chain.versions[0])
            elif self.versions == "base-stages-and-latest":
                chosen.update((chain.versions[0], latest))
            if latest not in chosen and not (preferred and chain.find(preferred) is latest):
                warnings.append(
                    f"the latest version, {latest.tag}, is no stage and is left out; "
                    "--versions chooses others"
                )
        if self.staged_only:
            chosen = {version for version in chosen if version.stage}
        if preferred not in (None, "$first", "$last"):
            chosen.add(chain.version(preferred))
        if not chosen:
            raise InputError("no version is chosen", f"--versions with {chain.choices()}")
        versions = sorted(chosen, key=lambda version: version.layer)
        if preferred in (None, "$first", "$last"):
            preferred = versions[0 if (preferred or self.preferred) == "$first" else -1].tag
        return Context(chain, snapshot_id, versions, chain.version(preferred), warnings=warnings)

    def build(self, context: Context) -> Node:
        if self.text:
            check_size(context)
        chain = context.chain
        flattened = TRACES if self.flatten_traces is True else self.flatten_traces or ()
        own = Tracer(chain, [name for name in TRACES if self._keeps(name)])
        earlier = Tracer(chain, flattened) if flattened else None
        root = Node()
        for version in context.versions:
            names = [
                (VERSION_TAG, version.tag),
                ("sub-id", version.tag),
                ("version", version.stage),
            ]
            branch = Node(features=[SegmentFeature(name, value) for name, value in names if value])
            if self.text:
                make_linear(branch, self._nodes(chain, version, own, earlier))
            root.children.append(branch)
        return root

    def _keeps(self, name: str) -> bool:
        return self.features is None or (name in self.features) != self.invert

    def _nodes(
        self, chain: Chain, version: Version, own: Tracer, earlier: Tracer | None
    ) -> Iterator[Node]:
        sources = [earlier.earlier_traces(version)] if earlier else []
        sources.append(own.traces(version))
        if self.features is None or self.invert or not set(self.features).issubset(TRACES):
            kept = {
                segment: [feature for feature in features if self._keeps(feature.name)]
                for segment, features in node_features(chain, version).items()
            }
            sources.insert(0, kept)
        sources = [source for source in sources if source]
        if self.include_deleted:
            pieces = restore_deleted(chain, version)
        else:
            pieces = ((segment, None) for segment in chain.path(version))
        for segment, struck in pieces:
            features = (
                [struck] if struck else [f for s in sources if segment in s for f in s[segment]]
            )
            yield Node(segment.text, (Span(segment.first, segment.size),), features)


def _named(chain: Chain, name: str) -> list[Version]:
    if found := chain.find(name):
        return [found]
    if name == "all":
        return chain.versions
    if "," not in name:
        return [chain.version(name)]
    # A stage may have commas in its name, so the longest run of parts that is a name wins.
    parts, versions = name.split(","), []
    longest = 1 + max((stage.count(",") for stage in chain.stages), default=0)
    while parts:
        runs = (",".join(parts[:size]).strip() for size in range(longest, 1, -1))
        first = next(filter(chain.find, runs), parts[0].strip())
        versions += _named(chain, first) if first else []
        del parts[: first.count(",") + 1]
    return versions


def check_size(context: Context) -> None:
    """Refuses a choice of versions whose texts together would exhaust the memory."""
    versions = context.versions
    characters = sum(version.length for version in versions)
    segments = min(characters, len(versions) * len(context.chain.segments))
    if len(versions) > 2 and (characters > MAX_EXPORT_CHARACTERS or segments > MAX_EXPORT_SEGMENTS):
        raise LimitError(
            f"the {len(versions):,} chosen versions are too much for one document: "
            f"{characters:,} characters in up to {segments:,} pieces",
            f"fewer of them, as in --versions {versions[0].tag},{versions[-1].tag}",
        )
