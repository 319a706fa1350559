"""The procedures that `lambda` makes, in the evaluator and in compiled code."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from runtime.data.errors import SchemeError
from runtime.data.values import NIL, OPTIONAL, Pair, Symbol, Value, make_list
from runtime.machine.operations import Operation, wrong_count
from runtime.text.printer import brief, opaque_text, write

if TYPE_CHECKING:
    from runtime.data.environments import Frame
    from runtime.machine.addresses import LabelValue


class Signature:
    """The variables of a lambda's frames: its parameters, and then the names that its body defines.

    A frame starts with a place for each definition, so using one too early is an error in every mode, and finding that
    out costs no push. A signature prints as the list of parameters, so that listings look like the book's.
    """

    __slots__ = ("datum", "defined", "name", "names", "optional", "required", "rest")

    def __init__(
        self,
        required: Sequence[Symbol],
        optional: Sequence[Symbol] = (),
        rest: Symbol | None = None,
        defined: Sequence[Symbol] = (),
        name: str | None = None,
    ) -> None:
        self.name = name
        self.required = len(required)
        self.optional = len(optional)
        self.rest = rest is not None
        self.defined = len(defined)
        self.names = (*required, *optional, *([rest] if rest else []), *defined)
        datum = make_list([*required, *([OPTIONAL, *optional] if optional else [])], rest or NIL)
        self.datum: Value = ParameterList(datum, self) if isinstance(datum, Pair) else datum

    @property
    def parameters(self) -> Value:
        """The parameters as a register holds them, in a form from which `signature_of` can recover this signature.

        A list refers to its signature. The empty list and a lone symbol cannot, so the signature stands in for them.
        """
        return self.datum if isinstance(self.datum, Pair) else self

    @property
    def most(self) -> int | None:
        """The greatest number of arguments, or None if there is a rest parameter."""
        return None if self.rest else self.required + self.optional

    def takes(self, count: int) -> bool:
        return self.required <= count and (self.rest or count <= self.required + self.optional)

    def wrong_count(self, given: int) -> SchemeError:
        return wrong_count(self.name or "this procedure", self.required, self.most, given)

    def __repr__(self) -> str:
        return write(self.datum)


class ParameterList(Pair):
    """A list of parameters that knows its signature."""

    __slots__ = ("signature",)

    def __init__(self, first: Pair, signature: Signature) -> None:
        super().__init__(first.car, first.cdr)
        self.signature = signature


def signature_of(parameters: Value) -> Signature:
    """The signature that a list of parameters refers to. An ordinary list gets a new one, with no definitions."""
    if isinstance(parameters, ParameterList):
        return parameters.signature
    if isinstance(parameters, Signature):
        return parameters
    required: list[Symbol] = []
    optional: list[Symbol] = []
    group, rest, seen = required, parameters, set()
    while isinstance(rest, Pair) and rest not in seen and (isinstance(rest.car, Symbol) or rest.car is OPTIONAL):
        seen.add(rest)
        if isinstance(rest.car, Symbol):
            group.append(rest.car)
        else:
            group = optional
        rest = rest.cdr
    if rest is not NIL and not isinstance(rest, Symbol):
        raise SchemeError(f"not a list of parameters: {brief(parameters)}")
    return Signature(required, optional, rest if isinstance(rest, Symbol) else None)


class CompoundProcedure:
    """An interpreted procedure. `entry` is where compiled code enters the evaluator to call it."""

    __slots__ = ("body", "entry", "environment", "parameters")

    def __init__(self, parameters: Value, body: Value, environment: Frame, entry: LabelValue | None) -> None:
        self.parameters = parameters
        self.body = body
        self.environment = environment
        self.entry = entry

    @property
    def name(self) -> str | None:
        """Only parameters that carry their signature know it. A machine may have given any value in their place."""
        is_named = isinstance(self.parameters, ParameterList | Signature)
        return signature_of(self.parameters).name if is_named else None

    def __repr__(self) -> str:
        return _printed(self.name)


class CompiledProcedure:
    """A compiled procedure: the label of its code, and the environment in which it was made (section 5.5.2).

    In place of an environment, a flat closure has a tuple of values, and a continuation has a captured stack.
    """

    __slots__ = ("entry", "environment")

    def __init__(self, entry: LabelValue, environment: Value) -> None:
        self.entry = entry
        self.environment = environment

    @property
    def name(self) -> str | None:
        return self.entry.procedure

    def __repr__(self) -> str:
        return _printed(self.name)


def _printed(name: str | None) -> str:
    # Both kinds print alike, so that a program's output does not depend on the mode.
    return f"#[compound-procedure {name or 'anonymous'}]"


def is_procedure(value: Value) -> bool:
    return isinstance(value, Operation | CompoundProcedure | CompiledProcedure)


def described(value: Value, limit: int = 80) -> str:
    """As `brief`, but each procedure is called primitive, compiled or compound, as the machine's tests would call it.

    This is for those who watch the machine. A program's own output keeps MIT Scheme's words, whatever the mode.
    """
    return brief(value, limit, _with_its_kind)


def _with_its_kind(value: Value) -> str:
    for kind, word in (Operation, "primitive"), (CompiledProcedure, "compiled"), (CompoundProcedure, "compound"):
        if isinstance(value, kind):
            return f"#[{word}-procedure {value.name or 'anonymous'}]"
    return opaque_text(value)
