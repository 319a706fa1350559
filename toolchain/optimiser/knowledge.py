"""What a compiler may assume about global variables."""

from dataclasses import dataclass, field

from runtime import prelude
from runtime.data.environments import LIBRARY_PREFIX
from runtime.data.values import Symbol
from runtime.machine.operations import Effect, Operation
from runtime.table import PRIMITIVES
from toolchain.syntax.forms import Assignment, Definition, Form, Lambda, Variable
from toolchain.syntax.trees import has_fixed_arity, walk


@dataclass
class Knowledge:
    """When it is not `complete`, forms that nobody has seen may yet run, and any global may change at any call."""

    complete: bool = False
    library: bool = False  # the code is the prelude's, which has a global environment of its own
    reenters: bool = True  # a call may return more than once, through a continuation
    passes_unassigned: bool = False  # see trees.passes_unassigned
    changed: set[Symbol] = field(default_factory=set)  # defined or assigned somewhere
    procedures: set[Symbol] = field(default_factory=set)  # defined somewhere as a lambda with a direct entry
    sole: set[Symbol] = field(default_factory=set)  # one lambda is the only value that the program gives it
    settled: set[Symbol] = field(default_factory=set)  # given its only value before any code can ask for it
    definitions: dict[Symbol, Lambda] = field(default_factory=dict)  # of the settled procedures that are compiled

    def notice(self, form: Form) -> list[Symbol]:
        """Take account of a form's definitions and assignments of globals, and give the name that each one changes."""
        changes = [part for part in walk(form) if isinstance(part, Definition | Assignment) and part.variable.is_global]
        self.changed.update(change.variable.name for change in changes)
        self.procedures.update(change.variable.name for change in changes if has_fixed_arity(change.value))
        return [change.variable.name for change in changes]

    def library_name(self, variable: Variable) -> str | None:
        """What the library calls the value that a variable starts with, unless it is local or is seen to change."""
        name = variable.name.name
        if not variable.is_global or variable.name in self.changed or (name.startswith("%") and not self.library):
            return None
        return name.removeprefix(LIBRARY_PREFIX)

    def primitive(self, variable: Variable) -> Operation | None:
        """The primitive that a variable holds: certainly if the knowledge is complete, and else very likely."""
        primitive = PRIMITIVES.get(self.library_name(variable) or "")
        return primitive if primitive and primitive.effect < Effect.CONTROLS else None

    def is_steady(self, variable: Variable, *, is_operator: bool) -> bool:
        """Whether looking up a global cannot fail, and gives the same whenever it is done."""
        if self.library:
            return is_operator
        name = self.library_name(variable) if self.complete else None
        return variable.name in self.settled or name in PRIMITIVES or name in prelude.variable_names()

    def may_be_direct(self, operator: Variable) -> bool:
        """Whether a variable is likely to hold a procedure that takes its arguments in registers."""
        if not operator.is_global:
            return False
        if operator.name in self.changed:
            return operator.name in self.procedures
        name = self.library_name(operator)
        return name not in PRIMITIVES and name != "apply"
