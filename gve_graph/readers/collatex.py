"""Reads CollateX's JSON input: witnesses with a `content`, or with `tokens`."""

from collections.abc import Iterator
from typing import Any

from gve_graph.collate.joining import have_own_spaces, with_spaces
from gve_graph.collate.witness import Form, Witness
from gve_graph.model.errors import InputError, Location, cited
from gve_graph.model.names import check_name
from gve_graph.model.snapshot import Snapshot

_SHAPE = '{"witnesses": [{"id": "A", "content": "a pen"}, {"id": "B", "tokens": [{"t": "a"}]}]}'


def parse_witnesses(document: dict[str, Any], path: str) -> list[Witness]:
    """Reads the witnesses. A fault is named by its place in the JSON, as in `witnesses[1].id`."""
    listed, where = document["witnesses"], Location(path)
    if "table" in document:
        raise InputError("this is CollateX's output, and not its input", _SHAPE, where)
    if not isinstance(listed, list) or not listed:
        raise InputError('"witnesses" is not a list of one or more witnesses', _SHAPE, where)
    witnesses: dict[str, Witness] = {}
    for number, given in enumerate(listed):
        try:
            witness = _witness(given)
        except InputError as error:
            raise InputError(f"witnesses[{number}]{error.problem}", error.hint, where) from None
        if witnesses.setdefault(witness.name, witness) is not witness:
            problem = f"witnesses[{number}] repeats the id {cited(witness.name)}"
            raise InputError(problem, "give each witness an id of its own", where)
    return list(witnesses.values())


def _witness(given: Any) -> Witness:
    if not isinstance(given, dict) or type(given.get("id")) not in (str, int):
        raise InputError(' is not an object with an "id"', _SHAPE)
    try:
        name = check_name(str(given["id"]), "witness")
    except InputError as error:
        raise InputError(f".id: {error.problem}", error.hint) from None
    tokens = given.get("tokens")
    if tokens is None and isinstance(given.get("content"), str):
        return Witness(name, Snapshot(given["content"]))
    if not isinstance(tokens, list):
        raise InputError(' has neither a text as "content" nor a list of "tokens"', _SHAPE)
    for number, token in enumerate(tokens):
        if not isinstance(token, dict) or not isinstance(token.get("t"), str):
            raise InputError(f'.tokens[{number}] is not an object with a text as "t"', _SHAPE)
        if not isinstance(token.get("n"), str | None):
            raise InputError(f".tokens[{number}].n is not a text", "put it in double quotes")
    pieces = [token["t"] for token in tokens]
    if not have_own_spaces([pieces]):
        pieces = with_spaces(pieces, around_punctuation=False)
    forms = _forms(pieces, [token.get("n") or "" for token in tokens])
    return Witness(name, Snapshot("".join(pieces)), forms=tuple(forms))


def _forms(pieces: list[str], forms: list[str]) -> Iterator[Form]:
    """A form that only repeats its token says nothing, and is not kept."""
    offset = 0
    for piece, form in zip(pieces, map(str.strip, forms), strict=True):
        if (word := piece.strip()) and form not in ("", word):
            start = offset + piece.index(word)
            yield Form(start, start + len(word), form)
        offset += len(piece)
