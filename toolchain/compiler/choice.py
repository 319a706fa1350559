"""The compiler that --compiler names."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TextIO

from runtime.data.source import Source
from runtime.machine.operations import Operation
from toolchain.compiler.sequences import Code


@dataclass(eq=False)
class ChosenCompiler:
    """A file of Scheme to load on top of the standard compiler.

    A command may load it many times, once for each run, so this also remembers what the user has been told already.
    """

    name: str  # of a built-in compiler, or of the file
    source: Source
    messages: TextIO  # for warnings, and for whatever the compiler itself prints
    # This is called with the code of each top-level form and its operations, and reports what looks wrong.
    check: Callable[[Code, Mapping[str, Operation]], None] | None = None
    has_been_loaded: bool = field(default=False, init=False)
