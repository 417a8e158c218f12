"""The specification as a plain list interpreter: a full copy of everything per version.

It shares nothing with the product but the classes that describe an operation.
"""

import re
from copy import deepcopy
from dataclasses import dataclass, field

from gve_graph.model.operations import Feature, Index, Kind, Policy, Quotation


def find_all(text, words):
    return [n for n in range(len(text)) if text.startswith(words, n)]


@dataclass
class State:
    ids: list
    parent: str | None = None
    node_features: dict = field(default_factory=dict)
    global_features: list = field(default_factory=list)
    traces: dict = field(default_factory=dict)


class Interpreter:
    def __init__(self, snapshot):
        ids = [n for first, size in snapshot.base_spans() for n in range(first, first + size)]
        self.characters = dict(zip(ids, snapshot.base, strict=True))
        self.versions = {"v0": State(ids)}
        self.latest = "v0"
        for operation in snapshot.operations:
            self.run(operation)

    def spell(self, ids):
        return "".join(self.characters[n] for n in ids)

    def text(self, tag):
        return self.spell(self.versions[tag].ids)

    def stage(self, tag):
        values = [v for name, v, _ in self.versions[tag].global_features if name == "version"]
        return values[0] or None if values else None

    def global_features(self, tag):
        return [(name, value) for name, value, _ in self.versions[tag].global_features]

    def node_features(self, tag):
        held = self.versions[tag].node_features.items()
        return {n: [(name, value) for name, value, _ in found] for n, found in held if found}

    def ancestors(self, tag):
        while tag is not None:
            yield self.versions[tag]
            tag = self.versions[tag].parent

    def removed_on_the_way_to(self, tag):
        seen = {n for state in self.ancestors(tag) for n in state.ids}
        return sorted(seen - set(self.versions[tag].ids))

    def _range(self, address, ids):
        if isinstance(address, Quotation):
            start = find_all(self.spell(ids), address.text)[(address.occurrence or 1) - 1]
            return ids[start : start + len(address.text)]
        start = address.index if isinstance(address, Index) else ids.index(address.node_id)
        return ids[start : start + address.run]

    def _new(self, text):
        first = max(self.characters, default=0) + 1
        self.characters.update(enumerate(text, first))
        return list(range(first, first + len(text)))

    def _tag(self, input_tag):
        numbers = [int(found[0]) for tag in self.versions if (found := re.search(r"\d+$", tag))]
        prefix = re.sub(r"\d+$", "", input_tag) if input_tag[-1].isdigit() else "v"
        return f"{prefix}{max(numbers) + 1}"

    def run(self, operation):
        input_tag = operation.input_tag or self.latest
        tag = operation.output_tag or self._tag(input_tag)
        old = self.versions[input_tag]
        new = State(list(old.ids), input_tag, deepcopy(old.node_features))
        new.global_features = list(self.versions[self.latest].global_features)
        for held in [new.global_features, *new.node_features.values()]:
            held[:] = [feature for feature in held if not feature[2]]
        stamp = f"{operation.id} {input_tag}:{tag}"

        def trace(state, name, ids, value=None):
            for number, n in enumerate(ids, 1):
                state.traces.setdefault(n, []).append((name, value or f"{stamp} {number}"))

        targets = self._edit(operation, input_tag, new, trace, stamp)
        self._set_features(operation, new, targets, stamp)
        self.versions[tag] = new
        self.latest = tag

    def _edit(self, operation, input_tag, new, trace, stamp):
        kind, old, ids = operation.kind, self.versions[input_tag], new.ids
        after = kind in (Kind.ADD_AFTER, Kind.MOVE_AFTER)
        if kind is Kind.ANNOTATE:
            wanted = getattr(operation.at, "node_id", None)
            if wanted == 0:
                return []
            holder = next(s for s in self.ancestors(input_tag) if not wanted or wanted in s.ids)
            at = self._range(operation.at, holder.ids)
        else:
            at = self._range(operation.at, ids)
        if kind in (Kind.ADD_BEFORE, Kind.ADD_AFTER):
            anchor = at[-1:] if after else at[:1]
            place = ids.index(anchor[0]) + after if anchor else 0
            ids[place:place] = added = self._new(operation.value)
            trace(old, "$anchor", anchor, stamp)
            trace(new, "$seg-out", added)
            return added
        trace(old, "$seg-in", at)
        if kind is Kind.ANNOTATE:
            trace(new, "$seg-out", at)
            return at
        start = ids.index(at[0])
        if kind is Kind.SWAP:
            to = self._range(operation.to, ids)
            instead = {n: [] for n in at + to} | {at[0]: to, to[0]: at}
            new.ids = [m for n in ids for m in instead.get(n, [n])]
            trace(old, "$seg2-in", to)
            trace(new, "$seg-out", to)
            trace(new, "$seg2-out", at)
            return at + to
        del ids[start : start + len(at)]
        if kind is Kind.DELETE:
            value = f"{stamp} {','.join(map(str, at))}"
            trace(new, "$left-anchor", ids[:start][-1:], value)
            trace(new, "$right-anchor", ids[start:][:1], value)
            return at
        if kind is Kind.REPLACE:
            at = self._new(operation.value)
        else:
            anchor = self._range(operation.to, old.ids)[-1 if after else 0]
            start = ids.index(anchor) + after
            trace(old, "$anchor", [anchor], stamp)
        ids[start:start] = at
        trace(new, "$seg-out", at)
        return at

    def _set_features(self, operation, new, targets, stamp):
        features = list(operation.features)
        if operation.value:
            new.node_features.update({n: [("opid", operation.id, False)] for n in targets})
        if operation.rank:
            features.append(Feature("rank", str(operation.rank), Policy.SINGLE))
        if operation.sources:
            features.append(Feature("source", negated=True))
        for source in operation.sources:
            value = source.id + (f" [{source.type}]" if source.type else "")
            value += f" ({source.rank})" if source.rank else ""
            features.append(Feature("source", value + (f" {source.note}" if source.note else "")))
        for number, feature in enumerate(features):
            reached = targets[:1] if feature.name in ("x", "y") else targets
            holders = [new.node_features.setdefault(n, []) for n in reached]
            earlier = [(f.name, f.is_global) for f in features[:number]]
            first = (feature.name, feature.is_global) not in earlier
            single = feature.policy is Policy.SINGLE
            single = single or (first and feature.policy is Policy.FIRST_SINGLE)
            for held in [new.global_features] if feature.is_global else holders:
                if single or feature.negated:
                    held[:] = [other for other in held if other[0] != feature.name]
                if not feature.negated:
                    held.append((feature.name, feature.value, feature.short_lived))
        if operation.kind is Kind.DELETE:
            for number, n in enumerate(targets, 1):
                new.node_features.setdefault(n, []).append(("del", f"{stamp} {number}", False))
