"""A trace: one path through register code, as far as the translator has followed it.

A trace puts off all the work that it can. Assignments, saves and counts are only recorded, and `write_back` writes the
Python for them when the trace ends. Each line that can fail before then has a snapshot, from which the machine's state
can be rebuilt.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from copy import copy
from typing import TYPE_CHECKING, NamedTuple

from runtime.data.environments import FIRST_VALUE
from runtime.data.values import NIL, Pair, Value
from runtime.fast.profile import Point
from runtime.fast.values import Abstract, Fact, Field, Known, Local, Negation, Virtual

if TYPE_CHECKING:
    from runtime.fast.unit import Names
    from runtime.machine.stack import Stack

_DEEPEST_NESTING = 24

ONE_PUSH = 2**24
"""Translated code keeps both counts in one float, as pushes * ONE_PUSH + instructions.

A float is exact at this size, and adding to it is quicker than adding to two integers.
"""


class Snapshot(NamedTuple):
    """The machine's state just before the instruction at `point`, as changes to its state at the start of the trace."""

    point: Point
    registers: Mapping[str, Abstract]
    saved: tuple[Abstract, ...]
    aliases: Mapping[Abstract, Abstract]
    steps: int
    pushes: int
    peak: int  # how far above its present depth the stack has been
    repeatable: bool  # whether the step engine may try the instruction again


class Line(NamedTuple):
    """A line of Python. It has a snapshot if it can fail."""

    text: str
    snapshot: Snapshot | None = None
    indent: int = 0


class AbortTrace(Exception):
    """Raised while translating, to end the trace with a side exit at this instruction.

    Either the instruction is certain to fail, or the profile has never seen it run with such inputs.
    """


