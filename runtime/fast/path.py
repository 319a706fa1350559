"""One path through register code, as far as the translator has followed it.

The path does in Python only what it must. Assignments, saves and counts are merely noted, until it ends and `settle`
writes them out. If a line fails before that, its snapshot says what the machine's state should have been.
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

_DEEPEST_NESTING = 24

ONE_PUSH = 2**24
"""Pushes and instructions are added up in one float, which is exact at this size, and quicker than two integers."""


class Snapshot(NamedTuple):
    """The state just before the instruction at `point`, as changes to the state at the start of the path."""

    point: Point
    registers: Mapping[str, Abstract]
    saved: tuple[Abstract, ...]
    same: Mapping[Abstract, Abstract]
    steps: int
    pushes: int
    peak: int  # how far above its present depth the stack has been
    repeatable: bool  # whether the step engine may try the instruction again


class Line(NamedTuple):
    text: str
    snapshot: Snapshot | None = None
    indent: int = 0


class Deviates(Exception):
    """The path cannot go on from this instruction: it is bound to fail, or it has never been run like this."""


class Path:
    def __init__(self, names: Names, point: Point) -> None:
        self.names = names
        self.point = point
        self.lines: list[Line] = []
        self.registers: dict[str, Abstract] = {}  # those that have been assigned
        self.saved: tuple[Abstract, ...] = ()  # on top of the real stack
        self.steps = self.pushes = self.peak = 0
        self.same: dict[Abstract, Abstract] = {}  # what locals turned out to be, and where virtuals were made
        self.loaded: dict[tuple[Abstract, Field], Abstract] = {}  # fields that need not be read again
        self.facts: frozenset[tuple[Abstract, Fact]] = frozenset()
        self.last_test: tuple[Local, str] | None = None  # set while the last line is a test that has no effect
        self.forks = 0
        self._locals = 0

    def fork(self) -> Path:
        other = copy(self)
        other.lines, other.registers, other.loaded = [], dict(self.registers), dict(self.loaded)
        other.last_test, other.forks = None, self.forks + 1
        return other

    # Writing Python

    def emit(self, text: str, *, repeatable: bool = True) -> None:
        """A line that may fail."""
        registers = dict(self.registers)
        snapshot = Snapshot(
            self.point, registers, self.saved, self.same, self.steps, self.pushes, self.peak, repeatable
        )
        self.lines.append(Line(text, snapshot))
        self.last_test = None

    def write(self, text: str) -> None:
        """A line that cannot fail."""
        self.lines.append(Line(text))
        self.last_test = None

    def compute(self, expression: str, *, repeatable: bool = True) -> Local:
        local = self._new_local()
        self.emit(f"{local.name} = {expression}", repeatable=repeatable)
        return local

    def deviate_if(self, condition: str) -> None:
        self.emit(f"if {condition}: raise Deviation")

    def code(self, value: Abstract) -> str:
        """A Python expression for a value. This is what makes a virtual object real."""
        match self.resolve(value):
            case Known(constant):
                return self.names.constant(constant)
            case Local(name):
                return name
            case Negation(of):
                return f"(not {of.name})"
            case Virtual() as virtual:
                return self._make(virtual).name

    def _new_local(self) -> Local:
        self._locals += 1
        return Local(f"t{self._locals}")

    def _make(self, virtual: Virtual) -> Local:
        parts = {field: self.code(value) for field, value in virtual.fields.items()}
        made = self._new_local()
        if virtual.type is list:
            self.write(f"{made.name} = [{', '.join(parts.values())}]")
        else:  # half the time of a call to __init__
            stores = "; ".join(f"{made.name}.{field} = {part}" for field, part in parts.items())
            self.write(f"{made.name} = new({virtual.type.__name__}); {stores}")
        self.learn(virtual, made)
        self.note(made, Fact.ORDINARY)
        if virtual.type is not Pair:
            self.loaded.update({(made, field): value for field, value in virtual.fields.items()})
        return made

    # Knowledge

    def resolve(self, value: Abstract) -> Abstract:
        while value in self.same:
            value = self.same[value]
        if isinstance(value, Negation) and isinstance(of := self.resolve(value.of), Known):
            return Known(not of.value)
        return value

    def learn(self, value: Abstract, truth: Abstract) -> None:
        self.same = {**self.same, value: truth}  # a new dictionary: snapshots and forks hold the old one

    def note(self, value: Abstract, fact: Fact) -> None:
        self.facts |= {(self.resolve(value), fact)}

    def knows(self, value: Abstract, *facts: Fact) -> bool:
        """Whether any of these holds."""
        return any((self.resolve(value), fact) in self.facts for fact in facts)

    # Objects

    def virtual(self, kind: type, fields: dict[Field, Abstract]) -> Virtual:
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
        """Only a pair's fields and a frame's values ever change."""
        holder = self.resolve(holder)
        if isinstance(holder, Virtual):
            if field not in holder.fields:
                raise Deviates
            return self.resolve(holder.fields[field])
        if field in ("car", "cdr"):
            return self.compute(f"{self.code(holder)}.{field}")
        if isinstance(holder, Known) and (isinstance(field, str) or field < FIRST_VALUE):
            try:
                return Known(getattr(holder.value, field) if isinstance(field, str) else holder.value[field])
            except (AttributeError, TypeError):
                raise Deviates from None
        if (holder, field) not in self.loaded:
            access = f".{field}" if isinstance(field, str) else f"[{field}]"
            self.loaded[holder, field] = self.compute(self.code(holder) + access)
        return self.resolve(self.loaded[holder, field])

    def store(self, frame: Abstract, position: int, value: Abstract) -> None:
        """Any other frame in hand may be the same one."""
        self.write(f"{self.code(frame)}[{position}] = {self.code(value)}")
        self.loaded = {key: loaded for key, loaded in self.loaded.items() if key[1] != position}
        self.loaded[self.resolve(frame), position] = value

    def split(self, items: Abstract) -> tuple[list[Abstract], Abstract]:
        """The elements of a list for as long as it is virtual, and the rest of it."""
        front = []
        while isinstance(items := self.resolve(items), Virtual) and items.type is Pair:
            front.append(items.fields["car"])
            items = items.fields["cdr"]
        return front, items

    def unpack(self, items: Abstract, length: int) -> list[Abstract]:
        """The elements of a list that is expected to have this length."""
        front, rest = self.split(items)
        if len(front) > length:
            raise Deviates
        while len(front) < length:
            front.append(self.load(rest, "car"))
            rest = self.load(rest, "cdr")
        if not is_known_as(rest, NIL):
            self.deviate_if(f"{self.code(rest)} is not NIL")
        return [self.resolve(item) for item in front]

    # The machine

    def register(self, name: str) -> Abstract:
        return self.resolve(self.registers.get(name) or self.names.register(name))

    def save(self, value: Abstract) -> None:
        self.saved += (value,)
        self.pushes += 1
        self.peak = max(0, self.peak - 1)

    def restore(self) -> Abstract:
        value = self.saved[-1] if self.saved else self.compute("stack.pop()")
        self.saved = self.saved[:-1]
        self.peak += 1
        return value

    def settle(self, is_live: Callable[[str], bool]) -> None:
        """Bring the stack, the live registers and the counts up to date."""
        saved = [self.code(value) for value in self.saved]
        moves = {
            self.names.register(name).name: self.code(value) for name, value in self.registers.items() if is_live(name)
        }
        moves = {register: value for register, value in moves.items() if register != value}
        if len(saved) > 2:
            self.write(f"stack += {', '.join(saved)}")
        else:
            for value in saved:
                self.write(f"stack.append({value})")
        for register, value in moves.items():
            if value.removeprefix("(not ").removesuffix(")") in moves:  # it is about to be overwritten
                moves[register] = self._new_local().name
                self.write(f"{moves[register]} = {value}")
        counts = f"counts += {self.pushes * ONE_PUSH + self.steps}.0"
        self.write("; ".join([*(f"{register} = {value}" for register, value in moves.items()), counts]))
        if self.pushes and (self.peak or saved):
            depth = f"len(stack) + {self.peak}" if self.peak else "len(stack)"
            self.write(f"if {depth} > deepest: deepest = {depth}")


def is_known_as(value: Abstract, constant: Value) -> bool:
    return isinstance(value, Known) and value.value is constant
