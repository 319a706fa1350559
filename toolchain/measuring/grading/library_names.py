"""Keeping a submission from passing a case such as `(equal? (f 1) 2)` by redefining `equal?`.

A name cannot always mean the library's, since exercises ask students to write `equal?`, `reverse` and even `cons`.
So if a case lists the names that the student `defines`, all others are the library's. If it does not, only the special
forms and a few procedures for checking are, and only when the case also uses some new name of the student's.

To mean the library's, a name is replaced by an alias, just as if one of the library's macros had introduced it.
"""

from collections.abc import Set

from runtime.data.environments import LIBRARY_PREFIX
from runtime.data.errors import Error, ErrorKind
from runtime.data.values import Pair, Symbol, symbol
from toolchain.linker.session import Session
from toolchain.measuring.grading.cases import Case
from toolchain.measuring.grading.submissions import Forms
from toolchain.syntax.expander.keywords import BUILT_IN
from toolchain.syntax.expander.modules.importing import is_built_in
from toolchain.syntax.expander.syntax import LIBRARY, Alias, containers
from toolchain.syntax.mentions import symbols_in

_FOR_CHECKING = {
    *("equal?", "eqv?", "eq?", "=", "<", ">", "<=", ">=", "string=?", "not", "true", "false", "list"),
    *("display", "write", "newline"),
}


def protect_library_names(forms: Forms, case: Case, session: Session) -> None:
    """Change a case's forms in place, for a session in which the submission has been loaded."""
    _restore_prefixed_names(session)
    listed = {case.datum(name) for name in case.defines}
    for name in sorted(listed, key=str):
        if not _is_students(name, session):
            message = f"the submission does not define {name.name}"
            raise Error(message, kind=ErrorKind.UNBOUND, arguments=(name.name,))
    mentioned = {name for datum, _ in forms for name in symbols_in(datum, quoted_too=True)} | {symbol("quote")}
    students = {name for name in mentioned if _is_students(name, session)}
    redefined = {name for name in students if is_built_in(name.name)}
    if listed:
        _alias(redefined - listed, forms)
    elif students - redefined:
        _alias({name for name in redefined if name.name in _FOR_CHECKING or name.name in BUILT_IN}, forms)


def _is_students(name: Symbol, session: Session) -> bool:
    cell = session.globals.cells.get(name)
    return session.expander.is_redefined(name) or name in session.globals.defined or bool(cell and cell.volatile)


def _restore_prefixed_names(session: Session) -> None:
    """An alias of `memv` becomes the global variable `sys:memv`, which a program is free to define."""
    for name, cell in list(session.globals.cells.items()):
        if name.name.startswith(LIBRARY_PREFIX):
            own = session.library.value(name.name.removeprefix(LIBRARY_PREFIX))
            if own is not None and own is not cell.value:
                session.globals.define(name, own)


def _alias(names: Set[Symbol], forms: Forms) -> None:
    aliases = {name: Alias(name, LIBRARY) for name in names}
    for container in (each for datum, _ in forms for each in containers(datum)):
        if isinstance(container, Pair) and isinstance(container.car, Symbol):
            container.car = aliases.get(container.car, container.car)
