"""The watchdog: a thread that checks a run's time and memory, and interrupts the run when either is used up.

No engine checks anything, so a run without limits pays nothing, and a run is stopped even in the middle of a primitive.
Python delivers the interrupt between any two of its own instructions. What it does within one needs more: see
`Limits.reserve` for large allocations, `runtime/data/long_arithmetic.py` for huge numbers, and `_woken_by_signal`.
"""

import math
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, nullcontext, suppress
from itertools import count
from types import FrameType

from runtime.data.limits import Limits, Overrun
from runtime.machine.memory_gauge import MemoryGauge

_TICK = 0.01  # seconds between checks
_TICKS_TO_STOP = 50  # Python ignores an exception in a finaliser, so a run that has not stopped is interrupted again
_CALLS_BETWEEN_CHECKS = 200  # where there are no threads
_FRAMES_SEARCHED = 200

# These modules change something and then put it back, so an interrupt waits until the run has left them.
_NEVER_INTERRUPTED = {
    __name__,
    "contextlib",
    "threading",
    "signal",
    "runtime.data.limits",
    "runtime.machine.interrupts",
    "runtime.machine.memory_gauge",
    "runtime.text.sandbox",
    "toolchain.linker.supervision",
    "toolchain.python_limits",
}


_host_timer: int | None = None


def use_host_timer(number: int) -> None:
    """Where there are no threads, make the checks at this signal, which the host must raise every few milliseconds."""
    global _host_timer
    signal.signal(number, signal.SIG_IGN)
    _host_timer = number


@contextmanager
def watching(limits: Limits) -> Iterator[None]:
    """A block in which this thread is held to its limits on time and memory. Nothing is left running after it."""
    with closing(MemoryGauge()) if limits.memory else nullcontext() as gauge:
        limits.gauge = gauge
        yield from _Watchdog(limits, gauge).keep_watch()


class _Watchdog:
    def __init__(self, limits: Limits, gauge: MemoryGauge | None) -> None:
        self._limits, self._gauge = limits, gauge
        self._last_time = limits.clock()
        self._ticks_to_wait = 0

    def keep_watch(self) -> Iterator[None]:
        watched, finished = threading.get_ident(), threading.Event()
        with _woken_by_signal() as wake:
            try:
                interrupt = _interrupter(watched)
                thread = threading.Thread(
                    target=self._watch, args=(watched, interrupt, wake, finished), name="schemec watchdog", daemon=True
                )
                thread.start()
            except (ImportError, AttributeError, RuntimeError):
                thread = None
            if thread is None:
                yield from self._checking_at_signals(_host_timer) if _host_timer else self._checking_at_calls()
                return
            try:
                yield
            finally:
                finished.set()
                thread.join()

    def _watch(
        self, watched: int, interrupt: Callable[[], None], wake: Callable[[], None], finished: threading.Event
    ) -> None:
        while not finished.wait(_TICK):
            with suppress(MemoryError):  # the run meets the same problem, and reports it
                if self._must_stop(lambda: sys._current_frames().get(watched)):
                    interrupt()
                    wake()

    def _checking_at_signals(self, number: int) -> Iterator[None]:
        checking = threading.Lock()  # the next signal may come in the middle of a check

        def check(number: int, frame: FrameType | None) -> None:
            if not checking.locked():
                with checking:
                    if self._must_stop(lambda: frame):
                        raise Overrun

        previous = signal.signal(number, check)
        try:
            yield
        finally:
            signal.signal(number, previous)

    def _checking_at_calls(self) -> Iterator[None]:
        """With neither threads nor a timer, Python's profiling hook makes the checks. That is slower."""
        calls, previous = count(), sys.getprofile()

        def check(frame: FrameType, event: str, argument: object) -> None:
            if event == "call" and next(calls) % _CALLS_BETWEEN_CHECKS == 0 and self._must_stop(lambda: frame):
                raise Overrun

        self._limits.on_refill = lambda: sys.setprofile(check)  # Python removes a hook that raises
        sys.setprofile(check)
        try:
            yield
        finally:
            sys.setprofile(previous)

    def _must_stop(self, current_frame: Callable[[], FrameType | None]) -> bool:
        """Whether the run has reached a limit, and may be interrupted where it is now."""
        limits, allowance, gauge = self._limits, self._limits.allowance, self._gauge
        before, self._last_time = self._last_time, limits.clock()
        if _is_importing(current_frame()):  # schemec's own modules are not the program's time or memory
            allowance.deadline += self._last_time - before
            if gauge:
                gauge.excuse_growth()
            return False
        if allowance.reached and self._ticks_to_wait:
            self._ticks_to_wait -= 1
            return False
        is_full = gauge is not None and allowance.most_bytes < math.inf and gauge.exceeds(allowance.most_bytes)
        if not (is_full or limits.clock() >= allowance.deadline):
            return False
        frame = current_frame()  # the run has gone on while its memory was being measured
        is_delicate = frame is None or frame.f_globals.get("__name__") in _NEVER_INTERRUPTED or _is_importing(frame)
        if is_delicate or limits.allowance is not allowance or limits.is_held:
            return False
        if is_full:  # these record the message, since an exception from another thread can carry none
            limits.out_of_room()
        else:
            limits.out_of_time()
        self._ticks_to_wait = _TICKS_TO_STOP
        return True


def _is_importing(frame: FrameType | None) -> bool:
    for _ in range(_FRAMES_SEARCHED):
        if frame is None:
            break
        if frame.f_code.co_filename.startswith("<frozen importlib"):
            return True
        frame = frame.f_back
    return False


def _interrupter(thread: int) -> Callable[[], None]:
    """A function that raises `Overrun` in a thread. Python offers this only through its interface to C."""
    import ctypes

    raise_in_thread = ctypes.pythonapi.PyThreadState_SetAsyncExc
    arguments = ctypes.c_ulong(thread), ctypes.py_object(Overrun)
    return lambda: raise_in_thread(*arguments)


@contextmanager
def _woken_by_signal() -> Iterator[Callable[[], None]]:
    """A function that wakes this thread from a blocked read or write, so that it notices an interrupt.

    Only the main thread can handle a signal. It must be one that the host has no use for.
    """
    is_main = threading.current_thread() is threading.main_thread()
    if not (is_main and hasattr(signal, "pthread_kill")) or signal.getsignal(signal.SIGURG) not in _UNUSED:
        yield lambda: None
        return
    thread, previous = threading.get_ident(), signal.signal(signal.SIGURG, _wake_up)
    try:
        yield lambda: signal.pthread_kill(thread, signal.SIGURG)
    finally:
        signal.signal(signal.SIGURG, previous)


def _wake_up(number: int, frame: FrameType | None) -> None:
    """Running any Python code is enough."""


_UNUSED = (signal.SIG_DFL, signal.SIG_IGN, _wake_up)
