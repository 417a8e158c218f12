"""Does on Windows what its shells and its classic console leave undone."""

import copy
import glob
import os
import re
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TextIO

import click

_IN_SINGLE_QUOTES = re.compile(r"""(?<!\S)'([^'\n]*"[^'\n]*)'""")
_SWAPPED_QUOTES = str.maketrans("'\"", "\"'")
_VIRTUAL_TERMINAL = 0x0004


def is_windows() -> bool:
    return sys.platform == "win32"


def adapted(command: click.Command) -> click.Command:
    """Returns a command that expands its paths, and whose examples survive Windows' shells.

    click's own expansion would also change operations, queries and words to search for.
    """
    command = copy.copy(command)
    command.help = command.help and respelled(command.help)
    command.params = [copy.copy(parameter) for parameter in command.params]
    for parameter in command.params:
        if isinstance(parameter.type, click.Path) or getattr(parameter.type, "func", None) is Path:
            parameter.callback = _expanding(parameter.callback)
    if isinstance(command, click.Group):
        command.commands = {name: adapted(inner) for name, inner in command.commands.items()}
    return command


def respelled(text: str) -> str:
    """Turns each example such as '"a"="b"' into "'a'='b'". JSON has no such spelling."""
    return _IN_SINGLE_QUOTES.sub(
        lambda found: found[0] if found[1][0] in "{[" else found[0].translate(_SWAPPED_QUOTES), text
    )


def expanded(paths: Iterable[str | Path]) -> list[str]:
    """Expands `~`, variables and wildcards, except in the name of something that exists."""
    found = []
    for path in map(str, paths):
        if os.path.lexists(path):
            found.append(path)
        else:
            pattern = os.path.expandvars(os.path.expanduser(path))  # noqa: PTH111 - never raises
            found += sorted(glob.glob(pattern, recursive=True)) or [pattern]  # noqa: PTH207
    return found


def _expanding(then: Callable[..., Any] | None) -> Callable[..., Any]:
    def expand(context: click.Context, parameter: click.Parameter, value: Any) -> Any:
        if isinstance(value, tuple):
            value = tuple(map(Path, expanded(value)))
        elif value is not None:
            first, *others = expanded([value])
            if others:
                raise click.BadParameter(f"{value} fits {len(others) + 1} files; name one")
            value = Path(first)
        return then(context, parameter, value) if then else value

    return expand


def takes_escape_codes(stream: TextIO) -> bool:
    """Tells whether a stream is a terminal that obeys colour and cursor codes.

    The classic console prints them raw until it is told otherwise, and an old one refuses.
    """
    if not stream.isatty() or os.environ.get("TERM") == "dumb":
        return False
    if sys.platform == "win32":
        import ctypes
        import msvcrt

        kernel, mode = ctypes.windll.kernel32, ctypes.c_ulong()
        console = ctypes.c_void_p(msvcrt.get_osfhandle(stream.fileno()))
        if not kernel.GetConsoleMode(console, ctypes.pointer(mode)):
            return False
        return bool(kernel.SetConsoleMode(console, mode.value | _VIRTUAL_TERMINAL))
    return True
