"""The calls that are waiting, worked out from the labels that the machine has still to return to.

Each such label waits for the value of one expression. Compiled code has a label for each call in progress. The
evaluator has one for every operand and predicate in progress too, and the library has its own. So a label is left out
if it only waits for a larger part of the same procedure body as the label before it, and what remains is the same in
every mode. docs/contract.md gives the rules.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto
from functools import cache
from itertools import chain, pairwise

from runtime.data.source import Span
from runtime.machine.addresses import InlinedSpan, LabelValue, LibrarySpan, Segment
from runtime.machine.instructions import Assign, LabelRef
from runtime.machine.snapshots import CONTINUE, Snapshot
from toolchain.linker.failures.outline import Node, Outline
from toolchain.syntax.forms import If


class Owner(Enum):
    """Whose work is unfinished."""

    FAILURE = auto()  # the instruction that failed
    COMPILED = auto()
    EVALUATOR = auto()
    LIBRARY = auto()
    INLINED = auto()  # only the calls that the optimiser has replaced by the code which is waiting


@dataclass(frozen=True, eq=False)
class Wait:
    """What a label stands for in the program."""

    owner: Owner
    expression: Node  # whose value is awaited; for the library, the user's call of it
    calls: tuple[Node, ...] = ()  # those that return to a label of compiled code
    span: Span | None = None  # of the code itself, which tells whether it was inlined
    has_begun_call: bool = False  # whether `expression` is a call that may have a label of its own further out


def waiting_calls(snapshot: Snapshot, outline: Outline, top_level: Span | None) -> Counter[Node]:
    """Each call that is waiting, innermost first, with the number of times that it is.

    Whether a label is listed depends only on the one before it. So the pairs of neighbours are counted first, and a
    stack of millions of entries leaves only a few different pairs to think about.
    """
    waiting: Counter[Node] = Counter()
    failed = outline.at(snapshot.site.span)
    if failed is None:
        return waiting
    labels = Labels(outline)
    in_register = snapshot.continuation is not None and labels.wait_at(snapshot.continuation) is not None
    first = Wait(Owner.FAILURE, failed, (), snapshot.site.span, in_register or snapshot.pc.site is None)
    waits = chain([first], filter(None, map(cache(labels.wait_at), snapshot.labels())))
    waiting.update(inlined_calls(first, outline))
    for (inner, outer), times in Counter(pairwise(waits)).items():
        for call in chain(_listed(inner, outer, outline), inlined_calls(outer, outline)):
            waiting[call] += times
    form = outline.at(top_level)
    if form and all(node.procedure for node in [failed, *waiting]):
        waiting[shown_call(form.outermost_with_same_value())] += 1
    return waiting


def _listed(inner: Wait, outer: Wait, outline: Outline) -> list[Node]:
    """The call to list for `outer`, or none if it belongs to the same activation of a procedure as `inner`."""
    place = [inner.expression, *replaced_calls(inner, outline)][-1]
    is_own_label = inner.has_begun_call and place is inner.expression
    around = list(place.enclosing())
    match outer.owner:
        case Owner.INLINED:
            is_same = True
        case Owner.LIBRARY:
            is_same = is_own_label and place is outer.expression
        case Owner.EVALUATOR:
            is_same = outer.expression in around or (outer.expression is place and inner.owner is not outer.owner)
        case _:
            in_let = any(call.is_let and call.children[0] in around for call in outer.calls)
            is_same = in_let or (is_own_label and place in outer.calls)
    return [] if is_same else [shown_call(outer.expression)]


def shown_call(awaited: Node) -> Node:
    """The call that an awaited expression is making. If it has several in tail position, no label tells which."""
    return awaited.only_call() or awaited


def replaced_calls(wait: Wait, outline: Outline) -> Iterator[Node]:
    """The calls that the optimiser replaced by the code of this wait, innermost first."""
    span = wait.span
    while isinstance(span, InlinedSpan):
        span = span.call
        if call := outline.at(span):
            yield call


def inlined_calls(wait: Wait, outline: Outline) -> Iterator[Node]:
    """Those of the replaced calls that would be waiting: those that are not tail calls, or that the library is in."""
    span = wait.span
    if isinstance(span, LibrarySpan) and wait.owner is not Owner.INLINED:  # its call is the wait's own expression
        span = span.call
    while isinstance(span, InlinedSpan):
        if not isinstance(span.call, LibrarySpan) and (call := outline.at(span.call)):
            if isinstance(span, LibrarySpan) and not span.is_tail:
                yield call
            elif not _is_tail_call(call):
                yield shown_call(call.outermost_with_same_value())
        span = span.call


def _is_tail_call(call: Node) -> bool:
    awaited = call.outermost_with_same_value()
    return awaited.parent is None or (awaited.parent.is_procedure and awaited.parent.children[-1] is awaited)


class Labels:
    """Finds what labels stand for."""

    def __init__(self, outline: Outline) -> None:
        self._outline = outline
        self._calls_by_return = cache(_calls_by_return)

    def wait_at(self, label: LabelValue) -> Wait | None:
        """What a label waits for, or None if it is no place of return in the program."""
        segment = label.address.segment
        if label.site is None:
            return self._in_compiled_code(label) if segment.located else None
        if "eval-dispatch" in segment.labels:
            return self.in_evaluator(label.name, label.site.awaited, label.site.span)
        call = self._outline.at(label.site.span)
        return Wait(Owner.LIBRARY, call, (), label.site.span, has_begun_call=True) if call else None

    def _in_compiled_code(self, label: LabelValue) -> Wait | None:
        spans = self._calls_by_return(label.address.segment).get(label.name, [])
        if not (calls := tuple(filter(None, map(self._outline.at, spans)))):
            return None
        is_only_inlined = isinstance(spans[0], LibrarySpan) or (
            isinstance(spans[0], InlinedSpan) and _is_tail_call(calls[0])
        )
        owner = Owner.INLINED if is_only_inlined else Owner.COMPILED
        return Wait(owner, calls[0].outermost_with_same_value(), calls, spans[0])

    def in_evaluator(self, name: str, awaited: object, span: Span | None) -> Wait | None:
        node = self._outline.nodes.get(awaited) or self._outline.at(span)
        if node is None or name == "actual-value-force":  # the lazy evaluator's second label for the same expression
            return None
        if name == "ev-if-decide" and isinstance(node.form, If):  # it is set before the predicate is selected
            node = node.children[0]
        return Wait(Owner.EVALUATOR, node)


def _calls_by_return(segment: Segment) -> dict[str, list[Span]]:
    """The places of the calls in a segment, under the label to which each returns."""
    calls = defaultdict(list)
    for address in segment.addresses:
        match address.instruction:
            case Assign(target, LabelRef(name), span=Span() as span) if target == CONTINUE:
                calls[name].append(span)
    return calls
