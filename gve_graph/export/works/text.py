"""Writes a work as one plain text."""

from dataclasses import replace

from gve_graph.export.about import stage_names
from gve_graph.export.components import Component
from gve_graph.export.whole_work import WholeWork, version_names
from gve_graph.model.chain.chain import Chain
from gve_graph.model.errors import InputError
from gve_graph.model.works import Part, read_on


class OneText(Component):
    """Reads each version on through the parts, by default the latest. Several get headings."""

    def __call__(self, whole: WholeWork) -> str:
        texts: dict[str, list[str]] = {}
        headings: dict[str, str] = {}

        def write(part: Part, chain: Chain) -> None:
            if not texts:
                asked = version_names([*(whole.versions or ()), whole.preferred or ""], chain)
                texts.update((name, []) for name in asked or [""])
            for name, own in texts.items():
                if name == "all" and not chain.find(name):
                    problem = "the parts of a work do not have the same versions"
                    raise InputError(problem, "name stages or tags, as in --versions v0,final")
                one = replace(whole, versions=[name or chain.versions[-1].tag], preferred=None)
                own.append(one.document(part, chain))
                if (version := chain.find(name)) and version.stage == name:
                    headings.setdefault(name, stage_names(chain)[version])

        list(whole.each(write))
        if len(texts) == 1:
            return read_on(*texts.values())
        return "\n".join(f"== {headings.get(k, k)} ==\n{read_on(v)}\n" for k, v in texts.items())