class Trace:
    """The Python written for a trace so far, and what is known of the machine at its end."""

    def __init__(self, names: Names, point: Point) -> None:
        self.names = names
        self.point = point
        self.lines: list[Line] = []
        self.registers: dict[str, Abstract] = {}  # the registers that this trace has assigned
        self.saved: tuple[Abstract, ...] = ()  # values that are saved, but not yet pushed on the real stack
        self.steps = self.pushes = self.peak = 0
        self.height = 0  # how much deeper the stack is than at the start of the trace, at most
        self.aliases: dict[Abstract, Abstract] = {}  # a local's known value, or a virtual object's variable
        self.loaded: dict[tuple[Abstract, Field], Abstract] = {}  # fields that need not be read again
        self.tested: dict[str, Local] = {}  # the results of pure tests, by their Python expressions
        self.facts: frozenset[tuple[Abstract, Fact]] = frozenset()
        self.last_test: tuple[Local, str] | None = None  # the last line, if it is a test without side effects
        self.forks = 0
        self._locals = 0

    def fork(self) -> Trace:
        """A trace that goes on from here with the same knowledge, and has no lines yet."""
        other = copy(self)
        other.lines, other.registers, other.loaded = [], dict(self.registers), dict(self.loaded)
        other.last_test, other.forks = None, self.forks + 1
        return other

    # Writing Python

    def write_with_snapshot(self, text: str, *, repeatable: bool = True) -> None:
        """Add a line that may fail. It is `repeatable` if it has had no side effect when it fails."""
        registers = dict(self.registers)
        snapshot = Snapshot(
            self.point, registers, self.saved, self.aliases, self.steps, self.pushes, self.peak, repeatable
        )
        self.lines.append(Line(text, snapshot))
        self.last_test = None

    def write(self, text: str) -> None:
        """Add a line that cannot fail."""
        self.lines.append(Line(text))
        self.last_test = None

    def compute(self, expression: str, *, repeatable: bool = True) -> Local:
        """Add a line that evaluates a Python expression, and return the variable that holds its value."""
        local = self._new_local()
        self.write_with_snapshot(f"{local.name} = {expression}", repeatable=repeatable)
        return local

    def test(self, expression: str, *, is_pure: bool) -> Abstract:
        """The same for a test that has no side effect. One that `is_pure` is made only once in a trace."""
        if expression in self.tested and isinstance(known := self.resolve(self.tested[expression]), Known):
            return known
        result = self.compute(expression)
        self.add_fact(result, Fact.BOOLEAN)
        self.last_test = result, expression
        if is_pure:
            self.tested = {**self.tested, expression: result}  # a copy, since forks share the old one
        return result

    def guard(self, *, fails_if: str) -> None:
        """Add a guard, which takes a side exit if the Python condition `fails_if` is true."""
        self.write_with_snapshot(f"if {fails_if}: raise SideExit")

    def code(self, value: Abstract) -> str:
        """A Python expression for a value. A virtual object has to be materialised for this."""
        match self.resolve(value):
            case Known(constant):
                return self.names.constant(constant)
            case Local(name):
                return name
            case Negation(of):
                return f"(not {of.name})"
            case Virtual() as virtual:
                return self._materialise(virtual).name

    def _new_local(self) -> Local:
        self._locals += 1
        return Local(f"t{self._locals}")

    def _materialise(self, virtual: Virtual) -> Local:
        """Add the lines that allocate a virtual object, and return the variable that holds it."""
        parts = {field: self.code(value) for field, value in virtual.fields.items()}
        made = self._new_local()
        if virtual.type is list:
            self.write(f"{made.name} = [{', '.join(parts.values())}]")
        elif virtual.type is tuple:
            self.write(f"{made.name} = ({''.join(f'{part}, ' for part in parts.values())})")
        else:  # storing the fields one by one takes half the time of a call to __init__
            stores = "; ".join(f"{made.name}.{field} = {part}" for field, part in parts.items())
            self.write(f"{made.name} = new({virtual.type.__name__}); {stores}")
        self.learn(virtual, made)
        self.add_fact(made, Fact.ORDINARY)
        if virtual.type is not Pair:
            self.loaded.update({(made, field): value for field, value in virtual.fields.items()})
        return made

    # What is known about values

    def resolve(self, value: Abstract) -> Abstract:
        """The value in its most useful form, after following all that has been learnt about it."""
        while value in self.aliases:
            value = self.aliases[value]
        if isinstance(value, Negation) and isinstance(of := self.resolve(value.of), Known):
            return Known(not of.value)
        return value

    def learn(self, value: Abstract, equal: Abstract) -> None:
        """Record that `equal` stands for `value` from here on."""
        self.aliases = {**self.aliases, value: equal}  # a copy, since snapshots and forks share the old one

    def add_fact(self, value: Abstract, fact: Fact) -> None:
        self.facts |= {(self.resolve(value), fact)}

    def knows(self, value: Abstract, *facts: Fact) -> bool:
        """Whether any of these facts is known of the value."""
        return any((self.resolve(value), fact) in self.facts for fact in facts)

    # Objects

    def virtual(self, kind: type, fields: dict[Field, Abstract]) -> Virtual:
        """A new virtual object. One that is nested too deeply is materialised at once."""
        parts = [part for part in map(self.resolve, fields.values()) if isinstance(part, Virtual)]
        result = Virtual(kind, fields, 1 + max((part.nesting for part in parts), default=0))
        if result.nesting > _DEEPEST_NESTING:
            self.code(result)
        return result

    def virtual_list(self, items: list[Abstract]) -> Abstract:
        result: Abstract = Known(NIL)
        for item in reversed(items):
            result = self.virtual(Pair, {"car": item, "cdr": result})
        return result

    def load(self, holder: Abstract, field: Field) -> Abstract:
        """The value of an object's field.

        A pair's fields and a frame's values can change, so they are read at run time. Any other field of a known object
        is a constant.
        """
        holder = self.resolve(holder)
        if isinstance(holder, Virtual):
            if field not in holder.fields:
                raise AbortTrace
            return self.resolve(holder.fields[field])
        if field in ("car", "cdr"):
            return self.compute(f"{self.code(holder)}.{field}")
        if isinstance(holder, Known) and (isinstance(field, str) or field < FIRST_VALUE):
            try:
                return Known(getattr(holder.value, field) if isinstance(field, str) else holder.value[field])
            except (AttributeError, TypeError):
                raise AbortTrace from None
        if (holder, field) not in self.loaded:
            access = f".{field}" if isinstance(field, str) else f"[{field}]"
            self.loaded[holder, field] = self.compute(self.code(holder) + access)
        return self.resolve(self.loaded[holder, field])

    def store(self, frame: Abstract, position: int, value: Abstract) -> None:
        """Store a value in a frame.

        What was loaded from that position of any frame is forgotten, since two abstract frames may be the same frame at
        run time.
        """
        self.write(f"{self.code(frame)}[{position}] = {self.code(value)}")
        self.loaded = {key: loaded for key, loaded in self.loaded.items() if key[1] != position}
        self.loaded[self.resolve(frame), position] = value

    def split(self, items: Abstract) -> tuple[list[Abstract], Abstract]:
        """The elements in the virtual pairs at the front of a list, and the rest of the list."""
        front = []
        while isinstance(items := self.resolve(items), Virtual) and items.type is Pair:
            front.append(items.fields["car"])
            items = items.fields["cdr"]
        return front, items

    def unpack(self, items: Abstract, length: int) -> list[Abstract]:
        """The elements of a list, with guards that it has this length."""
        front, rest = self.split(items)
        if len(front) > length:
            raise AbortTrace
        while len(front) < length:
            front.append(self.load(rest, "car"))
            rest = self.load(rest, "cdr")
        if not is_known_as(rest, NIL):
            self.guard(fails_if=f"{self.code(rest)} is not NIL")
        return [self.resolve(item) for item in front]

    # The machine

    def register(self, name: str) -> Abstract:
        return self.resolve(self.registers.get(name) or self.names.register(name))

    def save(self, value: Abstract) -> None:
        self.saved += (value,)
        self.pushes += 1
        self.height += 1
        self.peak = max(0, self.peak - 1)

    def restore(self) -> Abstract:
        value = self.saved[-1] if self.saved else self.compute("stack.pop()")
        self.saved = self.saved[:-1]
        self.height -= 1
        self.peak += 1
        return value

    def write_back(self, is_live: Callable[[str], bool]) -> None:
        """Add the lines that bring the real stack, the live registers and the counts up to date."""
        moves = {
            self.names.register(name).name: self.code(value) for name, value in self.registers.items() if is_live(name)
        }
        moves = {register: value for register, value in moves.items() if register != value}
        self._push_saved()
        for register, value in moves.items():
            if value.removeprefix("(not ").removesuffix(")") in moves:  # its source is about to be overwritten
                moves[register] = self._new_local().name
                self.write(f"{moves[register]} = {value}")
        counts = f"counts += {self.pushes * ONE_PUSH + self.steps}.0"
        self.write("; ".join([*(f"{register} = {value}" for register, value in moves.items()), counts]))

    def compute_on_real_stack(self, expression: str, stack: Stack) -> Local:
        """The same as `compute`, for an expression that looks at the whole stack, or replaces it.

        Either may freeze entries or thaw them, and `deepest` does not include those that are frozen.
        """
        self._push_saved()
        self.height, self.peak = self.height + self.peak, 0  # so that their sum is still the most that has been added
        whole = self.names.constant(stack)
        frozen = f"({whole}.frozen.depth if {whole}.frozen else 0)"
        self.write(f"{whole}.max_depth = deepest + {frozen}")
        result = self.compute(expression, repeatable=False)
        self.write(f"deepest = {whole}.max_depth - {frozen}")
        return result

    def _push_saved(self) -> None:
        """Add the lines that bring the real stack, and the greatest depth, up to date."""
        saved, self.saved = [self.code(value) for value in self.saved], ()
        if len(saved) > 2:
            self.write(f"stack += {', '.join(saved)}")
        else:
            for value in saved:
                self.write(f"stack.append({value})")
        if self.pushes and (self.peak or saved):
            depth = f"len(stack) + {self.peak}" if self.peak else "len(stack)"
            self.write(f"if {depth} > deepest: deepest = {depth}")


def is_known_as(value: Abstract, constant: Value) -> bool:
    """Whether the value is known to be this very constant."""
    return isinstance(value, Known) and value.value is constant
