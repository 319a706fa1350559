"""Operations: what `(op name)` means, and what a primitive procedure is.

A module declares its operations in a group, by decorating their implementations:

    GROUP = OperationGroup("Pairs and lists")

    @GROUP.primitive("car", PAIR, effect=Effect.READS, inline="{0}.car")
    def car(pair: Pair) -> Value:
        return pair.car

`runtime/table.py` gathers the groups into the one table. An operation takes as many arguments as its function does.
Every other fact that an engine, an analysis or the debugger relies on is stated in the declaration.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from enum import Enum, IntEnum, auto
from typing import TYPE_CHECKING, Any, NamedTuple, TypedDict, TypeVar, Unpack

from runtime.data.dialects import RACKET_PREFIX
from runtime.data.errors import ErrorKind, SchemeError, TypeFamily
from runtime.data.limits import LIMITS
from runtime.data.values import Value
from runtime.machine.long_operations import call_in_time
from runtime.text.phrases import counted_between
from runtime.text.printer import brief
from runtime.text.sandbox import gated

if TYPE_CHECKING:
    from runtime.data.environments import Cell
    from runtime.machine.addresses import Site
    from runtime.machine.context import Context

Function = TypeVar("Function", bound=Callable[..., Any])
Arity = tuple[int, int | None]
"""The fewest and the most arguments. The most is None if there is no limit."""

_TAKES_ANY_NUMBER = 0x04  # the flag that Python sets on the code of a function with *arguments


class Effect(IntEnum):
    """How much an operation depends on, or does to, the world. Each level includes the ones before it."""

    PURE = 0  # the same arguments always give the same (eqv?) value, or the same error
    READS = 1  # it looks at mutable data, or makes new data
    WRITES = 2  # it changes data, or does input or output
    CONTROLS = 3  # it looks at or changes the machine itself, or may run Scheme code


class Returns(Enum):
    """What is known of an operation's value."""

    ANYTHING = auto()
    BOOLEAN = auto()
    NUMBER = auto()
    DATUM = auto()  # new data from the reader, which may have cycles, and pairs inside vectors
    NEVER = auto()  # it always signals an error


class Inspects(Enum):
    """How deeply an operation looks into its arguments. This matters over vector memory, where a pair is a pointer."""

    STRUCTURE = auto()  # it may take pairs apart or make new ones
    ATOMS = auto()  # it works on numbers, characters or symbols, and neither takes pairs apart nor makes them
    IDENTITY = auto()  # it gives the right value even if it is handed a pointer in the place of a pair


class Resource(Enum):
    """Something outside the program that an operation reaches directly, and not through a port that is open."""

    CLOCK = auto()
    FILES = auto()
    ENVIRONMENT = auto()  # the variables of the process


_KEPT_FROM_THE_SANDBOX = {Resource.FILES: "files", Resource.ENVIRONMENT: "environment variables"}


class ArgumentType(NamedTuple):
    """What an argument must be."""

    description: str  # completes "argument 1 must be ..."
    accepts: Callable[[Value], object]
    family: TypeFamily | None = None


ANY = ArgumentType("anything", lambda value: True)


class Facts(TypedDict, total=False):
    """What a declaration may state besides the names, the argument types and the effect. `Operation` explains each."""

    inline: str | Sequence[str]
    returns: Returns
    inspects: Inspects
    touches: Resource | None
    uses_context: bool
    mutates: bool
    is_syntax: bool
    blames_caller: bool
    locate: Callable[..., Site | None] | None
    cells: Callable[..., Sequence[Cell] | None] | None
    made_by: Sequence[Value] | None


