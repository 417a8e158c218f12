"""Computes the answers of upstream GVE's five routes, in its JSON shapes. Nothing is stored."""

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from gve_graph.formats.operations.objects import format_object, parse_object
from gve_graph.formats.operations.parser import parse_script
from gve_graph.formats.operations.writer import format_operation
from gve_graph.model.chain.chain import Chain, Revised, Version
from gve_graph.model.chain.node_features import BySegment, Tracer, node_features
from gve_graph.model.chain.tags import planned_tags, tag_number
from gve_graph.model.errors import InputError, LimitError
from gve_graph.model.operations import Operation, Policy, Quotation
from gve_graph.model.run.runner import Runner
from gve_graph.readers.upstream_json import parse_snapshot

MAX_SCRIPT = 20_000
MAX_CHARACTERS = 1_000_000
"""Upstream's results spell out every version, so they grow with characters times versions."""

Json = dict[str, Any]
_PATH = "<request>"
_LABELS = {" ": "_", "\n": "↓", "\r": "↵"}


def parse(text: str) -> list[Json]:
    if len(text) > MAX_SCRIPT:
        raise LimitError(f"the text is longer than {MAX_SCRIPT:,} characters", "send it in parts")
    operations = parse_script(text)
    for operation in operations:
        if isinstance(operation.at, Quotation) or isinstance(operation.to, Quotation):
            where = operation.origin and operation.origin.location(operation.origin.at_column)
            raise InputError("this route has no text to look a quotation up in", "an ID", where)
    return [format_object(replace(op, id=op.id or os.urandom(5).hex())) for op in operations]


def tags(objects: Sequence[Json]) -> list[Json]:
    pairs = planned_tags(_operations(objects))
    return [{"inputTag": source, "outputTag": tag} for source, tag in pairs]


def lines(objects: Sequence[Json]) -> list[str]:
    return [format_operation(operation, details=False) for operation in _operations(objects)]


def run(request: Json) -> Json:
    """Run the operations, and answer with the keys of both upstream 6.0 and earlier releases."""
    chain = _chain(request)
    own, traces = _features(chain)
    ids = {version.tag: chain.ids(version) for version in chain.versions}
    nodes, texts = _nodes(chain), {version.tag: chain.text(version) for version in chain.versions}
    global_features = {version.tag: _globals(chain, version) for version in chain.versions}
    steps, tagged, so_far = [], {}, dict[str, list[Json]]()
    # The earlier shape repeats in each step the node features of all steps before it.
    count = sum(len(features) for held in own.values() for features in held.values())
    repeats = count * len(chain.revised) <= MAX_CHARACTERS
    for version in chain.revised:
        tag, step = version.tag, version.step
        # The earlier shape has no `del` feature.
        held = {
            n: kept for n, fs in own[tag].items() if (kept := [f for f in fs if f["name"] != "del"])
        }
        tagged[tag] = [
            nodes[n] | {"index": index} | ({"features": held[n]} if n in held else {})
            for index, n in enumerate(ids[tag])
        ]
        so_far = (so_far if repeats else {}) | {f"{tag}_{n}": fs for n, fs in held.items()}
        operation = format_object(replace(step.operation, id=step.id))
        line = format_operation(step.operation, details=False)
        passage = [n for first, size in step.passage for n in range(first, first + size)]
        steps.append(
            {
                "operation": operation | {"dsl": line, "noTraceFeatures": False},
                "inputTag": version.parent.tag,
                "outputTag": tag,
                "result": texts[tag],
                "refNodeIds": passage or [step.anchor] * bool(step.anchor),
                "featureSet": {"features": global_features[tag], "nodeFeatures": so_far},
            }
        )
    ordered = sorted(chain.tags, key=lambda tag: (tag.rstrip("0123456789"), tag_number(tag)))
    return {
        "steps": steps,
        "chainTags": ordered,
        "chainDump": "".join(f"{tag}: {texts[tag]}\n" for tag in ordered),
        "nodes": list(_with_features(nodes, own, traces).values()),
        "versionNodeIds": ids,
        "globalFeatures": global_features,
        "taggedNodes": tagged,
    }


