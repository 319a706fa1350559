"""What a worker process does: it marks one submission, and sends each step to the supervisor as a line of JSON.

Each case must start from the freshly loaded submission. If no case can change that, they all run on one. Otherwise the
worker forks a copy of itself for each case, or where it cannot fork, loads the submission again.
"""

import gc
import json
import os
import signal
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from itertools import groupby
from typing import Any, NoReturn

from runtime.data.errors import Error, LimitError
from toolchain.measuring.grading.attempts import Prepared
from toolchain.measuring.grading.cases import Assignment, Case
from toolchain.measuring.grading.judging import judge, not_run
from toolchain.measuring.grading.loading import Runaway
from toolchain.measuring.grading.marks import CaseMark
from toolchain.measuring.grading.preparing import Preparer, preparation_key
from toolchain.measuring.grading.submissions import Submission
from toolchain.python_limits import seldom_collecting


@dataclass(frozen=True)
class Task:
    assignment: Assignment
    path: str  # of the submission
    first_case: int
    runaways: frozenset[str]  # the keys of the top-level forms to leave out


class _Channel:
    """The pipe to the supervisor. If that has gone, writing fails, and so the worker ends too."""

    def __init__(self, descriptor: int) -> None:
        self._pipe = open(descriptor, "wb")  # noqa: SIM115  (it stays open to the end)

    def send(self, *message: Any) -> None:
        self._pipe.write(json.dumps(message).encode() + b"\n")
        self._pipe.flush()

    def mark(self, mark: CaseMark, *, is_last: bool = False) -> None:
        """After one that `is_last`, the supervisor ends this worker, and starts another for the remaining cases."""
        self.send("mark", vars(mark), is_last)

    def note(self, text: str) -> None:
        self.send("note", text)

    def starting(self, seconds: float, form: tuple[str, str] | None = None) -> None:
        self.send("starting", seconds, form)


def work(task: Task, descriptor: int, inherited: Iterable[int] = ()) -> NoReturn:
    """The whole life of a worker. It never returns, since a forked one must not go on with its parent's work."""
    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the supervisor, which then stops its workers
        if sys.platform != "win32":
            os.setpgid(0, 0)
            signal.signal(signal.SIGCHLD, signal.SIG_DFL)
            signal.signal(signal.SIGTERM, _end_with_children)
            signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGTERM])
        for pipe in inherited:
            os.close(pipe)
        gc.freeze()
        channel = _Channel(descriptor)
        with seldom_collecting():
            _succeeds(partial(_mark_submission, task, channel), channel)
    finally:
        os._exit(0)


def _succeeds(action: Callable[[], None], channel: _Channel) -> bool:
    """Do something, and tell the supervisor if that fails."""
    try:
        action()
    except Runaway as runaway:
        channel.send("runaway", str(runaway))
    except MemoryError:
        channel.send("runaway", "it ran out of memory")
    except Exception as problem:
        channel.send("fault", f"{type(problem).__name__}: {problem}")
    else:
        return True
    return False


def _succeeds_in_a_copy(action: Callable[[], None], channel: _Channel) -> bool:
    """The same in a child process, so that nothing in this one changes."""
    child, status = os.fork(), 1
    if child == 0:
        try:
            status = 0 if _succeeds(action, channel) else 1
        finally:
            os._exit(status)
    return os.waitpid(child, 0)[1] == 0


def _end_with_children(number: int, frame: object) -> NoReturn:
    """A case runs in a child process, and so does arithmetic on huge numbers. Neither may outlive its worker."""
    try:
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        os.killpg(0, signal.SIGTERM)
        while True:
            os.wait()  # this raises an error once there are no children
    finally:
        os._exit(0)


def work_from_standard_input() -> NoReturn:
    import pickle

    work(pickle.load(sys.stdin.buffer), sys.stdout.fileno())


def _mark_submission(task: Task, channel: _Channel) -> None:
    cases = task.assignment.cases
    try:
        submission = Submission(task.path, task.assignment.path, channel.note)
    except Error as error:
        marks = [not_run(case, error) for case in cases[task.first_case :]]
        channel.note(marks[0].reason or "")
        for mark in marks:
            channel.mark(mark)
        return
    preparer = Preparer(submission, max(case.options["max_seconds"] for case in cases), task.runaways, channel)
    can_copy = sys.platform == "linux" and hasattr(os, "fork")
    for _, group in groupby(cases[task.first_case :], preparation_key):
        waiting, prepared = list(group), None
        try:
            while waiting:
                prepared = prepared or preparer.prepare(waiting)
                in_a_copy = can_copy and not prepared.is_reusable and len(waiting) > 1
                mark_next = partial(_mark_case, waiting.pop(0), prepared, channel, in_a_copy)
                if not (_succeeds_in_a_copy if in_a_copy else _succeeds)(mark_next, channel):
                    return
                prepared = prepared if in_a_copy or prepared.is_reusable else None
        except Error as error:
            for case in waiting:
                channel.mark(not_run(case, error), is_last=isinstance(error, LimitError) and case is waiting[-1])


def _mark_case(case: Case, prepared: Prepared, channel: _Channel, is_copy: bool) -> None:
    try:
        mark = judge(case, prepared.attempt(case))
    except Error as error:
        mark = not_run(case, error)
    channel.mark(mark, is_last=mark.status == "limit" and not is_copy)  # this process's memory may be full
