"""The migration from format 1 to format 2.

To add to it, append a function to `STEPS`. A step gets a transaction and the IDs of a batch of
locked snapshots. All steps for a batch commit together, so each takes effect once per snapshot.
Every command imports this module, so a step imports the model only when it runs.
"""

import json
from collections.abc import Callable, Sequence
from contextlib import suppress

from gve_graph.store.connection import Bulk, Transaction, run
from gve_graph.store.reading import TornReadError

MigrationStep = Callable[[Transaction, Sequence[str]], None]


def _renew_words(transaction: Transaction, ids: Sequence[str]) -> None:
    """Runs each recipe again, and stores its touched words and search terms as a load does."""
    from gve_graph.model.words import terms
    from gve_graph.store.cached_snapshots import CachedSnapshot
    from gve_graph.store.delta import word_properties

    vocabularies, operations = Bulk(), Bulk()
    for snapshot_id in ids:
        # A damaged snapshot stays as it is, so that it can still be replaced or removed.
        with suppress(TornReadError):
            stored = CachedSnapshot.read(transaction, snapshot_id, 0, words=True)
            chain, elements = stored.runner.chain, stored.elements.operations
            vocabularies.append([snapshot_id, terms(chain.text(chain.versions[0]))])
            operations += ([elements[v.layer], *word_properties(v.step)] for v in chain.revised)
            stored.runner.break_cycles()
    run(transaction, "write/words", vocabularies=vocabularies, operations=operations)


def _label_notes(transaction: Transaction, ids: Sequence[str]) -> None:
    """Makes a `Note` of each markup that has a note's shape, as TAGML could always give it."""
    from gve_graph.formats.json.markup import markup_of
    from gve_graph.formats.notes import is_note
    from gve_graph.store.markup_delta import note_properties

    rows = run(transaction, "read/named_note", ids=list(ids))
    found = ((element, markup_of(json.loads(stated))) for element, stated in rows)
    notes = [[element, note_properties(markup)] for element, markup in found if is_note(markup)]
    run(transaction, "write/notes", notes=notes)


def _copy_recipes(transaction: Transaction, ids: Sequence[str]) -> None:
    """Stores the copy of each recipe, by which later damage shows."""
    from gve_graph.store.chains import fetch_rows
    from gve_graph.store.recipe_copies import packed
    from gve_graph.store.stored_recipes import copy_of_graph

    copies = ((row["id"], copy_of_graph(row)) for row in fetch_rows(transaction, ids))
    rows = Bulk([name, packed(copy)] for name, copy in copies if copy)
    run(transaction, "write/recipe_copies", copies=rows)


def _derive_properties(transaction: Transaction, ids: Sequence[str]) -> None:
    from gve_graph.store.places import place_snapshots

    place_snapshots(transaction, ids)


def _open_mentions(transaction: Transaction, ids: Sequence[str]) -> None:
    """Lets markup that points to an entity wait for it, since no corpus has a register yet."""
    from gve_graph.model.entities import pointers_of
    from gve_graph.store.register import link_mentions

    mentions: dict[str, list[list[str]]] = {}
    for name, element, markup, annotations in run(transaction, "read/pointing_markup", ids=ids):
        if pointers := pointers_of(markup, dict(annotations)):
            mentions.setdefault(name.partition("/")[0], []).append([element, *pointers])
    for corpus, own in mentions.items():
        link_mentions(transaction, corpus, own)


STEPS: list[MigrationStep] = [
    *(_renew_words, _label_notes, _copy_recipes),
    *(_derive_properties, _open_mentions),
]
