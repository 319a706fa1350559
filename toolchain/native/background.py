"""Building a program in another process, while this one goes on running it.

The other process is a fork, so it has the program already, and can be dropped at any moment. Whatever goes wrong in it,
the only result is that there is no executable.
"""

import gc
import os
import pickle
import signal
import socket
import sys
import threading
import warnings
from collections.abc import Callable, Hashable, Mapping
from contextlib import ExitStack, suppress
from contextvars import Context
from io import BytesIO, StringIO
from select import select
from time import monotonic, sleep
from typing import Any, NamedTuple, NoReturn, TextIO

from runtime.data.errors import Error
from runtime.data.limits import LIMITS
from runtime.data.source import Document, Source
from runtime.machine.interrupts import uninterrupted
from runtime.text.files import ON_UNREPEATABLE
from toolchain.linker.settings import Settings
from toolchain.linker.streams import Discard
from toolchain.native.c_compiler import find_compiler
from toolchain.native.cache import open_cache
from toolchain.native.engine import Built, NativeProgram, build
from toolchain.native.executables import complete_runtime
from toolchain.native.launch import Linked

_SECONDS_TO_STOP = 2  # after which a build that has been told to stop is killed
_LOWEST_PRIORITY = 19

Link = Callable[[Settings, TextIO], Linked]
"""A function that links a program afresh, given the settings and a stream for warnings."""


class Order(NamedTuple):
    """What to build."""

    link: Link
    settings: Settings
    variables: Context  # those to link with, such as the sandbox


class Delivery(NamedTuple):
    built: Built
    warnings: str  # those of linking, which an executable does not give when it runs


class Build:
    """One order, in a process of its own. `delivery` is None until it is over, and stays so if it has failed."""

    def __init__(self, order: Order, owner: ExitStack) -> None:
        """The process is stopped when its `owner` is closed."""
        self.delivery: Delivery | None = None
        self._is_over = True
        with suppress(Error, OSError), uninterrupted():
            find_compiler()
            open_cache(Discard())  # if a temporary cache is needed, this process must be the one that removes it
            self._socket, theirs = socket.socketpair()
            owner.enter_context(self._socket)
            with theirs, warnings.catch_warnings(action="ignore", category=DeprecationWarning):
                self._pid = os.fork()  # newer Pythons warn that beside threads it may deadlock, which does no harm here
                if self._pid == 0:
                    _be_builder(order, theirs)
            owner.callback(self._stop)
            self._is_over = False

    def is_over(self, seconds: float = 0) -> bool:
        """Whether it has been delivered or has failed, after waiting for at most so long."""
        if not self._is_over and select([self._socket], [], [], seconds)[0]:
            self._is_over = True
            with suppress(OSError, EOFError, pickle.UnpicklingError), self._socket.makefile("rb") as received:
                self.delivery = pickle.load(received)
        return self._is_over

    def _stop(self) -> None:
        with uninterrupted(), suppress(ChildProcessError):  # a host may collect all its children itself
            with suppress(OSError):
                self._socket.shutdown(socket.SHUT_RDWR)
            deadline = monotonic() + _SECONDS_TO_STOP
            while os.waitpid(self._pid, os.WNOHANG)[0] == 0:
                if monotonic() > deadline:
                    os.kill(self._pid, signal.SIGKILL)
                sleep(0.001)


class Builds(ExitStack):
    """The builds of one command, each under a name."""

    def __init__(self) -> None:
        super().__init__()
        self._builds: dict[Hashable, Build] = {}
        self.waited_for: dict[Hashable, NativeProgram] = {}  # those that `--engine native` has made in this process

    def of(self, name: Hashable, order: Order) -> Build:
        if name not in self._builds:
            self._builds[name] = Build(order, self)
        return self._builds[name]

    def go_through(self, orders: Mapping[Hashable, Order]) -> None:
        """See that the first unfinished one of some orders is being built. One at a time, the first is ready sooner."""
        for name, order in orders.items():
            if not self.of(name, order).is_over():
                break


# The other process


def _be_builder(order: Order, parent: socket.socket) -> NoReturn:
    try:
        _detach(parent)
        order.variables.copy().run(_deliver, order, parent)
    finally:
        os._exit(0)


def _detach(parent: socket.socket) -> None:
    """Leave the terminal and the parent's files, and arrange to stop as soon as the parent hangs up or dies."""
    os.setsid()
    gc.freeze()  # the parent's garbage is not ours to finalise
    signal.set_wakeup_fd(-1)
    nowhere = os.open(os.devnull, os.O_RDWR)
    for descriptor in {0, 1, 2} - {parent.fileno()}:
        os.dup2(nowhere, descriptor)
    os.closerange(3, parent.fileno())
    os.closerange(max(3, parent.fileno() + 1), os.sysconf("SC_OPEN_MAX"))
    sys.stdin = sys.stdout = sys.stderr = StringIO()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda number, frame: sys.exit())  # which stops the C compiler, and removes its files
    main = threading.get_ident()

    def await_hanging_up() -> None:
        with suppress(OSError):
            parent.recv(1)
        signal.pthread_kill(main, signal.SIGINT)

    threading.Thread(target=await_hanging_up, daemon=True).start()


def _deliver(order: Order, parent: socket.socket) -> None:
    messages = StringIO()
    if order.settings.compiler:
        order.settings.compiler.messages = messages
    with LIMITS.get().paused(), open_cache(Discard()).drafts() as drafts:
        os.environ["TMPDIR"] = str(drafts)  # for whatever a C compiler leaves when it is stopped
        ON_UNREPEATABLE.set(sys.exit)  # linking reads files again, and runs the definitions of operations again
        linked = order.link(order.settings, messages)
        built = build(linked, order.settings, Discard(), is_hurried=True)
        _Pickler(pickled := BytesIO()).dump(Delivery(built, messages.getvalue()))
        parent.sendall(pickled.getvalue())
        _lower_priority()
        complete_runtime(Discard())


def _lower_priority() -> None:
    """Linux may share the processor equally among sessions, so this one's own priority is lowered too."""
    os.nice(_LOWEST_PRIORITY)
    with suppress(OSError), open("/proc/self/autogroup", "w") as group:
        group.write(str(_LOWEST_PRIORITY))


class _Pickler(pickle.Pickler):
    def reducer_override(self, thing: object) -> Any:
        """Of a source, only as much is sent as an error needs in order to show its place."""
        if not isinstance(thing, Source):
            return NotImplemented
        if document := thing.document:
            origins = tuple(map(document.origin, range(len(thing.text) + 1)))
            document = Document(document.file, origins.__getitem__, cells=document.cells)
        state = {"built_in": thing.built_in, "dialect": thing.dialect, "document": document}
        return Source, (thing.name, thing.text), state
