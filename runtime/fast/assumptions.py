"""What translated code assumes without a guard, such as that a global variable keeps its value.

When an assumption stops being true, all translated code is invalidated.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import count
from operator import attrgetter, is_
from weakref import WeakMethod

from runtime.data.environments import Cell, Scope
from runtime.data.values import Pair, Value
from runtime.machine.addresses import Address, Segment
from runtime.machine.context import Context
from runtime.machine.operations import Effect
from runtime.table import OPERATIONS, is_built_in

_REGIONS_PER_MACHINE = 2**24


class Assumptions:
    """The assumptions of one run. All its machines share them, as they can share variables and expressions."""

    def __init__(self, context: Context) -> None:
        self._subscribers: set[WeakMethod[Callable[[], None]]] = set()
        self._first_numbers = count(1, _REGIONS_PER_MACHINE)
        self.pairs: dict[Pair, None] = {}  # the pairs of the expressions that are assumed constant
        self._cars: list[Value] = []
        self._cdrs: list[Value] = []

    def subscribe(self, forget: Callable[[], None]) -> int:
        """Have `forget` called when an assumption fails, and return the number for the machine's first region.

        Each machine gets a range of numbers to itself. A label caches the number of its region, and that number must
        select nothing if the label is passed to another machine.
        """
        self._subscribers.add(WeakMethod(forget, self._subscribers.discard))
        return next(self._first_numbers)

    def assume_constant_cell(self, cell: Cell) -> None:
        """Assume that a global variable keeps its present value."""
        cell.on_change = partial(self._cell_has_changed, cell)

    def assume_no_new_names(self, scope: Scope) -> None:
        """Assume that no `define` adds a name to this scope, where it could shadow an outer variable."""
        scope.on_change = self._invalidate

    def assume_constant_expression(self, expression: Value) -> None:
        """Assume that no pair of an expression changes.

        A pair cannot report a change, so its car and cdr are recorded for `check_expressions` to compare.
        """
        pending = [expression]
        while pending:
            if isinstance(pair := pending.pop(), Pair) and pair not in self.pairs:
                self.pairs[pair] = None
                self._cars.append(pair.car)
                self._cdrs.append(pair.cdr)
                pending += pair.car, pair.cdr

    def check_expressions(self) -> None:
        """Invalidate the translated code if any expression that was assumed constant has changed."""
        for field, noted in (("car", self._cars), ("cdr", self._cdrs)):
            if not all(map(is_, map(attrgetter(field), self.pairs), noted)):
                self._invalidate()

    def _cell_has_changed(self, cell: Cell) -> None:
        cell.volatile = True  # it may well change again, so later translations read it each time
        self._invalidate()

    def _invalidate(self) -> None:
        self.pairs, self._cars, self._cdrs = {}, [], []
        for reference in list(self._subscribers):
            if forget := reference():
                forget()


def is_trusted(segment: Segment) -> bool:
    """Whether code can be trusted to leave expressions as they are, so that they need no checking.

    Both the code and its operations must be the built-in ones. `--ops` can replace an operation of a built-in
    evaluator, and over vector memory `text-of-quotation` replaces a constant with its copy in the heap.
    """
    return segment.built_in and segment.operations is OPERATIONS


def may_change_expressions(address: Address) -> bool:
    """Whether this instruction could change an expression that is being evaluated.

    An operation that the user wrote could. So could one such as `set-car!`, in a controller that also has syntax
    operations.
    """
    operation, segment = address.operation, address.segment
    if operation is None or is_trusted(segment):
        return False
    if not is_built_in(operation):
        return operation.effect is Effect.CONTROLS
    return operation.mutates and any(each.operation and each.operation.is_syntax for each in segment.addresses)
