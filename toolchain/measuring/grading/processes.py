"""Starting worker processes, hearing from them, and killing them.

`multiprocessing` will not do: where it cannot fork, it runs the caller's main script again in every worker.
"""

import os
import select
import signal
import sys
from collections.abc import Hashable
from contextlib import suppress
from typing import TYPE_CHECKING, Protocol

from toolchain.measuring.grading.worker import Task, work

if TYPE_CHECKING:
    from subprocess import Popen
    from threading import Thread

_SECONDS_TO_END = 0.5  # between asking a worker to end and killing it


class Processes(Protocol):
    def start(self, task: Task) -> Hashable:
        """Start a worker, and return what it will be known by."""

    def receive(self, timeout: float) -> list[tuple[Hashable, bytes]]:
        """Wait until some workers have sent something. Empty bytes mean that a worker has ended."""

    def stop(self, worker: Hashable) -> None:
        """End a worker if it still runs, and wait until it has gone. Every worker must be stopped."""


def can_fork() -> bool:
    """Forking is safe only on Linux, and only if there is no other thread, which might be holding a lock."""
    with suppress(OSError):
        return sys.platform == "linux" and hasattr(os, "fork") and len(os.listdir("/proc/self/task")) == 1
    return False


def _kill(process: int) -> None:
    """Kill a worker, and the process group that it has made for itself and its children."""
    for kill in (os.kill, os.killpg):
        with suppress(OSError):
            kill(process, signal.SIGKILL)


class Forked:
    """Workers that are copies of this process. They start in a few milliseconds, with everything imported."""

    def __init__(self) -> None:
        self._pipes: dict[Hashable, int] = {}  # by process id

    def start(self, task: Task) -> Hashable:
        reading, writing = os.pipe()
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGTERM])  # until the copy has a handler of its own
        try:
            process = os.fork()
            if process == 0:
                work(task, writing, inherited=[reading, *self._pipes.values()])
        except OSError:
            os.close(reading)
            raise
        finally:
            os.close(writing)
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        self._pipes[process] = reading
        return process

    def receive(self, timeout: float) -> list[tuple[Hashable, bytes]]:
        pipes, workers = select.poll(), {pipe: process for process, pipe in self._pipes.items()}
        for pipe in workers:
            pipes.register(pipe, select.POLLIN)
        return [(workers[pipe], os.read(pipe, 1 << 16)) for pipe, _ in pipes.poll(timeout * 1000)]

    def stop(self, worker: Hashable) -> None:
        assert isinstance(worker, int)
        with open(self._pipes.pop(worker), "rb") as pipe, suppress(ProcessLookupError, ChildProcessError):
            os.kill(worker, signal.SIGTERM)
            ending = select.poll()
            ending.register(pipe, select.POLLHUP)
            if not ending.poll(_SECONDS_TO_END * 1000):
                _kill(worker)
            os.waitpid(worker, 0)


class Spawned:
    """Workers that are new Python processes. Windows cannot wait for several pipes, so each has a thread to read it."""

    def __init__(self) -> None:
        from queue import SimpleQueue

        self._received: SimpleQueue[tuple[Hashable, bytes]] = SimpleQueue()
        self._running: dict[Hashable, tuple[Popen[bytes], Thread]] = {}

    def start(self, task: Task) -> Hashable:
        import pickle
        from subprocess import DEVNULL, PIPE, Popen
        from threading import Thread

        # With -P, no file in the current folder, where the submissions may be, is imported in place of a module.
        root = os.path.abspath(os.path.join(__file__, *[os.pardir] * len(__name__.split("."))))
        program = f"import sys; sys.path.append({root!a}); import {work.__module__} as w; w.work_from_standard_input()"
        process = Popen([sys.executable, "-P", "-c", program], stdin=PIPE, stdout=PIPE, stderr=DEVNULL)
        thread = Thread(target=self._converse, args=(process, pickle.dumps(task)), daemon=True)
        self._running[process] = process, thread
        thread.start()
        return process

    def receive(self, timeout: float) -> list[tuple[Hashable, bytes]]:
        from queue import Empty

        received = []
        with suppress(Empty):
            received.append(self._received.get(timeout=timeout))
            received += [self._received.get() for _ in range(self._received.qsize())]
        return received

    def stop(self, worker: Hashable) -> None:
        process, thread = self._running.pop(worker)
        process.terminate()  # on Windows, this kills it
        thread.join(_SECONDS_TO_END)
        if thread.is_alive() and sys.platform != "win32":
            _kill(process.pid)
        process.wait()
        thread.join()

    def _converse(self, process: "Popen[bytes]", task: bytes) -> None:
        assert process.stdin
        assert process.stdout
        with suppress(OSError), process.stdout:
            with process.stdin:
                process.stdin.write(task)
            for line in process.stdout:
                self._received.put((process, line))
        self._received.put((process, b""))
