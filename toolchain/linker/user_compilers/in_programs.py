"""The compiler that a running program asks for, when it calls `compile`, `compile-and-go` or `compile-and-run`.

A program that has loaded the book's compiler, or ours in its place, has `compile` among its own definitions. Any other
gets the built-in compiler, which is not written in Scheme, and so cannot see what the program redefines.
"""

from functools import cache

from runtime.data.environments import bindings
from runtime.data.errors import Error, warn
from runtime.data.source import Span
from runtime.data.values import Symbol, Value, symbol
from runtime.evaluator.syntax import Syntax
from runtime.machine.context import Context
from runtime.machine.procedures import CompoundProcedure, is_procedure
from runtime.table import OPERATIONS
from runtime.text.reader import read_all
from toolchain.linker.nested_calls import Host
from toolchain.linker.operations.book_support import is_ours
from toolchain.linker.operations.user_operations import as_operation
from toolchain.linker.user_compilers.calling import COMPILE, SELECTORS, SchemeCompiler
from toolchain.syntax.loading import compiler_source, name_defined_by

_LEXICAL = ("lexical-address-lookup", "lexical-address-set!")  # which exercise 5.39 has the reader write


def own_compiler(session: Host) -> SchemeCompiler | None:
    """The compiler that the program has defined or loaded, if it has one."""
    if not {COMPILE, symbol("statements")} <= session.globals.defined.keys():
        return None
    if (session.settings.memory or session.settings.level) and _is_unchanged(session):
        return None  # the built-in compiler does the same work, and can also optimise and run over vector memory
    if session.settings.memory:
        hint = "name the compiler's file with --compiler, which runs it outside vector memory"
        raise Error("the program's own compiler cannot make code to run over vector memory", hints=[hint])
    compiler = SchemeCompiler(session, "the program's compiler")
    # A program may define `extend-environment` or `list` for a purpose of its own, so it replaces no operation
    # of the book's code.
    compiler.own_operations = {
        name.name: as_operation(session, name.name, value)
        for name, value in bindings(session.globals.frame).items()
        if is_procedure(value) and _is_users(value) and (name.name not in OPERATIONS or name.name in _LEXICAL)
    }
    return compiler


def _is_unchanged(session: Host) -> bool:
    """Whether the program has loaded our compiler, and has left all its procedures as they were."""
    values = bindings(session.globals.frame)
    parts = [values.get(name) for name in _names_in_the_compiler()]
    return all(part is not None and not (is_procedure(part) and _is_users(part)) for part in parts)


@cache
def _names_in_the_compiler() -> tuple[Symbol, ...]:
    names = [name_defined_by(datum) for datum, _ in read_all(compiler_source("standard"))]
    return tuple(name for name in names if name)


class _NotYetReported:
    """The names in the compiler that the user has not been warned about. The selectors work wherever defined."""

    def __init__(self, context: Context) -> None:
        self.names = [name for name in _names_in_the_compiler() if name.name not in SELECTORS]


def warn_of_unused_changes(session: Host, call: Span) -> None:
    """Warn if the program has defined parts of the compiler, which the built-in one is about to ignore."""
    pending, defined = session.context.state(_NotYetReported), session.globals.defined
    if not any(name in defined for name in pending.names) or _is_unchanged(session):
        return
    values = bindings(session.globals.frame)
    ignored = [name for name in pending.names if name in defined and _is_users(values[name])]
    pending.names = [name for name in pending.names if name not in defined]
    if ignored:
        shown = ", ".join(name.name for name in ignored[:3]) + (f" and {len(ignored) - 3} more" if ignored[3:] else "")
        message = f"the built-in compiler does not use this program's {shown}"
        hint = 'to change the compiler, put (load "ch5-compiler.scm") before your definitions: it needs no such file'
        warn(session.context.stderr, message, call, [hint])


def _is_users(value: Value) -> bool:
    """Whether a value is anything but a procedure from our own files. A program may have interpreted those."""
    if isinstance(value, CompoundProcedure) and isinstance(value.body, Syntax) and value.body.site:
        return not (value.body.site.span and value.body.site.span.source.built_in)
    return not is_ours(value)
