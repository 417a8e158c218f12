"""What the tests of TAGML and of views share."""

import json
from pathlib import Path
from random import Random

from hypothesis import strategies as st

from gve_graph.export import render
from gve_graph.files.source_file import SourceFile
from gve_graph.formats.tagml.parser import parse
from gve_graph.model.markup.extents import extents
from gve_graph.model.run.runner import Runner
from gve_graph.readers.tagml import read_tagml

_CASES = Path(__file__).parents[3] / "shared" / "cases" / "tagml" / "cases.jsonl"
CASE_NAMES = (
    [json.loads(line)["name"] for line in _CASES.read_text(encoding="utf-8").splitlines()]
    if _CASES.is_file()
    else ["absent"]
)


def read_cases(shared):
    lines = (shared / "cases/tagml/cases.jsonl").read_text(encoding="utf-8").splitlines()
    return {case["name"]: case for case in map(json.loads, lines)}


def runner_of(source):
    (reading,) = read_tagml(SourceFile("a.tagml", source.encode(), allow_bare_branches=True))
    return Runner(reading.result)


def exported(chain, versions=None):
    return render(chain, "test/a", "tagml", versions)


def meaning(source):
    """The text with its branches, the markup with its parents, the comments, and the directives."""
    document = parse(source, allow_bare_branches=True).document
    marks = {mark.number: mark for mark in document.marks}

    def shape(mark):
        return mark.name, mark.ranges, mark.layers, mark.optional, mark.milestone, mark.annotations

    listed = [
        repr((shape(mark), {layer: shape(marks[n]) for layer, n in sorted(mark.parents.items())}))
        for mark in document.marks
    ]
    return document.text, sorted(listed), document.layers, document.namespaces, document.schemas


def markup_in(chain, version=None):
    chosen = chain.version(version)
    text = chain.text(chosen)
    return [(e.markup.name, *e.markup.layers, e.text(text)) for e in extents(chain, chosen)]


_WORDS = ["a", "b", "cat", "é😀", " ", " ", "\n", ",", ">", "\\[", "\\|", "\\\\"]


def random_document(chance, depth=0):
    """Valid TAGML, with bare branches. The layers A and B cross freely."""
    pieces, stacks = [], {"": [], "|A": [], "|B": []}
    for _ in range(chance.randint(0, 3 if depth else 12)):
        step, layer = chance.randrange(12), chance.choice(list(stacks))
        name = "?" * (chance.random() < 0.2) + chance.choice("lsw") + layer.strip("|") + layer
        if step < 4:
            pieces.append("".join(chance.choices(_WORDS, k=chance.randint(1, 4))))
        elif step < 6:
            stacks[layer].append(name)
            pieces.append(f"[{name} n={len(pieces)}>{chance.choice(_WORDS[:4])}")
        elif step < 8 and stacks[layer]:
            pieces.append(f"<{stacks[layer].pop()}]")
        elif step == 8:
            pieces.append(chance.choice([f"[pb{layer}]", "[! a !]", f"[e{layer}>[pb]<e{layer}]"]))
        elif step == 9:
            pieces.append(f"[q{layer}>a<-q{layer}] b [+q{layer}>c<q{layer}]")
        elif step > 9 and depth < 2:
            branches = [random_document(chance, depth + 1) for _ in range(chance.randint(2, 3))]
            pieces.append(f"<|{'|'.join('[!!]' * b.startswith('>') + b for b in branches)}|>")
    return "".join(pieces + [f"<{tag}]" for stack in stacks.values() for tag in reversed(stack)])


def documents():
    return st.integers(0, 10**9).map(lambda seed: random_document(Random(seed)))


SAVED = {
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "blanks": lambda text: text.replace("\n", " \t\n").encode() + b"\n \n",
}
"""Ways in which editors save a file."""


def odd_path(folder, name):
    """With spaces, accents and an upper-case extension."""
    (folder / "mes pièces").mkdir(exist_ok=True)
    stem, _, extension = name.rpartition(".")
    return folder / "mes pièces" / f"{stem}.{extension.upper()}"
