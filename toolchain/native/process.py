"""A running executable, and the messages that the toolchain exchanges with it. See runtime/native/engine.c."""

import codecs
import os
import signal
import subprocess
from collections import defaultdict
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from select import select
from typing import ClassVar

from runtime.data.errors import Error, LimitError
from runtime.data.limits import LIMITS, Overrun
from toolchain.linker.streams import Streams

Fields = dict[str, list[str]]
"""The parts of an answer by name. A name that comes several times, as `hint` may, has several texts."""


class Process:
    """It has a session of its own, so Ctrl-C reaches it once, and only when the toolchain passes that on.

    It inherits the standard streams, but uses them only if the program opens one by name, as /dev/stdout.
    """

    takes_over: ClassVar[bool] = False
    """Whether it repeats a run that began on the fast engine. A subclass then answers its further messages."""

    def __init__(self, executable: Path, arguments: Sequence[str], streams: Streams) -> None:
        self._streams = streams
        self._received = bytearray()
        self._arrived: list[bytes] = []  # what has been read from the pipe, and is not yet in `_received`
        self._unread = b""  # the rest of a line of input
        self._decoders = {name: codecs.getincrementaldecoder("utf-8")("replace") for name in ("stdout", "stderr")}
        self._is_stopping = False
        try:
            with ExitStack() as ours, ExitStack() as theirs:
                (its_input, self._to_child), (self._from_child, its_output) = _pipe(theirs, ours), _pipe(ours, theirs)
                own = f"from_toolchain={its_input}", f"to_toolchain={its_output}", f"takes_over={self.takes_over:d}"
                self._child = subprocess.Popen(
                    [executable, *arguments, *own], pass_fds=(its_input, its_output), start_new_session=True
                )
                self._pipes = ours.pop_all()
        except OSError as problem:
            hints = ["XDG_CACHE_HOME chooses another folder for executables"]
            raise Error(f"cannot run {executable}: {problem.strerror}", hints=hints) from None

    def close(self) -> None:
        with self._pipes, self._child:
            self._child.kill()

    def ask(self, request: str, text: str = "") -> Fields:
        self._send(request, text.encode("utf-8", "replace"))
        return self.answer()

    def answer(self) -> Fields:
        """Wait for the result. Ctrl-C or the limit on time stops the program, which then says how far it has got."""
        fields: Fields = defaultdict(list)
        try:
            self._gather(fields)
        except KeyboardInterrupt as interrupt:
            self.before_stopping(interrupt)
            limits = LIMITS.get()
            is_late = isinstance(interrupt, Overrun) and limits.clock() >= limits.allowance.deadline
            if isinstance(interrupt, Overrun) and not is_late:
                raise
            with limits.paused():
                self._child.send_signal(signal.SIGALRM if is_late else signal.SIGINT)
                self._is_stopping = True
                self._send("interrupted", b"")  # it may be waiting for input
                self._gather(fields)
            if fields["ending"] == ["finished"]:  # it was too late to stop this form, but no other may start
                raise
            if isinstance(interrupt, Overrun):
                limits.error_for(interrupt)
        finally:
            if "ending" not in fields:  # a second Ctrl-C, or a failure to write its output
                self._child.kill()
        return fields

    def before_stopping(self, interrupt: KeyboardInterrupt) -> None:
        """A subclass may prefer to raise an exception, and leave the interrupt to another engine."""

    def _gather(self, fields: Fields) -> None:
        while "ending" not in fields:
            name, data = self._receive()
            if not self._serve(name, data):
                fields[name].append(data.decode("utf-8", "replace"))

    def _serve(self, name: str, data: bytes) -> bool:
        """Do what a message asks. The result is false if it asks nothing, because it is part of the answer."""
        if name == "read":
            self._supply_input(int(data))
        elif name == "poll":
            self._send("ready" if self._is_input_ready() else "waiting", b"")
        elif name in self._decoders:
            stream = self._streams.stdout if name == "stdout" else self._streams.stderr
            stream.write(self._decoders[name].decode(data))
            stream.flush()
        else:
            return False
        return True

    def _supply_input(self, most: int) -> None:
        if self._is_stopping:
            self._send("interrupted", b"")
            return
        line = self._unread or self._streams.stdin.readline().encode("utf-8", "replace")
        self._unread = line[most:]
        self._send("input", line[:most])

    def _is_input_ready(self) -> bool:
        with suppress(OSError, ValueError):  # a stream that the system cannot watch is in memory
            return bool(self._unread or select([self._streams.stdin], [], [], 0)[0])
        return True

    def _send(self, name: str, data: bytes) -> None:
        message = memoryview(b"%b %d\n%b" % (name.encode(), len(data), data))
        with suppress(BrokenPipeError):  # `_receive` finds that it has ended
            while message:
                message = message[os.write(self._to_child, message) :]

    def _receive(self) -> tuple[str, bytes]:
        while True:
            if (start := self._received.find(b"\n") + 1) > 0:
                name, length = self._received[:start].decode().split()
                if len(self._received) >= (end := start + int(length)):
                    data = bytes(self._received[start:end])
                    del self._received[:end]
                    return name, data
            if not self._arrived:
                self._await_message()
                # `map` and `extend` run no Python code, so Ctrl-C cannot come between reading and keeping bytes.
                self._arrived.extend(map(os.read, [self._from_child], [1 << 16]))
            if not self._arrived[0]:
                raise self._unexpected_end()
            self._received += self._arrived[0]
            del self._arrived[0]

    def _await_message(self) -> None:
        """A subclass may have things to do while the program runs. Here it is enough that reading waits."""

    def _unexpected_end(self) -> Error:
        status = self._child.wait()
        if status == -signal.SIGKILL:
            return LimitError("the program was killed, perhaps because the system ran out of memory")
        how = f"by {signal.Signals(-status).name}" if status < 0 else f"with status {status}"
        return Error(f"the executable ended unexpectedly, {how}", hints=["the engines fast and step can run it"])


def _pipe(reader: ExitStack, writer: ExitStack) -> tuple[int, int]:
    """The two ends of a new pipe. Each is closed when its owner is."""
    reading, writing = os.pipe()
    reader.callback(os.close, reading)
    writer.callback(os.close, writing)
    return reading, writing
