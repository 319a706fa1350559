"""The world outside a program: clocks, chance, files by name, and the process."""

import math
import os
import time

from runtime.context import Context
from runtime.data import DEFAULT, UNSPECIFIC, Pair, String, Value, make_list, symbol
from runtime.errors import Exit
from runtime.kinds import STRING
from runtime.operations import Effect, Kind, primitive
from runtime.text.files import file_error

PURE, READS, WRITES = Effect.PURE, Effect.READS, Effect.WRITES
MODULUS = Kind(
    "a positive exact integer or a positive inexact number",
    lambda value: type(value) in (int, float) and 0 < value < math.inf,
)
FEATURES = ("r7rs", "exact-closed", "exact-rational", "ratios", "ieee-float", "full-unicode", "schemec")


@primitive("random", MODULUS, effect=WRITES)
def random(context: Context, modulus: int | float) -> int | float:
    """At least 0 and less than the modulus, and exact if that is."""
    return context.random.randrange(modulus) if isinstance(modulus, int) else context.random.random() * modulus


@primitive("runtime", effect=WRITES)
def runtime() -> float:
    """The processor time used so far, in seconds."""
    return time.process_time()


@primitive("real-time real-time-clock", effect=WRITES)
def real_time() -> float:
    """Milliseconds since an arbitrary moment."""
    return time.perf_counter() * 1000


@primitive("current-time", effect=WRITES)
def current_time() -> int:
    """Whole seconds since 1970."""
    return int(time.time())


@primitive("current-second", effect=WRITES)
def current_second() -> float:
    return time.time()


@primitive("current-jiffy", effect=WRITES)
def current_jiffy() -> int:
    return time.perf_counter_ns() // 1000


@primitive("jiffies-per-second", effect=PURE)
def jiffies_per_second() -> int:
    return 1_000_000


@primitive("file-exists?", STRING, effect=WRITES)
def file_exists(path: String) -> bool:
    return os.path.exists(path.text)


@primitive("delete-file", STRING, effect=WRITES)
def delete_file(path: String) -> Value:
    try:
        os.remove(path.text)
    except (OSError, ValueError) as problem:
        raise file_error("cannot delete", path.text, problem) from None
    return UNSPECIFIC


@primitive("command-line", effect=READS)
def command_line() -> Value:
    return make_list([String("schemec")])


@primitive("get-environment-variable", STRING, effect=READS)
def get_environment_variable(name: String) -> Value:
    return name.text in os.environ and String(os.environ[name.text])


@primitive("get-environment-variables", effect=READS)
def get_environment_variables() -> Value:
    return make_list([Pair(String(name), String(value)) for name, value in os.environ.items()])


@primitive("features", effect=READS)
def features() -> Value:
    return make_list(map(symbol, FEATURES))


@primitive("emergency-exit", effect=WRITES)
def emergency_exit(status: Value = DEFAULT) -> Value:
    """End the run at once. No argument and #t mean success, and what is not an integer means failure."""
    raise Exit(status % 256 if type(status) is int else 0 if status is DEFAULT or status is True else 1)
