"""Scope analysis. It takes a top-level form, and gives its scopes and the uses of each local variable.

`known_calls` and `allocation` then record their decisions in the same objects.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import groupby
from typing import NamedTuple

from toolchain.optimiser.forms import Let, Primitive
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
from toolchain.syntax.trees import in_sequence, is_unassigned, parameters_of, subforms


class Kind(Enum):
    """How a scope is compiled."""

    BLOCK = auto()  # a let, or the top-level form itself
    CLOSURE = auto()  # a procedure that is made as a value, with its environment
    SUBROUTINE = auto()  # a procedure that is only a label, and finds its free variables in their registers
    LOOP = auto()  # a procedure that is compiled in the one place that enters it


@dataclass(eq=False)
class Scope:
    """The scope of one lambda or `let`, or of the top-level form, which has no `form` and no `parent`."""

    form: Lambda | None
    parent: Scope | None
    kind: Kind
    free: dict[Binding, None] = field(default_factory=dict)  # its free variables, as an ordered set
    frame: list[Binding] = field(default_factory=list)  # those of its variables that live in a frame
    frame_depth: int = 0  # the number of frames between its code and the global environment
    outer_environment: str | None = None  # the register with the enclosing environment; None if that is global
    environment: str | None = None  # the register with the environment of its own code; None if that is global

    def enclosing(self, until: Scope | None = None) -> Iterator[Scope]:
        """This scope and those around it, innermost first, stopping before `until`."""
        scope: Scope | None = self
        while scope and scope is not until:
            yield scope
            scope = scope.parent


class Use(NamedTuple):
    """One reference to a local variable, or one assignment of it."""

    scope: Scope
    operands: int | None = None  # the number of operands, if the variable is the operator of a call
    tail_of: Scope | None = None  # the procedure that makes the call, if it is a tail call


@dataclass(eq=False)
class Binding:
    """A local variable: how it is used, and where it lives."""

    variable: Variable
    scope: Scope
    uses: list[Use] = field(default_factory=list)
    procedure: Scope | None = None  # the scope of the lambda that is its only value, if there is one
    assigned: bool = False
    may_be_unassigned: bool = False  # it might be used before it has a value
    defined_after_call: bool = False  # a call precedes its definition, so a continuation could run that again
    register: str = ""
    position: int | None = None  # its displacement in its scope's frame, or None if it lives in a register


class Scopes:
    """All the scopes, local variables and calls of one top-level form."""

    def __init__(self, form: Form) -> None:
        self.top = Scope(None, None, Kind.BLOCK)
        self.of: dict[Lambda, Scope] = {}  # each lambda's scope, outer ones first
        self.bindings: dict[Variable, Binding] = {}
        self.calls: list[tuple[Scope, Binding | None]] = []  # each call's scope, and its operator if local
        self._initialised: set[Variable] = set()
        self._visit(form, self.top)

    def _visit(self, form: Form, scope: Scope, tail_of: Scope | None = None) -> None:
        """Record the scopes and uses in a form. `tail_of` is the procedure in which the form is in tail position."""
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
                inner = self._new_scope(form, scope, Kind.CLOSURE)
                self._visit_body(form, inner, inner)
            case Let(procedure, operands):
                inner = self._new_scope(procedure, scope, Kind.BLOCK)
                for variable, operand in zip(procedure.required, operands, strict=True):
                    self._visit_initial_value(variable, operand, scope)
                self._visit_body(procedure, inner, tail_of)
            case Primitive(_, operands):
                for operand in operands:
                    self._visit(operand, scope)
            case Application(operator, operands):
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

    def _new_scope(self, form: Lambda, parent: Scope, kind: Kind) -> Scope:
        scope = self.of[form] = Scope(form, parent, kind)
        self.bindings |= {each: Binding(each, scope, assigned=each.assigned) for each in form.variables}
        self._initialised.update(parameters_of(form))
        return scope

    def _visit_body(self, form: Lambda, scope: Scope, tail_of: Scope | None) -> None:
        """Record the scopes and uses in a body, and the point at which each internal definition has its value.

        No code runs between adjacent definitions of procedures and constants. They count as initialised together, so
        mutually recursive procedures are not taken to use each other too early.
        """
        body = list(in_sequence(form.body))
        after_call = False
        for is_static, group in groupby(body, _is_static_definition):
            parts = list(group)
            if is_static:
                self._initialised.update(part.variable for part in parts if isinstance(part, Definition))
            for part in parts:
                calls = len(self.calls)
                if isinstance(part, Definition) and not part.variable.is_global:
                    self._visit_initial_value(part.variable, part.value, scope)
                    self._initialised.add(part.variable)
                    self.bindings[part.variable].defined_after_call = after_call or (
                        not is_static and len(self.calls) > calls
                    )
                else:
                    self._visit(part, scope, tail_of if part is body[-1] else None)
                after_call |= not is_static and len(self.calls) > calls

    def _visit_initial_value(self, variable: Variable, value: Form, scope: Scope) -> None:
        self._visit(value, scope)
        binding = self.bindings[variable]
        binding.may_be_unassigned |= is_unassigned(value)
        if isinstance(value, Lambda) and not variable.assigned:
            binding.procedure = self.of[value]

    def _use(self, variable: Variable, use: Use) -> Binding:
        """Record a use of a variable, which is free in every scope between the use and its binding."""
        binding = self.bindings[variable]
        binding.uses.append(use)
        binding.may_be_unassigned |= variable not in self._initialised
        for scope in use.scope.enclosing(until=binding.scope):
            if binding in scope.free:
                break
            scope.free[binding] = None
        return binding


def _is_static_definition(form: Form) -> bool:
    """Whether a form defines a procedure or a constant, and so runs no other code."""
    return isinstance(form, Definition) and isinstance(form.value, Lambda | Constant)
