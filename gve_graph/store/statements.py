"""Cypher statements by name, such as `read/text`."""

from functools import cache
from pathlib import Path
from typing import LiteralString

import gve_graph.cypher

FOLDER = Path(gve_graph.cypher.__file__).parent


@cache
def statement(name: str) -> LiteralString:
    return (FOLDER / f"{name}.cypher").read_text(encoding="utf-8")
