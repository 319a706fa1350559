"""Calling a Scheme procedure in the middle of a run, from inside an operation, without disturbing that run."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Protocol, cast

from runtime.data.environments import Globals
from runtime.data.source import Span
from runtime.data.values import NIL, Value
from runtime.machine.addresses import Site
from runtime.machine.context import Context, Toolchain
from runtime.machine.instructions import Const, Op, expression_of
from runtime.machine.machine import Counts, Machine
from runtime.machine.procedures import CompiledProcedure, CompoundProcedure, Signature, signature_of
from runtime.operations.primitives import control
from toolchain.linker.settings import Settings
from toolchain.syntax.expander import Expander


class Host(Toolchain, Protocol):
    """What a session offers to the operations and machines that call back into it."""

    settings: Settings
    context: Context
    machine: Machine
    globals: Globals

    @property
    def expander(self) -> Expander: ...

    def apply(self, procedure: Value, arguments: Sequence[Value]) -> Value: ...

    def library_procedure(self, datum: Value, span: Span) -> CompiledProcedure: ...


def session_of(context: Context) -> Host:
    return cast(Host, context.toolchain)


def signature_of_procedure(procedure: Value) -> Signature | None:
    """The parameters of a procedure that `lambda` made. Those of a compiled one are in its first instructions."""
    if isinstance(procedure, CompoundProcedure):
        return signature_of(procedure.parameters)
    if isinstance(procedure, CompiledProcedure):
        entry = procedure.entry.address
        for address in entry.segment.addresses[entry.index : entry.index + 2]:
            match address.instruction and expression_of(address.instruction):
                case Op("extend-environment" | "match-arguments", (Const(parameters), *_)):
                    return signature_of(parameters)
    return None


class _Tally:
    """The instructions of all nested calls. They are added up so that the fast engine sees many short calls as hot."""

    def __init__(self, context: Context) -> None:
        self.instructions = 0


def call_nested(session: Host, procedure: Value, arguments: Sequence[Value], site: Site) -> tuple[Value, Counts]:
    """Call a procedure, and give its value and its own counts.

    However the call ends, the registers, the stack and the counts of the run are left as they were. The call is not
    traced, and does not see the run's exception handlers: an error in it is an error of the calling instruction.
    """
    machine, context = session.machine, session.context
    dynamic = context.state(control.Dynamic)
    toolchain = context.toolchain
    before = machine.instructions, machine.steps_allowed, machine.observers, machine.site, dynamic.extent
    tally = context.state(_Tally)
    start = tally.instructions
    machine.steps_allowed += start - machine.instructions
    machine.instructions = start
    machine.observers, machine.site = [], site
    dynamic.extent = control.Extent(dynamic.extent.wind, NIL, dynamic.extent.bindings)
    context.toolchain = session
    stack, mark = machine.monitor, machine.monitor.mark()
    try:
        value = session.apply(procedure, arguments)
        return value, Counts(stack.pushes, stack.max_depth - mark.depth, machine.instructions - start)
    finally:
        stack.return_to(mark)
        context.toolchain = toolchain
        tally.instructions = machine.instructions
        machine.instructions, machine.steps_allowed, machine.observers, machine.site, dynamic.extent = before
