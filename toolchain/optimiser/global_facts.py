"""What a compiler may assume about global variables."""

from dataclasses import dataclass, field
from typing import NamedTuple

from runtime import prelude
from runtime.data.environments import LIBRARY_PREFIX
from runtime.data.source import Span
from runtime.data.values import Symbol, Value
from runtime.machine.operations import Effect, Operation
from runtime.table import PRIMITIVES
from toolchain.syntax.forms import Assignment, Definition, Form, Lambda, Variable
from toolchain.syntax.trees import has_fixed_arity, walk


class SurveyedForm(NamedTuple):
    """A top-level form as the survey read and expanded it. It may be from a file that the program loads."""

    datum: Value
    span: Span
    form: Form
    is_loaded: bool


@dataclass
class GlobalFacts:
    """The facts about a program's globals. `survey` finds them, and without it they are the safe defaults.

    In a `closed_world`, all the code that will ever run has been seen. Otherwise any global may change during any call.
    """

    closed_world: bool = False
    library: bool = False  # the code is the prelude's, which has a global environment of its own
    may_reenter: bool = True  # a continuation may make a call return more than once
    uses_unassigned_as_value: bool = False  # see the module `unassigned`
    changed: set[Symbol] = field(default_factory=set)  # the globals that the program defines or assigns
    direct_procedures: set[Symbol] = field(default_factory=set)  # those ever given a lambda of fixed arity
    single_lambdas: set[Symbol] = field(default_factory=set)  # those whose only value is one lambda
    constants: set[Symbol] = field(default_factory=set)  # those given their only value before any use
    inlinable: dict[Symbol, Lambda] = field(default_factory=dict)  # the constants that are compiled lambdas
    defined_once: set[Symbol] = field(default_factory=set)  # those with one top-level definition and no assignment
    used_before_definition: set[Symbol] = field(default_factory=set)  # those that may be, and those never defined
    forms: list[SurveyedForm] = field(default_factory=list)  # all that a closed world runs, in order

    def record_changes(self, form: Form) -> list[Symbol]:
        """Record the globals that a form defines or assigns. Return their names, once for each change."""
        changes = [part for part in walk(form) if isinstance(part, Definition | Assignment) and part.variable.is_global]
        self.changed.update(change.variable.name for change in changes)
        self.direct_procedures.update(change.variable.name for change in changes if has_fixed_arity(change.value))
        return [change.variable.name for change in changes]

    def library_name(self, variable: Variable) -> str | None:
        """The name of the library's value that a variable starts with.

        It is None for a local variable, a global that the program changes, and a name that is private to the prelude.
        """
        name = variable.name.name
        if not variable.is_global or variable.name in self.changed or (name.startswith("%") and not self.library):
            return None
        return name.removeprefix(LIBRARY_PREFIX)

    def primitive(self, variable: Variable) -> Operation | None:
        """The primitive that a variable holds, if it can be open-coded. Outside a closed world, this needs a guard."""
        primitive = PRIMITIVES.get(self.library_name(variable) or "")
        return primitive if primitive and primitive.effect < Effect.CONTROLS else None

    def is_constant(self, variable: Variable, *, is_operator: bool) -> bool:
        """Whether looking up a global cannot fail, and gives the same value whenever it is done."""
        if self.library:
            return is_operator
        name = self.library_name(variable) if self.closed_world else None
        return variable.name in self.constants or name in PRIMITIVES or name in prelude.variable_names()

    def may_have_direct_entry(self, operator: Variable) -> bool:
        """Whether a variable is likely to hold a procedure that takes its arguments in registers."""
        if not operator.is_global:
            return False
        if operator.name in self.changed:
            return operator.name in self.direct_procedures
        name = self.library_name(operator)
        return name not in PRIMITIVES and name != "apply"
