"""Small things that several test files need."""

import json
from pathlib import Path

from gve_graph.export import render
from gve_graph.files.source_file import SourceFile
from gve_graph.formats.operations.parser import parse_script
from gve_graph.model.chain.chain import route
from gve_graph.model.run.runner import Runner
from gve_graph.model.snapshot import Snapshot
from gve_graph.readers import reader_for

EXAMPLES = Path(__file__).parents[2] / "examples"
_CHAIN_CASES = Path(__file__).parents[3] / "shared" / "cases" / "chain"

# Without the shared folder there is one stand-in, which the `shared` fixture skips or fails.
CHAIN_CASES = sorted(path.stem for path in _CHAIN_CASES.glob("*.json")) or ["absent"]


def chain_case(shared, name):
    return json.loads((shared / "cases" / "chain" / f"{name}.json").read_text(encoding="utf-8"))


def run_script(base, *lines, **options):
    """The chain of a recipe whose operations have the IDs op1, op2..."""
    operations = parse_script("\n".join(lines), "draft.gve")
    for number, operation in enumerate(operations, 1):
        operation.id = operation.id or f"op{number}"
    return Runner(Snapshot(base, operations), **options).chain


def texts_of(chain):
    return {version.tag: chain.text(version) for version in chain.versions}


def shown_by(to, chosen, preferred):
    """The chosen versions that a TEI format writes: for EVT, the preferred one's branch."""
    if to != "tei-evt":
        return chosen
    tip = [version for version in chosen if not route(preferred, version)[0]][-1]
    return [version for version in chosen if not route(version, tip)[0]]


def read_all(content, name="draft.gve", encoding=None):
    content = content.encode() if isinstance(content, str) else content
    return [reading.result for reading in reader_for(name)(SourceFile(name, content, encoding))]


def read_one(content, name="draft.gve", encoding=None):
    (result,) = read_all(content, name, encoding)
    if isinstance(result, Exception):
        raise result
    return result


def example(name):
    return Runner(read_one((EXAMPLES / f"{name}.gve").read_bytes())).chain


def write_gve(snapshot, path):
    path.write_bytes(render(Runner(snapshot).chain, "test/snapshot", "gve").encode())
    return path
