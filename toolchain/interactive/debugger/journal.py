"""Recording and replaying a run's external effects: output, input, files and the clock.

Each effect happens once, and its result is recorded. A replay gets the recorded result. So nothing is printed twice, no
file is written twice, and the clock and the input say what they said before.
"""

import os
from collections.abc import Callable
from contextlib import suppress
from copy import copy
from io import StringIO
from typing import Any, NamedTuple, TextIO

from runtime.data.errors import Error
from runtime.data.limits import LIMITS, refund_output
from runtime.data.values import Value, symbol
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

_EXTERNAL_PRIMITIVES = [name for name, each in PRIMITIVES.items() if each.touches in (Resource.CLOCK, Resource.FILES)]
"""The primitives whose result may differ the next time, or whose effect must not be repeated."""


class _Entry(NamedTuple):
    result: Any
    failed: bool
    snapshot: Snapshot  # of the result, which the program may mutate later


class Journal:
    """The external effects of a run, in order.

    `position` is the index of the next entry, and is moved back when a checkpoint is restored. The run uses `streams`,
    which lead through the journal to the real ones.
    """

    def __init__(self, real: Streams) -> None:
        self.position = 0
        self._entries: list[_Entry | None] = []
        self._in_action = False  # whether an action is being recorded
        lines: list[str] = []
        self.streams = Streams(
            Replay(real.stdin, lines), _JournalledStream(self, real.stdout), _JournalledStream(self, real.stderr)
        )
        self.external_objects: list[object] = [self, lines, *real]
        """The objects that restoring a checkpoint must leave as they are."""
        self._operations = {PRIMITIVES[name]: self._journalled(PRIMITIVES[name]) for name in _EXTERNAL_PRIMITIVES}

    def record_or_replay(self, action: Callable[[], Any]) -> Any:
        """The result of an action. The first time it is performed and recorded, and after that it is replayed."""
        if self._in_action:  # the outer action's entry covers this one
            return action()
        if self.position == len(self._entries):
            self._entries.append(self._record(action))
        entry = self._entries[self.position]
        self.position += 1
        if entry is None:
            return None
        entry.snapshot.restore()
        if entry.failed:
            raise entry.result
        return entry.result

    def is_new(self) -> bool:
        """Whether the run has reached this effect for the first time, in which case the caller performs it.

        This is a cheaper `record_or_replay`, for an effect that has no result and cannot fail.
        """
        if self._in_action:
            return True
        self.position += 1
        if self.position <= len(self._entries):
            return False
        self._entries.append(None)
        return True

    def forget_future(self, context: Context) -> None:
        """Drop the entries after `position`, because the user has changed the course of the run.

        Lines of input are kept, and will be read again.
        """
        del self._entries[self.position :]
        for port in context.state(Ports).open_files:
            if isinstance(port.stream, _JournalledFile):
                port.stream.drop_later_writes()

    def attach(self, session: Session) -> None:
        """Make a session's external primitives go through the journal, both as procedures and as `(op name)`."""
        # Make the ports before the first checkpoint. A recorded port refers to them, so a replay must not make others.
        session.context.state(Ports)
        for name in _EXTERNAL_PRIMITIVES:
            journalled = self._operations[PRIMITIVES[name]]
            session.library.replace(name, journalled)
            if (cell := session.globals.cells.get(symbol(name))) and cell.value is PRIMITIVES[name]:
                cell.value = journalled  # the program has run already, and has used this name
        session.machine.before_first_use = self._journal_operations

    def _journal_operations(self, address: Address) -> None:
        """If the instruction at `address` uses an external operation, give its segment the journalled operations."""
        table, operation = address.segment.operations, address.operation
        if isinstance(table, LoweredOperations) and operation and operation.name in _EXTERNAL_PRIMITIVES:
            address.segment.operations = table.replacing(self._operations)
        elif operation in self._operations:
            address.segment.operations = {name: self._operations.get(each, each) for name, each in table.items()}

    def _record(self, action: Callable[[], Any]) -> _Entry | None:
        self._in_action = True
        try:
            result, failed = action(), False
        except Error as error:
            result, failed = error, True
        finally:
            self._in_action = False
        return None if result is None else _Entry(result, failed, Snapshot([result], self.external_objects))

    def _journalled(self, operation: Operation) -> Operation:
        """A copy of an operation whose calls are recorded and replayed."""

        def act(*arguments: Value) -> Value:
            result = operation.function(*arguments)
            if isinstance(result, FileOutputPort):
                result.stream.close()
                result.stream = _JournalledFile(self, result.name, result.stream.encoding)
            return result

        journalled = copy(operation)
        journalled.function = lambda *arguments: self.record_or_replay(lambda: act(*arguments))
        return journalled


class _JournalledStream(StringIO):
    """An output stream that drops whatever a replay writes to it."""

    def __init__(self, journal: Journal, stream: TextIO) -> None:
        super().__init__()
        self._journal = journal
        self._stream = stream

    def write(self, text: str) -> int:
        if self._journal.is_new():
            self._stream.write(text)
        elif not LIMITS.get().is_held:
            refund_output(text)
        return len(text)

    def flush(self) -> None:
        self._stream.flush()


class _JournalledFile(StringIO):
    """An output file that a replay does not write again.

    The real file is opened for each write, because a run can go back to a time before the program closed it.
    """

    def __init__(self, journal: Journal, path: str, encoding: str) -> None:
        super().__init__()
        self._journal = journal
        self._path = path
        self._encoding = encoding
        self._size = os.path.getsize(path)

    def write(self, text: str) -> int:
        data = text.encode(self._encoding, "replace")
        self._journal.record_or_replay(lambda: self._append(data))
        self._size += len(data)
        return len(text)

    def close(self) -> None:
        pass

    def drop_later_writes(self) -> None:
        """Truncate the file to the size that it had at the current step."""
        with suppress(OSError):  # the file has been deleted, or is a device
            os.truncate(self._path, min(self._size, os.path.getsize(self._path)))

    def _append(self, data: bytes) -> None:
        try:
            with open(self._path, "ab") as file:
                file.write(data)
        except OSError as problem:
            raise file_error("cannot write", self._path, problem) from None
