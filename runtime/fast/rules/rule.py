"""A rule translates one built-in operation better than a call to its function would.

A module declares its rules in a group, and `table.py` gathers the groups:

    GROUP = RuleGroup()

    @GROUP.rule("cons")
    def _cons(use: Use, first: Abstract, rest: Abstract) -> Abstract:
        return use.trace.virtual(Pair, {"car": first, "cdr": rest})

A rule takes the operation's inputs and returns its value, all as abstract values. If it knows too little, it returns
None, and the operation is translated like any other.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from runtime.data.values import Value
from runtime.fast.assumptions import Assumptions, is_trusted
from runtime.fast.profile import Feature
from runtime.fast.trace import Trace
from runtime.fast.values import Abstract
from runtime.machine.context import Context
from runtime.machine.known_types import Type

Translate: TypeAlias = Callable[..., Abstract | None]


class MustStep(Exception):
    """Raised while translating an instruction that only the step engine can carry out."""


class Signals(Exception):
    """Raised while translating an operation that always signals an error, such as `raise`."""

    def __init__(self, function: str, arguments: Sequence[str]) -> None:
        self.function, self.arguments = function, arguments  # as Python expressions


class Rule(NamedTuple):
    translate: Translate
    features: tuple[Feature, ...]  # what the profile should record of the inputs, so that the rule can know it


class RuleGroup:
    """The rules that one module declares, by the name of the operation."""

    def __init__(self) -> None:
        self.rules: dict[str, Rule] = {}

    def rule(self, names: str, *features: Feature) -> Callable[[Translate], Translate]:
        """Declare a rule. `names` is the operation's name, or several with spaces between."""

        def declare(function: Translate) -> Translate:
            self.rules.update(dict.fromkeys(names.split(), Rule(function, features)))
            return function

        return declare


class Use(NamedTuple):
    """One use of an operation in a trace: all that its translation needs besides the inputs."""

    trace: Trace
    context: Context
    assumptions: Assumptions
    rules: Mapping[str, Rule]  # the whole table, since applying a known primitive leads on to that primitive's rule
    length: int | None = None  # of the list that a LENGTH feature describes, if it has always been the same
    known_types: Sequence[Type] = ()  # of the instruction's inputs, if -O3 has proved any

    def assume_constant(self, expression: Value) -> None:
        """Assume that an expression does not change, and have that checked if this code could change it."""
        if not is_trusted(self.trace.point.address.segment):
            self.assumptions.assume_constant_expression(expression)
