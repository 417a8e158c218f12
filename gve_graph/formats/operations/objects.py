"""Reads and writes operations as upstream's JSON objects. Unknown keys are kept."""

from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, ConfigDict, Field, StrictInt, ValidationError
from pydantic.alias_generators import to_camel

from gve_graph.formats.operations.source_objects import source_object
from gve_graph.model.errors import InputError, Location
from gve_graph.model.limits import MAX_NUMBER
from gve_graph.model.operations import (
    ADDITIONS,
    WITH_TARGET,
    WITH_VALUE,
    Address,
    Feature,
    Index,
    Kind,
    NodeId,
    Operation,
    Origin,
    Policy,
    Quotation,
    Source,
)

_KINDS = list(Kind)
_Number = Annotated[StrictInt, Field(ge=0, lt=MAX_NUMBER)]
_Tag = Annotated[str, Field(pattern=r"^[^\s:()]*$")]


class _Object(BaseModel):
    model_config = ConfigDict(extra="allow", alias_generator=to_camel, coerce_numbers_to_str=True)


class FeatureObject(_Object):
    name: str = Field(min_length=1)
    value: str | None = None
    set_policy: StrictInt = Field(0, ge=0, le=2)
    is_negated: bool = False
    is_global: bool = False
    is_short_lived: bool = False

    def feature(self) -> Feature:
        flags = self.is_negated, self.is_global, self.is_short_lived
        policy = Policy(self.set_policy)
        return Feature(self.name, self.value, policy, *flags, self.model_extra or None)


class SourceObject(_Object):
    id: str = ""
    type: str | None = None
    rank: _Number = 0
    note: str | None = None

    def source(self) -> Source:
        return Source(self.id, self.type, self.rank, self.note, self.model_extra or None)


class DetailsObject(_Object):
    id: str | None = None
    sources: list[SourceObject] | None = None
    features: list[dict[str, Any]] | None = None


class OperationObject(_Object):
    """An operation as JSON. Files leave out what is zero or false, so no `type` is replace."""

    id: str | None = None
    type: StrictInt = Field(0, ge=0, le=7)
    input_tag: _Tag | None = None
    output_tag: _Tag | None = None
    at: _Number = 0
    at_as_index: bool = False
    run: _Number = 0
    to: _Number = 0
    to_as_index: bool = False
    to_run: _Number = 0
    value: str | None = None
    rank: _Number = 0
    group_id: str | None = None
    features: list[FeatureObject] | None = None
    sources: list[SourceObject] | None = None


KNOWN_KEYS = frozenset(map(to_camel, OperationObject.model_fields))

_Model = TypeVar("_Model", bound=BaseModel)


def validate(model: type[_Model], value: Any, where: Location, subject: str = "") -> _Model:
    try:
        return model.model_validate(value)
    except ValidationError as error:
        first = error.errors()[0]
        key = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in first["loc"])
        complaint = "input should be an object" if first["type"] == "model_type" else first["msg"]
        parts = (subject, key.lstrip("."), complaint[0].lower() + complaint[1:])
        problem = ": ".join(part for part in parts if part)
        raise InputError(problem, "correct it; docs/files.md lists the keys", where) from None


def parse_object(value: Any, path: str, number: int) -> Operation:
    """Read an operation. Messages call it operation `number` of the file `path`."""
    parsed = validate(OperationObject, value, Location(path), f"operation {number}")
    kind = _KINDS[parsed.type]
    to_run = parsed.to_run if kind is Kind.SWAP else 1
    return Operation(
        kind,
        _address(parsed.at, parsed.at_as_index, parsed.run),
        _address(parsed.to, parsed.to_as_index, to_run) if kind in WITH_TARGET else None,
        parsed.value if kind in WITH_VALUE else None,
        parsed.input_tag or None,
        parsed.output_tag or None,
        parsed.rank,
        parsed.group_id or None,
        tuple(feature.feature() for feature in parsed.features or ()),
        tuple(source.source() for source in parsed.sources or ()),
        parsed.id or None,
        parsed.model_extra or None,
        Origin(path),
    )


def _address(start: int, as_index: bool, run: int) -> Address:
    return Index(start, run or 1) if as_index else NodeId(start, run or 1)


def format_object(operation: Operation) -> dict[str, Any]:
    """Write an operation. Upstream has no quotations, so `Chain.snapshot` must resolve them."""
    kind = operation.kind
    at, at_as_index, run = _numbers(operation.at)
    to, to_as_index, to_run = _numbers(operation.to) if operation.to else (0, False, 0)
    known = {
        "id": operation.id,
        "type": _KINDS.index(kind),
        "inputTag": operation.input_tag,
        "outputTag": operation.output_tag,
        "at": at,
        "atAsIndex": at_as_index,
        "run": 0 if kind in ADDITIONS else run,
        "to": to,
        "toAsIndex": to_as_index,
        "toRun": to_run if kind is Kind.SWAP else 0,
        "value": operation.value,
        "rank": operation.rank,
        "groupId": operation.group,
        "features": [_feature_object(feature) for feature in operation.features],
        "sources": [source_object(source) for source in operation.sources],
    }
    present = {key: value for key, value in known.items() if value is not None}
    return present | dict(operation.extra or {})


def _numbers(address: Address) -> tuple[int, bool, int]:
    if isinstance(address, Quotation):
        raise ValueError("a quotation has no form in upstream's JSON")
    if isinstance(address, Index):
        return address.index, True, address.run
    return address.node_id, False, address.run


def _feature_object(feature: Feature) -> dict[str, Any]:
    return {
        "name": feature.name,
        **({} if feature.value is None else {"value": feature.value}),
        "setPolicy": feature.policy.value,
        "isNegated": feature.negated,
        "isGlobal": feature.is_global,
        "isShortLived": feature.short_lived,
        **(feature.extra or {}),
    }
