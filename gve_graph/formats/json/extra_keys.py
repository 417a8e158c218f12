"""The shape of `Heading.extra`: where each unknown JSON key of a snapshot was found."""

from typing import Any

from gve_graph.model.errors import InputError, Location

SNAPSHOT = "snapshot"
"""Keys beside `text` and `operations`."""
PART = "part"
"""Keys of the Cadmus part around the snapshot. Present, if empty, whenever there was a part."""
NODES = "nodes"
"""Keys of base nodes, by node ID."""

MARKUP_KEY = "gveMarkup"
"""The key beside `text` and `operations` that holds our markup."""
SOURCE_KEY = "gveSource"
"""The key beside them that holds the source document."""
METADATA_KEY, WORKS_KEY, ENTITIES_KEY = "gveMetadata", "gveWorks", "gveEntities"
"""The keys beside them that hold its metadata, its places in works and the entities it mentions."""
IMAGES_KEY = "gveImages"
"""The key beside them that lists its page images."""
PLAIN_METADATA_KEY = "metadata"
"""Others' files may have this key. It is read if ours is absent, and kept as an unknown key."""

CADMUS_TYPE = "it.vedph.gve.snapshot"
LABELS = {"\n": "↓", "\r": "↵"}
"""A node's label is kept only where it is not the character, or this sign for it."""


def check_extra(value: Any, where: Location) -> dict[str, Any]:
    if (
        isinstance(value, dict)
        and all(isinstance(keys, dict) for keys in value.values())
        and all(isinstance(keys, dict) for keys in value.get(NODES, {}).values())
    ):
        return value
    hint = 'an object of objects, as in {"snapshot": {"style": "..."}}, or remove the section'
    raise InputError("this is not what :extra holds", hint, where)
