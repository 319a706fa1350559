"""Making the machine that the settings ask for."""

from collections.abc import Callable
from functools import partial

from runtime.machine.addresses import Segment
from runtime.machine.context import Context
from runtime.machine.machine import Engine, Machine, Observer
from runtime.machine.stack import DISCIPLINES, TaggedStack
from toolchain.linker.settings import DEFAULT_HEAP, Settings


def new_machine(context: Context, settings: Settings) -> Machine:
    from runtime.fast.engine import FastEngine

    needs_tags = settings.inspected and settings.stack == "shared"
    stack = (TaggedStack if needs_tags else DISCIPLINES[settings.stack])(settings.max_stack)
    engine = Engine if settings.engine == "step" else FastEngine  # what prepares for a native run is fast
    if settings.memory:
        from runtime.memory.machine import VectorMachine

        heap = settings.memory, settings.heap or DEFAULT_HEAP
        machine: Machine = VectorMachine(
            context, *heap, stack=stack, engine=engine, max_steps=settings.max_steps, stress=settings.stress
        )
    else:
        machine = Machine(context, stack=stack, engine=engine, max_steps=settings.max_steps)
    if settings.level:
        _start_clearing_dead_registers(machine, settings)
    if settings.trace or settings.watch:
        machine.observers += _observers(settings, partial(_show, context))
    return machine


def admit_listing(machine: Machine, segment: Segment, settings: Settings) -> None:
    """If a segment is an optimised listing, clear its dead registers as if it had just been compiled."""
    from runtime.machine.dead_registers import is_optimised_listing

    if is_optimised_listing(segment, _memory_registers(settings)):
        _start_clearing_dead_registers(machine, settings)
        if machine.dead_registers:
            machine.dead_registers.admit_listing(segment)


def _start_clearing_dead_registers(machine: Machine, settings: Settings) -> None:
    """A machine that is being inspected keeps their values on show, unless a collector would take them for roots."""
    from runtime.machine.dead_registers import DeadRegisters

    if settings.memory or not settings.inspected:
        machine.dead_registers = machine.dead_registers or DeadRegisters(machine, kept=_memory_registers(settings))


def _memory_registers(settings: Settings) -> frozenset[str]:
    if not settings.memory:
        return frozenset()
    from runtime.memory.lowering import MEMORY_REGISTERS

    return MEMORY_REGISTERS


def _observers(settings: Settings, show: Callable[[str], None]) -> list[Observer]:
    from runtime.machine.tracing import Tracer, Watcher

    tracer, watcher = Tracer, Watcher
    if settings.memory:
        from runtime.memory.tracing import PointerTracer, PointerWatcher

        tracer, watcher = PointerTracer, PointerWatcher
    tracers = [tracer(show)] if settings.trace else []
    return [*tracers, *(watcher(register, show) for register in dict.fromkeys(settings.watch))]


def _show(context: Context, line: str) -> None:
    context.stdout.flush()  # so that the two streams stay in order when they go to one place
    context.stderr.write(line + "\n")
