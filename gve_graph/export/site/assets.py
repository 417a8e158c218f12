"""Lists the scripts and styles of a site: those parts of the workbench that its pages use."""

import posixpath
import re
from collections.abc import Iterator
from importlib.resources import files

from gve_graph.export.site.frame import File

_WORKBENCH = files("gve_graph.workbench")
_SCRIPTS = ("site/text-page.js", "site/work-page.js", "site/search-page.js")
_AS_THEY_ARE = ("styles/hands.css", "site/site.css", "icon.svg")
_JOINED = (
    *("controls", "panels", "shell", "stepping", "snapshot", "text", "notes", "comparison"),
    *("pictures", "images", "../images/viewer", "query", "works"),
)
_IMPORT = re.compile(r'(?m)^(?:import\s[^;"]*|\} from )"(\.[^"]+)";$')


def asset_files() -> Iterator[File]:
    names = list(_SCRIPTS)
    for name in names:  # The list grows by what each module imports.
        source = _read(name)
        yield f"assets/workbench/{name}", source
        for relative in _IMPORT.findall(source.decode().replace("\r", "")):
            imported = posixpath.normpath(posixpath.join(posixpath.dirname(name), relative))
            names += [imported] * (imported not in names)
    yield from ((f"assets/workbench/{name}", _read(name)) for name in _AS_THEY_ARE)
    sheets = (posixpath.normpath(f"styles/{name}.css") for name in _JOINED)
    yield "assets/workbench.css", b"\n".join(map(_read, sheets))
    leaflet = files("xstatic.pkg.leaflet") / "data"
    for name in ("leaflet-src.esm.js", "leaflet.css"):
        yield f"assets/leaflet/{name}", (leaflet / name).read_bytes()


def _read(name: str) -> bytes:
    return _WORKBENCH.joinpath(*name.split("/")).read_bytes()
