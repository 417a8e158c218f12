"""Changes a snapshot that was read from TEI at random, writes it, and reads it back."""

import re
from collections import Counter
from dataclasses import replace
from pathlib import Path

from lxml import etree

from gve_graph.export.pipeline import Export
from gve_graph.files.saving import encode_for
from gve_graph.files.source_file import SourceFile
from gve_graph.formats.json.fingerprints import set_fingerprint
from gve_graph.formats.notes import is_note, note_markup, text_of
from gve_graph.model.limits import DEFAULT_MAX_LINKS
from gve_graph.model.markup.extents import extents
from gve_graph.model.operations import ADDITIONS, MOVES, WITH_VALUE, Feature, Index, Kind, Operation
from gve_graph.model.run.rewriting import Rewriting
from gve_graph.model.run.runner import Runner
from gve_graph.model.stated_markup import Markup, Seen
from gve_graph.readers.tei import read_tei

HANDS = [None, "ed", "Mary Shelley", "2nd <hand>"]
WORDS = ["x", "new", " and", "so ", "a & b", "<i>", "é", "two\nlines", " ", "  ", "\n"]
CHANGES = ("operation",) * 7 + ("note", "markup", "undo", "correction", "removal")


def loaded(content, *, fingerprinted=True, **options):
    """Reads bytes or text as `gve load` does, and returns the runner."""
    content = content.encode() if isinstance(content, str) else content
    [result] = read_tei(SourceFile("a.xml", content, **options))
    if fingerprinted:
        set_fingerprint(result.result)
    return Runner(result.result)


def written(runner):
    """Returns the bytes of the `tei-document`, and the warnings."""

    document, warnings = Export.plan("tei-document").run(runner.chain, "corpus/name")
    return encode_for(Path("a.xml"), document), warnings


def parsed(content):
    return etree.fromstring(content, etree.XMLParser(collect_ids=False))


def rewritten(runner, **changes):
    recipe = replace(runner.chain.snapshot(), **changes)
    done = Rewriting(runner.chain, recipe, per_character=False, max_links=DEFAULT_MAX_LINKS)
    return runner if done.unkept else done.runner


def facts(chain):
    """Returns what the law keeps: the first and last text, the hands and the notes."""
    last = chain.version()
    text = chain.text(last)
    passages = {each.markup.number: each.text(text) for each in extents(chain, last)}
    notes = Counter(
        (
            text_of(note),
            note.annotations.get("type"),
            note.annotations.get("author"),
            "".join(passages.get(number, "").split()) if text_of(note).startswith("new") else None,
        )
        for number, note in chain.marking.items.items()
        if is_note(note)
    )
    hands = {version.step.operation.feature("hand") for version in chain.revised} - {None}
    return chain.text(chain.versions[0]), text, hands, notes


def change_at_random(runner, random, count, kinds=CHANGES):
    """Returns the runner after so many changes. Notes come last, so they keep their passages."""
    chosen = sorted((random.choice(kinds) for _ in range(count)), key="note".__eq__)
    for kind in chosen:
        chain = runner.chain
        text = chain.text(chain.version())
        if kind == "undo" and chain.revised:
            runner.undo()
        elif kind == "correction":
            base = chain.text(chain.versions[0])
            if words := list(re.finditer(r"[^\W\d]{4,}", base)):
                at = random.choice(words).start() + random.randint(1, 3)
                base = (
                    base[:at] + random.choice(["", "q", "qu"]) + base[at + random.randint(0, 1) :]
                )
                runner = rewritten(runner, base=base, base_ids=None)
        elif kind == "removal":
            items = chain.marking.items.values()
            numbers = [m.number for m in items if is_note(m) or m.name in ("hi", "rs", "pb")]
            runner.marker.remove(random.sample(numbers, min(1, len(numbers))))
        elif text and kind in ("note", "markup"):
            start, end = _passage(text, random)
            markup = Markup(random.choice(["persName", "motif"]), (), {"n": "1"})
            if kind == "note":
                markup = note_markup(
                    [f"new {random.choice(WORDS)}."], "gloss", random.choice(HANDS)
                )
            runner.mark([(markup, Seen(((start, random.choice([start, end, end, end])),)))])
        elif text:
            runner.apply(_operation(text, random))
    return runner


def _passage(text, random):
    start = random.randrange(len(text))
    if random.random() < 0.5 and (word := re.compile(r"\S+").search(text, start)):
        return word.span()
    return start, min(len(text), start + random.choice([1, 2, 5, 12, 60]))


def _operation(text, random):
    (start, end), (other, other_end) = _passage(text, random), _passage(text, random)
    kind = random.choice(list(Kind))
    if other < end and start < other_end and kind in (*MOVES, Kind.SWAP):
        kind = Kind.DELETE
    features = [Feature("hand", hand) for hand in [random.choice(HANDS)] if hand]
    if random.random() < 0.2:
        name = f"stage {random.randrange(10**6)}"
        features.append(Feature("version", name, is_global=True, short_lived=True))
    return Operation(
        kind,
        Index(start, 1 if kind in ADDITIONS else end - start),
        Index(other)
        if kind in MOVES
        else Index(other, other_end - other)
        if kind is Kind.SWAP
        else None,
        random.choice(WORDS) if kind in WITH_VALUE else None,
        features=tuple(features),
    )
