"""Reads the rules for turning XML into properties, in their JSON form or their older XML form."""

import codecs
from typing import Annotated, Any, Literal

from lxml import etree
from pydantic import BaseModel, ConfigDict, Field, ValidationError

from gve_graph.files.json_text import parse_json
from gve_graph.files.source_file import SourceFile
from gve_graph.files.xml_parsing import parse
from gve_graph.model.errors import InputError, Location, cited

_Name = Annotated[str, Field(min_length=1)]
_HINT = (
    'a recipe such as {"removals": ["note"], "rules": [{"xml_name": "hi", "prop_name": "italics"}]}'
)
_BEFORE_TEXT = b"\0 \t\r\n" + codecs.BOM_UTF8 + codecs.BOM_UTF16


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, strict=True)


class Rule(_Strict):
    xml_name: _Name
    prop_name: _Name
    attribute: dict[str, str] = {}


class _Milestone(_Strict):
    xml_name: _Name


class _Layer(_Strict):
    name: _Name
    milestones: list[_Milestone] = []


class XmlRules(_Strict):
    type: Literal["stripper"] = "stripper"
    removals: list[_Name] = []
    rules: list[Rule] = []
    layers: list[_Layer] = []


def read_xml_rules(source: SourceFile) -> XmlRules:
    where = Location(source.path)
    if source.content.lstrip(_BEFORE_TEXT).startswith(b"<"):
        stated = _from_xml(parse(source), source.path)
    else:
        stated = parse_json(source.filled_text(_HINT), where)
    if not isinstance(stated, dict):
        raise InputError("this is no recipe: it is no JSON object", _HINT, where)
    try:
        return XmlRules.model_validate(stated)
    except ValidationError as error:
        first = error.errors()[0]
        place = " ".join(str(key + 1) if isinstance(key, int) else key for key in first["loc"])
        complaints = {"extra_forbidden": "a recipe has no such key", "missing": "this is missing"}
        complaint = complaints.get(first["type"], first["msg"][0].lower() + first["msg"][1:])
        raise InputError(f"{place}: {complaint}", _HINT, where) from None


def _from_xml(root: etree._Element, path: str) -> dict[str, Any]:
    def checked(element: etree._Element, *names: str) -> str:
        name = etree.QName(element).localname
        if name not in names:
            problem = f"a recipe has no element {cited(name)} here"
            raise InputError(problem, " or ".join(names), Location(path, element.sourceline or 0))
        return name

    def value(element: etree._Element, name: str) -> str:
        found = element.get(name)
        if found is None:
            problem = f"{etree.QName(element).localname} lacks the attribute {name}"
            raise InputError(
                problem, f'add {name}="…" to it', Location(path, element.sourceline or 0)
            )
        return found

    checked(root, "recipe")
    removals, rules = [], []
    for child in root:
        if checked(child, "removal", "rule") == "removal":
            removals.append(value(child, "name"))
            continue
        wanted = {value(c, "name"): value(c, "value") for c in child if checked(c, "attribute")}
        names = {key: value(child, key) for key in ("xml_name", "prop_name")}
        rules.append({**names, "attribute": wanted})
    return {"type": root.get("type", "stripper"), "removals": removals, "rules": rules}
