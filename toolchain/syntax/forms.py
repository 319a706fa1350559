"""The core forms: all that is left of a program after expansion, and all that the compiler and the evaluator see."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeAlias

from runtime.data.source import Span
from runtime.data.values import Symbol, Value
from runtime.machine.procedures import Signature

DELAYING = ("cons-stream", "stream-cons", "delay")
"""The special forms that delay their last operand, which no procedure of the same name can do."""


@dataclass(slots=True, eq=False)
class Variable:
    """One binding of a name. Every use of the binding holds this same object.

    The expander renames variables where it must, so after expansion a look-up of `name` also finds the right binding.
    """

    name: Symbol
    is_global: bool = False
    assigned: bool = False  # by set! or a second define; a later top-level form may still assign a global


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Constant:
    """A self-evaluating or quoted datum."""

    value: Value
    span: Span
    quoted: bool = False  # kept because the evaluator runs more instructions for '5 than for 5


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Reference:
    """A use of a variable for its value."""

    variable: Variable
    span: Span


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Assignment:
    """A `set!`."""

    variable: Variable
    value: Form
    span: Span


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Definition:
    """A `define`. Its variable is a global, or one that the nearest enclosing lambda lists as `defined`."""

    variable: Variable
    value: Form
    span: Span


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class If:
    """A conditional. If the program gives no alternative, it is a reference to the global `false`, as in the book."""

    predicate: Form
    consequent: Form
    alternative: Form
    span: Span


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Lambda:
    """A procedure: its parameters, the variables that its body defines, and the body."""

    required: tuple[Variable, ...]
    optional: tuple[Variable, ...]  # MIT Scheme's #!optional
    rest: Variable | None
    defined: tuple[Variable, ...]  # the body's internal definitions, except those that redefine a parameter
    body: tuple[Form, ...]
    name: str | None
    span: Span

    @property
    def variables(self) -> tuple[Variable, ...]:
        """Everything that a frame of this procedure holds, in order."""
        return (*self.required, *self.optional, *([self.rest] if self.rest else []), *self.defined)

    def signature(self) -> Signature:
        """The names of the procedure and of its variables, as `extend-environment` takes them."""
        return Signature(
            [variable.name for variable in self.required],
            [variable.name for variable in self.optional],
            self.rest.name if self.rest else None,
            [variable.name for variable in self.defined],
            self.name,
        )


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Begin:
    """A sequence of forms, whose value is that of the last."""

    body: tuple[Form, ...]  # never empty
    span: Span


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Application:
    """A call of a procedure."""

    operator: Form
    operands: tuple[Form, ...]
    span: Span


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Derived:
    """A `cond`, `let`, `let*`, `and` or `or` that is not rewritten, because the evaluator in use handles it itself.

    `parts` is the list as written, keyword first, with its expressions expanded. The compiler is never given one.
    """

    parts: tuple[Part, ...]
    span: Span


Form: TypeAlias = Constant | Reference | Assignment | Definition | If | Lambda | Begin | Application | Derived
Part: TypeAlias = "Form | Symbol | Variable | tuple[Part, ...]"
