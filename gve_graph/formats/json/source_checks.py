"""Checks the JSON of a source document that comes from a user's file."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field
from pydantic.alias_generators import to_camel

from gve_graph.files.decoding import check_encoding
from gve_graph.formats.json.source_documents import TooLargeError, source_of
from gve_graph.formats.operations.objects import validate
from gve_graph.model.errors import InputError, LimitError, Location
from gve_graph.model.limits import MAX_NUMBER
from gve_graph.model.source_document import SourceDocument

_Count = Annotated[int, Field(ge=0, lt=MAX_NUMBER // 2)]
_SUBJECT = "the source document"
_HINT = "export the snapshot again, or remove :source or gveSource to load it without its source"


class _Source(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, alias_generator=to_camel)

    name: str = Field(min_length=1)
    content: str
    encoding: str | None = None
    choice: Literal["original", "edited"] = "original"
    hand: str | None = None
    lines_left_out: list[_Count] = Field([0, 0], min_length=2, max_length=2)
    included: dict[str, str] = {}
    markups: _Count = 0
    fingerprint: str = ""


def parse_source(value: Any, where: Location, max_bytes: int) -> SourceDocument:
    """Reads a source document whose files together may unpack to `max_bytes`."""
    encoding = validate(_Source, value, where, _SUBJECT).encoding
    try:
        if encoding is not None:
            check_encoding(encoding)
        return source_of(value, max_bytes)
    except InputError as error:
        raise InputError(f"{_SUBJECT}: {error.problem}", error.hint, where) from None
    except TooLargeError:
        problem = f"{_SUBJECT} unpacks to more than {max_bytes:,} bytes"
        raise LimitError(problem, _HINT, where) from None
    except ValueError:
        problem = f"{_SUBJECT} is damaged: its bytes are not whole zlib data in Base64"
        raise InputError(problem, _HINT, where) from None
