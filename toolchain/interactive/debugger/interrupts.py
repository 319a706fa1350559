"""Deferring Ctrl-C, so that it stops a run between two instructions and not in the middle of one."""

import _thread
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from runtime.machine.interrupts import on_interrupt

_TIMEOUT = 0.3  # seconds


@contextmanager
def deferring_interrupts(ask: Callable[[], None]) -> Iterator[None]:
    """Within this context Ctrl-C calls `ask`, and KeyboardInterrupt is raised only when the context ends.

    If the context has not ended within the timeout, or Ctrl-C is pressed again, it is raised at once.
    """
    timers: list[threading.Timer] = []

    def pressed() -> None:
        if timers:
            raise KeyboardInterrupt
        timers.append(threading.Timer(_TIMEOUT, _thread.interrupt_main))
        timers[0].start()
        ask()

    with on_interrupt(pressed):
        try:
            yield
        finally:
            for timer in timers:
                timer.cancel()
    if timers:
        raise KeyboardInterrupt
