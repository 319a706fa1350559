"""Breakpoints and watchpoints.

Each gives a look for one journey along the timeline. A look answers with what it has to report, if anything.
"""

import operator
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from runtime.data import Value, symbol
from runtime.kinds import NUMBER
from runtime.machine.addresses import Address, LabelValue, Segment
from runtime.primitives.equivalence import is_equal, is_eqv
from runtime.printer import brief
from toolchain.debugger.places import Place
from toolchain.debugger.subjects import Subject
from toolchain.debugger.variables import current_frame, value_named, variable_in
from toolchain.debugger.views import value_text

Report: TypeAlias = Callable[[], str | None]

ORDERS: dict[str, Callable[[Value, Value], bool]] = {
    "<": operator.lt,
    ">": operator.gt,
    "<=": operator.le,
    ">=": operator.ge,
}
_LONGEST_VALUE = 30


class Condition(NamedTuple):
    name: str
    relation: str  # =, or one of ORDERS
    datum: Value

    def holds(self, subject: Subject) -> bool:
        value: Value = value_named(subject, self.name)
        if NUMBER.accepts(value) and NUMBER.accepts(self.datum):
            return bool(ORDERS.get(self.relation, operator.eq)(value, self.datum))
        return self.relation == "=" and is_equal(value, self.datum)

    def __str__(self) -> str:
        return f"{self.name} {self.relation} {brief(self.datum)}"


class Break(NamedTuple):
    number: int
    place: Place
    condition: Condition | None

    def look(self, subject: Subject) -> Report:
        machine, place = subject.machine, self.place
        found: dict[Segment, frozenset[Address]] = {}

        def report() -> str | None:
            address = machine.pc
            if address.segment not in found:
                found[address.segment] = frozenset(place.addresses_in(address.segment))
            if address not in found[address.segment] or not place.is_reached(machine):
                return None
            return str(self) if self.condition is None or self.condition.holds(subject) else None

        return report

    def __str__(self) -> str:
        return f"breakpoint {self.number} at {self.place}" + (f" if {self.condition}" if self.condition else "")


class Watch(NamedTuple):
    """It stops just after a register, or a variable of this name in any frame, has been given a different value."""

    number: int
    name: str
    is_register: bool
    is_variable: bool  # as well, perhaps: the optimiser names registers after variables

    def look(self, subject: Subject) -> Report:
        if not (self.is_register and self.is_variable):
            return self._at_register(subject) if self.is_register else self._at_variable(subject)
        register, variable = self._at_register(subject), self._at_variable(subject)
        return lambda: next(filter(None, [register(), variable()]), None)

    def _at_register(self, subject: Subject) -> Report:
        last = subject.machine.value_in(self.name)

        def report() -> str | None:
            nonlocal last
            old, last = last, subject.machine.value_in(self.name)
            return None if old is last else self._change(subject, old, last)

        return report

    def _at_variable(self, subject: Subject) -> Report:
        """To move to another environment changes no variable, so each look is at the one from before the step."""
        name, frame = symbol(self.name), current_frame(subject)
        last = variable_in(frame, name)

        def report() -> str | None:
            nonlocal frame, last
            old = last
            last = new = variable_in(frame, name)
            if (now := current_frame(subject)) is not frame:
                frame, last = now, variable_in(now, name)
            return None if old is new else self._change(subject, old, new)

        return report

    def _change(self, subject: Subject, old: Value, new: Value) -> str | None:
        before, after = (
            "unbound" if each is None else value_text(subject, each, _LONGEST_VALUE) for each in (old, new)
        )
        if before == after and (is_eqv(old, new) or type(old) is type(new) is LabelValue):
            return None
        return f"watchpoint {self.number}, {self.name}: {before} -> {after}"

    def __str__(self) -> str:
        kinds = ["register"] * self.is_register + ["variable"] * self.is_variable
        return f"watchpoint {self.number} on the {' or '.join(kinds)} {self.name}"


Point: TypeAlias = Break | Watch
