"""Converts a source document to and from the JSON that files, the history and backups hold.

Each file's bytes are compressed with zlib, and then written in Base64.
"""

import zlib
from base64 import b64decode, b64encode
from typing import Any

from gve_graph.model.limits import MAX_FILE_BYTES
from gve_graph.model.source_document import CHOICES, SourceDocument

_LEVEL = 3
"""On TEI this takes a third less time than the default, for 6% more bytes."""


class TooLargeError(ValueError):
    """The files unpack to more bytes than they may have."""


def source_object(source: SourceDocument) -> dict[str, Any]:
    """Writes the JSON, without the keys that have their default."""
    optional = {
        "encoding": source.encoding,
        "choice": source.choice != CHOICES[0] and source.choice,
        "hand": source.hand,
        "linesLeftOut": any(source.lines_left_out) and list(source.lines_left_out),
        "markups": source.markups,
        "fingerprint": source.fingerprint,
        "included": {path: _packed(content) for path, content in source.included.items()},
    }
    return {
        "name": source.name.encode(errors="replace").decode(),  # It may be in no encoding.
        **{key: value for key, value in optional.items() if value},
        "content": _packed(source.content),
    }


def source_of(value: dict[str, Any], max_bytes: int | None = None) -> SourceDocument:
    """Reads the JSON. It raises `ValueError` if a file's bytes are damaged.

    Args:
        value: What `source_object` wrote. Its files may also be given as zlib's bytes.
        max_bytes: The most that all its files together may unpack to. By default each may have
            the largest size of an input file.
    """
    included = value.get("included", {})
    files: list[bytes] = []
    unpacked = 0
    for packed in (value["content"], *included.values()):
        files.append(_unpacked(packed, max_bytes - unpacked if max_bytes else MAX_FILE_BYTES))
        unpacked += len(files[-1])
    line, count = value.get("linesLeftOut", (0, 0))
    return SourceDocument(
        value["name"],
        files[0],
        value.get("encoding"),
        value.get("choice", CHOICES[0]),
        value.get("hand"),
        (line, count),
        dict(zip(included, files[1:], strict=True)),
        value.get("markups", 0),
        value.get("fingerprint", ""),
    )


def _packed(content: bytes) -> str:
    return b64encode(zlib.compress(content, _LEVEL)).decode()


def _unpacked(packed: str | bytes, room: int) -> bytes:
    stream = zlib.decompressobj()
    compressed = b64decode(packed, validate=True) if isinstance(packed, str) else packed
    try:
        content = stream.decompress(compressed, room + 1)
    except zlib.error as error:
        raise ValueError(f"a source document is damaged: {error}") from None
    if len(content) > room:
        raise TooLargeError("a source document is too large")
    if not stream.eof or stream.unused_data:
        raise ValueError("a source document does not end where its compressed bytes do")
    return content
