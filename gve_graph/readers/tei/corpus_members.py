"""Divides a `teiCorpus` into one source document for each of its `TEI` elements."""

from dataclasses import replace

from gve_graph.files.source_file import SourceFile
from gve_graph.files.xml_parsing import exact_text, parse
from gve_graph.files.xml_tags import Tags, find_tags
from gve_graph.model.errors import InputError, Location
from gve_graph.model.source_document import SourceDocument
from gve_graph.readers.tei.vocabulary import id_of

_CORPORA = ("teiCorpus", "teiCorpus.2")
_MEMBERS = ("TEI", "TEI.2", "tei", "include", *_CORPORA)


def members_of(source: SourceFile, whole: SourceDocument) -> list[tuple[str, SourceDocument]]:
    """Returns each member's id, if all have one of their own, and the corpus with only that member.

    A member so keeps what the headers around it declare. Any other file is its only member.
    """
    elements = list(parse(source).iter())
    text, encode = exact_text(source)
    tags = find_tags(text)
    if tags[0].name not in _CORPORA:
        return [("", whole)]
    if len(tags) != len(elements):
        problem = "the corpus cannot be divided, since its entities hold elements"
        raise InputError(problem, "load it without --split", Location(source.path))
    inner: dict[Tags, list[Tags]] = {}
    for each in tags:
        if each.name in _MEMBERS and each.parent and each.parent.name in _CORPORA:
            inner.setdefault(each.parent, []).append(each)
    members = [each for listed in inner.values() for each in listed if each.name not in _CORPORA]
    members.sort(key=lambda member: member.start)
    ids = [id_of(elements[member.index]) or "" for member in members]
    is_named = "" not in ids and len(set(ids)) == len(ids)
    found, line, counted = [], 1, 0
    for key, member in zip(ids, members, strict=True):
        before, after, own = "", "", member
        while own.parent:
            first, last = inner[own.parent][0], inner[own.parent][-1]
            before = text[own.parent.start : first.start] + before
            after += text[last.end : own.parent.end]
            own = own.parent
        before, after = text[: own.start] + before, after + text[own.end :]
        line, counted = line + text.count("\n", counted, member.start), member.start
        start = before.count("\n") + 1
        content = encode(before + text[member.start : member.end] + after)
        kept = replace(whole, content=content, lines_left_out=(start, line - start), included={})
        found.append((key * is_named, kept))
    return found
