"""What the tests of native code share. `make test` runs a sample of each kind of case, and `make test-native` all."""

import os
import subprocess
import sys
from pathlib import Path
from random import Random

import pytest

from runtime.data.errors import Error
from schemec.api.settings import settings_of
from schemec.api.sources import scheme_of
from toolchain.linker.settings import LEVELS
from toolchain.native.c_compiler import find_compiler
from toolchain.native.executables import executable_for
from toolchain.native.launch import linked_as_run, standalone_c

# NATIVE_TESTS is `all`, or the number of a share of the cases, or is not set for a quick run.
_CHOICE = os.environ.get("NATIVE_TESTS", "")
IS_EXHAUSTIVE = _CHOICE == "all"
IS_SHARE = _CHOICE.isdigit()
CLOSED_PIPE_MESSAGE = "schemec: stopped, because nothing is reading the output any more\n"
CONFIGURATIONS = [("interpreted", 0), *((mode, level) for mode in ("mixed", "compiled") for level in LEVELS)]


def _has_compiler():
    try:
        return bool(find_compiler())
    except Error:
        return False


needs_compiler = pytest.mark.skipif(not (os.environ.get("CI") or _has_compiler()), reason="there is no C compiler")


def sample(cases, count):
    """All the cases, or one share of them, or in a quick run the same few every time.

    Where the cases are each program in every configuration, a share has each program, in one after another of those.
    """
    cases = list(cases)
    if IS_SHARE:
        return cases[int(_CHOICE) % len(cases) :: len(CONFIGURATIONS) - 1]
    return cases if IS_EXHAUSTIVE else Random(0).sample(cases, min(count, len(cases)))


def built(*program, mode=None, statistics=False, **options) -> Path:
    """An executable in the cache, of a program that is given as to `schemec.run`."""
    settings = settings_of(mode, **options)
    linked = linked_as_run(scheme_of(*program, fold_case=settings.fold_case), None, settings, sys.stderr)
    return executable_for(standalone_c(linked, settings, statistics=statistics), sys.stderr)


def execute(*command, stdin="", **options):
    """The exit status, the output and the error output of a command."""
    done = subprocess.run(command, input=stdin, capture_output=True, encoding="utf-8", timeout=120, **options)
    return done.returncode, done.stdout, done.stderr


def observed(result):
    """All that can be seen of a result from the Python API."""
    error = result.error and (str(result.error), result.error.kind, [each.times for each in result.error.callers])
    return result.text, result.output, error, result.pushes, result.max_depth, result.instructions
