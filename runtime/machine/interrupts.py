"""Putting off Ctrl-C until a good moment."""

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import current_thread, main_thread


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Ctrl-C takes effect afterwards."""
    pressed = []
    try:
        with on_interrupt(lambda: pressed.append(True)):
            yield
    finally:
        if pressed:
            signal.raise_signal(signal.SIGINT)


@contextmanager
def on_interrupt(pressed: Callable[[], None]) -> Iterator[None]:
    """Only the main thread receives signals, and a handler that Python did not install could not be put back."""
    if current_thread() is not main_thread() or signal.getsignal(signal.SIGINT) is None:
        yield
        return
    handler = signal.signal(signal.SIGINT, lambda number, frame: pressed())
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
