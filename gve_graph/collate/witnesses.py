"""Collates several witnesses into one snapshot, or adds witnesses to a collation."""

import re
from collections.abc import Sequence
from functools import partial

from gve_graph.collate.minor_variants import variant_features
from gve_graph.collate.options import DEFAULTS, CollationOptions
from gve_graph.collate.revision import revise
from gve_graph.collate.stages import (
    CORRECTION,
    WITNESS,
    check_names,
    collated_stages,
    corrected_stage,
    free_tags,
    has_source,
    witness_stage,
)
from gve_graph.collate.table.stored import form_markup, options_scheme, stored_options
from gve_graph.collate.witness import FIRST_STATE, Witness
from gve_graph.model.chain.chain import BASE_TAG, Chain, Revised
from gve_graph.model.chain.tags import automatic_tag
from gve_graph.model.errors import ConflictError, cited
from gve_graph.model.operations import Kind, Operation
from gve_graph.model.run.runner import Runner
from gve_graph.model.snapshot import Snapshot
from gve_graph.model.spans import Span, join_spans
from gve_graph.model.stated_markup import MarkupSet, Placed, Scheme, Stated


def collate(
    witnesses: Sequence[Witness | tuple[str, str]],
    options: CollationOptions = DEFAULTS,
    *,
    star: bool = False,
) -> Snapshot:
    """A snapshot in which each witness, or (name, text) pair, is a stage. The first is the base.

    Each witness is made from the one before it, or with `star` from the first.
    """
    given = [Witness(w[0], Snapshot(w[1])) if isinstance(w, tuple) else w for w in witnesses]
    check_names([witness.name for witness in given])
    base = given[0].snapshot.base
    blocks, names = _blocks(base, given, options, star=star, is_first=True)
    check_names(names)
    prefix = free_tags(blocks[0][0], names)
    for block in blocks[1:] if star else ():
        block[0].input_tag = f"{prefix}{len(blocks[0])}"
    if star and len(blocks) == 1:
        blocks[0][0].input_tag = BASE_TAG
    snapshot = Snapshot(base, [operation for block in blocks for operation in block])
    forms = _forms(Runner(snapshot).chain, given) if any(each.forms for each in given) else []
    scheme = Scheme() if options == DEFAULTS else options_scheme(options)
    snapshot.markup = MarkupSet(forms, scheme) if forms or scheme else None
    return snapshot


def add_witnesses(runner: Runner, witnesses: Sequence[Witness]) -> None:
    """Adds witnesses to a collation, with its options and as a line or a star as it is.

    In a snapshot that was not collated, they start from the latest version.
    """
    chain = runner.chain
    check_names([witness.name for witness in witnesses])
    stages = collated_stages(chain)
    first = _first_of_star(chain, stages)
    source = first or (stages[-1] if stages else chain.version())
    options = stored_options(chain)
    blocks, names = _blocks(chain.text(source), witnesses, options, star=first is not None)
    check_names(names)
    prefix = re.escape(automatic_tag(source.tag, 0)[:-1])
    for name in names:
        if chain.find(name) or re.fullmatch(rf"{prefix}[1-9]\d*", name):
            problem = f"{cited(name)} is taken by a stage of the snapshot, or by its tags"
            raise ConflictError(problem, "give the witness or its file another name")
    for block in blocks if first else blocks[: source is not chain.versions[-1]]:
        block[0].input_tag = source.tag
    for block in blocks:
        for operation in block:
            runner.apply(operation)
    if forms := _forms(chain, witnesses):
        runner.mark(forms)


def _blocks(
    text: str,
    witnesses: Sequence[Witness],
    options: CollationOptions,
    *,
    star: bool,
    is_first: bool = False,
) -> tuple[list[list[Operation]], list[str]]:
    """Returns each witness's operations, starting from `text`, and the names of all stages."""
    blocks: list[list[Operation]] = []
    names: list[str] = []
    known: dict[str, str] = {}
    for witness in witnesses:
        name, (own, corrected) = witness.name, witness.corrections()
        spelled = {corrected[start:end]: form for start, end, form in witness.forms}
        forms = known | spelled
        label = partial(variant_features, options=options, forms=forms)
        changes = revise(text, witness.snapshot.base, options, forms=forms, label=label)
        if all(operation.kind is Kind.ANNOTATE for operation in own):
            names.append(name)
            block = witness_stage(changes + own, name, witness.features)
        else:
            names += FIRST_STATE.format(name), name
            block = witness_stage(changes, names[-2], witness.features) + corrected_stage(own, name)
        if not star or (is_first and not blocks):
            text, known = corrected, spelled
        blocks.append(block)
    return blocks, names


def _forms(chain: Chain, witnesses: Sequence[Witness]) -> list[Placed]:
    """Makes one markup for a word and its form, however many witnesses share its characters."""
    holders: dict[tuple[str, tuple[Span, ...]], list[str]] = {}
    for witness in witnesses:
        ids = chain.ids(chain.version(witness.name)) if witness.forms else []
        for start, end, form in witness.forms:
            spans = join_spans((node, 1) for node in ids[start:end])
            holders.setdefault((form, spans), []).append(witness.name)
    return [(form_markup(form, names), Stated(spans)) for (form, spans), names in holders.items()]


def _first_of_star(chain: Chain, stages: list[Revised]) -> Revised | None:
    """Returns a star's first witness. The next names it as input, although it comes just before.

    A star of a single witness shows in the same way, in its first operation.
    """
    if not stages:
        return None
    first = next((v for v in stages[1:2] if has_source(v.step.operation, CORRECTION)), stages[0])
    telling = (v.step.operation for v in (chain.revised[0], *chain.revised[first.layer :][:1]))
    return first if any(each.input_tag and has_source(each, WITNESS) for each in telling) else None
