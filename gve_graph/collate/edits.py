"""Makes the replacements, deletions and additions for the text between the kept words."""

from collections.abc import Iterator, Sequence

from gve_graph.collate.options import CollationOptions
from gve_graph.collate.subsequence import Run, common_ends, common_runs
from gve_graph.collate.words import Words
from gve_graph.model.operations import Index, Kind, Operation
from gve_graph.model.words import TOKEN, WORD

# In a longer change, a comma that both texts happen to have is not the same comma.
_FEW_WORDS = 3

_Pair = tuple[str, str]


def stretches(old: Words, new: Words, kept: list[Run], options: CollationOptions) -> list[_Pair]:
    """Both texts in full, as pairs of stretches. A pair is equal, or it is one change."""
    return [
        pair
        for before, after in _counterparts(old, new, kept)
        for pair in ([(before, after)] if before == after else _refine(before, after, options))
    ]


def operations_for(pairs: Sequence[_Pair]) -> list[Operation]:
    """An operation for each unequal pair, addressed in the text that the last one left."""
    operations = []
    index, ahead = 0, sum(len(removed) for removed, _ in pairs)
    for removed, added in pairs:
        ahead -= len(removed)
        if removed != added:
            # An addition at the very end has nothing after it to go before.
            operations.append(_operation(index, removed, added, goes_on=ahead > 0))
        index += len(added)
    return operations


def _counterparts(old: Words, new: Words, kept: list[Run]) -> Iterator[_Pair]:
    """Yields both texts in full, as pairs of stretches cut at the edges of kept words."""
    i = j = 0
    for run in kept:
        yield old.around(i, run.old), new.around(j, run.new)
        i, j = run.old_end, run.new_end
        before, after = old.spell(run.old, i), new.spell(run.new, j)
        if before == after:
            yield before, after
            continue
        for step in range(run.size):
            if step:
                yield old.separators[run.old + step], new.separators[run.new + step]
            yield old.words[run.old + step], new.words[run.new + step]
    yield old.around(i, len(old)), new.around(j, len(new))


def _refine(before: str, after: str, options: CollationOptions) -> Iterator[_Pair]:
    """Keep the equal ends of a change, and inside it the punctuation that corresponds."""
    head, old, new, tail = _trim(TOKEN.findall(before), TOKEN.findall(after))
    yield head, head
    i = j = 0
    for old_mark, new_mark in [*_kept_marks(old, new, options), (len(old), len(new))]:
        left, removed, added, right = _trim(old[i:old_mark], new[j:new_mark])
        right += "".join(old[old_mark : old_mark + 1])
        yield from ((left, left), ("".join(removed), "".join(added)), (right, right))
        i, j = old_mark + 1, new_mark + 1
    yield tail, tail


def _trim(old: list[str], new: list[str]) -> tuple[str, list[str], list[str], str]:
    head, tail = common_ends(old, new)
    old_end, new_end = len(old) - tail, len(new) - tail
    return "".join(old[:head]), old[head:old_end], new[head:new_end], "".join(old[old_end:])


def _kept_marks(old: list[str], new: list[str], options: CollationOptions) -> list[tuple[int, int]]:
    if not old or not new:
        return []
    (old_marks, old_words), (new_marks, new_words) = _marks(old, options), _marks(new, options)
    numbers: dict[str, int] = {}
    old_keys = [numbers.setdefault(old[at], len(numbers)) for at in old_marks]
    new_keys = [numbers.setdefault(new[at], len(numbers)) for at in new_marks]
    few, many = sorted((old_words, new_words))
    parallel = old_keys == new_keys and many <= min(2 * few, 2 * _FEW_WORDS * (len(old_keys) + 1))
    if many > _FEW_WORDS and not parallel:
        return []
    return [
        (old_marks[run.old + step], new_marks[run.new + step])
        for run in common_runs(old_keys, new_keys)
        for step in range(run.size)
    ]


def _marks(pieces: list[str], options: CollationOptions) -> tuple[list[int], int]:
    """The positions of punctuation and line breaks, unless ignored, and the number of words."""
    marks = []
    words = 0
    for at, token in enumerate(pieces):
        if token.isspace():
            if "\n" in token and not options.ignore_spacing:
                marks.append(at)
        elif WORD.match(token):
            words += 1
        elif not options.ignore_punctuation:
            marks.append(at)
    return marks, words


def _operation(index: int, removed: str, added: str, *, goes_on: bool) -> Operation:
    if removed:
        kind = Kind.REPLACE if added else Kind.DELETE
        return Operation(kind, Index(index, len(removed)), value=added or None)
    # "red " belongs to the word after it, and ", red" to the word before.
    if not index or (goes_on and added[-1].isspace() and not added[0].isspace()):
        return Operation(Kind.ADD_BEFORE, Index(index), value=added)
    return Operation(Kind.ADD_AFTER, Index(index - 1), value=added)
