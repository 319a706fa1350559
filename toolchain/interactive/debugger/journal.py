"""A run's dealings with the world outside it. Each happens once: when the run comes by again, it gets the same answer.

So nothing is printed twice, no file is written twice, and the clock and the input say what they said before.
"""

import os
from collections.abc import Callable
from contextlib import suppress
from copy import copy
from io import StringIO
from typing import Any, NamedTuple, TextIO

from runtime.data.errors import Error
from runtime.data.values import Value
from runtime.machine.addresses import Address
from runtime.machine.context import Context
from runtime.machine.operations import Operation, Resource
from runtime.memory.table import LoweredOperations
from runtime.operations.ports import FileOutputPort, Ports
from runtime.table import PRIMITIVES
from runtime.text.files import file_error
from toolchain.interactive.debugger.snapshots import Snapshot
from toolchain.linker.session import Session
from toolchain.linker.streams import Replay, Streams

OUTWARD = [name for name, each in PRIMITIVES.items() if each.touches in (Resource.CLOCK, Resource.FILES)]
"""The primitives whose answer may differ the next time, or whose effect must not be repeated."""


class _Entry(NamedTuple):
    answer: Any
    failed: bool
    as_it_was: Snapshot  # since the program may change the answer


class Journal:
    """`position` is where the run is among the entries. The run's own `streams` lead through here to the real ones."""

    def __init__(self, real: Streams) -> None:
        self.position = 0
        self._entries: list[_Entry | None] = []
        self._busy = False
        lines: list[str] = []
        self.streams = Streams(Replay(real.stdin, lines), _Outlet(self, real.stdout), _Outlet(self, real.stderr))
        self.outside: list[object] = [self, lines, *real]
        """What going back in time must leave alone."""
        self._operations = {PRIMITIVES[name]: self._recording(PRIMITIVES[name]) for name in OUTWARD}

    def once(self, action: Callable[[], Any]) -> Any:
        if self._busy:  # it is part of another action
            return action()
        if self.position == len(self._entries):
            self._entries.append(self._carry_out(action))
        entry = self._entries[self.position]
        self.position += 1
        if entry is None:
            return None
        entry.as_it_was.restore()
        if entry.failed:
            raise entry.answer
        return entry.answer

    def is_new(self) -> bool:
        """For an action that has no answer and cannot fail: whether it has yet to be done."""
        if self._busy:
            return True
        self.position += 1
        if self.position <= len(self._entries):
            return False
        self._entries.append(None)
        return True

    def forget_future(self, context: Context) -> None:
        """The run is about to go another way. Lines of input are kept, and will be read again."""
        del self._entries[self.position :]
        for port in context.state(Ports).open_files:
            if isinstance(port.stream, _File):
                port.stream.cut_back()

    def attach(self, session: Session) -> None:
        """Put a session's outward primitives on the record, both as procedures and as `(op name)`."""
        session.context.state(Ports)  # made now and so only once, since a recorded port leads back to it
        for name in OUTWARD:
            session.library.replace(name, self._operations[PRIMITIVES[name]])
        session.machine.before_first_use = self._record_operation

    def _record_operation(self, address: Address) -> None:
        """If an instruction has an outward operation, give its segment the recording ones instead."""
        table, operation = address.segment.operations, address.operation
        if isinstance(table, LoweredOperations) and operation and operation.name in OUTWARD:
            address.segment.operations = table.replacing(self._operations)
        elif operation in self._operations:
            address.segment.operations = {name: self._operations.get(each, each) for name, each in table.items()}

    def _carry_out(self, action: Callable[[], Any]) -> _Entry | None:
        self._busy = True
        try:
            answer, failed = action(), False
        except Error as error:
            answer, failed = error, True
        finally:
            self._busy = False
        return None if answer is None else _Entry(answer, failed, Snapshot([answer], self.outside))

    def _recording(self, operation: Operation) -> Operation:
        def act(*arguments: Value) -> Value:
            answer = operation.function(*arguments)
            if isinstance(answer, FileOutputPort):
                answer.stream.close()
                answer.stream = _File(self, answer.name)
            return answer

        recording = copy(operation)
        recording.function = lambda *arguments: self.once(lambda: act(*arguments))
        return recording


class _Outlet(StringIO):
    def __init__(self, journal: Journal, stream: TextIO) -> None:
        super().__init__()
        self._journal = journal
        self._stream = stream

    def write(self, text: str) -> int:
        if self._journal.is_new():
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        self._stream.flush()


class _File(StringIO):
    """It is open only while it is being written, since a run can go back to before it was closed."""

    def __init__(self, journal: Journal, path: str) -> None:
        super().__init__()
        self._journal = journal
        self._path = path
        self._size = os.path.getsize(path)

    def write(self, text: str) -> int:
        data = text.encode(errors="replace")
        self._journal.once(lambda: self._append(data))
        self._size += len(data)
        return len(text)

    def close(self) -> None:
        pass

    def cut_back(self) -> None:
        """Remove what was written later than now."""
        with suppress(OSError):  # it has been deleted since, or is a device
            os.truncate(self._path, min(self._size, os.path.getsize(self._path)))

    def _append(self, data: bytes) -> None:
        try:
            with open(self._path, "ab") as file:
                file.write(data)
        except OSError as problem:
            raise file_error("cannot write", self._path, problem) from None
