"""Deferring Ctrl-C until the machine is in a consistent state."""

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import current_thread, main_thread

from runtime.data.limits import LIMITS


@contextmanager
def uninterrupted() -> Iterator[None]:
    """A block that neither Ctrl-C nor a limit can interrupt. Either takes effect when the block ends."""
    pressed = []
    try:
        with LIMITS.get().held(), on_interrupt(lambda: pressed.append(True)):
            yield
    finally:
        if pressed:
            signal.raise_signal(signal.SIGINT)


@contextmanager
def on_interrupt(pressed: Callable[[], None]) -> Iterator[None]:
    """A block in which Ctrl-C calls `pressed` instead of raising `KeyboardInterrupt`.

    It changes nothing outside the main thread, which alone receives signals, or if the present handler was not
    installed from Python, since that one could not be put back.
    """
    if current_thread() is not main_thread() or signal.getsignal(signal.SIGINT) is None:
        yield
        return
    handler = signal.signal(signal.SIGINT, lambda number, frame: pressed())
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
