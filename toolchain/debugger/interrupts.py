"""Putting off Ctrl-C until a good moment."""

import _thread
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_PATIENCE = 0.3  # seconds


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Ctrl-C takes effect afterwards."""
    pressed = []
    with _handling(lambda: pressed.append(True)):
        yield
    if pressed:
        signal.raise_signal(signal.SIGINT)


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

    with _handling(pressed):
        try:
            yield
        finally:
            for timer in timers:
                timer.cancel()
    if timers:
        raise KeyboardInterrupt


@contextmanager
def _handling(pressed: Callable[[], None]) -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():  # which alone receives signals
        yield
        return
    handler = signal.signal(signal.SIGINT, lambda number, frame: pressed())
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
