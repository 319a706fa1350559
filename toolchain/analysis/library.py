"""What the analyses and the checker need to know of the library's procedures, read from the prelude itself."""

from runtime import prelude
from runtime.table import PRIMITIVES
from toolchain.linker.library import public_names
from toolchain.syntax.expander import Expander
from toolchain.syntax.forms import Application, Begin, Definition, Form, If, Lambda, Reference, Variable
from toolchain.syntax.trees import walk


class LibraryText:
    """The prelude's definitions, each expanded when it is first asked for."""

    def __init__(self) -> None:
        self.names = frozenset(public_names())
        self._expander = Expander(library=True)
        self._values: dict[str, Form | None] = {}

    def value(self, name: str) -> Form | None:
        """What the prelude defines a name to be: a lambda, a constant, or another name."""
        if name not in self._values:
            found = prelude.variable(name)
            definition = self._expander.expand(*found) if found else None
            self._values[name] = definition.value if isinstance(definition, Definition) else None
        return self._values[name]

    def may_tail_call_argument(self, name: str) -> bool:
        """Whether a library procedure can end in a tail call of a procedure that it was given, as `apply` does."""
        local: dict[Variable, Form] = {}
        seen: set[Form] = set()
        operators = [self._global(name, local)]
        while operators:
            match operator := operators.pop():
                case _ if operator in seen:
                    continue
                case Lambda():
                    operators += [call.operator for call in _tail_calls(operator.body[-1])]
                case Reference(variable) if variable.is_global:
                    if variable.name.name not in PRIMITIVES:
                        operators.append(self._global(variable.name.name, local))
                case Reference(variable) if variable in local:
                    operators.append(local[variable])
                case _:
                    return True
            seen.add(operator)
        return False

    def _global(self, name: str, local: dict[Variable, Form]) -> Form | None:
        """The form that defines a global. The definitions inside that form are added to `local`."""
        value = self.value(name)
        parts = walk(value) if value else ()
        local.update((part.variable, part.value) for part in parts if isinstance(part, Definition))
        return value


def _tail_calls(form: Form) -> list[Application]:
    """The calls that are in tail position in a form."""
    match form:
        case If():
            return _tail_calls(form.consequent) + _tail_calls(form.alternative)
        case Begin():
            return _tail_calls(form.body[-1])
        case Application():
            return [form]
    return []
