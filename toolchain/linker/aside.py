"""Calling a Scheme procedure in the middle of a run, without the run's noticing."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from runtime.context import Context
from runtime.data import NIL, Value
from runtime.machine.addresses import Site
from runtime.machine.machine import Counts
from runtime.primitives import control
from toolchain.linker.evaluation import Toolchain

if TYPE_CHECKING:
    from toolchain.linker.session import Session


class _Tally:
    """The instructions of all calls aside. Counted together, many short calls are worth the fast engine's while."""

    def __init__(self, context: Context) -> None:
        self.instructions = 0


def call_aside(session: Session, procedure: Value, arguments: Sequence[Value], site: Site) -> tuple[Value, Counts]:
    """The call's value and its own counts. However it ends, the registers, stack and counts are as they were.

    It is not traced, and does not see the run's exception handlers: its errors are those of the calling instruction.
    """
    machine, context = session.machine, session.context
    dynamic = context.state(control.Dynamic)
    toolchain = context.state(Toolchain)
    before = machine.instructions, machine.steps_allowed, machine.observers, machine.site, dynamic.extent
    tally = context.state(_Tally)
    start = tally.instructions
    machine.steps_allowed += start - machine.instructions
    machine.instructions = start
    machine.observers, machine.site = [], site
    dynamic.extent = control.Extent(dynamic.extent.wind, NIL, dynamic.extent.bindings)
    context.supply(Toolchain, Toolchain(session))
    stack, mark = machine.monitor, machine.monitor.mark()
    try:
        value = session.apply(procedure, arguments)
        return value, Counts(stack.pushes, stack.max_depth - mark.depth, machine.instructions - start)
    finally:
        stack.return_to(mark)
        context.supply(Toolchain, toolchain)
        tally.instructions = machine.instructions
        machine.instructions, machine.steps_allowed, machine.observers, machine.site, dynamic.extent = before
