"""The benchmark: `python -m tests.bench [PART...]`. It prints Markdown tables for docs/performance.md."""

import os
import platform
import sys
from importlib import import_module

from tests.bench.measuring import yardstick

PARTS = (
    "speed",
    "levels",
    "start-up",
    "scaling",
    "depth",
    "memory",
    "grade",
    "native",
    "moving",
    "others",
    "playground",
)

if unknown := set(sys.argv[1:]) - set(PARTS):
    sys.exit(f"there is no part {unknown.pop()}: choose among {', '.join(PARTS)}")
if hasattr(os, "sched_setaffinity"):  # so that a command and its yardstick have the same processor
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
print(f"The yardstick, a plain recursive fib(25) in CPython {platform.python_version()}: {yardstick() * 1000:.1f} ms")
for part in sys.argv[1:] or PARTS:
    import_module(f"tests.bench.{part.replace('-', '_')}").main()
