"""Writes the operations language, so that the parser reads the same operation back."""

import json
import re
from functools import lru_cache
from operator import attrgetter

from gve_graph.formats.operations.details import details_of
from gve_graph.formats.operations.signs import OPERATORS, OTHER_QUOTES, POLICIES, quote
from gve_graph.model.operations import Address, NodeId, Operation, Policy, Quotation

_SIGNS = {kind: sign for sign, kind in OPERATORS.items()}
_POLICY_SIGNS = {policy: sign for sign, policy in POLICIES.items()}
_FIELDS = attrgetter("name", "value", "policy._value_", "negated", "is_global", "short_lived")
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
        spelled = [_spelled(_FIELDS(each), stored) for each in operation.features]
        line += f" [{' '.join(spelled)}]"
    if details and (more := details_of(operation)):
        line += f" {json.dumps(more, ensure_ascii=False)}"
    return line


def _address(address: Address) -> str:
    if isinstance(address, Quotation):
        return quote(address.text) + (f"#{address.occurrence}" if address.occurrence else "")
    start = str(address.node_id) if isinstance(address, NodeId) else f"@{address.index}"
    return f"{start}x{address.run}" if address.run > 1 else start


@lru_cache(maxsize=4096)
def _spelled(fields: tuple[str, str | None, int, bool, bool, bool], stored: bool) -> str:
    """A corpus repeats a few features many times. A policy is hashed faster as its number."""
    name, value, policy, negated, is_global, short_lived = fields
    text = "!" * negated + "*" * is_global + _word(name, _BARE_NAME, stored) + "^" * short_lived
    sign = _POLICY_SIGNS[Policy(policy)]
    if value is not None:
        return text + sign + _word(value, _BARE_VALUE, stored)
    return text if Policy(policy) is Policy.MULTIPLE else text + sign


def _word(text: str, bare: re.Pattern[str], stored: bool) -> str:
    is_bare = bare.fullmatch(text) and (stored or text[0] not in OTHER_QUOTES)
    return text if is_bare else quote(text)
