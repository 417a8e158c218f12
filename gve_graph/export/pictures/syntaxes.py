"""Writes the three syntaxes that leave the layout to another program."""

import re

from gve_graph.export.about import facts
from gve_graph.export.pictures.diagram import Diagram, Vertex
from gve_graph.export.pictures.lettering import note_lines, text_lines, visible
from gve_graph.export.xml_text import attribute, escape
from gve_graph.model.metadata import in_order

_DOT_ROLES = {
    "start": ", shape=plaintext, style=solid",
    "end": ", shape=plaintext, style=solid",
    "root": ", shape=plaintext, style=solid",
    "lacuna": ', style="rounded,dotted"',
    "fork": ', shape=point, width=0.1, fillcolor="#6b665e"',
    "added": ', fillcolor="#e8f0f8", style="rounded,filled,dashed"',
    "stage": ', fillcolor="#e8f0f8", penwidth=2',
}
# Mermaid draws nothing beyond these unless the page that shows it is configured to.
_NOT_IN_COMMENT = re.compile(r"[\s{}<>\\]|%%")
_MERMAID_EDGES = 500
_MERMAID_CHARACTERS = 50_000
# Mermaid takes any line with "direction LR" in it for a statement, even inside quotes.
_MERMAID_SPECIAL = re.compile(r"[^\w ,–“”␣↵…]|_|(?<=direction) ")
# Even after it has decoded a label, it reads line breaks, formulas, icons and its own
# placeholders in it. An invisible word joiner keeps their two halves apart.
_MERMAID_SEQUENCES = re.compile(r"\\(?=n)|\$(?=\$)|:(?=fa-)|ﬂ(?=°)|¶(?=ß)")


def _label(vertex: Vertex, diagram: Diagram) -> list[str]:
    note = note_lines(f"[{vertex.note}]") if vertex.note else []
    return text_lines(vertex, diagram.kind) + note


def _runs_down(diagram: Diagram) -> bool:
    return diagram.kind in ("chain", "versions", "variants")


def _comments(sign: str, diagram: Diagram) -> list[str]:
    """Lists the metadata. Signs that could end a comment or start a directive become spaces."""
    listed = (visible(f"{key}: {value}") for key, value in facts(diagram.metadata).items())
    return [f"{sign} {_NOT_IN_COMMENT.sub(' ', line)}" for line in listed]


def write_dot(diagram: Diagram) -> str:
    lines = [
        *_comments("//", diagram),
        "digraph {",
        f"  graph [label={_dot([visible(diagram.title)])}, labelloc=t, fontname=serif, "
        f"fontsize=18, rankdir={'TB' if _runs_down(diagram) else 'LR'}, ranksep=0.3];",
        '  node [shape=box, style="rounded,filled", fillcolor=white, color="#6b665e", '
        "fontname=serif, width=0.4, height=0.3];",
        '  edge [color="#6b665e", fontname="sans-serif", fontsize=10, arrowsize=0.7];',
    ]
    for number, vertex in enumerate(diagram.vertices):
        label = _dot(_label(vertex, diagram))
        lines.append(f"  n{number} [label={label}{_DOT_ROLES.get(vertex.role, '')}];")
    for edge in diagram.edges:
        options = [f"label={_dot(note_lines(edge.label, 24))}"] if edge.label else []
        options += ["penwidth=2"] * edge.main
        listed = f" [{', '.join(options)}]" if options else ""
        lines.append(f"  n{edge.source} -> n{edge.target}{listed};")
    return "\n".join([*lines, "}\n"])


def _dot(lines: list[str]) -> str:
    # Graphviz expands entities and backslash sequences even in a quoted label.
    escaped = (
        line.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") for line in lines
    )
    return '"' + "\\n".join(escaped) + '"'


