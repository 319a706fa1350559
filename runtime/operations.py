"""The one table of operations: what `(op name)` means, and what a primitive procedure is.

An operation is declared once, by decorating its implementation:

    @primitive("car", PAIR, effect=Effect.READS, inline="{0}.car")
    def car(pair: Pair) -> Value:
        "The first part of a pair."
        return pair.car

Its arity is the function's. Arguments are checked against the kinds before the function sees them.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from enum import IntEnum
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from runtime.data import Value
from runtime.errors import SchemeError
from runtime.text.phrases import counted_between
from runtime.text.printer import brief

if TYPE_CHECKING:
    from runtime.context import Context
    from runtime.environments import Cell
    from runtime.machine.addresses import Site

Function = TypeVar("Function", bound=Callable[..., Any])
_TAKES_ANY_NUMBER = 0x04  # the code flag of a function with *arguments


class Effect(IntEnum):
    """How much an operation depends on, or does to, the world. Each level includes the ones before it."""

    PURE = 0  # the same arguments always give the same (eqv?) value, or the same error
    READS = 1  # it looks at mutable data, or makes new data
    WRITES = 2  # it changes data, or does input or output
    CONTROLS = 3  # it looks at or changes the machine itself, or may run Scheme code


class Kind(NamedTuple):
    """What an argument must be."""

    description: str  # completes "argument 1 must be ..."
    accepts: Callable[[Value], object]


ANY = Kind("anything", lambda value: True)


class Operation:
    """`inline` holds Python expressions that the fast engine may use instead of a call, at most one per arity.

    In them `{0}`, `{1}`... are the arguments, `{f}` is the unchecked function, and the names of `runtime.data` are in
    scope. Such an expression gives just what the checked call gives, or raises any exception before it has changed
    anything: the step engine then takes over and finds out what was wrong. Where the kind of an argument is
    `kinds.NUMBER`, the engine has ruled out booleans, which Python alone would take for numbers.

    A function whose first parameter is called `context` receives the run's `Context` there.

    Two attributes say where errors belong (see `addresses.Site`). `locate` takes the operation's arguments and gives
    the site of the expression that it selects. `blames_caller` marks the operations that enter a procedure.

    `cells` is for an operation whose value depends only on its arguments and on some global variables. It takes what
    the function takes and gives their cells, or None if one is unbound. The fast engine then need not ask again.
    """

    __slots__ = (
        "blames_caller",
        "cells",
        "contextual",
        "effect",
        "fewest",
        "function",
        "inline",
        "kinds",
        "locate",
        "most",
        "name",
    )

    def __init__(
        self,
        name: str,
        function: Callable[..., Value],
        kinds: Sequence[Kind] = (),
        effect: Effect = Effect.WRITES,
        inline: str | Sequence[str] = (),
        *,
        locate: Callable[..., Site | None] | None = None,
        blames_caller: bool = False,
        cells: Callable[..., Sequence[Cell] | None] | None = None,
    ) -> None:
        code = function.__code__
        self.name = name
        self.function = function
        self.kinds = tuple(kinds)
        self.effect = effect
        self.inline = (inline,) if isinstance(inline, str) else tuple(inline)
        self.locate = locate
        self.blames_caller = blames_caller
        self.cells = cells
        self.contextual = code.co_argcount > 0 and code.co_varnames[0] == "context"
        parameters = code.co_argcount - self.contextual
        self.fewest = parameters - len(function.__defaults__ or ())
        self.most = None if code.co_flags & _TAKES_ANY_NUMBER else parameters

    def __repr__(self) -> str:
        return f"#[compiled-procedure {self.name}]"

    @property
    def is_predicate(self) -> bool:
        return self.function.__annotations__.get("return") in (bool, "bool")

    def takes(self, count: int) -> bool:
        return self.fewest <= count and (self.most is None or count <= self.most)

    def kind(self, position: int) -> Kind:
        """The kind of an argument, counting from 0. When there may be any number, the last kind covers the rest."""
        if position < len(self.kinds):
            return self.kinds[position]
        return self.kinds[-1] if self.kinds and self.most is None else ANY

    def apply(self, context: Context, arguments: Sequence[Value]) -> Value:
        count = len(arguments)
        if count != self.fewest and not self.takes(count):
            raise wrong_count(self.name, self.fewest, self.most, count)
        if kinds := self.kinds:
            for position, argument in enumerate(arguments):
                kind = kinds[position] if position < len(kinds) else self.kind(position)
                if kind is not ANY and not kind.accepts(argument):
                    raise wrong_type(self.name, position + 1, kind.description, argument)
        return self.function(context, *arguments) if self.contextual else self.function(*arguments)


OPERATIONS: dict[str, Operation] = {}
"""Every built-in operation. Modules fill it as they are imported, and nothing changes it afterwards."""

PRIMITIVES: dict[str, Operation] = {}
"""The operations that are also Scheme procedures. One whose name starts with % is for the prelude alone."""


def operation(names: str, *kinds: Kind, effect: Effect, **details: Any) -> Callable[[Function], Function]:
    """Declare an operation for register code alone. `names` is its name, or several with spaces between."""

    def declare(function: Function) -> Function:
        for name in names.split():
            assert name not in OPERATIONS, f"{name} is declared twice"
            OPERATIONS[name] = Operation(name, function, kinds, effect, **details)
        return function

    return declare


def primitive(names: str, *kinds: Kind, effect: Effect, **details: Any) -> Callable[[Function], Function]:
    """Declare an operation that is a Scheme procedure too."""

    def declare(function: Function) -> Function:
        operation(names, *kinds, effect=effect, **details)(function)
        PRIMITIVES.update({name: OPERATIONS[name] for name in names.split()})
        return function

    return declare


def wrong_type(name: str, position: int, expected: str, argument: Value) -> SchemeError:
    from runtime.advice import for_argument

    message = f"{name}: argument {position} must be {expected}, but it is {brief(argument)}"
    return SchemeError(message, hints=for_argument(name, expected, argument))


def wrong_count(name: str, fewest: int, most: int | None, given: int) -> SchemeError:
    return SchemeError(f"{name} takes {counted_between(fewest, most, 'argument')}, but it was called with {given}")
