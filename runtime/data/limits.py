"""The limits on time, memory and output that are in force, and how reaching one stops a run.

Like a parameter object in Scheme, `LIMITS` is bound for a while, and only in the thread that binds it. So the limits
cover all that is done for a program, including its macros, its own compiler and the machines that it makes.

Output is counted as it is written. Time and memory are checked from outside, by `runtime/machine/watchdog.py`.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Protocol

from runtime.data.errors import LimitError
from runtime.data.source import Span

MEGABYTE = 1024 * 1024
_SPARE_BYTES = 16 * MEGABYTE
_TEXT_ALWAYS_ALLOWED = 10_000  # characters, for a value that is reported beside the output

_spare_memory = [bytes(_SPARE_BYTES)]  # never touched, so it takes only addresses: see `out_of_memory`


class OverLimit(LimitError):
    """A run has used up its time, its memory or its output. It may have been stopped inside an instruction."""


class Overrun(KeyboardInterrupt):
    """The interrupt that stops a run at a limit. Like Ctrl-C it can come anywhere, and no handler of errors sees it.

    Whoever started the run turns it into an error, with `Limits.error_for`.
    """

    def __init__(self, error: OverLimit | None = None) -> None:
        super().__init__()
        self.error = error  # set if the run is part of a larger one, which must stop too
        self.span: Span | None = None  # the site of the innermost machine that was running


class Gauge(Protocol):
    def used(self) -> int:
        """The bytes that the run is using."""

    def exceeds(self, most: float) -> bool:
        """Whether it uses more than this, even after any garbage has been freed."""


class Allowance:
    """What one run may still use, such as one form at the prompt or one mode of a comparison."""

    def __init__(self, seconds: float | None, output: int | None) -> None:
        self.seconds, self.output = seconds, output
        self.deadline = self.characters_left = self.most_bytes = math.inf
        self.reached: str | None = None  # the message, from when a limit is reached until the run has stopped


def _as_option(setting: str) -> str:
    return "--" + setting.replace("_", "-")


class Limits:
    """A user's limits, and the present `allowance` under them.

    `given` has the values that the user chose for the limits which machines keep for themselves, `max_steps` and
    `max_stack`. If it is None, any value is taken for the user's.
    """

    def __init__(
        self,
        seconds: float | None = None,
        memory: int | None = None,
        output: int | None = None,
        *,
        given: Mapping[str, int | None] | None = None,
        in_python: bool = False,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self.seconds, self.memory, self.output = seconds, memory, output
        self.clock = clock
        self.gauge: Gauge | None = None
        self.is_held = False  # see `held`
        self.on_refill: Callable[[], None] = lambda: None  # called when a run has been stopped
        self._given = given
        self.in_python = in_python  # whether the caller is a Python program, and not the command line
        self.option: Callable[[str], str] = str if in_python else _as_option  # how a message names a setting
        self.allowance = Allowance(None, None)
        self.place: Span | None = None  # the latest top-level form, which is blamed if no machine is running
        self.longest_text: int | None = None  # see `as_output`

    @property
    def are_set(self) -> bool:
        return (self.seconds, self.memory, self.output) != (None, None, None)

    def was_given(self, name: str, value: int | None) -> bool:
        """Whether a machine's limit is the user's own. A default, or one of schemec's, must not name an option."""
        return self._given is None or self._given[name] == value

    def stopped_after(self, amount: str, name: str) -> str:
        return f"stopped after {amount}, the limit set by {self.option(name)}"

    @contextmanager
    def afresh(self, seconds: float | None = None, output: int | None = None) -> Iterator[None]:
        """A block with an allowance of its own, which raises `OverLimit` if it is used up.

        The enclosing allowance is not charged for the block. The arguments replace the user's limits within it.
        """
        own = Allowance(seconds or self.seconds, self.output if output is None else output)
        self._fill(own)
        with self._using(own):
            try:
                yield
                return
            except Overrun as overrun:
                error = self.error_for(overrun)
        raise error  # not in the handler, or it would keep the stopped run's data alive

    @contextmanager
    def paused(self) -> Iterator[None]:
        """A block that is not limited and not charged for, such as one that waits for a person."""
        with self._using(Allowance(None, None)):
            yield

    @contextmanager
    def held(self) -> Iterator[None]:
        """A block that is charged for, but not interrupted. A limit takes effect when it ends."""
        was_held, self.is_held = self.is_held, self.are_set
        try:
            yield
        finally:
            self.is_held = was_held

    @contextmanager
    def _using(self, allowance: Allowance) -> Iterator[None]:
        if not self.are_set:
            yield
            return
        outer, start = self.allowance, self.clock()
        try:
            self.allowance = allowance
            yield
        finally:
            outer.deadline += self.clock() - start
            self.allowance = outer

    def _fill(self, allowance: Allowance) -> None:
        """Memory that is still in use is not given back. But a run that adds next to nothing may go on, to free it."""
        allowance.deadline = self.clock() + (allowance.seconds or math.inf)
        allowance.characters_left = math.inf if allowance.output is None else allowance.output
        if self.memory and self.gauge:
            is_full = self.gauge.exceeds(self.memory * MEGABYTE)
            allowance.most_bytes = self.gauge.used() + MEGABYTE if is_full else self.memory * MEGABYTE
        allowance.reached = None

    def error_for(self, overrun: Overrun) -> OverLimit:
        """The error to report, now that a run has stopped. Reporting it starts with a full allowance."""
        error = overrun.error or OverLimit(self.allowance.reached or "stopped at a limit", overrun.span or self.place)
        self._fill(self.allowance)
        self.on_refill()
        return error

    def out_of_time(self) -> Overrun:
        seconds = self.allowance.seconds
        return self._reach(self.stopped_after(f"{seconds:g} second{'s' * (seconds != 1)}", "max_seconds"))

    def out_of_room(self) -> Overrun:
        return self._reach(f"out of memory: more than {self.memory:,} MB, the limit set by {self.option('max_memory')}")

    def out_of_output(self) -> Overrun:
        amount = f"{self.allowance.output:,} character{'s' * (self.allowance.output != 1)} of output"
        return self._reach(self.stopped_after(amount, "max_output"))

    def _reach(self, message: str) -> Overrun:
        self.allowance.reached = self.allowance.reached or message
        return Overrun()

    def reserve(self, size: float) -> None:
        """Stop the run now, if a single allocation of so many bytes would take it over its limit."""
        if self.gauge and self.gauge.exceeds(self.allowance.most_bytes - size):
            raise self.out_of_room()


