"""The parameters and the answer that the export routes of a snapshot and of a work share."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Literal

from fastapi import Depends, Query, Request, Response
from gve_graph.api.authorisation import Calling
from gve_graph.api.schemas import file_headers, media_type, public_address

from gve_graph.export.pipeline import Export
from gve_graph.files.saving import EncodedText, encode_for, file_stem, zipped

_To = Annotated[str, Query(description="One of the export formats in /api/v1/about.")]
_Versions = Annotated[str | None, Query(description="Names with commas between, or all.")]
_Preferred = Annotated[str | None, Query(description="The version that becomes lem.")]
_BaseUrl = Annotated[str | None, Query(description="For iiif; by default this server's address.")]


class Download:
    """A download is a requested export, with its format and its options."""

    def __init__(
        self,
        caller: Calling,
        request: Request,
        to: _To = "tei",
        versions: _Versions = None,
        preferred: _Preferred = None,
        graph: Literal["chain", "versions", "nary", "binary", "variants"] | None = None,
        base_url: _BaseUrl = None,
    ) -> None:
        self._warnings = caller.warnings
        self._to = to
        self._options = {
            "versions": versions,
            "preferred": preferred,
            "graph": graph,
            "base_url": base_url or (public_address(request) if to == "iiif" else None),
        }

    def answer(self, export: Callable[..., str | dict[str, str]], item_id: str) -> Response:
        """Call a project's `export` or `export_work`. Several files are given as a zip."""
        result = export(item_id, self._to, **self._options)
        if isinstance(result, str):
            name = f"{file_stem(item_id)}.{Export.plan(self._to).extension}"
            content = encode_for(Path(name), result)
        else:
            name, content = f"{file_stem(item_id)}.zip", zipped(result)
        headers = file_headers(name, self._warnings.lines)
        if isinstance(result, EncodedText):  # Otherwise a text type would be said to be UTF-8.
            headers["Content-Type"] = media_type(name)
        return Response(content, 200, headers, media_type(name))


Downloading = Annotated[Download, Depends()]
