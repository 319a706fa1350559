"""Mistakes in a Scheme program: bad syntax, unbound variables, and calls with the wrong number of arguments."""

from collections.abc import Iterator
from typing import NamedTuple

from runtime.data.environments import LIBRARY_PREFIX
from runtime.data.source import Span
from runtime.machine.operations import wrong_count
from runtime.operations.environments import unbound_hints
from runtime.table import PRIMITIVES
from runtime.text.error_hints import for_out_of_reach
from runtime.text.printer import brief
from toolchain.analysis.checker.findings import ERROR, WARNING, Finding
from toolchain.analysis.checker.programs import ExpandedProgram
from toolchain.analysis.library import LibraryText
from toolchain.syntax.forms import Application, Assignment, Constant, Form, Lambda, Reference, Variable
from toolchain.syntax.trees import subforms

_LONGEST_CHAIN = 8  # of definitions like (define a b) (define b c) that is followed to find a procedure
_MOST_SEARCHES = 50  # for a binding in another scope; they are limited because each reads the whole file


class _Arity(NamedTuple):
    fewest: int
    most: int | None
    span: Span | None  # of the lambda, or None for a library procedure

    def takes(self, count: int) -> bool:
        return self.fewest <= count and (self.most is None or count <= self.most)


class _Scope(NamedTuple):
    procedure: Lambda
    outer: "_Scope | None"


def check_scheme(program: ExpandedProgram, *, is_complete: bool = True) -> list[Finding]:
    """The mistakes in a Scheme program.

    `is_complete` is false if part of the program could not be read. That part may define anything, so only mistakes in
    syntax and in loading files are then reported.
    """
    return [*program.findings, *(_Checker(program).findings() if is_complete else ())]


class _Checker:
    def __init__(self, program: ExpandedProgram) -> None:
        self._program = program
        self._library = LibraryText()
        self._global_hints: dict[str, list[str]] = {}
        self._searches = 0

    def findings(self) -> Iterator[Finding]:
        for position, whole in enumerate(self._program.forms):
            pending: list[tuple[Form, _Scope | None]] = [(whole, None)]
            while pending:
                form, scope = pending.pop()
                if isinstance(form, Reference | Assignment) and form.variable.is_global:
                    yield from self._unbound(form, scope, position)
                elif isinstance(form, Application):
                    yield from self._bad_call(form, position)
                inner = _Scope(form, scope) if isinstance(form, Lambda) else scope
                pending += [(part, inner) for part in subforms(form)]

    def _unbound(self, form: Reference | Assignment, scope: _Scope | None, position: int) -> Iterator[Finding]:
        program, name = self._program, form.variable.name.name
        if self._is_in_library(name) or name in program.perhaps_defined:
            return
        severity = WARNING if program.has_unseen_code else ERROR
        first = program.first_definitions.get(name)
        if first is None:
            hints = self._hints(name, form.span, scope)
            if isinstance(form, Assignment) and not hints:
                hints = ["set! changes a variable that exists already: define makes a new one"]
            if program.has_unseen_code:
                hints = [*hints, "a file that the program loads might define it"]
            yield Finding("unbound-variable", severity, f"unbound variable: {name}", form.span, hints)
        elif scope is None and position < first.position:
            hint = f"it is not defined until {first.span}"
            yield Finding("unbound-variable", severity, f"unbound variable: {name}", form.span, [hint])

    def _hints(self, name: str, span: Span, scope: _Scope | None) -> list[str]:
        """Hints for an unbound variable: a binding of it in another scope, or else similar names."""
        self._searches += 1
        if self._searches <= _MOST_SEARCHES and (out_of_reach := for_out_of_reach(name, span)):
            return out_of_reach
        local_names = []
        while scope:
            local_names += [variable.name.name for variable in scope.procedure.variables]
            scope = scope.outer
        if name not in self._global_hints:
            known = [*self._program.first_definitions, *self._library.names, *self._program.expander.keywords()]
            self._global_hints[name] = unbound_hints(name, known, span.source.dialect)
        local_hints = unbound_hints(name, local_names)
        return (local_hints != unbound_hints(name, ()) and local_hints) or self._global_hints[name]

    def _bad_call(self, call: Application, position: int) -> Iterator[Finding]:
        operator, count = call.operator, len(call.operands)
        if isinstance(operator, Constant):
            hint = "the first thing after an opening parenthesis is called; a list as data needs a quote before it"
            yield Finding("not-a-procedure", ERROR, f"not a procedure: {brief(operator.value)}", call.span, [hint])
            return
        arities = self._arities(operator, position, set())
        if arities and not any(arity.takes(count) for arity in arities):
            fewest, most, span = arities[-1]
            name = operator.variable.name.name if isinstance(operator, Reference) else "this procedure"
            message = wrong_count(name.removeprefix(LIBRARY_PREFIX), fewest, most, count).message
            hints = [f"it is defined at {span}"] if span and isinstance(operator, Reference) else []
            yield Finding("wrong-argument-count", ERROR, message, call.span, hints)

    def _arities(self, form: Form, position: int, seen: set[Variable]) -> list[_Arity] | None:
        """The arities of all the procedures that a form can evaluate to, or None if they are not all known."""
        if isinstance(form, Lambda):
            return [_arity_of(form, form.span)]
        if not isinstance(form, Reference) or form.variable in seen or len(seen) > _LONGEST_CHAIN:
            return None
        variable, name = form.variable, form.variable.name.name
        arities = []
        if variable.is_global:
            if self._program.has_unseen_code or name in self._program.perhaps_defined:
                return None
            first = self._program.first_definitions.get(name)
            if (first is None or position < first.position or seen) and self._is_in_library(name):
                if (original := self._library_arity(name.removeprefix(LIBRARY_PREFIX))) is None:
                    return None
                arities.append(original)
        for value in self._program.values.get(variable, [] if variable.is_global else [None]):
            if value is None or (more := self._arities(value, position, seen | {variable})) is None:
                return None
            arities += more
        return arities

    def _is_in_library(self, name: str) -> bool:
        return name in self._library.names or name.startswith(LIBRARY_PREFIX)

    def _library_arity(self, name: str) -> _Arity | None:
        if name in PRIMITIVES:
            return _Arity(PRIMITIVES[name].fewest, PRIMITIVES[name].most, None)
        match self._library.value(name):
            case Lambda() as procedure:
                return _arity_of(procedure, None)
            case Reference(variable):
                return self._library_arity(variable.name.name)
        return None


def _arity_of(procedure: Lambda, span: Span | None) -> _Arity:
    signature = procedure.signature()
    return _Arity(signature.required, signature.most, span)
