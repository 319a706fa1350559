"""Finding the C compiler, and running it."""

import os
import shlex
import shutil
import signal
import subprocess
import sys
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryFile
from time import sleep
from typing import NamedTuple

from runtime.data.errors import Error
from runtime.machine.interrupts import uninterrupted

_USUAL_NAMES = ("cc", "gcc", "clang")
_HOW_TO_GET_ONE = (
    "pip install 'schemec[native]' brings one, or else install gcc or clang",
    "set CC to the command of one that has another name",
)
_MOST_LINES_SHOWN = 30
_LARGEST_FULLY_OPTIMISED = 3_000_000  # bytes of C. Beyond that -O1 is used, which takes half as long as -O2

# Each function and table has a section of its own, so that the linker can leave out those that a program does not use.
# A multiplication and an addition must be rounded separately, as they are in Python.
_FLAGS = ("-std=gnu11", "-g0", "-ffp-contract=off", "-ffunction-sections", "-fdata-sections")
_LINKER_FLAGS = ("-Wl,-dead_strip" if sys.platform == "darwin" else "-Wl,--gc-sections", "-lm")


class CompilerError(Error):
    """There is no C compiler, or it has failed."""


class Job(NamedTuple):
    """One run of the compiler, and what to do when it has succeeded."""

    arguments: Sequence[str]
    then: Callable[[], object] = lambda: None


class CCompiler(NamedTuple):
    command: tuple[str, ...]
    flags: tuple[str, ...]
    identity: str  # it changes when the compiler or its flags do

    def compiling(self, source: Path, output: Path, headers: Path, *, optimises: bool = True) -> list[str]:
        level = "-O2" if source.stat().st_size < _LARGEST_FULLY_OPTIMISED else "-O1"
        return [level if optimises else "-O0", *self.flags, f"-I{headers}", "-c", str(source), "-o", str(output)]

    def linking(self, objects: Iterable[Path], output: Path) -> list[str]:
        return ["-O2", *self.flags, *map(str, objects), "-o", str(output), *_LINKER_FLAGS]

    def run(self, jobs: Iterable[Job]) -> None:
        """Run jobs on all the processors. If one fails, or the user interrupts, the others are stopped."""
        waiting = deque(jobs)
        running: list[_Running] = []
        try:
            while waiting or running:
                while waiting and len(running) < _processors():
                    with uninterrupted():  # or a compiler could be started, and never stopped
                        running.append(_Running(self.command, waiting.popleft()))
                sleep(0.002)
                running = [each for each in running if not each.has_finished()]
        finally:
            for each in running:
                each.stop()


class _Running:
    """A job in a process group of its own, so that the compiler's passes can be stopped with it."""

    def __init__(self, command: Sequence[str], job: Job) -> None:
        self._name, self._job = shlex.join(command), job
        try:
            self._messages = TemporaryFile()  # noqa: SIM115  (`stop` closes it)
            self._process = subprocess.Popen(
                [*command, *job.arguments],
                stdin=subprocess.DEVNULL,
                stdout=self._messages,
                stderr=subprocess.STDOUT,
                process_group=0,
            )
        except OSError as problem:
            raise CompilerError(f"cannot run the C compiler {self._name}: {problem.strerror}") from None

    def has_finished(self) -> bool:
        if (status := self._process.poll()) is None:
            return False
        self._messages.seek(0)
        lines = self._messages.read().decode(errors="replace").splitlines()
        self._messages.close()
        if status != 0:
            ending = f"was killed by signal {-status}" if status < 0 else f"failed with status {status}"
            message = "\n  ".join([f"the C compiler {self._name} {ending}", *lines[:_MOST_LINES_SHOWN]])
            raise CompilerError(message, hints=["CC chooses another compiler, and the other engines need none"])
        if os.environ.get("SCHEMEC_CFLAGS"):  # whoever adds flags may be asking for warnings
            sys.stderr.writelines(line + "\n" for line in lines)
        self._job.then()
        return True

    def stop(self) -> None:
        if self._process.poll() is None:
            with suppress(ProcessLookupError):
                os.killpg(self._process.pid, signal.SIGTERM)
            self._process.wait()
        self._messages.close()


def _processors() -> int:
    """How many processors this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def find_compiler() -> CCompiler:
    """The compiler that CC names, or else a usual one, or else Zig's. SCHEMEC_CFLAGS adds to its flags."""
    command = _command()
    flags = (*_FLAGS, *_words_of("SCHEMEC_CFLAGS"))
    programs = [os.path.realpath(path) for path in map(shutil.which, command) if path]
    if "ziglang" in command and (zig := _zig()):
        programs.append(zig)
    versions = [(path, os.stat(path).st_size, os.stat(path).st_mtime_ns) for path in programs]
    return CCompiler(command, flags, repr((command, flags, versions, os.uname().machine)))


def _command() -> tuple[str, ...]:
    if os.name != "posix":
        raise CompilerError("native code needs Linux, macOS or another POSIX system", hints=["on Windows, use WSL"])
    if chosen := _words_of("CC"):
        if not shutil.which(chosen[0]):
            hints = ["unset CC, and schemec looks for a compiler itself", _HOW_TO_GET_ONE[0]]
            raise CompilerError(f"CC names the C compiler {chosen[0]}, but there is no such command", hints=hints)
        return chosen
    for name in _USUAL_NAMES:
        if shutil.which(name):
            return (name,)
    if zig := _zig():
        return (zig, "cc")
    raise CompilerError("native code needs a C compiler, and none was found", hints=_HOW_TO_GET_ONE)


def _zig() -> str | None:
    """The program in the `ziglang` package, if that is installed."""
    package = find_spec("ziglang")
    return shutil.which("zig", path=os.path.dirname(package.origin)) if package and package.origin else None


def _words_of(variable: str) -> tuple[str, ...]:
    try:
        return tuple(shlex.split(os.environ.get(variable, "")))
    except ValueError as problem:
        raise CompilerError(f"cannot read the variable {variable}: {str(problem).lower()}") from None
