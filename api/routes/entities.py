"""These routes keep a corpus's register of entities, and mark mentions."""

from typing import Annotated, Any, Literal

from fastapi import Query
from gve_graph.api.authorisation import Calling, needs
from gve_graph.api.schemas import SNAPSHOT, Body, Id, Page, Paged, routes
from pydantic import Field

from gve_graph.project.entities import EntityInfo
from gve_graph.project.markup import MarkupInfo

router = routes("entities")
_ENTITY = "/entities/{corpus}/entry"

Kind = Literal["person", "place", "organisation", "work", "other"]
Key = Annotated[str, Query(alias="id", description="The entity's ID, which may be an address.")]


class Entry(Body):
    """What an entry leaves out stays as it is."""

    name: str | None = None
    kind: Kind | None = None
    description: str | None = None
    links: list[str] | None = Field(None, max_length=100, description="Authority files' addresses.")


class NewMention(Body):
    address: str = Field(
        description="The passage, as in an operation, or its plain words.", examples=["a cat"]
    )
    entity: str = Field(description="The ID of an entity in the snapshot's corpus.")
    version: str | None = Field(None, description="The address's version; by default the latest.")


@router.get("/entities/{corpus}", response_model=Page[EntityInfo], openapi_extra=needs("anyone"))
def list_entities(
    caller: Calling,
    corpus: str,
    paging: Paged,
    kind: Kind | None = None,
    words: Annotated[str, Query(description="A text that the ID or the name must contain.")] = "",
) -> Any:
    """List a corpus's entities in the order of their names."""
    found, wanted = caller.project.entities.list(corpus, kind), words.casefold()
    return paging.of([each for each in found if wanted in f"{each.id} {each.name}".casefold()])


@router.get(_ENTITY, openapi_extra=needs("anyone"))
def read_entity(caller: Calling, corpus: str, key: Key) -> EntityInfo:
    """Read one entity. The library's query `mentions` lists where it is mentioned."""
    return caller.project.entities.show(corpus, key)


@router.put(_ENTITY, openapi_extra=needs("editor"))
def put_entity(caller: Calling, corpus: str, key: Key, given: Entry) -> EntityInfo:
    """Add an entity to the register, or change one."""
    return caller.project.entities.set(corpus, key, **given.model_dump())


@router.delete(_ENTITY, openapi_extra=needs("editor"))
def remove_entity(caller: Calling, corpus: str, key: Key) -> EntityInfo:
    """Take an entity out of the register. Its mentions stay as markup."""
    return caller.project.entities.remove(corpus, key)


@router.post(
    f"{SNAPSHOT}/mentions", status_code=201, openapi_extra=needs("editor", if_match="required")
)
def add_mention(caller: Calling, snapshot: Id, given: NewMention) -> MarkupInfo:
    """Mark a passage as a mention of an entity. It is markup, and is removed as markup is."""
    return caller.project.entities.mention(snapshot, **given.model_dump())
