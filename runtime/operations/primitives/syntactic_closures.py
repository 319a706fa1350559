"""The procedures that MIT Scheme's macro transformers use to say in which environment a name is meant.

The expander supplies the environments and the renamed identifiers, as subclasses of the classes here.
"""

from collections.abc import Callable, Sequence

from runtime.data.errors import ErrorKind, SchemeError
from runtime.data.source import SourcePair, Span
from runtime.data.values import NIL, Pair, Symbol, Value, Vector, elements
from runtime.machine.operations import ANY, ArgumentType, Effect, OperationGroup, Returns
from runtime.operations.argument_types import LIST
from runtime.text.printer import brief

GROUP = OperationGroup("Syntactic closures")


class Renamed:
    """An identifier that is spelt like `symbol`, but is a different name."""

    __slots__ = ("symbol",)

    def __init__(self, symbol: Symbol) -> None:
        self.symbol = symbol

    def __repr__(self) -> str:
        return f"#[syntactic-closure {self.symbol.name}]"


class SyntacticEnvironment:
    """What names mean at one place in a program."""

    def close(self, form: Value, free_names: Sequence[Value]) -> Value:
        """A copy of a form whose names, except the free ones, keep the meaning that they have here."""
        raise NotImplementedError

    def meaning(self, identifier: Value) -> object:
        """Something that is equal for two identifiers just when they refer to the same binding."""
        raise NotImplementedError

    def __repr__(self) -> str:
        return "#[syntactic-environment]"


class Capture:
    """A form that stands for what `procedure` returns when it is given the environment in which the form ends up."""

    def __init__(self, procedure: Value) -> None:
        self.procedure = procedure

    def __repr__(self) -> str:
        return "#[captured-environment]"


def _own_span(pair: Pair) -> Span | None:
    return pair.span if isinstance(pair, SourcePair) else None


def map_atoms(
    form: Value, change: Callable[[Value], Value], span_of: Callable[[Pair], Span | None] = _own_span
) -> Value:
    """A copy of a form in which each atom has been changed. Sharing and cycles are kept, and by default places too."""
    copies: dict[Pair | Vector, Value] = {}
    pending: list[Pair | Vector] = []

    def copied(part: Value) -> Value:
        if not isinstance(part, Pair | Vector):
            return change(part)
        if part not in copies:
            if isinstance(part, Vector):
                copies[part] = Vector([])
            else:
                copies[part] = SourcePair(NIL, NIL, span) if (span := span_of(part)) else Pair(NIL, NIL)
            pending.append(part)
        return copies[part]

    result = copied(form)
    while pending:
        original = pending.pop()
        if isinstance(original, Pair):
            copies[original].car, copies[original].cdr = copied(original.car), copied(original.cdr)
        else:
            copies[original].items = [copied(item) for item in original.items]
    return result


@GROUP.primitive("identifier?", effect=Effect.PURE, returns=Returns.BOOLEAN)
def is_identifier(value: Value) -> bool:
    return isinstance(value, Symbol | Renamed)


IDENTIFIER = ArgumentType("an identifier", is_identifier)
_ENVIRONMENT = ArgumentType(
    "the environment that a macro transformer is given", lambda value: isinstance(value, SyntacticEnvironment)
)


@GROUP.primitive("syntactic-closure?", effect=Effect.PURE, returns=Returns.BOOLEAN)
def is_syntactic_closure(value: Value) -> bool:
    return isinstance(value, Renamed)


@GROUP.primitive("identifier->symbol", IDENTIFIER, effect=Effect.PURE)
def unrenamed(value: Value) -> Value:
    return value.symbol if isinstance(value, Renamed) else value


@GROUP.primitive("strip-syntactic-closures", effect=Effect.READS)
def strip_syntactic_closures(form: Value) -> Value:
    return map_atoms(form, unrenamed)


@GROUP.primitive("new-identifier", IDENTIFIER, effect=Effect.READS)
def new_identifier(identifier: Value) -> Renamed:
    """An identifier that is different from every other, for a macro to bind."""
    return Renamed(unrenamed(identifier))


@GROUP.primitive("make-syntactic-closure", _ENVIRONMENT, LIST, ANY, effect=Effect.READS)
def make_syntactic_closure(environment: SyntacticEnvironment, free_names: Value, form: Value) -> Value:
    return environment.close(form, list(elements(free_names)))


@GROUP.primitive("close-syntax", ANY, _ENVIRONMENT, effect=Effect.READS)
def close_syntax(form: Value, environment: SyntacticEnvironment) -> Value:
    return environment.close(form, [])


@GROUP.primitive("capture-syntactic-environment", effect=Effect.READS)
def capture_syntactic_environment(procedure: Value) -> Capture:
    return Capture(procedure)


@GROUP.primitive(
    "identifier=?", _ENVIRONMENT, IDENTIFIER, _ENVIRONMENT, IDENTIFIER, effect=Effect.READS, returns=Returns.BOOLEAN
)
def identifiers_equal(here: SyntacticEnvironment, one: Value, there: SyntacticEnvironment, other: Value) -> bool:
    return here.meaning(one) == there.meaning(other)


@GROUP.primitive("ill-formed-syntax", effect=Effect.WRITES)
def ill_formed_syntax(form: Value) -> Value:
    raise SchemeError(f"ill-formed special form: {brief(strip_syntactic_closures(form))}", kind=ErrorKind.SYNTAX)