LIMITS = ContextVar("limits", default=Limits())  # noqa: B039  (with no limits there is nothing to count)


def note_place(span: Span) -> None:
    """Record that work has begun on a top-level form."""
    limits = LIMITS.get()
    if limits.are_set and not span.source.built_in:
        limits.place = span


def refund_output(text: str) -> None:
    """Take back the charge for some output, because it has been charged for before or will be again."""
    LIMITS.get().allowance.characters_left += len(text)


class TextTooLong(Exception):
    """Raised by the printer, with the text so far, when that is more than `Limits.longest_text`."""


def as_output(make_text: Callable[..., str], *arguments: object) -> str:
    """The text that a function makes of its arguments, cut short once it is clear that the limit on output forbids it.

    The text of a structure with shared parts can be exponentially longer than the structure.
    """
    limits = LIMITS.get()
    if limits.allowance.output is None:
        return make_text(*arguments)
    try:
        limits.longest_text = max(limits.allowance.output, _TEXT_ALWAYS_ALLOWED)
        return make_text(*arguments)
    except TextTooLong as too_long:
        return str(too_long)
    finally:
        limits.longest_text = None


def as_result(make_text: Callable[..., str], *arguments: object) -> str:
    """The same for a value that is reported and not printed. It uses up no output, but may be no longer than that."""
    text, limits = as_output(make_text, *arguments), LIMITS.get()
    if limits.allowance.output is not None and len(text) > max(limits.allowance.output, _TEXT_ALWAYS_ALLOWED):
        raise limits.out_of_output()
    return text


def out_of_memory(span: Span | None) -> OverLimit:
    """The error for when the system refuses more memory. It frees some that was set aside, to report the error in."""
    _spare_memory.clear()
    return OverLimit("out of memory", span or LIMITS.get().place)


def set_memory_aside() -> None:
    """Get ready to run out of memory again, if it has happened before and there is now room."""
    if not _spare_memory:
        with suppress(MemoryError):
            _spare_memory.append(bytes(_SPARE_BYTES))
