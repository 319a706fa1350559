"""The last step of expansion, which makes the names of variables unambiguous.

The expander tells variables apart by identity, but the evaluator and compiled code look them up by name. So if `or`
binds a temporary `value` around a use of the user's own `value`, one of them needs a new name, such as `value.1`.
"""

from __future__ import annotations

from collections import defaultdict

from runtime.data.values import Symbol, symbol
from toolchain.syntax.expander.scopes import Scope, Scopes
from toolchain.syntax.forms import Variable


def rename_variables(scopes: Scopes) -> None:
    """Rename just enough variables that a look-up by name finds the right one at every use.

    Where there is a choice, the variable that a macro introduced is renamed, and the user's keeps its name.
    """
    introduced = scopes.introduced
    visible: defaultdict[Symbol, list[Variable]] = defaultdict(list)
    renamed: dict[Variable, None] = {}  # an ordered set

    def unshadow(variable: Variable) -> None:
        """Mark for renaming either this variable, or the inner ones of the same name that hide it here."""
        same_name = visible[variable.name]
        while same_name and same_name[-1] is not variable and variable not in renamed:
            if variable in introduced and same_name[-1] not in introduced and same_name[-1] not in renamed:
                renamed[variable] = None
            else:
                renamed[same_name.pop()] = None

    def visit(scope: Scope) -> None:
        frame: dict[Symbol, Variable] = {}
        for variable in sorted([*scope.parameters, *scope.defined], key=introduced.__contains__):
            if frame.setdefault(variable.name, variable) is variable:
                visible[variable.name].append(variable)
            else:
                renamed[variable] = None
        for each in scope.contents:
            if isinstance(each, Scope):
                visit(each)
            else:
                unshadow(each)
        for name, variable in frame.items():
            if visible[name] and visible[name][-1] is variable:
                visible[name].pop()

    visit(scopes.current)

    # Each variable that has to be renamed gets the first free name of the form x.1, x.2 and so on.
    taken = set(visible)
    numbers: defaultdict[Symbol, int] = defaultdict(int)
    for variable in renamed:
        stem = variable.name
        while variable.name in taken:
            numbers[stem] += 1
            variable.name = symbol(f"{stem.name}.{numbers[stem]}")
        taken.add(variable.name)