def write_mermaid(diagram: Diagram) -> str:
    if len(diagram.edges) > _MERMAID_EDGES:
        raise diagram.too_large(f"{len(diagram.edges):,} links, and Mermaid takes {_MERMAID_EDGES}")
    title = _inert(visible(diagram.title))
    title = re.sub(r"[^\w ]", lambda found: f"\\U{ord(found[0]):08x}", title)
    lines = [
        "---",
        f'title: "{title}"',
        "---",
        f"flowchart {'TB' if _runs_down(diagram) else 'LR'}",
        *_comments("  %%", diagram),
    ]
    for number, vertex in enumerate(diagram.vertices):
        label = _mermaid(_label(vertex, diagram))
        if vertex.role == "fork":
            shape = f"(({label}))"
        elif vertex.role in ("start", "end", "root", "lacuna"):
            shape = f"([{label}])"
        else:
            shape = f"({label})" + ":::tinted" * (vertex.role in ("added", "stage"))
        lines.append(f"  n{number}{shape}")
    for edge in diagram.edges:
        label = f"|{_mermaid(note_lines(edge.label, 24))}|" if edge.label else ""
        lines.append(f"  n{edge.source} {'==>' if edge.main else '-->'}{label} n{edge.target}")
    lines.append("  classDef default fill:#ffffff,stroke:#6b665e,color:#22201d")
    lines.append("  classDef tinted fill:#e8f0f8,stroke:#2c5985,color:#22201d\n")
    source = "\n".join(lines)
    if (size := len(source.encode("utf-16-le")) // 2) > _MERMAID_CHARACTERS:
        raise diagram.too_large(f"{size:,} characters, and Mermaid takes {_MERMAID_CHARACTERS:,}")
    return source


def _inert(text: str) -> str:
    return _MERMAID_SEQUENCES.sub("\\g<0>\u2060", text)


def _mermaid(lines: list[str]) -> str:
    lines = [_inert(line) for line in lines]
    escaped = (_MERMAID_SPECIAL.sub(lambda found: f"#{ord(found[0])};", line) for line in lines)
    return f'"{"<br>".join(escaped) or " "}"'


def write_graphml(diagram: Diagram) -> str:
    """Writes GraphML. `label` is for display, and the other keys are exact, for programs."""
    note = {"chain": "ids", "versions": "stage", "variants": "note"}.get(diagram.kind, "versions")
    keys = [("graph", "title"), *(("node", name) for name in ("label", "role", "text", note))]
    keys.append(("edge", "label"))
    known = {f"meta-{n}": pair for n, pair in enumerate(in_order(diagram.metadata).items(), 1)}
    for owner, items in (("node", diagram.vertices), ("edge", diagram.edges)):
        keys += dict.fromkeys((owner, name) for item in items for name in item.values)
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
        *(
            f'  <key id="{owner}-{name}" for="{owner}" attr.name="{name}" attr.type="string"/>'
            for owner, name in keys
        ),
        *(
            f'  <key id="graph-{own}" for="graph"{attribute("attr.name", key)} attr.type="string"/>'
            for own, (key, _) in known.items()
        ),
        f'  <graph id="{diagram.kind}" edgedefault="directed">',
        f"    {_values('graph', {'title': diagram.title})}",
        *(f"    {_values('graph', {own: value})}" for own, (_, value) in known.items()),
    ]
    for number, vertex in enumerate(diagram.vertices):
        label = " ".join(text_lines(vertex, diagram.kind))
        values = {"label": label, "role": vertex.role, "text": vertex.text, note: vertex.note}
        lines.append(f'    <node id="n{number}">{_values("node", values | vertex.values)}</node>')
    for edge in diagram.edges:
        ends = f'source="n{edge.source}" target="n{edge.target}"'
        lines.append(
            f"    <edge {ends}>{_values('edge', {'label': edge.label} | edge.values)}</edge>"
        )
    return "\n".join([*lines, "  </graph>", "</graphml>\n"])


def _values(owner: str, values: dict[str, str]) -> str:
    return "".join(
        f'<data key="{owner}-{name}">{escape(value)}</data>'
        for name, value in values.items()
        if value
    )
