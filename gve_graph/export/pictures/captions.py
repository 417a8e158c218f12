"""Short wordings of operations, versions and IDs, for pictures and for the reading page."""

from collections.abc import Sequence

from gve_graph.model.chain.chain import Chain, Revised, Version
from gve_graph.model.errors import printable
from gve_graph.model.operations import Kind
from gve_graph.model.spans import Span


def shortened(text: str, limit: int) -> str:
    """Shortens a text in the middle. Its ends stay, since there it meets its neighbours."""
    if len(text) <= limit:
        return text
    head, tail = text[: limit // 2], text[-(limit // 2 - 3) :]
    if " " in head[-12:]:
        head = head.rpartition(" ")[0]
    if " " in tail[:12]:
        tail = tail.partition(" ")[2]
    return f"{head} […] {tail}"


def operation_in_words(chain: Chain, version: Revised, limit: int = 60) -> str:
    def quoted(spans: tuple[Span, ...]) -> str:
        text = printable(shortened(chain.spell(spans), limit))
        # An isolate keeps right-to-left words from reordering the sentence around them.
        return f"“{text}”" if max(text, default="") < "\u0590" else f"“\u2068{text}\u2069”"

    step = version.step
    match step.operation.kind:
        case Kind.REPLACE:
            return f"replace {quoted(step.passage)} with {quoted(step.added)}"
        case Kind.DELETE:
            return f"delete {quoted(step.passage)}"
        case Kind.ADD_BEFORE | Kind.ADD_AFTER:
            return f"add {quoted(step.added)}"
        case Kind.MOVE_BEFORE | Kind.MOVE_AFTER:
            return f"move {quoted(step.passage)}"
        case Kind.SWAP:
            return f"swap {quoted(step.passage)} and {quoted(step.other)}"
        case Kind.ANNOTATE:
            return f"annotate {quoted(step.passage)}" if step.passage else "no change"


def tag_ranges(versions: Sequence[Version]) -> str:
    """Lists tags as in `v0–v3, v7`. A range leaves out no version that ran between its ends."""
    runs: list[list[Version]] = []
    for version in versions:
        if runs and runs[-1][-1].layer + 1 == version.layer:
            runs[-1].append(version)
        else:
            runs.append([version])
    return ", ".join(run[0].tag if len(run) == 1 else f"{run[0].tag}–{run[-1].tag}" for run in runs)


def id_ranges(spans: Sequence[Span]) -> str:
    return ", ".join(f"{first}–{first + n - 1}" if n > 1 else str(first) for first, n in spans)
