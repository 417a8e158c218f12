"""Saves a stripped document as files in a folder: all of them, or none."""

from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

from gve_graph.files.keeping import Keeper, followed
from gve_graph.files.saving import unwritable
from gve_graph.formats.standoff.results import Stripped
from gve_graph.formats.standoff.stored import layer_name
from gve_graph.model.errors import ConflictError, Location


def save_stripped(
    stripped: Stripped,
    folder: Path,
    stem: str,
    inputs: Sequence[Path],
    keeper: Keeper,
    *,
    replace: bool,
) -> list[Path]:
    """Save the files and return their paths. Not even `replace` overwrites the `inputs`."""
    files = {folder / f"{stem}.txt": stripped.text, folder / f"{stem}-stil.json": stripped.stil}
    layers: list[str] = []
    for layer, document in stripped.layers.items():
        layers.append(layer_name(layer, layers))
        files[folder / f"{stem}-{layers[-1]}-stil.json"] = document
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for path in filter(Path.exists, files):
            _check_replaceable(path, inputs, replace=replace)
    except OSError as error:
        raise unwritable(folder, error) from None
    # No file gets its name before all are written.
    with ExitStack() as stack:
        for path, document in files.items():
            file = stack.enter_context(keeper.saved(followed(path)))
            file.write(document.encode())
            file.flush()
    return list(files)


def _check_replaceable(path: Path, inputs: Sequence[Path], *, replace: bool) -> None:
    hint, where = "another folder with -o", Location(str(path))
    if any(map(path.samefile, inputs)):
        raise ConflictError("the result would overwrite this file, its own input", hint, where)
    if not path.is_file():
        raise ConflictError("this exists already, and is no file", hint, where)
    if not replace:
        hint = f"--replace to overwrite it, or {hint}"
        raise ConflictError("this file exists already", hint, where)
