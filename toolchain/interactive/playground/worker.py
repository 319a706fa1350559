"""The process in which `schemec play` runs programs, so that no program can hold up the server or bring it down.

The server writes a request as one line, and may follow it with an empty line to cancel it. The worker writes a line for
each part of its answer, and then an empty line. It also writes an empty line when it is ready for its first request.
"""

import json
import os
import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from queue import Empty, SimpleQueue
from subprocess import PIPE, Popen
from threading import Event, Lock, Thread
from typing import IO

_POLL = 0.01  # seconds
_SECONDS_TO_CANCEL = 1  # a worker that has not stopped by then is stuck in one operation, and is replaced
_SECONDS_OF_SILENCE = 90  # longer than all the limits on one part of an answer


class Worker:
    """The server's end. It takes one request at a time, and starts a new process whenever the old one is lost."""

    def __init__(self) -> None:
        self._turn = Lock()
        self._is_closed = self._is_ready = False
        self._start()

    def answer(self, request: object, is_cancelled: Callable[[], bool], send: Callable[[bytes], None]) -> None:
        """Have a request answered, and `send` each line of the answer. `send` must raise nothing."""
        with self._turn:
            try:
                if self._process.poll() is not None:
                    self._restart()
                if not self._is_ready:
                    self._is_ready = not list(self._lines(lambda: False))
                if not is_cancelled():
                    self._write(json.dumps(request).encode())
                    for line in self._lines(is_cancelled):
                        send(line)
            except OSError:
                self._restart()
                if not is_cancelled():
                    send(b'{"part":"lost"}\n')

    def close(self) -> None:
        self._is_closed = True
        self._stop()

    def _start(self) -> None:
        # With -P, no file in the user's folder is imported in place of a module.
        root = os.path.abspath(os.path.join(__file__, *[os.pardir] * len(__name__.split("."))))
        program = f"import sys; sys.path.append({root!a}); from {__name__} import work; work()"
        self._process = Popen([sys.executable, "-P", "-c", program], stdin=PIPE, stdout=PIPE, start_new_session=True)
        self._received: SimpleQueue[bytes] = SimpleQueue()
        self._is_ready = False
        Thread(target=_pass_on_lines, args=(self._process.stdout, self._received), daemon=True).start()

    def _stop(self) -> None:
        assert self._process.stdin
        self._process.kill()
        self._process.wait()
        with suppress(OSError):
            self._process.stdin.close()

    def _restart(self) -> None:
        self._stop()
        if not self._is_closed:
            self._start()

    def _write(self, line: bytes) -> None:
        assert self._process.stdin
        if self._is_closed:
            raise BrokenPipeError
        self._process.stdin.write(line + b"\n")
        self._process.stdin.flush()

    def _lines(self, is_cancelled: Callable[[], bool]) -> Iterator[bytes]:
        """The lines up to the next empty one. An OSError means that the worker has ended or has stopped answering."""
        deadline, was_cancelled = time.monotonic() + _SECONDS_OF_SILENCE, False
        while time.monotonic() < deadline:
            if not was_cancelled and is_cancelled():
                self._write(b"")
                deadline, was_cancelled = time.monotonic() + _SECONDS_TO_CANCEL, True
            try:
                line = self._received.get(timeout=_POLL)
            except Empty:
                continue
            if line == b"\n":
                return
            if not line.endswith(b"\n"):
                raise BrokenPipeError
            if not was_cancelled:
                yield line
                deadline = time.monotonic() + _SECONDS_OF_SILENCE
        raise TimeoutError


def _pass_on_lines(pipe: IO[bytes], lines: SimpleQueue[bytes]) -> None:
    with pipe:
        for line in pipe:
            lines.put(line)
    lines.put(b"")


def work() -> None:
    """Be the worker. It ends when its standard input does, so it cannot outlive the server."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # on Windows, Ctrl-C reaches it as well as the server
    from toolchain.interactive.playground.handler import answer, warm_up

    requests: SimpleQueue[tuple[bytes, Event]] = SimpleQueue()

    def listen() -> None:
        cancelled = Event()
        for line in open(sys.stdin.fileno(), "rb", closefd=False):  # noqa: SIM115  (Python locks sys.stdin at exit)
            if line.strip():
                requests.put((line, cancelled := Event()))
            else:
                cancelled.set()
        os._exit(0)

    def send(line: str) -> None:
        try:
            sys.stdout.buffer.write(line.encode() + b"\n")
            sys.stdout.buffer.flush()
        except OSError:
            os._exit(0)

    Thread(target=listen, daemon=True).start()
    warm_up()
    while True:
        send("")
        request, cancelled = requests.get()
        answer(request.decode(), send, cancelled.is_set)
