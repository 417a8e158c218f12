"""Writes the operations language, so that the parser reads the same operation back."""

import json
import re

from gve_graph.formats.operations.details import details_of
from gve_graph.formats.operations.signs import OPERATORS, OTHER_QUOTES, POLICIES, quote
from gve_graph.model.operations import Address, Feature, NodeId, Operation, Policy, Quotation

_SIGNS = {kind: sign for sign, kind in OPERATORS.items()}
_POLICY_SIGNS = {policy: sign for sign, policy in POLICIES.items()}
_BARE_NAME = re.compile(r'[^\s=:^\[\]"!*{\\][^\s=:^\[\]"\\]*')
_BARE_VALUE = re.compile(r'[^\s=\[\]"\\][^\s\[\]"\\]*')


def format_operation(operation: Operation, *, details: bool = True, stored: bool = False) -> str:
    """Write an operation as one line.

    Without `details`, the line lacks the ID, sources and unknown keys, as upstream's lines do.
    A `stored` line is for `parse_stored` only, and is spelt as in every release.
    """
    line = _address(operation.at) + _SIGNS[operation.kind]
    if operation.input_tag or operation.output_tag:
        line = f"({operation.input_tag or ''}:{operation.output_tag or ''}) {line}"
    if operation.value is not None:
        line += quote(operation.value)
    elif operation.to is not None:
        line += _address(operation.to)
    if operation.rank:
        line += f" ^{operation.rank}"
    if operation.group:
        line += f" @{_word(operation.group, _BARE_VALUE, stored)}"
    if operation.features:
        line += f" [{' '.join([_feature(each, stored) for each in operation.features])}]"
    if details and (more := details_of(operation)):
        line += f" {json.dumps(more, ensure_ascii=False)}"
    return line


def _address(address: Address) -> str:
    if isinstance(address, Quotation):
        return quote(address.text) + (f"#{address.occurrence}" if address.occurrence else "")
    start = str(address.node_id) if isinstance(address, NodeId) else f"@{address.index}"
    return f"{start}x{address.run}" if address.run > 1 else start


def _feature(feature: Feature, stored: bool) -> str:
    text = "!" * feature.negated + "*" * feature.is_global + _word(feature.name, _BARE_NAME, stored)
    text += "^" * feature.short_lived
    if feature.value is not None:
        return text + _POLICY_SIGNS[feature.policy] + _word(feature.value, _BARE_VALUE, stored)
    return text if feature.policy is Policy.MULTIPLE else text + _POLICY_SIGNS[feature.policy]


def _word(text: str, bare: re.Pattern[str], stored: bool) -> str:
    is_bare = bare.fullmatch(text) and (stored or text[0] not in OTHER_QUOTES)
    return text if is_bare else quote(text)
