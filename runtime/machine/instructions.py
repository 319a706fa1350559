"""The instruction set, shared by compiled code, hand-written machines and the evaluator.

Every instruction prints in the book's notation, and says which registers it `reads` and `writes`. `at(span)` gives a
copy that has that place in the source. Two instructions are equal when they print alike, wherever they came from.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TypeAlias

from runtime.data.source import Span
from runtime.data.values import Symbol, Value
from runtime.machine.known_types import Type
from runtime.text.printer import write

FLAG = "flag"
_NOTHING: frozenset[str] = frozenset()


def _written(name: str) -> str:
    return write(Symbol(name))


class _Notation:
    """Something that prints in the book's notation.

    The classes below share their methods where they can, because `dataclass` would compile a copy for each of them
    every time that schemec starts.
    """

    __slots__ = ()

    def __repr__(self) -> str:
        return str(self)


@dataclass(frozen=True, slots=True, repr=False)
class Reg(_Notation):
    """The contents of a register."""

    name: str

    def __str__(self) -> str:
        return f"(reg {_written(self.name)})"


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Const(_Notation):
    """A constant. It is the same object every time that its instruction runs."""

    value: Value

    def __str__(self) -> str:
        return f"(const {write(self.value)})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Const) and str(self) == str(other)

    def __hash__(self) -> int:
        return hash(str(self))


@dataclass(frozen=True, slots=True, repr=False)
class LabelRef(_Notation):
    """A label, as a value or as the destination of a jump."""

    name: str

    def __str__(self) -> str:
        return f"(label {_written(self.name)})"


Input: TypeAlias = Reg | Const | LabelRef


@dataclass(frozen=True, slots=True, repr=False)
class Op(_Notation):
    """An operation, applied to its inputs.

    -O3 may have proved the `known_types` of the inputs, which an engine then need not check. They are not printed, so
    a listing that is read back, and may have been edited, is checked in full.
    """

    name: str
    inputs: tuple[Input, ...] = ()
    known_types: tuple[Type, ...] = field(default=(), kw_only=True, compare=False)

    def __str__(self) -> str:
        return " ".join([f"(op {_written(self.name)})", *map(str, self.inputs)])


Expression: TypeAlias = Input | Op


def inputs_of(expression: Expression) -> tuple[Input, ...]:
    return expression.inputs if isinstance(expression, Op) else (expression,)


def registers_in(expression: Expression) -> frozenset[str]:
    return frozenset([each.name for each in inputs_of(expression) if isinstance(each, Reg)])


@dataclass(frozen=True, slots=True)
class Note:
    """Why the compiler made a statement. Each {} in `text` stands for the code at one of the `spans`."""

    text: str
    spans: tuple[Span | None, ...] = ()

    def __str__(self) -> str:
        return self.text.format(*(span.excerpt() if span else "?" for span in self.spans)) if self.spans else self.text


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class _Statement(_Notation):
    """A label or an instruction."""

    span: Span | None = field(default=None, kw_only=True)  # in the Scheme source, if it was compiled
    note: Note | None = field(default=None, kw_only=True)

    def _parts(self) -> list[object]:
        """The fields that are printed, which are those that are given by position."""
        names: tuple[str, ...] = type(self).__match_args__
        return [getattr(self, name) for name in names]

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self._parts() == other._parts()

    def __hash__(self) -> int:
        return hash((type(self), *self._parts()))

    @property
    def reads(self) -> frozenset[str]:
        return _NOTHING

    @property
    def writes(self) -> frozenset[str]:
        return _NOTHING


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Label(_Statement):
    """A name for the position of the next instruction."""

    name: str
    procedure: str | None = field(default=None, kw_only=True)  # the procedure that starts here

    def at(self, span: Span) -> Label:
        return Label(self.name, procedure=self.procedure, span=span, note=self.note)

    def __str__(self) -> str:
        return _written(self.name)


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Assign(_Statement):
    """Put a value in a register."""

    target: str
    source: Expression

    @property
    def reads(self) -> frozenset[str]:
        return registers_in(self.source)

    @property
    def writes(self) -> frozenset[str]:
        return frozenset([self.target])

    def at(self, span: Span) -> Assign:
        return Assign(self.target, self.source, span=span, note=self.note)

    def __str__(self) -> str:
        return f"(assign {_written(self.target)} {self.source})"


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Perform(_Statement):
    """Apply an operation for its effect."""

    action: Op

    @property
    def reads(self) -> frozenset[str]:
        return registers_in(self.action)

    def at(self, span: Span) -> Perform:
        return Perform(self.action, span=span, note=self.note)

    def __str__(self) -> str:
        return f"(perform {self.action})"


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Test(_Statement):
    """Put a value in the flag."""

    condition: Op | Reg

    @property
    def reads(self) -> frozenset[str]:
        return registers_in(self.condition)

    @property
    def writes(self) -> frozenset[str]:
        return frozenset([FLAG])

    def at(self, span: Span) -> Test:
        return Test(self.condition, span=span, note=self.note)

    def __str__(self) -> str:
        return f"(test {self.condition})"


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Branch(_Statement):
    """Jump, unless the flag is false."""

    destination: LabelRef

    @property
    def reads(self) -> frozenset[str]:
        return frozenset([FLAG])

    def at(self, span: Span) -> Branch:
        return Branch(self.destination, span=span, note=self.note)

    def __str__(self) -> str:
        return f"(branch {self.destination})"


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Goto(_Statement):
    """Jump to a label, or to the one that a register holds."""

    destination: LabelRef | Reg

    @property
    def reads(self) -> frozenset[str]:
        return registers_in(self.destination)

    def at(self, span: Span) -> Goto:
        return Goto(self.destination, span=span, note=self.note)

    def __str__(self) -> str:
        return f"(goto {self.destination})"


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Save(_Statement):
    """Push the contents of a register on the stack."""

    register: str

    @property
    def reads(self) -> frozenset[str]:
        return frozenset([self.register])

    def at(self, span: Span) -> Save:
        return Save(self.register, span=span, note=self.note)

    def __str__(self) -> str:
        return f"(save {_written(self.register)})"


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Restore(_Statement):
    """Pop the stack into a register."""

    register: str

    @property
    def writes(self) -> frozenset[str]:
        return frozenset([self.register])

    def at(self, span: Span) -> Restore:
        return Restore(self.register, span=span, note=self.note)

    def __str__(self) -> str:
        return f"(restore {_written(self.register)})"


Instruction: TypeAlias = Assign | Perform | Test | Branch | Goto | Save | Restore
Statement: TypeAlias = Label | Instruction


def expression_of(statement: Statement) -> Expression | None:
    """The expression that a statement computes or jumps to. A label, a `save` and a `restore` have none."""
    match statement:
        case Assign(_, expression) | Perform(expression) | Test(expression) | Branch(expression) | Goto(expression):
            return expression
    return None
