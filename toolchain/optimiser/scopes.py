"""The scopes of one top-level form, and how each local variable is used. Later passes add their decisions here."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import groupby
from typing import NamedTuple

from toolchain.syntax.forms import (
    Application,
    Assignment,
    Begin,
    Constant,
    Definition,
    Form,
    If,
    Lambda,
    Reference,
    Variable,
)
from toolchain.syntax.trees import Let, Primitive, in_sequence, is_unassigned, parameters_of, subforms


class Kind(Enum):
    BLOCK = auto()  # a let, or the top-level form itself
    CLOSURE = auto()  # a procedure that exists as a value
    SUBROUTINE = auto()  # a procedure that is only a label, and finds its free variables in their registers
    LOOP = auto()  # a procedure that is compiled in the one place that enters it


@dataclass(eq=False)
class Scope:
    form: Lambda | None
    parent: Scope | None
    kind: Kind
    free: dict[Binding, None] = field(default_factory=dict)  # used within it, and bound outside it
    frame: list[Binding] = field(default_factory=list)  # those of its variables that need one
    frames: int = 0  # how many there are between its code and the global environment
    inherited: str | None = None  # the register that has the environment around it; None if that is the global one
    environment: str | None = None  # the same, for its own code

    def outwards(self, until: Scope | None = None) -> Iterator[Scope]:
        scope: Scope | None = self
        while scope and scope is not until:
            yield scope
            scope = scope.parent


class Use(NamedTuple):
    scope: Scope
    operands: int | None = None  # if it is the operator of a call
    tail_of: Scope | None = None  # the procedure whose tail call that is


@dataclass(eq=False)
class Binding:
    variable: Variable
    scope: Scope
    uses: list[Use] = field(default_factory=list)
    procedure: Scope | None = None  # the lambda that is its only value
    assigned: bool = False
    early: bool = False  # it might be used before it has a value
    after_call: bool = False  # its definition runs again if an earlier call returns again
    register: str = ""
    position: int | None = None  # in its scope's frame, if it lives there


class Scopes:
    def __init__(self, form: Form) -> None:
        self.top = Scope(None, None, Kind.BLOCK)
        self.of: dict[Lambda, Scope] = {}  # outer ones first
        self.bindings: dict[Variable, Binding] = {}
        self.calls: list[tuple[Scope, Binding | None]] = []  # where each is, and its operator if that is local
        self._ready: set[Variable] = set()
        self._visit(form, self.top)

    def _visit(self, form: Form, scope: Scope, tail_of: Scope | None = None) -> None:
        match form:
            case Reference(variable) if not variable.is_global:
                self._use(variable, Use(scope))
            case Assignment(variable, value) | Definition(variable, value) if not variable.is_global:
                self._visit(value, scope)
                self._use(variable, Use(scope)).assigned = True
            case If(predicate, consequent, alternative):
                self._visit(predicate, scope)
                self._visit(consequent, scope, tail_of)
                self._visit(alternative, scope, tail_of)
            case Begin(body):
                for part in body:
                    self._visit(part, scope, tail_of if part is body[-1] else None)
            case Lambda():
                inner = self._open(form, scope, Kind.CLOSURE)
                self._visit_body(form, inner, inner)
            case Let(procedure, operands):
                inner = self._open(procedure, scope, Kind.BLOCK)
                for variable, operand in zip(procedure.required, operands, strict=True):
                    self._visit_first_value(variable, operand, scope)
                self._visit_body(procedure, inner, tail_of)
            case Application(operator, operands) if not isinstance(form, Primitive):
                if isinstance(operator, Reference) and not operator.variable.is_global:
                    self.calls.append((scope, self._use(operator.variable, Use(scope, len(operands), tail_of))))
                else:
                    self.calls.append((scope, None))
                    self._visit(operator, scope)
                for operand in operands:
                    self._visit(operand, scope)
            case _:
                for part in subforms(form):
                    self._visit(part, scope)

    def _open(self, form: Lambda, parent: Scope, kind: Kind) -> Scope:
        scope = self.of[form] = Scope(form, parent, kind)
        self.bindings |= {each: Binding(each, scope, assigned=each.assigned) for each in form.variables}
        self._ready.update(parameters_of(form))
        return scope

    def _visit_body(self, form: Lambda, scope: Scope, tail_of: Scope | None) -> None:
        """Nothing runs between definitions of procedures and constants, so those that stand together count as one."""
        body = list(in_sequence(form.body))
        after_call = False
        for inert, group in groupby(body, _is_inert):
            parts = list(group)
            if inert:
                self._ready.update(part.variable for part in parts if isinstance(part, Definition))
            for part in parts:
                calls = len(self.calls)
                if isinstance(part, Definition) and not part.variable.is_global:
                    self._visit_first_value(part.variable, part.value, scope)
                    self._ready.add(part.variable)
                    self.bindings[part.variable].after_call = after_call or (not inert and len(self.calls) > calls)
                else:
                    self._visit(part, scope, tail_of if part is body[-1] else None)
                after_call |= not inert and len(self.calls) > calls

    def _visit_first_value(self, variable: Variable, value: Form, scope: Scope) -> None:
        self._visit(value, scope)
        binding = self.bindings[variable]
        binding.early |= is_unassigned(value)
        if isinstance(value, Lambda) and not variable.assigned:
            binding.procedure = self.of[value]

    def _use(self, variable: Variable, use: Use) -> Binding:
        binding = self.bindings[variable]
        binding.uses.append(use)
        binding.early |= variable not in self._ready
        for scope in use.scope.outwards(until=binding.scope):
            if binding in scope.free:
                break
            scope.free[binding] = None
        return binding


def _is_inert(form: Form) -> bool:
    return isinstance(form, Definition) and isinstance(form.value, Lambda | Constant)