def run_chain(request: Json) -> Json:
    chain = _chain(request)
    links = []
    for version in chain.versions:
        ids = chain.ids(version)
        pairs = zip([0, *ids], [*ids, 0], strict=True)
        links += [{"tag": version.tag, "sourceId": a, "targetId": b} for a, b in pairs]
    return {
        "nodes": list(_with_features(_nodes(chain), *_features(chain)).values()),
        "links": links,
    }


def _operations(objects: Sequence[Json]) -> list[Operation]:
    return [parse_object(value, _PATH, number) for number, value in enumerate(objects, 1)]


def _chain(request: Json) -> Chain:
    snapshot = parse_snapshot(request, _PATH)
    characters = len(snapshot.base) + sum(len(op.value or "") for op in snapshot.operations)
    features = sum(len(op.features) + len(op.sources) for op in snapshot.operations)
    if (characters + features) * (len(snapshot.operations) + 1) > MAX_CHARACTERS:
        problem = f"characters times versions come to more than {MAX_CHARACTERS:,}"
        raise LimitError(problem, "store the snapshot, and read it under /api/v1")
    return Runner(snapshot, max_links=MAX_CHARACTERS).chain


def _nodes(chain: Chain) -> dict[int, Json]:
    return {
        node_id: {
            "id": node_id,
            "index": 0,
            "label": _LABELS.get(character, character),
            "data": character,
            "sourceTag": chain.versions[segment.born].tag,
        }
        for first, segment in sorted(chain.segments.items())
        for node_id, character in enumerate(segment.text, first)
    }


_ByTag = dict[str, dict[int, list[Json]]]


def _features(chain: Chain) -> tuple[_ByTag, _ByTag]:
    tracer, own, traces, total = Tracer(chain), _ByTag(), _ByTag(), 0
    policies = {version.layer: _policies(version) for version in chain.revised}
    for version in chain.versions:
        held = node_features(chain, version)
        total += sum(segment.size * len(features) for segment, features in held.items())
        if total > MAX_CHARACTERS:
            problem = f"the characters' features in all versions are more than {MAX_CHARACTERS:,}"
            raise LimitError(problem, "store the snapshot, and read it under /api/v1")
        own[version.tag] = _per_node(held, policies)
        traces[version.tag] = _per_node(tracer.traces(version), policies)
    return own, traces


def _policies(version: Revised) -> dict[str, Policy]:
    implied = {"opid": Policy.SINGLE, "rank": Policy.SINGLE}
    return implied | {f.name: f.policy for f in version.step.operation.features if not f.is_global}


def _per_node(held: BySegment, policies: dict[int, dict[str, Policy]]) -> dict[int, list[Json]]:
    found: dict[int, list[Json]] = {}
    for segment, features in held.items():
        for feature in features:
            policy = policies[feature.layer].get(feature.name, Policy.MULTIPLE)
            ids = [feature.node_id] if feature.node_id else range(segment.first, segment.last + 1)
            for offset, node_id in enumerate(ids):
                described = _feature(feature.name, feature.value_at(offset), policy)
                found.setdefault(node_id, []).append(described)
    return found


def _with_features(nodes: dict[int, Json], *sources: _ByTag) -> dict[int, Json]:
    marked = {node_id: dict(node) for node_id, node in nodes.items()}
    for source in sources:
        for tag, held in source.items():
            for node_id, features in held.items():
                marked[node_id].setdefault("features", {}).setdefault(tag, []).extend(features)
    return marked


def _globals(chain: Chain, version: Version) -> list[Json]:
    found = []
    for entry in chain.global_features.at(version.layer):
        feature = chain.revised[entry.layer - 1].step.operation.features[entry.position]
        flags = {"isNegated": False, "isGlobal": True, "isShortLived": feature.short_lived}
        found.append(_feature(entry.name, entry.value, feature.policy) | flags)
    return found


def _feature(name: str, value: str | None, policy: Policy) -> Json:
    return {"name": name, **({} if value is None else {"value": value}), "setPolicy": policy.value}
