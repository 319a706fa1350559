"""The book's syntax procedures and support file, as the operations of a user's file see them.

Such a file can use `first-frame` or `tagged-list?` without loading anything: a definition is run when it is needed.
"""

from collections.abc import Container, Iterable, Iterator, Mapping
from functools import cache

from runtime.data.source import Source, Span
from runtime.data.values import Symbol, Value
from runtime.machine.instructions import Assign, Const, Op
from runtime.machine.procedures import CompiledProcedure
from runtime.text.reader import read_all
from toolchain.syntax.book import book_source
from toolchain.syntax.loading import compiler_source, name_defined_by
from toolchain.syntax.mentions import symbols_in

_GLOBAL_ENVIRONMENT = "(define the-global-environment (setup-environment))"


@cache
def _definitions() -> Mapping[Symbol, tuple[Value, Span]]:
    last = Source("load-eceval.scm", _GLOBAL_ENVIRONMENT, built_in=True)
    sources = compiler_source("syntax"), book_source("ch5-eceval-support"), last
    return {name: form for source in sources for form in read_all(source) if (name := name_defined_by(form[0]))}


def definitions_for(names: Iterable[Symbol], defined: Container[Symbol]) -> list[tuple[Value, Span]]:
    """The definitions of these names and of all that they use, in order, except for names that are defined already."""
    definitions = _definitions()
    needed: set[Symbol] = set()
    pending = list(names)
    while pending:
        name = pending.pop()
        if name in definitions and name not in needed and name not in defined:
            needed.add(name)
            pending += symbols_in(definitions[name][0])
    return [form for name, form in definitions.items() if name in needed]


def is_ours(value: Value) -> bool:
    """Whether a value is a procedure that was compiled from one of schemec's own files."""
    if not isinstance(value, CompiledProcedure):
        return False
    first = value.entry.address.instruction
    return first is None or first.span is None or first.span.source.built_in


def variables_used_by(value: Value) -> Iterator[Symbol]:
    """The variables that are looked up in the top-level form that made a compiled procedure."""
    if isinstance(value, CompiledProcedure) and value.entry.address.segment.located:
        for address in value.entry.address.segment.addresses:
            match address.instruction:
                case Assign(_, Op("lookup-variable-value", (Const(Symbol() as name), _))):
                    yield name


def is_unchanged(name: str, value: Value, defined: Mapping[Symbol, Value]) -> bool:
    """Whether a value is our procedure of this name, and calls none of the user's, directly or through others."""
    if not is_ours(value) or value.name != name:
        return False
    pending = [value]
    seen: set[Symbol] = set()
    while pending:
        if not is_ours(procedure := pending.pop()):
            return False
        for variable in set(variables_used_by(procedure)) - seen:
            seen.add(variable)
            if isinstance(defined.get(variable), CompiledProcedure):
                pending.append(defined[variable])
    return True
