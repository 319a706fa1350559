"""What a compiler may assume about global variables."""

from dataclasses import dataclass, field

from runtime import prelude
from runtime.data import Symbol
from runtime.operations import PRIMITIVES, Effect, Operation
from toolchain.forms import Assignment, Definition, Form, Lambda, Variable
from toolchain.optimiser.trees import walk


@dataclass
class Knowledge:
    """When it is not `complete`, forms that nobody has seen may yet run, and any global may change at any call."""

    complete: bool = False
    library: bool = False  # the code is the prelude's, which has a global environment of its own
    reenters: bool = True  # a call may return more than once, through a continuation
    passes_unassigned: bool = False  # see trees.passes_unassigned
    changed: set[Symbol] = field(default_factory=set)  # defined or assigned somewhere
    procedures: set[Symbol] = field(default_factory=set)  # defined as a lambda somewhere
    sole: dict[Symbol, Lambda] = field(default_factory=dict)  # the lambda is the only value that the program gives it
    settled: set[Symbol] = field(default_factory=set)  # given its only value before any code can ask for it

    def notice(self, form: Form) -> None:
        """Take account of a form's definitions and assignments."""
        for part in walk(form):
            if isinstance(part, Definition | Assignment) and part.variable.is_global:
                self.changed.add(part.variable.name)
                if isinstance(part.value, Lambda):
                    self.procedures.add(part.variable.name)

    def library_name(self, variable: Variable) -> str | None:
        """What the library calls the value that a variable starts with, unless it is local or is seen to change."""
        name = variable.name.name
        if not variable.is_global or variable.name in self.changed or (name.startswith("%") and not self.library):
            return None
        return name.removeprefix(prelude.ORIGINAL)

    def primitive(self, variable: Variable) -> Operation | None:
        """The primitive that a variable holds: certainly if the knowledge is complete, and else very likely."""
        primitive = PRIMITIVES.get(self.library_name(variable) or "")
        return primitive if primitive and primitive.effect < Effect.CONTROLS else None

    def is_steady(self, operator: Variable) -> bool:
        """Whether looking up a global operator cannot fail, and gives the same before its operands and after them."""
        if self.library or operator.name in self.settled:
            return True
        return self.complete and self.library_name(operator) in ("apply", *prelude.variable_names())
