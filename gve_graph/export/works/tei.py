"""Writes a work as one `teiCorpus`, whose members are its parts."""

import re

from gve_graph.export.components import Component
from gve_graph.export.tei.document import PUBLICATION, file_description, stating
from gve_graph.export.tei.pointers import Ids
from gve_graph.export.whole_work import WholeWork
from gve_graph.export.xml_text import attribute
from gve_graph.model.chain.chain import Chain
from gve_graph.model.errors import InputError
from gve_graph.model.works import Part
from gve_graph.readers.tei.own_marks import WORK

_START = re.compile(r"\s*(?:<\?xml\s[^>]*>\s*)?<TEI(?=[\s>])")


class OneCorpus(Component):
    """No two members have the same `xml:id`. The first that mentions an entity lists it."""

    def __call__(self, whole: WholeWork) -> str:
        ids = whole.shared[Ids.KEY] = Ids()

        def write(part: Part, chain: Chain) -> str:
            document = whole.document(part, chain)
            if not (start := _START.match(document)):
                hint = 'use = "files" in the pipeline\'s [work]'
                raise InputError("the pipeline gives no TEI element for a teiCorpus", hint)
            own = attribute("xml:id", ids.new(f"part-{part.name}")) + attribute("n", part.label)
            return f"<TEI{own}{document[start.end() :].rstrip()}"

        members, work = list(whole.each(write)), whole.work
        described = file_description(whole.title, "", PUBLICATION, work.metadata, "work", whole.id)
        lines = ["<teiHeader>", *described, "</sourceDesc>", "</fileDesc>", "</teiHeader>"]
        header, warnings = stating("\n".join(lines), work.metadata, work.description, None)
        whole.warn(warnings)
        return "\n".join(
            [
                '<?xml version="1.0" encoding="UTF-8"?>',
                f'<teiCorpus xmlns="http://www.tei-c.org/ns/1.0" ana="{WORK}">',
                header,
                *members,
                "</teiCorpus>\n",
            ]
        )
