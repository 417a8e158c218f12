"""Reads the pages of docs/, and runs their examples as a reader would.

A block opened with ```console holds commands after `$ `, each followed by what it prints, in which
`…` stands for anything. A block whose opening line has `file=NAME` is a file to save.
"""

import re
import shlex
from pathlib import Path
from typing import NamedTuple

from click.testing import CliRunner

from gve_graph.cli import cli

ROOT = Path(__file__).parents[2]
DOCS = ROOT / "docs"

_BLOCK = re.compile(r"^```(\w*)(?: file=(\S+))?[^\n]*\n(.*?)^```$", re.MULTILINE | re.DOTALL)
# Whether these appear depends on the machine's speed.
_PROGRESS = re.compile(r"^[A-Z]\w+ing [\d,]+ of [\d,]+\n", re.MULTILINE)


class Block(NamedTuple):
    language: str
    file: str
    text: str


def read(page):
    return (DOCS / page).read_text(encoding="utf-8")


def blocks(page):
    return [Block(*found) for found in _BLOCK.findall(read(page))]


def without_blocks(markdown):
    return _BLOCK.sub("", markdown)


def commands(block):
    """Each command of a console block, with the output that it shows."""
    return [part.split("\n", 1) for part in re.split(r"(?m)^\$ ", block.text)[1:]]


def matches(shown, printed):
    shown, printed = (re.sub(r"(?m)[ \r]+$", "", text) for text in (shown, printed))
    parts = re.split(r"(?m)(^…\n|…)", shown)
    wildcards = {"…\n": r"(?:.*\n)*?", "…": ".*"}
    return re.fullmatch("".join(wildcards.get(part, re.escape(part)) for part in parts), printed)


def run(command, environment, status=0):
    program, *arguments = shlex.split(command)
    assert program == "gve"
    result = CliRunner().invoke(
        cli,
        arguments,
        env=environment | {"COLUMNS": "100"},
        catch_exceptions=False,
        prog_name="gve",
    )
    assert result.exit_code == status, f"$ {command}\n{result.output}"
    return _PROGRESS.sub("", result.output)


def save_files(page):
    for block in blocks(page):
        if block.file:
            Path(block.file).write_text(block.text, encoding="utf-8")


def follow(page, environment):
    """Save the page's files in the current folder, run its commands and check what they print."""
    save_files(page)
    steps = [step for b in blocks(page) if b.language == "console" for step in commands(b)]
    assert steps
    for command, shown in steps:
        printed = run(command, environment, status=1 if shown.startswith("Error:") else 0)
        assert matches(shown, printed), f"$ {command}\n{page} shows:\n{shown}It prints:\n{printed}"
