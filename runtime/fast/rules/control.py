"""Rules for continuations, the dynamic extent and handlers: the parts of `call/cc`, `dynamic-wind` and `guard`."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, partial

from runtime.data.errors import Error
from runtime.data.values import UNSPECIFIC, Value
from runtime.fast.profile import Point
from runtime.fast.rules.calls import known_elements
from runtime.fast.rules.rule import RuleGroup, Use
from runtime.fast.values import Abstract, Fact, Known, Virtual
from runtime.machine.addresses import LabelValue
from runtime.machine.machine import Machine
from runtime.machine.procedures import CompiledProcedure, CompoundProcedure, is_procedure
from runtime.machine.snapshots import CONTINUE
from runtime.operations.calls import CapturedStack
from runtime.operations.primitives.control import Dynamic, Extent

GROUP = RuleGroup()

# Continuations


@GROUP.rule("capture-stack")
def _capture(use: Use, destination: Abstract) -> Abstract:
    trace, stack = use.trace, use.context.machine.stack
    entries = trace.compute_on_real_stack(f"{trace.names.constant(stack.capture)}()", stack)
    return trace.virtual(CapturedStack, {"entries": entries, "destination": destination})


@GROUP.rule("reinstate-stack")
def _reinstate(use: Use, captured: Abstract) -> Abstract:
    trace, stack = use.trace, use.context.machine.stack
    if not (isinstance(captured, Virtual) and captured.type is CapturedStack):
        trace.guard(fails_if=f"type({trace.code(captured)}) is not CapturedStack")
    entries, destination = trace.code(trace.load(captured, "entries")), trace.load(captured, "destination")
    trace.guard(fails_if=f"{entries}.depth > ceiling")
    trace.compute_on_real_stack(f"{trace.names.constant(stack.reinstate)}({entries})", stack)
    return destination


@GROUP.rule("%list->values")
def _list_to_values(use: Use, items: Abstract) -> Abstract | None:
    elements = known_elements(use, items)
    return elements[0] if elements and len(elements) == 1 else None


@GROUP.rule("%check-procedure")
def _check_procedures(use: Use, caller: Abstract, position: Abstract, *arguments: Abstract) -> Abstract:
    trace = use.trace
    for each in arguments:
        is_made_here = isinstance(each, Virtual) and each.type in (CompiledProcedure, CompoundProcedure)
        if not (is_made_here or (isinstance(each, Known) and is_procedure(each.value))):
            code = trace.code(each)
            trace.guard(
                fails_if=f"type({code}) is not CompiledProcedure and not {trace.names.constant(is_procedure)}({code})"
            )
    return Known(UNSPECIFIC)


# The dynamic extent


def _current_extent(use: Use) -> str:
    return f"{use.trace.names.constant(use.context.state(Dynamic))}.extent"


@GROUP.rule("%extent")
def _extent(use: Use) -> Abstract:
    extent = use.trace.compute(_current_extent(use))
    use.trace.add_fact(extent, Fact.ORDINARY)
    return extent


@GROUP.rule("%set-extent!")
def _set_extent(use: Use, extent: Abstract) -> Abstract:
    code = use.trace.code(extent)
    use.trace.guard(fails_if=f"type({code}) is not {use.trace.names.constant(Extent)}")
    use.trace.write(f"{_current_extent(use)} = {code}")
    return Known(UNSPECIFIC)


# Handlers

CALL_REGISTERS = ("proc", "argl", CONTINUE)
"""The registers in which the machine passes an error to a handler."""


def handler_call(machine: Machine, point: Point) -> Callable[..., LabelValue]:
    """A function with which translated code carries out an operation that is certain to fail at this point.

    It takes the contents of `continue`, the operation's function and its arguments. It leaves the call of the handler
    in the machine's own `CALL_REGISTERS`, and returns the label at which to go on.
    """
    label_at = cache(partial(LabelValue, ""))

    def signal(continuation: Value, function: Callable[..., Value], *arguments: Value) -> LabelValue:
        machine.pc, machine.site, machine.registers[CONTINUE] = point.address, point.site, continuation
        try:
            function(*arguments)
        except Error as error:
            if not machine.hand_to_handler(error.with_traceback(None)):
                raise
        return label_at(machine.pc)

    return signal
