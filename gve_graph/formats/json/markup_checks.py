"""Checks markup JSON that comes from a user's file."""

from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field

from gve_graph.formats.json.markup import set_of
from gve_graph.formats.operations.objects import validate
from gve_graph.model.errors import Location
from gve_graph.model.limits import MAX_NUMBER
from gve_graph.model.stated_markup import MarkupSet

_Name = Annotated[str, Field(min_length=1)]
_Cover = Annotated[
    list[Annotated[int, Field(ge=-1, lt=MAX_NUMBER)]], Field(min_length=3, max_length=4)
]


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)


class _Markup(_Strict):
    number: int = Field(gt=0, lt=MAX_NUMBER)
    name: _Name
    layers: list[_Name] = []
    annotations: dict[str, Any] = {}
    milestone: bool = False
    parents: dict[str, int] = {}
    extra: dict[str, Any] = {}
    covers: list[_Cover]


class _Set(_Strict):
    operations: int | None = Field(None, ge=0)
    layers: dict[_Name, _Name | None] = {}
    namespaces: dict[str, str] = {}
    extra: dict[str, Any] = {}
    markup: list[_Markup] = []


def parse_markup(value: Any, where: Location) -> MarkupSet:
    validate(_Set, value, where, "the markup")
    return set_of(value)
