"""Works out the features and the rank that an operation takes from its markup."""

from functools import lru_cache

from gve_graph.model.operations import Feature, Policy
from gve_graph.readers.tei.events import REDO, RESTORE, UNDO, Event
from gve_graph.readers.tei.vocabulary import name_of

_RANKS = {"high": 1, "medium": 2, "low": 3}
_EVENT_FEATURES = (
    *("hand", "attribution", "deleted-by", "stage", "place", "type", "cert", "act"),
    *("resp", "when"),
)
_REVERSALS = (RESTORE, UNDO, REDO)
_MARK_VALUES = ("rend", "rendition", "reason", "cause", "agent", "type")


@lru_cache(maxsize=8192)
def feature(name: str, value: str | None) -> Feature:
    return Feature(name, value, Policy.SINGLE)


@lru_cache
def order_features(rule: str, attested: bool) -> tuple[Feature, ...]:
    return feature("order", "attested" if attested else "inferred"), feature("order-by", rule)


def stage_name(name: str) -> Feature:
    return Feature("version", name, is_global=True, short_lived=True)


@lru_cache(maxsize=8192)
def line_features(line: int) -> tuple[Feature, ...]:
    return (feature("line", str(line)),)


def features_and_rank(
    event: Event, witness: str | None, inferred_hand: str | None
) -> tuple[tuple[Feature, ...], int]:
    """An addition that replaces something also speaks for the deletion."""
    removal = event.partner or event
    hand = removal.hand if removal.names_hand and not event.names_hand else event.hand
    return _features(
        hand or inferred_hand,
        "inferred" if inferred_hand and not hand else None,
        removal.hand if removal.names_hand and removal.hand != hand else None,
        event.stage.name if event.stage else witness,
        event.place,
        event.type or removal.type,
        event.cert or (event.partner.cert if event.partner else None),
        event.act.value if event.act in _REVERSALS else None,
        event.resp or removal.resp,
        event.when or removal.when,
    )


@lru_cache(maxsize=4096)
def _features(*values: str | None) -> tuple[tuple[Feature, ...], int]:
    named = dict(zip(_EVENT_FEATURES, values, strict=True))
    return tuple(feature(name, value) for name, value in named.items() if value), rank_of(
        named["cert"]
    )


def mark_features(mark: Event, inferred_hand: str | None) -> tuple[Feature, ...]:
    """Gives the element's name as a feature. Of the marks, only retracing is a hand's act."""
    element = mark.element
    name = name_of(element).removesuffix("Span")
    features = [feature(name, next(filter(None, map(element.get, _MARK_VALUES)), None))]
    if name == "retrace" and mark.hand:
        features.append(feature("hand", mark.hand))
    elif name == "retrace" and inferred_hand:
        features += feature("hand", inferred_hand), feature("attribution", "inferred")
    if mark.cert:
        features.append(feature("cert", mark.cert))
    return tuple(features)


def rank_of(cert: str | None) -> int:
    """High, medium and low are 1, 2 and 3, and so are the thirds of a probability."""
    if cert is None or cert in _RANKS:
        return _RANKS.get(cert or "", 0)
    try:
        probability = float(cert)
    except ValueError:
        return 0
    if not 0 <= probability <= 1:
        return 0
    return 1 if probability > 2 / 3 else 2 if probability > 1 / 3 else 3
