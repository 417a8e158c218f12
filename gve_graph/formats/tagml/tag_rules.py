"""Builds one document, or one rich text, from its tags, and checks them against TAGML's rules."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from gve_graph.formats.tagml.document import (
    BAR,
    BLANKS,
    COMMENT,
    FORK,
    JOIN,
    MAX_OPEN_MARKUP,
    MAX_VARIATION_DEPTH,
    Document,
    Mark,
)
from gve_graph.formats.tagml.faults import BARE_BRANCH, Faults
from gve_graph.model.stated_markup import DEFAULT_LAYER


class Tag(NamedTuple):
    """A tag as the file has it. Its `layers` still have any `+`."""

    at: int
    name: str
    suffix: str
    layers: tuple[str, ...]
    optional: bool = False

    def __str__(self) -> str:
        return "?" * self.optional + self.name + (f"~{self.suffix}" if self.suffix else "")


@dataclass(slots=True)
class _Branch:
    """A branch being read. `own` is the markup that started in it and has not ended."""

    at: int
    errors_before: int
    own: dict[Mark, None] = field(default_factory=dict)
    open: int = 0
    has_markup: bool = False
    loose_text: bool = False
    broken: bool = False


@dataclass(slots=True)
class _Variation:
    at: int
    branches: list[_Branch] = field(default_factory=list)


class DocumentBuilder:
    def __init__(self, faults: Faults) -> None:
        self.document = Document()
        self.variations: list[_Variation] = []
        self.keeps_space = False
        self._faults = faults
        self._pieces: list[str] = []
        self._offset = self._runs = self._comments = 0
        self._branch = _Branch(0, 0)
        self._outer: list[_Branch] = []
        self._branch_of: dict[Mark, _Branch] = {}
        self._open: dict[tuple[str, str], list[Mark]] = defaultdict(list)
        self._stacks: dict[str, list[Mark]] = defaultdict(list)
        self._suspended: dict[Mark, tuple[int, int]] = {}
        self._gaps: dict[str, list[Mark]] = defaultdict(list)
        self._opened_here: list[Mark] = []
        self._empty_here: list[Mark] = []
        self._first: Mark | None = None
        self._rooted: bool | None = None

    def text(self, run: str) -> None:
        self._runs += 1
        if run.strip(BLANKS):
            self.keeps_space = True
            self._content()
            self._branch.loose_text |= not self._branch.open
        if self.keeps_space:
            self._append(run)

    def comment(self, at: int, wording: str) -> None:
        self._comments += 1
        place = [(self._offset, self._offset)]
        mark = Mark(-self._comments, COMMENT, (), {"text": wording}, place, True, at=at)
        self.document.marks.append(mark)
        self._note_empty(mark)

    def start(self, tag: Tag, annotations: dict[str, Any], *, milestone: bool) -> None:
        layers = tuple(dict.fromkeys([self._declare(tag.at, layer) for layer in tag.layers]))
        number = len(self.document.marks) - self._comments + 1
        mark = Mark(number, tag.name, layers, annotations, [], milestone, tag.optional, tag.suffix)
        mark.at = tag.at
        self.document.marks.append(mark)
        self._check_gaps(tag.at, mark)
        for layer in layers:
            above = self._stacks[layer] or self._stacks.get(self.document.layers[layer] or "+")
            if above:
                mark.parents[layer] = above[-1].number
        if self._rooted is None and not milestone:
            self._first, self._rooted = mark, False
        else:
            self._content()
        self._branch.has_markup = True
        if milestone:
            mark.ranges.append((self._offset, self._offset))
            self._finish(mark)
            return
        if len(self._branch_of) >= MAX_OPEN_MARKUP:
            problem = f"more than {MAX_OPEN_MARKUP:,} markups are open here"
            raise self._faults.too_much(tag.at, problem, "check for missing end tags")
        self._branch_of[mark] = self._branch
        self._branch.own[mark] = None
        self._push(mark)

    def end(self, tag: Tag, *, suspends: bool) -> None:
        named = self._open[tag.name, tag.suffix]
        mark = self._find(
            tag, named if suspends else [m for m in named if m.optional == tag.optional], suspends
        )
        if mark is None:
            self._faults.add(4, tag.at, f"no markup {_with_layers(tag)} is open here")
            return
        if not tag.layers and any(set(other.layers) != set(mark.layers) for other in named):
            self._faults.add(21, tag.at, f"{tag} is open in different layers; this ends the latest")
        foreign = self._is_foreign(tag, mark, "suspends" if suspends else "ends")
        self._check_gaps(tag.at, mark)
        for layer in mark.layers or (DEFAULT_LAYER,):
            inner = self._stacks[layer][-1]
            if inner is not mark and not foreign:
                where = f"the layer {layer}" if layer else "the default layer"
                self._faults.add(
                    5 if layer else 20, tag.at, f"{tag} ends inside {inner.name} in {where}"
                )
        self._pop(mark)
        if suspends:
            self._suspended[mark] = tag.at, self._runs
            for layer in mark.layers or (DEFAULT_LAYER,):
                self._gaps[layer].append(mark)
            if mark is self._first:
                self._first = None
        else:
            del self._branch_of.pop(mark).own[mark]
            self._finish(mark)
        self._rooted = mark is self._first

    def resume(self, tag: Tag) -> None:
        self._content()
        named = [m for m in self._suspended if (m.name, m.suffix) == (tag.name, tag.suffix)]
        mark = self._find(tag, named, True)
        if mark is None:
            self._faults.add(11, tag.at, f"no markup {_with_layers(tag)} is suspended here")
            return
        self._is_foreign(tag, mark, "resumes")
        if self._suspended.pop(mark)[1] == self._runs:
            self._faults.add(12, tag.at, f"{tag} resumes where it was suspended")
        for layer in mark.layers or (DEFAULT_LAYER,):
            self._gaps[layer].remove(mark)
        self._check_gaps(tag.at, mark)
        self._push(mark)

    def fork(self, at: int) -> None:
        if len(self.variations) >= MAX_VARIATION_DEPTH:
            problem = f"variations are nested more than {MAX_VARIATION_DEPTH} deep"
            raise self._faults.too_much(at, problem, "check for a missing |>")
        self._content()
        self.variations.append(_Variation(at))
        self._outer.append(self._branch)
        self._enter(FORK, at + 2)

    def bar(self, at: int) -> None:
        self._leave()
        self._enter(BAR, at + 1)

    def join(self) -> None:
        self._leave()
        self._append(JOIN)
        self._content()
        variation, self._branch = self.variations.pop(), self._outer.pop()
        self._branch.has_markup |= any(branch.has_markup for branch in variation.branches)
        if len(variation.branches) < 2:
            hint = "a second branch, or optional markup, as in [?del>text<?del]"
            raise self._faults.fatal(1, variation.at, "this variation has only one branch", hint)
        for branch in () if any(b.broken for b in variation.branches) else variation.branches:
            if branch.loose_text or not branch.has_markup:
                problem = "text outside its markup" if branch.has_markup else "no markup"
                self._faults.add(BARE_BRANCH, branch.at, f"this branch has {problem}")

    def close(self, *, needs_root: bool) -> Document:
        if self.variations:
            raise self._faults.fatal(
                1, self.variations[-1].at, "this variation never ends", "add |>"
            )
        for mark in self._branch_of:
            if mark in self._suspended:
                self._faults.add(10, self._suspended[mark][0], f"{mark.name} is never resumed")
            elif not self._branch_of[mark].broken:
                self._faults.add(3, mark.at, f"{mark.name} is never closed")
        if needs_root and not self._rooted and not self._faults.errors:
            self._faults.add(17, 0, "no single markup encloses the whole document")
        if not self._faults.errors:
            markup = self.document.markup
            whole = (mark for mark in markup if mark.ranges == [(0, self._offset or -1)])
            _set_default_parents([mark for mark in markup if not mark.layers], next(whole, None))
        self.document.text = "".join(self._pieces)
        return self.document

    def _append(self, text: str) -> None:
        self._pieces.append(text)
        self._offset += len(text)
        self._opened_here, self._empty_here = [], []

    def _content(self) -> None:
        self._rooted = False

    def _enter(self, sign: str, at: int) -> None:
        self._append(sign)
        self._branch = _Branch(at, len(self._faults.errors))
        self.variations[-1].branches.append(self._branch)

    def _leave(self) -> None:
        branch, errors = self._branch, self._faults.errors
        for mark in branch.own:
            branch.broken = True
            state = "suspended" if mark in self._suspended else "open"
            self._faults.add(15, mark.at, f"{mark.name} is still {state} at the end of its branch")
        if branch.broken:
            errors[branch.errors_before :] = [
                e for e in errors[branch.errors_before :] if e.rule != 5
            ]

    def _is_foreign(self, tag: Tag, mark: Mark, doing: str) -> bool:
        branch = self._branch_of[mark]
        if branch is not self._branch and not branch.broken:
            self._faults.add(15, tag.at, f"this branch {doing} {tag}, which starts outside it")
            self._branch.broken = True
        return branch is not self._branch

    def _declare(self, at: int, written: str) -> str:
        parent, plus, name = written.rpartition("+")
        known = self.document.layers
        for used in (parent,) if plus else (name,):
            if used and used not in known:
                self._faults.add(18, at, f"the layer {used} is used before it is declared")
                known[used] = None
                if not plus:
                    return name
        if name not in known:
            known[name] = parent or None
        elif plus:
            self._faults.add(19, at, f"the layer {name} is declared again")
        elif not self._stacks[name]:
            self._faults.add(19, at, f"no markup of the layer {name} is open here")
        return name

    def _find(self, tag: Tag, named: list[Mark], interrupts: bool) -> Mark | None:
        listed = {layer.rpartition("+")[2] for layer in tag.layers}
        for mark in reversed(named):
            if not listed or listed == set(mark.layers):
                return mark
        for mark in reversed(named) if interrupts else ():
            if listed < set(mark.layers):
                problem = (
                    f"{tag} is in the layers {', '.join(mark.layers)}, and this lists only some"
                )
                raise self._faults.fatal(14, tag.at, problem)
        return None

    def _check_gaps(self, at: int, mark: Mark) -> None:
        for layer in (mark.layers or (DEFAULT_LAYER,)) if self._suspended else ():
            if gaps := self._gaps[layer]:
                where = f"the layer {layer}" if layer else "the default layer"
                problem = f"this tag stands in {where} while {gaps[-1].name} is suspended there"
                self._faults.add(13 if layer else 22, at, problem)

    def _push(self, mark: Mark) -> None:
        mark.ranges.append((self._offset, self._offset))
        self._branch_of[mark].open += 1
        self._opened_here.append(mark)
        self._open[mark.name, mark.suffix].append(mark)
        for layer in mark.layers or (DEFAULT_LAYER,):
            self._stacks[layer].append(mark)

    def _pop(self, mark: Mark) -> None:
        start = mark.ranges[-1][0]
        mark.ranges[-1] = start, self._offset
        self._branch_of[mark].open -= 1
        if start == self._offset:
            self._opened_here.remove(mark)
        else:
            for empty in self._empty_here + self._opened_here:
                empty.inside += (mark.number,)
        self._open[mark.name, mark.suffix].remove(mark)
        for layer in mark.layers or (DEFAULT_LAYER,):
            self._stacks[layer].remove(mark)

    def _finish(self, mark: Mark) -> None:
        """Complete a mark that has ended, and drop those of its parts that have no text."""
        mark.ranges = [part for part in mark.ranges if part[0] < part[1]] or mark.ranges[-1:]
        if mark.start == mark.end:
            self._note_empty(mark)
            if not mark.layers and (around := self._stacks[DEFAULT_LAYER]):
                mark.parents[DEFAULT_LAYER] = around[-1].number

    def _note_empty(self, mark: Mark) -> None:
        mark.inside += tuple(outer.number for outer in self._opened_here)
        self._empty_here.append(mark)


def _with_layers(tag: Tag) -> str:
    return f"{tag}|{','.join(tag.layers)}" if tag.layers else str(tag)


def _set_default_parents(marks: list[Mark], root: Mark | None) -> None:
    """Give each mark of the default layer the innermost mark that holds it as parent.

    Markup may cross in that layer, so the order of the tags does not tell the parent.
    """
    stack: list[Mark] = []
    for mark in sorted(marks, key=lambda mark: (mark.start, -mark.end)):
        while stack and stack[-1].end <= mark.start:
            stack.pop()
        around = reversed(stack) if mark.start < mark.end else ()
        parent = next((outer for outer in around if outer.end >= mark.end), root)
        if parent and parent is not mark:
            mark.parents.setdefault(DEFAULT_LAYER, parent.number)
        stack.append(mark)
