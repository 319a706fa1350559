"""The world outside a program: clocks, random numbers, and the process."""

import math
import os
import time
from collections.abc import Callable
from contextvars import ContextVar
from enum import IntEnum
from typing import TYPE_CHECKING

from runtime.data.errors import Exit, TypeFamily
from runtime.data.values import DEFAULT, Pair, String, Value, make_list, symbol
from runtime.machine.context import Context
from runtime.machine.operations import ArgumentType, Effect, OperationGroup, Resource, Returns
from runtime.operations.argument_types import STRING

if TYPE_CHECKING:
    from random import Random

GROUP = OperationGroup("The system")

PURE, READS, WRITES = Effect.PURE, Effect.READS, Effect.WRITES
SECONDS_FROM_1900_TO_1970 = 2_208_988_800
MODULUS = ArgumentType(
    "a positive exact integer or a positive inexact number",
    lambda value: type(value) in (int, float) and 0 < value < math.inf,
    TypeFamily.EXACT_INTEGER,
)
FEATURES = (
    "r7rs",
    "exact-closed",
    "exact-complex",
    "exact-rational",
    "ratios",
    "ieee-float",
    "full-unicode",
    "schemec",
    *(f"srfi-{number}" for number in (0, 1, 6, 8, 9, 11, 16, 23, 30, 39, 62, 87)),
)


class Clock(IntEnum):
    """The clocks that a program can read. They have the same numbers in runtime/native/settings.h."""

    PROCESSOR = 0  # the time of this thread alone, so that runs in other threads do not add to it
    MONOTONIC = 1
    CALENDAR = 2

    def nanoseconds(self) -> int:
        if self is Clock.PROCESSOR:
            return time.thread_time_ns()
        return time.perf_counter_ns() if self is Clock.MONOTONIC else time.time_ns()


READ_CLOCK: ContextVar[Callable[[Clock], int]] = ContextVar("read clock", default=Clock.nanoseconds)
"""The function through which a program reads a clock. A run that may be replayed binds one that records."""


def _nanoseconds_on(clock: Clock) -> int:
    return READ_CLOCK.get()(clock)


class RandomState:
    """A source of random numbers other than the run's own."""

    def __init__(self, generator: "Random") -> None:
        self.generator = generator

    def __repr__(self) -> str:
        return "#[random-state]"


_STATE = ArgumentType("a random state or #f", lambda value: value is False or isinstance(value, RandomState))
_ORIGIN = ArgumentType("a random state or a boolean", lambda value: value is True or _STATE.accepts(value))


@GROUP.primitive("make-random-state", _ORIGIN, effect=WRITES, uses_context=True)
def make_random_state(context: Context, origin: Value = False) -> RandomState:
    """A copy of a state, or with #f of the run's own. With #t it is a new one, which --seed determines too."""
    from copy import copy

    generator = copy(origin.generator if isinstance(origin, RandomState) else context.random)
    if origin is True:
        generator.seed(context.random.getrandbits(64))
    return RandomState(generator)


@GROUP.primitive("random", MODULUS, _STATE, effect=WRITES, uses_context=True)
def random(context: Context, modulus: int | float, state: Value = False) -> int | float:
    """A random number that is at least 0 and less than the modulus. It is exact if the modulus is."""
    generator: Random = state.generator if state else context.random
    return generator.randrange(modulus) if isinstance(modulus, int) else generator.random() * modulus


@GROUP.primitive("system-clock", effect=WRITES, returns=Returns.NUMBER, touches=Resource.CLOCK)
def system_clock() -> float:
    """The processor time in seconds."""
    return _nanoseconds_on(Clock.PROCESSOR) / 1e9


@GROUP.primitive("runtime", effect=WRITES, returns=Returns.NUMBER, uses_context=True, touches=Resource.CLOCK)
def runtime(context: Context) -> float | int:
    """The processor time: in seconds, or under `#lang sicp` in whole microseconds."""
    return _nanoseconds_on(Clock.PROCESSOR) // 1000 if context.dialect.is_racket else system_clock()


@GROUP.primitive("process-time-clock", effect=WRITES, returns=Returns.NUMBER, touches=Resource.CLOCK)
def process_time_clock() -> int:
    """The processor time in whole milliseconds."""
    return _nanoseconds_on(Clock.PROCESSOR) // 1_000_000


@GROUP.primitive("real-time real-time-clock", effect=WRITES, returns=Returns.NUMBER, touches=Resource.CLOCK)
def real_time() -> float:
    """Milliseconds since an arbitrary moment."""
    return _nanoseconds_on(Clock.MONOTONIC) / 1e6


@GROUP.primitive("current-time", effect=WRITES, returns=Returns.NUMBER, touches=Resource.CLOCK)
def current_time() -> int:
    """Whole seconds since 1970."""
    return _nanoseconds_on(Clock.CALENDAR) // 1_000_000_000


@GROUP.primitive("get-universal-time", effect=WRITES, returns=Returns.NUMBER, touches=Resource.CLOCK)
def universal_time() -> int:
    """Whole seconds since 1900."""
    return current_time() + SECONDS_FROM_1900_TO_1970


@GROUP.primitive("current-second", effect=WRITES, returns=Returns.NUMBER, touches=Resource.CLOCK)
def current_second() -> float:
    return _nanoseconds_on(Clock.CALENDAR) / 1e9


@GROUP.primitive("current-jiffy", effect=WRITES, returns=Returns.NUMBER, touches=Resource.CLOCK)
def current_jiffy() -> int:
    return _nanoseconds_on(Clock.MONOTONIC) // 1000


@GROUP.primitive("jiffies-per-second", effect=PURE, returns=Returns.NUMBER)
def jiffies_per_second() -> int:
    return 1_000_000


@GROUP.primitive("command-line", effect=READS)
def command_line() -> Value:
    return make_list([String("schemec")])


@GROUP.primitive("get-environment-variable", STRING, effect=READS, touches=Resource.ENVIRONMENT)
def get_environment_variable(name: String) -> Value:
    return name.text in os.environ and String(os.environ[name.text])


@GROUP.primitive("get-environment-variables", effect=READS, touches=Resource.ENVIRONMENT)
def get_environment_variables() -> Value:
    return make_list([Pair(String(name), String(value)) for name, value in os.environ.items()])


@GROUP.primitive("features", effect=READS)
def features() -> Value:
    return make_list(map(symbol, FEATURES))


@GROUP.primitive("emergency-exit", effect=WRITES)
def emergency_exit(status: Value = DEFAULT) -> Value:
    """End the run at once. No argument and #t mean success, and what is not an integer means failure."""
    raise Exit(status % 256 if type(status) is int else 0 if status is DEFAULT or status is True else 1)
