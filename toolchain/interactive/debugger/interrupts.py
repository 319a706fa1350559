"""Letting Ctrl-C stop a run between two instructions, if it soon comes to such a moment."""

import _thread
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from runtime.machine.interrupts import on_interrupt

_PATIENCE = 0.3  # seconds


@contextmanager
def asking_to_stop(ask: Callable[[], None]) -> Iterator[None]:
    """Ctrl-C calls `ask` and takes effect afterwards, unless that is too long in coming."""
    timers: list[threading.Timer] = []

    def pressed() -> None:
        if timers:
            raise KeyboardInterrupt
        timers.append(threading.Timer(_PATIENCE, _thread.interrupt_main))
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
