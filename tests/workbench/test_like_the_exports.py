"""The workbench shows struck text and hands as the exports do."""

import json
import random
from dataclasses import asdict
from itertools import product

import pytest
from lxml import etree

from gve_graph.export import render
from gve_graph.formats.json.chain_outline import outline
from gve_graph.formats.operations.parser import parse_operation
from gve_graph.model.chain.chain import lineage
from gve_graph.model.compare.differences import differences
from gve_graph.model.compare.struck_text import restore_deleted
from gve_graph.model.operations import ADDITIONS, WITH_TARGET, WITH_VALUE, Index, Kind, Operation
from gve_graph.model.run.runner import Runner
from gve_graph.model.snapshot import Snapshot
from tests.support.browsing import bench, browser, editor, visit

__all__ = ["bench", "browser", "editor", "visit"]

PIECES = """async outlines => {
    const { Chain } = await import("./pages/chain/chain.js");
    const { withStruckText } = await import("./pages/chain/struck-text.js");
    return JSON.stringify(JSON.parse(outlines).map(outline => {
        const chain = new Chain(outline);
        return chain.versions.map((_, layer) => withStruckText(chain, layer).map(
            piece => [piece.segment.first, piece.struck, piece.placed, piece.annotated]));
    }));
}"""


def dense_chain(seed):
    """Runs 14 operations of any kind on a dozen characters. One in five starts a branch."""
    rng = random.Random(seed)
    runner = Runner(Snapshot("abcdefghijkl"))
    for _ in range(14):
        versions = runner.chain.versions
        parent = rng.choice(versions) if rng.random() < 0.2 else versions[-1]
        kind = rng.choice(list(Kind)) if parent.length > 3 else Kind.ADD_AFTER
        size = 1 if kind in ADDITIONS else rng.randint(1, 3)
        start = rng.randrange(parent.length - size + 1)
        to = None
        if kind in WITH_TARGET:
            other = rng.choice([n for n in range(parent.length) if not start <= n < start + size])
            room = (start if other < start else parent.length) - other
            to = Index(other, rng.randint(1, min(room, 3)) if kind is Kind.SWAP else 1)
        value = "XYZ"[: rng.randint(1, 3)] if kind in WITH_VALUE else None
        runner.apply(Operation(kind, Index(start, size), to, value=value, input_tag=parent.tag))
    return runner.chain


def pieces_of(chain, version):
    """Lists the model's pieces, each with the operations that struck, placed and annotated it."""
    pieces = []
    for segment, feature in restore_deleted(chain, version):
        struck, placed, annotated = feature.layer if feature else 0, 0, 0
        for ancestor in reversed(lineage(version)):
            step = ancestor.step
            kind = step.operation.kind
            if ancestor.layer == struck:
                break
            if kind is Kind.ANNOTATE and segment in chain.covering(step.passage):
                annotated = ancestor.layer
            arrived = (*step.passage, *step.other) if kind in WITH_TARGET else step.added
            if segment in chain.covering(arrived):
                placed = ancestor.layer
        pieces.append([segment.first, struck, placed, annotated])
    return pieces


def test_replaced_text_stands_before_what_took_its_place(bench, stored):
    bench.open(stored("one two ", '"two "="A"', '"one "="B "'))
    bench.at("v2")

    runs = bench.text.locator(".row > *").evaluate_all(
        "runs => runs.map(run => run.matches('del') ? `[${run.textContent}]` : run.textContent)"
    )
    assert "".join(runs).replace("][", "") == "[one ]B [two ]A"


def test_struck_text_stands_where_the_model_puts_it_in_dense_random_recipes(bench):
    chains = [dense_chain(seed) for seed in range(400)]
    bench.go()

    found = json.loads(bench.page.evaluate(PIECES, json.dumps(list(map(outline, chains)))))

    assert {v.step.operation.kind for chain in chains for v in chain.revised} == set(Kind)
    for seed, (chain, pieces) in enumerate(zip(chains, found, strict=True)):
        assert pieces == [pieces_of(chain, version) for version in chain.versions], seed


def as_computed(colour):
    """Spells a hexadecimal colour as a browser reports it."""
    return f"rgb{tuple(bytes.fromhex(colour[1:]))}" if colour.startswith("#") else colour


@pytest.mark.parametrize(
    "features",
    [
        ["hand=ink", "r_fore-color=blue", "hand=no-hand", "hand=red", "hand=ink", "hand=pencil"],
        [f"hand=h{number}" for number in range(30)],
        [f"hand={name}" for name in ("a", "brown", "teal", "orange", "purple", "green", "red")]
        + ["hand=blue", "hand=b"],
    ],
)
def test_a_hand_has_one_colour_and_letter_in_the_workbench_and_the_exports(bench, stored, features):
    lines = [f"{number}- [{feature}]" for number, feature in enumerate(features, 1)]
    chain = Runner(Snapshot("x" * 40, [parse_operation(line, "<test>") for line in lines])).chain
    bench.open(stored("x" * 40, *lines))
    bench.at(f"v{len(lines)}")
    in_workbench = bench.page.locator(".checks .hand i").evaluate_all(
        "all => all.map(one => [one.textContent, getComputedStyle(one).backgroundColor])"
    )

    page = bench.page.context.new_page()
    page.set_content(render(chain, "c/s", "html"))
    on_page = page.locator(".key bdi + i").evaluate_all(
        "all => all.map(one => [one.dataset.sign, getComputedStyle(one).color])"
    )
    sheet = etree.fromstring(render(chain, "c/s", "diplomatic"))
    on_sheet = [
        [letter.text, as_computed(letter.get("fill"))]
        for letter in sheet.xpath("*[@class='key']//*[@class='letter']")
    ]

    assert len(in_workbench) == len(set(features))
    assert in_workbench == on_page
    # The sheet imitates the manuscript, so it takes an `r_fore-color` for the CSS colour itself.
    assert on_sheet == [
        [letter, "blue" if feature == "r_fore-color=blue" else colour]
        for feature, (letter, colour) in zip(dict.fromkeys(features), on_page, strict=True)
    ]


DIFFERENCES = """async outlines => {
    const { Chain } = await import("./pages/chain/chain.js");
    const { differences, withoutEqualWords } = await import("./pages/chain/differences.js");
    return JSON.stringify(JSON.parse(outlines).map(outline => {
        const chain = new Chain(outline);
        const layers = [...chain.versions.keys()];
        return layers.flatMap(old => layers.map(now => differences(chain, old, now)))
            .map(changes => [changes, withoutEqualWords(changes)]);
    }));
}"""


def test_a_published_site_compares_any_two_versions_as_the_server_does(bench):
    def side(changes, *kinds):
        return "".join(change["text"] for change in changes if change["kind"] in ("same", *kinds))

    chains = [dense_chain(seed) for seed in range(40)]
    bench.go()

    found = json.loads(bench.page.evaluate(DIFFERENCES, json.dumps([*map(outline, chains)])))

    for chain, compared in zip(chains, found, strict=True):
        pairs = product(chain.versions, repeat=2)
        for (old, new), (changes, refined) in zip(pairs, compared, strict=True):
            assert changes == [asdict(change) for change in differences(chain, old, new)]
            assert side(refined, "removed", "moved-from") == chain.text(old)
            assert side(refined, "added", "moved-to") == chain.text(new)
