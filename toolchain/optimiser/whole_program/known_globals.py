"""What -O3 knows about the values of a program's globals."""

from collections.abc import Iterable
from functools import cache

from runtime import prelude
from runtime.data.environments import LIBRARY_PREFIX
from runtime.data.values import Symbol, symbol
from runtime.table import PRIMITIVES
from toolchain.optimiser.global_facts import GlobalFacts
from toolchain.optimiser.whole_program.forms import members_of
from toolchain.optimiser.whole_program.size_limits import Candidate
from toolchain.syntax.forms import Application, Definition, Form, Lambda, Reference, Variable
from toolchain.syntax.trees import in_sequence, subforms


@cache
def library_names() -> frozenset[str]:
    return frozenset([*PRIMITIVES, *prelude.variable_names(), "apply"])


class KnownGlobals:
    """The facts that the survey found, and the expression that gives each global its only value.

    A global is `constant` if it has that value before anything can use it. If it is only `single`, a use may come
    too early, and has to be checked.
    """

    def __init__(self, facts: GlobalFacts) -> None:
        self.facts = facts
        self.values: dict[Symbol, Form] = {}
        self.candidates: dict[Lambda, Candidate | None] = {}  # how to inline each procedure that has been considered
        self.constant = facts.constants | self._defined_without_calls()
        self.single = self.constant | {name for name in facts.defined_once if name.name not in library_names()}
        self._library_variables: dict[str, Variable] = {}

    def notice(self, forms: Iterable[Form]) -> None:
        """Take the values from the definitions in these top-level forms, as the latest pass has left them."""
        members = (member for form in forms for member in members_of(form))
        self.values = {
            each.variable.name: each.value
            for each in members
            if isinstance(each, Definition) and each.variable.is_global and each.variable.name in self.single
        }

    def in_library(self, variable: Variable) -> Variable | None:
        """The variable `sys:NAME` for the library's value that a global always holds, if it does."""
        name = self.facts.library_name(variable) if self.facts.closed_world else None
        if name is None or not (self.facts.library or name in library_names()):
            return None
        if name not in self._library_variables:
            self._library_variables[name] = Variable(symbol(LIBRARY_PREFIX + name), is_global=True)
        return self._library_variables[name]

    def _defined_without_calls(self) -> set[Symbol]:
        """The globals that one form of the program defines once and for all, though continuations may be re-entered.

        A continuation can make a definition run twice, or never, only if its top-level form calls a procedure.
        """
        facts = self.facts
        forms = [each.form for each in facts.forms if not each.is_loaded and not self._makes_calls(each.form)]
        defined = {each.variable.name for each in in_sequence(tuple(forms)) if isinstance(each, Definition)}
        return (defined & facts.defined_once) - facts.used_before_definition

    def _makes_calls(self, form: Form) -> bool:
        pending = [form]
        while pending:
            match part := pending.pop():
                case Application(Reference(variable), operands) if self.facts.primitive(variable):
                    pending += operands
                case Application():
                    return True
                case Lambda():
                    pass
                case _:
                    pending += subforms(part)
        return False
