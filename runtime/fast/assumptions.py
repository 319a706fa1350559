"""What translations take for granted, and how they come to be discarded when it stops being true."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import count
from operator import attrgetter, is_
from weakref import WeakMethod

from runtime.data.environments import Cell, Scope
from runtime.data.values import Pair, Value
from runtime.machine.addresses import Address
from runtime.machine.context import Context
from runtime.machine.operations import Effect
from runtime.table import is_built_in

_REGIONS_OF_A_MACHINE = 2**24


class Assumptions:
    """A run has one, whatever machines it makes, because they can all reach the same variables and expressions."""

    def __init__(self, context: Context) -> None:
        self._forgetters: set[WeakMethod[Callable[[], None]]] = set()
        self._first_numbers = count(1, _REGIONS_OF_A_MACHINE)
        self.pairs: dict[Pair, None] = {}  # of the expressions that a user's code has been specialised to
        self._cars: list[Value] = []
        self._cdrs: list[Value] = []

    def enrol(self, forget: Callable[[], None]) -> int:
        """Take the method that discards one machine's translations, and give a number for its first region.

        A label remembers its region's number, so that must mean nothing in another machine.
        """
        self._forgetters.add(WeakMethod(forget, self._forgetters.discard))
        return next(self._first_numbers)

    def cell_is_constant(self, cell: Cell) -> None:
        cell.on_change = partial(self._cell_has_changed, cell)

    def scope_gains_no_name(self, scope: Scope) -> None:
        scope.on_change = self._discard_translations

    def expression_is_constant(self, expression: Value) -> None:
        """A pair cannot report a change, so its contents are noted for `check_expressions`."""
        pending = [expression]
        while pending:
            if isinstance(pair := pending.pop(), Pair) and pair not in self.pairs:
                self.pairs[pair] = None
                self._cars.append(pair.car)
                self._cdrs.append(pair.cdr)
                pending += pair.car, pair.cdr

    def check_expressions(self) -> None:
        for field, noted in (("car", self._cars), ("cdr", self._cdrs)):
            if not all(map(is_, map(attrgetter(field), self.pairs), noted)):
                self._discard_translations()

    def _cell_has_changed(self, cell: Cell) -> None:
        cell.volatile = True  # what has been defined twice may well be defined again
        self._discard_translations()

    def _discard_translations(self) -> None:
        self.pairs, self._cars, self._cdrs = {}, [], []
        for reference in list(self._forgetters):
            if forget := reference():
                forget()


def may_change_expressions(address: Address) -> bool:
    """Whether this instruction of a user's evaluator has an operation of the user's own, or one such as `set-car!`."""
    operation, segment = address.operation, address.segment
    if operation is None or segment.built_in:
        return False
    if not is_built_in(operation):
        return operation.effect is Effect.CONTROLS
    return operation.mutates and any(each.operation and each.operation.is_syntax for each in segment.addresses)
