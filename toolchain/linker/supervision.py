"""Putting the settings' limits and sandbox in force. Every command, and every call from Python, does this first."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

from runtime.data.errors import Error, Exit
from runtime.data.limits import LIMITS, Limits, OverLimit, Overrun, out_of_memory
from runtime.machine.stack import DEFAULT_LIMIT
from runtime.text.sandbox import Sandbox, confined_to
from toolchain.linker.results import Stop
from toolchain.linker.settings import Settings


def sandbox_for(settings: Settings) -> Sandbox | None:
    return Sandbox(settings.readable) if settings.sandbox else None


def processor_time() -> float:
    """A clock that stands still while this process waits for its turn. It includes arithmetic done in another."""
    times = os.times()
    return time.process_time() + times.children_user + times.children_system


def stop_for(raised: Error | Exit | KeyboardInterrupt | MemoryError) -> Stop:
    """What a run's result says of the exception that ended it. Any way of reaching a limit becomes an `OverLimit`."""
    if isinstance(raised, MemoryError):
        return out_of_memory(None)
    if isinstance(raised, OverLimit):  # its traceback would keep the run's data alive
        raised.__traceback__ = raised.__context__ = None
    return LIMITS.get().error_for(raised) if isinstance(raised, Overrun) else raised


@contextmanager
def supervised(
    settings: Settings,
    *,
    in_python: bool = False,
    clock: Callable[[], float] = time.monotonic,
    sandbox: Sandbox | None = None,
) -> Iterator[Limits]:
    """A block in which all that this thread does is limited and sandboxed. It raises `OverLimit` if it is stopped.

    `in_python` makes messages name keywords and not options. `sandbox` is one to use again, with the files that have
    been admitted to it. The process is left as it was found.
    """
    given = {"max_steps": settings.max_steps, "max_stack": settings.max_stack}
    if settings.max_stack == DEFAULT_LIMIT:
        given["max_stack"] = None
    limits = Limits(
        settings.max_seconds, settings.max_memory, settings.max_output, given=given, in_python=in_python, clock=clock
    )
    with ExitStack() as stack:
        stack.enter_context(LIMITS.get().paused())
        stack.callback(LIMITS.reset, LIMITS.set(limits))
        stack.enter_context(confined_to(sandbox or sandbox_for(settings)))
        if settings.max_seconds or settings.max_memory:
            from runtime.machine.watchdog import watching

            stack.enter_context(watching(limits))
        try:
            with limits.afresh():
                yield limits
        except MemoryError:
            raise out_of_memory(None) from None
