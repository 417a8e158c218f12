"""The methods of `project.entities`, which keep a corpus's register and mark mentions."""

from __future__ import annotations

import builtins
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from urllib.parse import quote

from gve_graph.model import names
from gve_graph.model.entities import KINDS, MAX_ID, MENTIONS_LAYER, Entity, is_address
from gve_graph.model.errors import InputError, NotFoundError, cited
from gve_graph.project.access import Subject
from gve_graph.project.markup import MarkupInfo, Markups
from gve_graph.store import register
from gve_graph.store.connection import Transaction, run
from gve_graph.store.reading import count_snapshots

_ELEMENTS = {"person": "persName", "place": "placeName", "organisation": "orgName"}


@dataclass(frozen=True, slots=True)
class EntityInfo:
    """This record describes a person, place, organisation or work in a corpus's register.

    Attributes:
        id: The entity's ID, which is unique within the corpus.
        kind: One of `person`, `place`, `organisation`, `work` and `other`.
        name: Its name.
        description: What else its entry says, which may be empty.
        links: Its addresses in authority files, such as GND or Wikidata.
        mentions: The number of its mentions, in texts and in notes.
    """

    id: str
    kind: str
    name: str
    description: str
    links: list[str]
    mentions: int


class Entities(Subject):
    """The methods of `project.entities` keep a corpus's register, and mark mentions in texts."""

    def list(self, corpus: str, kind: str | None = None) -> builtins.list[EntityInfo]:
        """List a corpus's entities in the order of their names.

        Args:
            corpus: The name of the corpus.
            kind: The only kind to list, such as `person`. By default all are listed.
        """
        count_snapshots(self._access.connection(), corpus := names.check_name(corpus, "corpus"))
        return self._read(corpus, None, kind and _kind(kind))

    def show(self, corpus: str, entity: str) -> EntityInfo:
        """Return one entity. The library's query `mentions` lists where it is mentioned.

        Args:
            corpus: The name of the corpus.
            entity: The entity's ID.
        """
        corpus = names.check_name(corpus, "corpus")
        if found := self._read(corpus, _id(entity), None):
            return found[0]
        raise self._missing(corpus, entity)

    def set(
        self,
        corpus: str,
        entity: str,
        *,
        name: str | None = None,
        kind: str | None = None,
        description: str | None = None,
        links: Sequence[str] | None = None,
    ) -> EntityInfo:
        """Add an entity to the register, or change one. What is not given stays as it is.

        Args:
            corpus: The name of the corpus, which must exist.
            entity: The entity's ID. Markup that points to it already becomes its mentions.
            name: Its name. For a new entity the default is the ID.
            kind: One of `person`, `place`, `organisation`, `work` and `other`. For a new entity the
                default is `person`.
            description: What else is known of it.
            links: Its addresses in authority files, in place of those that it has.

        Example:
            >>> project.entities.set("demo", "tom", name="Tom the cat").kind
            'person'
        """
        corpus, key = names.check_name(corpus, "corpus"), _id(entity)
        links = [links] if isinstance(links, str) else links
        names.check_text(f"{name}{description}{''.join(links or ())}", "the entity")
        for link in (link for link in links or () if not is_address(link)):
            raise InputError(f"{cited(link)} is no link", "an address that starts with https://")
        kind = kind and _kind(kind)
        count_snapshots(self._access.connection(), corpus)

        def work(transaction: Transaction) -> str:
            run(transaction, "write/lock_corpus", corpus=corpus)
            old = register.fetch_entities(transaction, corpus, [key]).get(key)
            old = old or Entity(key, KINDS[0], key)
            new = Entity(
                old.id,
                kind or old.kind,
                (name or "").strip() or old.name,
                old.description if description is None else description,
                old.links if links is None else tuple(dict.fromkeys(links)),
            )
            register.put_entities(transaction, corpus, [new])
            return new.id

        return self.show(corpus, self._access.connection().write(work))

    def remove(self, corpus: str, entity: str) -> EntityInfo:
        """Take an entity out of the register. Its mentions stay as markup that points to its ID.

        Args:
            corpus: The name of the corpus.
            entity: The entity's ID.

        Returns:
            The entity as it was.
        """
        found, corpus = self.show(corpus, entity), names.check_name(corpus, "corpus")
        remove = partial(register.remove_entity, corpus=corpus, entity_id=found.id)
        self._access.connection().write(remove)
        return found

    def mention(
        self, snapshot: str, address: str, entity: str, *, version: str | None = None
    ) -> MarkupInfo:
        """Mark a passage as a mention of an entity. It then follows that passage into all versions.

        A mention is markup, so `project.markup.remove` takes it away.

        Args:
            snapshot: The snapshot's ID, as `corpus/name`.
            address: The passage, as in an operation, such as `3x7`, or just its words.
            entity: The ID of an entity in the snapshot's corpus.
            version: The tag or stage of the version that the address refers to. The default is the
                latest version.

        Example:
            >>> _ = project.entities.set("demo", "tom", name="Tom the cat")
            >>> project.entities.mention("demo/pen", "a cat", "tom").annotations
            {'ref': '#tom'}
        """
        found = self.show(names.snapshot_id(snapshot).partition("/")[0], entity)
        is_plain = is_address(found.id) and not {"#", " "} & set(found.id)
        annotations = {"ref": found.id if is_plain else "#" + quote(found.id, safe="")}
        if found.kind == "work":
            annotations["type"] = found.kind
        name, markups = _ELEMENTS.get(found.kind, "rs"), Markups(self._access)
        return markups.add(
            snapshot,
            name,
            address,
            layers=[MENTIONS_LAYER],
            annotations=annotations,
            version=version,
        )

    def _read(self, corpus: str, key: str | None, kind: str | None) -> builtins.list[EntityInfo]:
        statement = "read/entities" if key is None else "read/entity"
        rows = self._access.connection().listed(statement, "name", corpus=corpus, id=key, kind=kind)
        return [EntityInfo(*row) for row in rows]

    def _missing(self, corpus: str, entity: str) -> NotFoundError:
        wanted = entity.casefold()
        alike = [each for each in self.list(corpus) if wanted in each.name.casefold()][:3]
        hint = " or ".join(f"{each.id}, which is {each.name}" for each in alike)
        hint = hint or f"`gve entity list {corpus}`, or `gve entity set` to add it"
        return NotFoundError(f"{corpus} has no entity {cited(entity)}", hint)


def _id(given: str) -> str:
    names.check_text(given, "the entity's ID")
    key = given.strip().removeprefix("#")
    if not 0 < len(key) <= MAX_ID:
        raise InputError(f"{cited(given)} cannot be an entity's ID", f"1 to {MAX_ID:,} characters")
    return key


def _kind(given: str) -> str:
    kind = {"org": "organisation", "organization": "organisation"}.get(given, given)
    if kind not in KINDS:
        raise InputError(f"there is no kind of entity {cited(given)}", f"one of {', '.join(KINDS)}")
    return kind
