"""The calls that are waiting, worked out from the labels that the machine has still to return to.

Each such label waits for the value of one expression. Compiled code has a label for each call in progress. The
evaluator has one for every operand and predicate in progress too, and the library has its own. So a label is left out
if it only waits for a larger part of the same procedure body as the label before it, and what remains is the same in
every mode. A label of inlined code stands for all the labels that there would have been. docs/contract.md gives the
rules.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cache
from itertools import chain, pairwise
from typing import NamedTuple

from runtime.data.source import Span
from runtime.machine.addresses import InlinedSpan, LabelValue, LibrarySpan, Segment, TailSpan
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


class Wait(NamedTuple):
    """What a label of unoptimised code stands for in the program."""

    owner: Owner
    expression: Node  # whose value is awaited; for the library, the user's call of it
    calls: tuple[Node, ...] = ()  # those that return to a label of compiled code
    has_begun_call: bool = False  # whether `expression` is a call that may have a label of its own further out


@dataclass(frozen=True, eq=False)
class Waits:
    """What a label, or the instruction that failed, stands for. In inlined code that can be several waits.

    A site may be in inlined code too. Those calls are `around` it, unless the next label is that of the very call at
    the site, and so stands for them itself.
    """

    own: Sequence[Wait]
    span: Span | None = None
    around: Sequence[Wait] = ()


def waiting_calls(snapshot: Snapshot, outline: Outline, top_level: Span | None) -> Counter[Node]:
    """Each call that is waiting, innermost first, with the number of times that it is.

    Whether a label is listed depends only on the one before it. So the pairs of neighbours are counted first, and a
    stack of millions of entries leaves only a few different pairs to think about.
    """
    waiting: Counter[Node] = Counter()
    labels, span = Labels(outline), snapshot.site.span
    failed = outline.at(span)
    if failed is None:
        return waiting
    in_register = snapshot.continuation is not None and labels.waits_at(snapshot.continuation) is not None
    has_begun = in_register or snapshot.pc.site is None or would_have_begun(span)
    first = Waits([Wait(Owner.FAILURE, failed, (), has_begun)], span, labels.inlined_around(span))
    stack = chain([first], filter(None, map(cache(labels.waits_at), snapshot.labels())), [Waits(())])
    for (inner, outer), times in Counter(pairwise(stack)).items():
        around = () if outer.span is inner.span else inner.around
        for before, wait in pairwise([inner.own[-1], *around, *outer.own]):
            if not _is_same_activation(before, wait):
                waiting[shown_call(wait.expression)] += times
    form = outline.at(top_level)
    if form and all(node.procedure for node in [failed, *waiting]):
        waiting[shown_call(form.outermost_with_same_value())] += 1
    return waiting


def _is_same_activation(inner: Wait, outer: Wait) -> bool:
    """Whether two neighbours belong to the same activation of a procedure. If so, the outer is not listed."""
    place = inner.expression
    around = list(place.enclosing())
    match outer.owner:
        case Owner.LIBRARY:
            return inner.has_begun_call and place is outer.expression
        case Owner.EVALUATOR:
            return outer.expression in around or (outer.expression is place and inner.owner is not outer.owner)
    in_let = any(call.is_let and call.children[0] in around for call in outer.calls)
    return in_let or (inner.has_begun_call and place in outer.calls)


def would_have_begun(span: Span | None) -> bool:
    """Whether a failure in inlined code would have been in the library, or had its label in `continue`."""
    return isinstance(span, LibrarySpan) or (isinstance(span, InlinedSpan) and _is_tail_call(span))


def _is_tail_call(span: Span) -> bool:
    return isinstance(span.original if isinstance(span, InlinedSpan) else span, TailSpan)


def shown_call(awaited: Node) -> Node:
    """The call that an awaited expression is making. If it has several in tail position, no label tells which."""
    return awaited.only_call() or awaited


class Labels:
    """Finds what labels stand for."""

    def __init__(self, outline: Outline) -> None:
        self._outline = outline
        self._calls_by_return = cache(_calls_by_return)

    def waits_at(self, label: LabelValue) -> Waits | None:
        """What a label waits for, or None if it is no place of return in the program."""
        segment, site = label.address.segment, label.site
        if site is None:
            spans = self._calls_by_return(segment).get(label.name) if segment.located else None
            own = [*self._for_calls(spans), *self.inlined_around(spans[0])] if spans else []
            return Waits(own, spans[0]) if spans and own else None
        if "eval-dispatch" in segment.labels:
            wait = self.in_evaluator(label.name, site.awaited, site.span)
            return Waits([wait]) if wait else None
        wait = self.in_library(site.span)
        return Waits([wait], site.span, self.inlined_around(site.span)) if wait else None

    def inlined_around(self, span: Span | None) -> list[Wait]:
        """The waits that there would be around the code at a place if nothing had been inlined, innermost first."""
        waits = []
        while isinstance(span, InlinedSpan):
            span = span.call
            waits += self._for_calls([span])
        return waits

    def _for_calls(self, spans: Sequence[Span]) -> list[Wait]:
        """The wait for some calls that return to one place, or none if they are tail calls in the source."""
        first = spans[0]
        if isinstance(first, LibrarySpan):
            return [wait] if not first.is_tail and (wait := self.in_library(first)) else []
        if _is_tail_call(first):
            return []
        calls = tuple(filter(None, map(self._outline.at, spans)))
        return [Wait(Owner.COMPILED, calls[0].outermost_with_same_value(), calls)] if calls else []

    def in_library(self, span: Span | None) -> Wait | None:
        call = self._outline.at(span)
        return Wait(Owner.LIBRARY, call, has_begun_call=True) if call else None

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
