"""The built-in formats. Each is a pipeline file in `pipelines/`."""

from pathlib import Path

from gve_graph.model.errors import InputError

_FOLDER = Path(__file__).with_name("pipelines")


def format_names() -> list[str]:
    return sorted(path.stem for path in _FOLDER.glob("*.toml"))


def pipeline_text(format_name: str) -> str:
    names = format_names()
    if format_name not in names:
        raise InputError(f"there is no export format {format_name!r}", f"one of {', '.join(names)}")
    return (_FOLDER / f"{format_name}.toml").read_text(encoding="utf-8")
