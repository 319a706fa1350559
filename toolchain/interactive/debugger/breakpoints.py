"""Breakpoints and watchpoints.

At the start of each move, `new_check` makes a function that is then called after every step. That function returns a
message if the run should stop there, and otherwise None.
"""

import operator
from collections.abc import Callable, Sequence
from enum import Enum
from typing import NamedTuple, TypeAlias

from runtime.data.values import Value, symbol
from runtime.machine.addresses import Address, LabelValue, Segment
from runtime.machine.execution import UNSET
from runtime.operations.argument_types import NUMBER, REAL
from runtime.operations.pointers import Pointer
from runtime.operations.primitives.equivalence import is_equal, is_eqv
from runtime.text.printer import brief
from toolchain.interactive.debugger.places import Place
from toolchain.interactive.debugger.subjects import Subject
from toolchain.interactive.debugger.variables import box_of, current_frame, register_value, value_named, variable_in
from toolchain.interactive.debugger.views import value_text

Check: TypeAlias = Callable[[], str | None]

ORDERS: dict[str, Callable[[Value, Value], bool]] = {
    "<": operator.lt,
    ">": operator.gt,
    "<=": operator.le,
    ">=": operator.ge,
}
_LONGEST_VALUE = 30


class Condition(NamedTuple):
    """The test of a conditional breakpoint, such as `n = 2`."""

    name: str
    relation: str  # =, or one of ORDERS
    datum: Value

    def holds(self, subject: Subject) -> bool:
        value: Value = value_named(subject, self.name)
        numbers = REAL if self.relation in ORDERS else NUMBER  # complex numbers have no order
        if numbers.accepts(value) and numbers.accepts(self.datum):
            return bool(ORDERS.get(self.relation, operator.eq)(value, self.datum))
        if isinstance(value, Pointer):  # only a collector's registers and `free` show raw pointers
            return self.relation == "=" and repr(value) == brief(self.datum)
        return self.relation == "=" and is_equal(value, self.datum)

    def __str__(self) -> str:
        return f"{self.name} {self.relation} {brief(self.datum)}"


class Breakpoint(NamedTuple):
    """A numbered breakpoint. It stops the run on arrival at its place, if the condition holds or there is none."""

    number: int
    place: Place
    condition: Condition | None

    def new_check(self, subject: Subject) -> Check:
        place = self.place
        found: dict[Segment, frozenset[Address]] = {}

        def check() -> str | None:
            machine = subject.running
            if subject.has_trapped and machine is subject.machine:
                return None  # the run arrived at this instruction before the collection
            address = machine.pc
            if address.segment not in found:
                found[address.segment] = frozenset(place.addresses_in(address.segment))
            if address not in found[address.segment] or not place.is_reached(machine):
                return None
            return str(self) if self.condition is None or self.condition.holds(subject) else None

        return check

    def __str__(self) -> str:
        return f"breakpoint {self.number} at {self.place}" + (f" if {self.condition}" if self.condition else "")


class Watched(Enum):
    """What the name in a watchpoint can mean."""

    REGISTER = "register"
    MACHINE_REGISTER = "machine's register"  # of any machine that the program makes
    VARIABLE = "variable"


class Watchpoint(NamedTuple):
    """A watchpoint. It stops the run just after a register, or any variable of this name, gets a different value."""

    number: int
    name: str
    kinds: Sequence[Watched]  # there can be two, as when the optimiser names registers after variables

    def new_check(self, subject: Subject) -> Check:
        return self._check_across_collections(subject) if subject.memory else self._check_name(subject)

    def _check_across_collections(self, subject: Subject) -> Check:
        """The check for vector memory.

        A collection moves values without changing them, so the check starts afresh when one begins and when it ends.
        """
        phase: tuple[int, bool] | None = None
        within: Check | None = None

        def check() -> str | None:
            nonlocal phase, within
            if phase == (now := (subject.collections, subject.is_collecting)):
                return within() if within else None
            phase = now
            if not subject.is_collecting:
                within = self._check_name(subject)
            else:
                within = self._check_register(subject) if self.name in subject.registers() else None
            return None

        check()
        return check

    def _check_name(self, subject: Subject) -> Check:
        makers = {
            Watched.REGISTER: self._check_register,
            Watched.MACHINE_REGISTER: self._check_made_machines,
            Watched.VARIABLE: self._check_variable,
        }
        checks = [makers[kind](subject) for kind in self.kinds]
        if subject.session.settings.level == 3 and Watched.VARIABLE in self.kinds:
            checks.append(self._check_box(subject))
        return checks[0] if len(checks) == 1 else lambda: next(filter(None, [check() for check in checks]), None)

    def _check_made_machines(self, subject: Subject) -> Check:
        """The check for a register of the program's machines, whether a machine or the program changes it."""
        machines = subject.made.all
        last = {made: made.machine.registers[self.name] for made in machines.values()}

        def check() -> str | None:
            message = None
            for made in machines.values():
                if (new := made.machine.registers[self.name]) is not (old := last.get(made, UNSET)):
                    last[made], message = new, message or self._change(subject, old, new)
            return message

        return check

    def _check_register(self, subject: Subject) -> Check:
        machine = subject.running if subject.is_collecting else subject.machine
        last = register_value(machine, self.name)

        def check() -> str | None:
            nonlocal last
            old, last = last, register_value(machine, self.name)
            return None if old is last else self._change(subject, old, last)

        return check

    def _check_variable(self, subject: Subject) -> Check:
        """The check for a variable.

        Moving to another environment changes no variable. So the name is looked up in the environment from before the
        step, and only then does the check follow `env` to the new one.
        """
        name, frame = symbol(self.name), current_frame(subject)
        last = variable_in(frame, name)

        def check() -> str | None:
            nonlocal frame, last
            old = last
            last = new = variable_in(frame, name)
            if (now := current_frame(subject)) is not frame:
                frame, last = now, variable_in(now, name)
            return None if old is new else self._change(subject, old, new)

        return check

    def _check_box(self, subject: Subject) -> Check:
        """The check for a variable that is kept in a box. Moving to another box changes no variable."""
        box = box_of(subject, self.name)
        last = box and box.car

        def check() -> str | None:
            nonlocal box, last
            old, new = last, box and box.car
            box = box_of(subject, self.name)
            last = box and box.car
            return None if old is new else self._change(subject, old, new)

        return check

    def _change(self, subject: Subject, old: Value, new: Value) -> str | None:
        """The message for a change from `old` to `new`, or None if they are the same value."""
        before, after = (
            "unbound" if each is None else value_text(subject, each, _LONGEST_VALUE) for each in (old, new)
        )
        if before == after and (is_eqv(old, new) or (type(old) is type(new) and isinstance(old, LabelValue | Pointer))):
            return None
        return f"watchpoint {self.number}, {self.name}: {before} -> {after}"

    def __str__(self) -> str:
        return f"watchpoint {self.number} on the {' or '.join(kind.value for kind in self.kinds)} {self.name}"


Point: TypeAlias = Breakpoint | Watchpoint