class Operation:
    """A function that register code can use, and the facts about it.

    argument_types  What the arguments must be. `apply` checks them, so the function need not.
    uses_context    The function receives the run's `Context` before its arguments.
    mutates         It changes the contents of a pair, vector, string, promise, record or hash table that it is given,
                    as `set-car!` does. Changes to environments, thunks and ports do not count.
    returns, inspects, touches
                    See `Returns`, `Inspects` and `Resource`. One that touches files or the environment is put behind
                    the sandbox's gate. One that inspects only atoms `may_take_long`, if they are huge numbers.
    is_syntax       Its one argument is an expression or a list of them, and its value depends on nothing else.
    blames_caller   It is part of entering a procedure, so its errors are reported at the call (see `addresses.Site`).
    locate          For an operation that selects part of an expression, this takes the same arguments and gives the
                    site of that part.
    cells           For an operation whose value depends only on its arguments and on some global variables, this takes
                    what the function takes and gives those variables' cells, or None if one is unbound. The fast
                    engine then treats the value as a constant until one of the cells changes.
    made_by         For one that is made while a program runs, as a record's accessors are, the name of the primitive
                    that made it and then the arguments. From those an executable can make it again.
    inline          Python expressions that the fast engine may use in place of a call, at most one for each number of
                    arguments. In them `{0}`, `{1}`... are the arguments, `{f}` is the function, and Scheme's data
                    types are in scope. Such an expression must give just what `apply` gives, or else raise some
                    exception before it has changed anything: the step engine then runs the instruction and reports
                    the error. Python treats booleans as numbers, so the engine guards against them wherever the
                    argument type is `NUMBER`.
    """

    __slots__ = (
        "argument_types",
        "blames_caller",
        "cells",
        "effect",
        "fewest",
        "function",
        "inline",
        "inspects",
        "is_syntax",
        "locate",
        "made_by",
        "may_take_long",
        "most",
        "mutates",
        "name",
        "returns",
        "touches",
        "uses_context",
    )

    def __init__(
        self,
        name: str,
        function: Callable[..., Value],
        argument_types: Sequence[ArgumentType] = (),
        effect: Effect = Effect.WRITES,
        *,
        arity: Arity | None = None,
        **facts: Unpack[Facts],
    ) -> None:
        """`arity` is for a function that takes *arguments on behalf of something with a narrower arity."""
        self.name = name
        self.function = function
        self.argument_types = tuple(argument_types)
        self.effect = effect
        inline = facts.get("inline", ())
        self.inline = (inline,) if isinstance(inline, str) else tuple(inline)
        self.returns = facts.get("returns", Returns.ANYTHING)
        self.inspects = facts.get("inspects", Inspects.STRUCTURE)
        self.touches = facts.get("touches")
        self.uses_context = facts.get("uses_context", False)
        self.mutates = facts.get("mutates", False)
        self.is_syntax = facts.get("is_syntax", False)
        self.blames_caller = facts.get("blames_caller", False)
        self.locate = facts.get("locate")
        self.cells = facts.get("cells")
        self.made_by = facts.get("made_by")
        self.fewest, self.most = arity or arity_of(function, hidden=self.uses_context)
        self.may_take_long = self.inspects is Inspects.ATOMS and bool(argument_types) and not self.uses_context
        if self.touches in _KEPT_FROM_THE_SANDBOX:
            self.function = gated(name, function, _KEPT_FROM_THE_SANDBOX[self.touches])

    def __repr__(self) -> str:
        return f"#[compiled-procedure {self.name}]"

    @property
    def is_predicate(self) -> bool:
        return self.returns is Returns.BOOLEAN

    def takes(self, count: int) -> bool:
        return self.fewest <= count and (self.most is None or count <= self.most)

    def argument_type(self, position: int) -> ArgumentType:
        """The type of an argument, counting from 0. When there may be any number, the last type covers the rest."""
        if position < len(self.argument_types):
            return self.argument_types[position]
        return self.argument_types[-1] if self.argument_types and self.most is None else ANY

    def apply(self, context: Context, arguments: Sequence[Value]) -> Value:
        """Check the number and the types of the arguments, and then call the function."""
        count = len(arguments)
        if count != self.fewest and not self.takes(count):
            raise wrong_count(self.name, self.fewest, self.most, count)
        if types := self.argument_types:
            for position, argument in enumerate(arguments):
                expected = types[position] if position < len(types) else self.argument_type(position)
                if expected is not ANY and not expected.accepts(argument):
                    raise wrong_type(self.name, position + 1, expected, argument)
            if self.may_take_long and LIMITS.get().seconds:
                return call_in_time(self, arguments)
        return self.function(context, *arguments) if self.uses_context else self.function(*arguments)


def arity_of(function: Callable[..., Value], *, hidden: int = 0) -> Arity:
    """How many arguments a Python function takes, not counting the `hidden` ones that come first."""
    code = function.__code__
    named = code.co_argcount - hidden
    return named - len(function.__defaults__ or ()), None if code.co_flags & _TAKES_ANY_NUMBER else named


class OperationGroup:
    """The operations that one module declares. The manual lists them under the `topic`."""

    def __init__(self, topic: str) -> None:
        self.topic = topic
        self.operations: list[Operation] = []
        self.primitives: list[Operation] = []  # those of the operations that are also Scheme procedures

    def operation(
        self, names: str, *argument_types: ArgumentType, effect: Effect, **facts: Unpack[Facts]
    ) -> Callable[[Function], Function]:
        """Declare an operation for register code alone. `names` is its name, or several with spaces between."""
        return _declaration([self.operations], names, argument_types, effect, facts)

    def primitive(
        self, names: str, *argument_types: ArgumentType, effect: Effect, **facts: Unpack[Facts]
    ) -> Callable[[Function], Function]:
        """Declare an operation that is also a Scheme procedure. Only the prelude sees a name that starts with %."""
        return _declaration([self.operations, self.primitives], names, argument_types, effect, facts)


def _declaration(
    lists: list[list[Operation]], names: str, argument_types: Sequence[ArgumentType], effect: Effect, facts: Facts
) -> Callable[[Function], Function]:
    def declare(function: Function) -> Function:
        operations = [Operation(name, function, argument_types, effect, **facts) for name in names.split()]
        for each in lists:
            each.extend(operations)
        return function

    return declare


class OutOfRange(SchemeError):
    """The error for an argument that is unsuitable although it has the right type, such as too large an index."""


def wrong_type(name: str, position: int, expected: ArgumentType | str, argument: Value) -> SchemeError:
    """The error for an unsuitable argument, counting from 1. `expected` is a type, or describes a range."""
    from runtime.text.error_hints import for_argument

    name = name.removeprefix(RACKET_PREFIX)
    description, family = (expected, None) if isinstance(expected, str) else (expected.description, expected.family)
    message = f"{name}: argument {position} must be {description}, but it is {brief(argument)}"
    has_right_type = isinstance(expected, str) or (family is TypeFamily.EXACT_INTEGER and type(argument) is int)
    return (OutOfRange if has_right_type else SchemeError)(
        message, hints=for_argument(name, family, argument), kind=ErrorKind.TYPE, arguments=(name, position, argument)
    )


def wrong_count(name: str, fewest: int, most: int | None, given: int) -> SchemeError:
    """The error for a call with the wrong number of arguments."""
    name = name.removeprefix(RACKET_PREFIX)
    message = f"{name} takes {counted_between(fewest, most, 'argument')}, but it was called with {given}"
    return SchemeError(message, kind=ErrorKind.ARITY, arguments=(name, given))
