"""Breakpoints and watchpoints.

Each gives a look for one journey along the timeline. A look answers with what it has to report, if anything.
"""

import operator
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from runtime.data.values import Value, symbol
from runtime.machine.addresses import Address, LabelValue, Segment
from runtime.operations.argument_types import NUMBER
from runtime.operations.pointers import Pointer
from runtime.operations.primitives.equivalence import is_equal, is_eqv
from runtime.text.printer import brief
from toolchain.interactive.debugger.places import Place
from toolchain.interactive.debugger.subjects import Subject
from toolchain.interactive.debugger.variables import current_frame, register_value, value_named, variable_in
from toolchain.interactive.debugger.views import value_text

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
        if isinstance(value, Pointer):  # in a collector's register, or in free
            return self.relation == "=" and repr(value) == brief(self.datum)
        return self.relation == "=" and is_equal(value, self.datum)

    def __str__(self) -> str:
        return f"{self.name} {self.relation} {brief(self.datum)}"


class Break(NamedTuple):
    number: int
    place: Place
    condition: Condition | None

    def look(self, subject: Subject) -> Report:
        place = self.place
        found: dict[Segment, frozenset[Address]] = {}

        def report() -> str | None:
            machine = subject.running
            if subject.has_trapped and machine is subject.machine:
                return None  # the run arrived at this instruction before the collection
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
        return self._around_collections(subject) if subject.memory else self._at_name(subject)

    def _around_collections(self, subject: Subject) -> Report:
        """A collection moves values but changes none, so the watch starts afresh as each begins and ends."""
        era: tuple[int, bool] | None = None
        within: Report | None = None

        def report() -> str | None:
            nonlocal era, within
            if era == (now := (subject.collections, subject.is_collecting)):
                return within() if within else None
            era = now
            if not subject.is_collecting:
                within = self._at_name(subject)
            else:
                within = self._at_register(subject) if self.name in subject.registers() else None
            return None

        report()
        return report

    def _at_name(self, subject: Subject) -> Report:
        if not (self.is_register and self.is_variable):
            return self._at_register(subject) if self.is_register else self._at_variable(subject)
        register, variable = self._at_register(subject), self._at_variable(subject)
        return lambda: next(filter(None, [register(), variable()]), None)

    def _at_register(self, subject: Subject) -> Report:
        machine = subject.running
        last = register_value(machine, self.name)

        def report() -> str | None:
            nonlocal last
            old, last = last, register_value(machine, self.name)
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
        if before == after and (is_eqv(old, new) or (type(old) is type(new) and isinstance(old, LabelValue | Pointer))):
            return None
        return f"watchpoint {self.number}, {self.name}: {before} -> {after}"

    def __str__(self) -> str:
        kinds = ["register"] * self.is_register + ["variable"] * self.is_variable
        return f"watchpoint {self.number} on the {' or '.join(kinds)} {self.name}"


Point: TypeAlias = Break | Watch
