"""These are upstream GVE's routes. They answer `{result}` or `{error}`, both with status 200."""

from collections.abc import Callable
from typing import Any

from gve_graph.api.authorisation import Calling, needs
from gve_graph.api.problems import UPSTREAM_PREFIX
from gve_graph.api.schemas import routes
from pydantic import BaseModel, Field

from gve_graph.model.errors import InputError
from gve_graph.project import upstream

router = routes("upstream", UPSTREAM_PREFIX)
_ROUTE: dict[str, Any] = {"openapi_extra": needs("anyone"), "response_model_exclude_unset": True}


class Script(BaseModel):
    text: str = Field(examples=["3-\n2=V"])


class OperationObjects(BaseModel):
    operations: list[dict[str, Any]]


class RunRequest(OperationObjects):
    text: list[dict[str, Any]] | str = Field(description="The base text's nodes.")


class Reply(BaseModel):
    result: Any = None
    error: str | None = None


@router.post("/parse", **_ROUTE)
def parse(given: Script) -> Reply:
    """Parse lines into operations, with fresh IDs."""
    return _reply(lambda: upstream.parse(given.text))


@router.post("/tags", **_ROUTE)
def tags(caller: Calling, given: OperationObjects) -> Reply:
    """Work out each operation's input and output tag."""
    caller.check_size(len(given.operations))
    return _reply(lambda: upstream.tags(given.operations))


@router.post("/dsl", **_ROUTE)
def dsl(caller: Calling, given: OperationObjects) -> Reply:
    """Write each operation as a line."""
    caller.check_size(len(given.operations))
    return _reply(lambda: upstream.lines(given.operations))


@router.post("/run", **_ROUTE)
def run(caller: Calling, given: RunRequest) -> Reply:
    """Run operations, and give every version with its features in both of upstream's shapes."""
    caller.check_size(len(given.operations), len(given.text))
    return _reply(lambda: upstream.run(dict(given)))


@router.post("/run/chain", **_ROUTE)
def run_chain(caller: Calling, given: RunRequest) -> Reply:
    """Run operations, and give the nodes and the links of every version."""
    caller.check_size(len(given.operations), len(given.text))
    return _reply(lambda: upstream.run_chain(dict(given)))


def _reply(work: Callable[[], Any]) -> Reply:
    try:
        return Reply(result=work())
    except InputError as error:
        return Reply(error=str(error))
