"""The instruction set, shared by compiled code, hand-written machines and the evaluator.

Every instruction prints in the book's notation, and says which registers it `reads` and `writes`. `at(span)` gives a
copy that has that place in the source. Two instructions are equal when they print alike, wherever they came from.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TypeAlias

from runtime.data.source import Span
from runtime.data.values import Symbol, Value
from runtime.text.printer import write

FLAG = "flag"
_NOTHING: frozenset[str] = frozenset()


def _written(name: str) -> str:
    return write(Symbol(name))


@dataclass(frozen=True, slots=True)
class Reg:
    name: str

    def __str__(self) -> str:
        return f"(reg {_written(self.name)})"


@dataclass(frozen=True, slots=True, eq=False)
class Const:
    value: Value

    def __str__(self) -> str:
        return f"(const {write(self.value)})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Const) and str(self) == str(other)

    def __hash__(self) -> int:
        return hash(str(self))


@dataclass(frozen=True, slots=True)
class LabelRef:
    name: str

    def __str__(self) -> str:
        return f"(label {_written(self.name)})"


Input: TypeAlias = Reg | Const | LabelRef


@dataclass(frozen=True, slots=True)
class Op:
    name: str
    inputs: tuple[Input, ...] = ()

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


@dataclass(frozen=True, slots=True)
class _Statement:
    span: Span | None = field(default=None, kw_only=True, compare=False)  # in the Scheme source, if it was compiled
    note: Note | None = field(default=None, kw_only=True, compare=False)

    @property
    def reads(self) -> frozenset[str]:
        return _NOTHING

    @property
    def writes(self) -> frozenset[str]:
        return _NOTHING


@dataclass(frozen=True, slots=True)
class Label(_Statement):
    name: str
    procedure: str | None = field(default=None, kw_only=True, compare=False)  # the procedure that starts here

    def at(self, span: Span) -> Label:
        return Label(self.name, procedure=self.procedure, span=span, note=self.note)

    def __str__(self) -> str:
        return _written(self.name)


@dataclass(frozen=True, slots=True)
class Assign(_Statement):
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


@dataclass(frozen=True, slots=True)
class Perform(_Statement):
    action: Op

    @property
    def reads(self) -> frozenset[str]:
        return registers_in(self.action)

    def at(self, span: Span) -> Perform:
        return Perform(self.action, span=span, note=self.note)

    def __str__(self) -> str:
        return f"(perform {self.action})"


@dataclass(frozen=True, slots=True)
class Test(_Statement):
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


@dataclass(frozen=True, slots=True)
class Branch(_Statement):
    destination: LabelRef

    @property
    def reads(self) -> frozenset[str]:
        return frozenset([FLAG])

    def at(self, span: Span) -> Branch:
        return Branch(self.destination, span=span, note=self.note)

    def __str__(self) -> str:
        return f"(branch {self.destination})"


@dataclass(frozen=True, slots=True)
class Goto(_Statement):
    destination: LabelRef | Reg

    @property
    def reads(self) -> frozenset[str]:
        return registers_in(self.destination)

    def at(self, span: Span) -> Goto:
        return Goto(self.destination, span=span, note=self.note)

    def __str__(self) -> str:
        return f"(goto {self.destination})"


@dataclass(frozen=True, slots=True)
class Save(_Statement):
    register: str

    @property
    def reads(self) -> frozenset[str]:
        return frozenset([self.register])

    def at(self, span: Span) -> Save:
        return Save(self.register, span=span, note=self.note)

    def __str__(self) -> str:
        return f"(save {_written(self.register)})"


@dataclass(frozen=True, slots=True)
class Restore(_Statement):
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
