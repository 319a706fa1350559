"""Making the machine that the settings ask for."""

from functools import partial

from runtime.context import Context
from runtime.machine.machine import Engine, Machine
from runtime.machine.stack import DISCIPLINES
from toolchain.settings import Settings


def make_machine(context: Context, settings: Settings) -> Machine:
    from runtime.fast.engine import FastEngine

    machine = Machine(
        context,
        stack=DISCIPLINES[settings.stack](settings.max_stack),
        engine=FastEngine if settings.engine == "fast" else Engine,
        max_steps=settings.max_steps,
    )
    if settings.trace or settings.watch:
        from runtime.machine.tracing import Tracer, Watcher

        show = partial(_show, context)
        machine.observers += [Tracer(show)] if settings.trace else []
        machine.observers += [Watcher(register, show) for register in dict.fromkeys(settings.watch)]
    return machine


def _show(context: Context, line: str) -> None:
    context.stdout.flush()  # so that the two streams stay in order when they go to one place
    context.stderr.write(line + "\n")
