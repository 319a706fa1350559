"""Arithmetic on huge numbers, under a limit on time.

Python cannot be interrupted within one multiplication, division or gcd, which may take hours. So such work is handed to
another process, which can be killed. Starting it takes about as long as the least of that work.
"""

import os
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

from runtime.data.limits import LIMITS

Result = TypeVar("Result")

HUGE = 2**19
"""The number of bits from which an operation that takes quadratic time is worth a process of its own."""

_LONGEST_WAIT = 1_000_000  # seconds: the system's timers take no more
_SERVE = f"import sys; sys.path.insert(0, sys.argv[1]); from {__name__} import serve; serve(float(sys.argv[2]))"


def interruptibly(function: Callable[..., Result], *arguments: Any) -> Result:
    """The value of a pure function that may take long. If there is a limit on time, it is computed in another process.

    If that fails, because there are no processes here or because the function raises an error, it is computed here.
    """
    limits = LIMITS.get()
    if limits.allowance.seconds is None or not sys.executable:
        return function(*arguments)
    import pickle
    import subprocess

    root = os.path.dirname(os.path.dirname(os.path.dirname(__file__)))
    seconds = min(max(0, limits.allowance.deadline - limits.clock()), _LONGEST_WAIT)
    command = [sys.executable, "-I", "-S", "-B", "-c", _SERVE, root, str(seconds)]
    request = pickle.dumps((function, arguments))
    try:
        with limits.held(), suppress(OSError, subprocess.CalledProcessError):
            done = subprocess.run(command, input=request, capture_output=True, timeout=seconds, check=True)
            result: Result = pickle.loads(done.stdout)
            return result
    except subprocess.TimeoutExpired:
        raise limits.out_of_time() from None
    return function(*arguments)


def serve(seconds: float) -> None:
    """Be the other process. It ends by itself soon after the time is up, in case the first one has been killed."""
    import pickle
    import signal

    if hasattr(signal, "alarm"):
        signal.alarm(int(seconds) + 2)
    function, arguments = pickle.load(sys.stdin.buffer)
    pickle.dump(function(*arguments), sys.stdout.buffer)
