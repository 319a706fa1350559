"""Making the machine that the settings ask for."""

from runtime.context import Context
from runtime.machine.machine import Engine, Machine
from runtime.machine.stack import DISCIPLINES
from toolchain.settings import Settings


def make_machine(context: Context, settings: Settings) -> Machine:
    from runtime.fast.engine import FastEngine

    return Machine(
        context,
        stack=DISCIPLINES[settings.stack](settings.max_stack),
        engine=FastEngine if settings.engine == "fast" else Engine,
        max_steps=settings.max_steps,
    )
