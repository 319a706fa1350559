"""The core forms: all that is left of a program after expansion, and all that the compiler and the evaluator see."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeAlias

from runtime.data.source import Span
from runtime.data.values import Symbol, Value
from runtime.machine.procedures import Signature


@dataclass(slots=True, eq=False)
class Variable:
    """One binding. Every use of it holds this same object, and once expansion is over `name` is enough to find it."""

    name: Symbol
    is_global: bool = False
    assigned: bool = False  # by set!, or by a second define; never complete for a global


@dataclass(frozen=True, slots=True, eq=False)
class Constant:
    value: Value
    span: Span
    quoted: bool = False  # the evaluator takes longer over '5 than over 5


@dataclass(frozen=True, slots=True, eq=False)
class Reference:
    variable: Variable
    span: Span


@dataclass(frozen=True, slots=True, eq=False)
class Assignment:
    variable: Variable
    value: Form
    span: Span


@dataclass(frozen=True, slots=True, eq=False)
class Definition:
    """Of a global, or of one of the variables that the nearest enclosing lambda lists as `defined`."""

    variable: Variable
    value: Form
    span: Span


@dataclass(frozen=True, slots=True, eq=False)
class If:
    """Where the program gives no alternative, it is a reference to the global `false`, as in the book."""

    predicate: Form
    consequent: Form
    alternative: Form
    span: Span


@dataclass(frozen=True, slots=True, eq=False)
class Lambda:
    required: tuple[Variable, ...]
    optional: tuple[Variable, ...]  # MIT Scheme's #!optional
    rest: Variable | None
    defined: tuple[Variable, ...]  # by the body, leaving out any that is a parameter too
    body: tuple[Form, ...]
    name: str | None
    span: Span

    @property
    def variables(self) -> tuple[Variable, ...]:
        """Everything that a frame of this procedure holds, in order."""
        return (*self.required, *self.optional, *([self.rest] if self.rest else []), *self.defined)

    def signature(self) -> Signature:
        return Signature(
            [variable.name for variable in self.required],
            [variable.name for variable in self.optional],
            self.rest.name if self.rest else None,
            [variable.name for variable in self.defined],
            self.name,
        )


@dataclass(frozen=True, slots=True, eq=False)
class Begin:
    body: tuple[Form, ...]  # never empty
    span: Span


@dataclass(frozen=True, slots=True, eq=False)
class Application:
    operator: Form
    operands: tuple[Form, ...]
    span: Span


@dataclass(frozen=True, slots=True, eq=False)
class Derived:
    """A `cond`, `let`, `let*`, `and` or `or` that keeps its shape, because the evaluator in use handles it itself.

    `parts` is the list as written, keyword first, with its expressions expanded. The compiler never meets one.
    """

    parts: tuple[Part, ...]
    span: Span


Form: TypeAlias = Constant | Reference | Assignment | Definition | If | Lambda | Begin | Application | Derived
Part: TypeAlias = "Form | Symbol | Variable | tuple[Part, ...]"
