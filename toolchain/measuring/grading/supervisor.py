"""Marking a class: one worker process for each submission, on all the cores, none of which is trusted to end.

The limits inside a worker stop nearly every runaway, and can say where it was. If a worker overruns all the same, or
dies, that costs only the case or the top-level form that it was running: a new worker goes on from there.
"""

import json
import os
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from time import monotonic
from typing import Any

from runtime import prelude
from runtime.data.errors import Error, LimitError
from runtime.machine.interrupts import uninterrupted
from runtime.text.phrases import cut
from toolchain.measuring.grading.cases import Assignment
from toolchain.measuring.grading.judging import not_run
from toolchain.measuring.grading.marks import CaseMark, SubmissionMarks
from toolchain.measuring.grading.processes import Forked, Processes, Spawned, can_fork
from toolchain.measuring.grading.worker import Task

PATIENCE, GRACE_SECONDS = 3, 5.0
"""A worker is killed once it has taken this multiple of the time that its work is allowed, and then the grace."""

_SECONDS_TO_START = 10
_LONGEST_WAIT = 0.5  # on Windows, Ctrl-C cannot interrupt a wait
_MOST_NOTES, _LONGEST_NOTE = 20, 600
_USUALLY_NEEDED = (
    "runtime.fast.engine",
    "runtime.fast.hot",
    "runtime.evaluator.linkage",
    "runtime.text.error_hints",
    "toolchain.linker.expressions",
    "toolchain.linker.machines.made_machines",
    "runtime.machine.watchdog",
    "ctypes",
    "difflib",
)


@dataclass
class _Marking:
    """How far the marking of one submission has come."""

    index: int
    path: str
    assignment: Assignment
    crowding: float  # how many workers share each core, which slows them all
    marks: list[CaseMark] = field(default_factory=list)
    notes: dict[str, None] = field(default_factory=dict)  # each once, though every case loads the submission again
    runaways: frozenset[str] = frozenset()
    form: Sequence[str] | None = None  # the key and the description of the top-level form that is running
    deadline: float = 0
    unread: bytes = b""

    @property
    def is_finished(self) -> bool:
        return len(self.marks) == len(self.assignment.cases)

    def next_task(self) -> Task:
        self.unread = b""
        self._starting(_SECONDS_TO_START, None)
        return Task(self.assignment, self.path, len(self.marks), self.runaways)

    def hear(self, data: bytes) -> bool:
        """Take in what the worker has sent, and return whether it has more to do."""
        if not data:
            self.give_up(LimitError("its process was ended from outside, perhaps for lack of memory"))
            return False
        *lines, self.unread = (self.unread + data).split(b"\n")
        return all(self._hear(json.loads(line)) for line in lines) and not self.is_finished

    def give_up(self, why: Error) -> None:
        """Go without the top-level form that was running, or else fail the case."""
        if self.form:
            key, title = self.form
            self.runaways |= {key}
            self._note(f"{title} is left out: {why.message}")
        else:
            self.marks.append(not_run(self.assignment.cases[len(self.marks)], why))

    def result(self) -> SubmissionMarks:
        notes = list(self.notes)
        if len(notes) > _MOST_NOTES:
            notes[_MOST_NOTES:] = ["there are more notes than these"]
        return SubmissionMarks(self.path, notes, self.marks)

    def _hear(self, message: list[Any]) -> bool:
        match message:
            case ["starting", seconds, form]:
                self._starting(seconds, form)
            case ["note", text]:
                self._note(text)
            case ["mark", fields, is_last]:
                self.marks.append(CaseMark(**fields))
                self._starting(_SECONDS_TO_START, None)
                return not is_last
            case ["runaway", why]:
                self.give_up(LimitError(why))
                return False
            case ["fault", why]:
                self.give_up(Error(f"schemec itself failed here ({why})"))
                return False
        return True

    def _starting(self, seconds: float, form: Sequence[str] | None) -> None:
        self.deadline, self.form = monotonic() + self.crowding * (PATIENCE * seconds + GRACE_SECONDS), form

    def _note(self, text: str) -> None:
        if len(self.notes) <= _MOST_NOTES:
            self.notes[cut(text, _LONGEST_NOTE)] = None


def mark_class(
    assignment: Assignment,
    paths: Sequence[str],
    jobs: int | None = None,
    finished: Callable[[SubmissionMarks], None] = lambda marks: None,
) -> list[SubmissionMarks]:
    """The marks of the submissions, in their order. `finished` is called with each as soon as it is known.

    However this ends, no worker is left.
    """
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    jobs = min(jobs or cores, len(paths))
    processes: Processes = Forked() if can_fork() else Spawned()
    if isinstance(processes, Forked) and len(paths) > jobs:
        _warm_up()
    waiting = [_Marking(index, path, assignment, max(1, jobs / cores)) for index, path in enumerate(paths)]
    waiting.reverse()  # the next one is last
    running: dict[Hashable, _Marking] = {}
    results: dict[int, SubmissionMarks] = {}
    try:
        while waiting or running:
            while waiting and len(running) < jobs:
                _start(waiting.pop(), processes, running)
            for worker in _listen(processes, running):
                with uninterrupted():
                    marking = running.pop(worker)
                    processes.stop(worker)
                if marking.is_finished:
                    results[marking.index] = marking.result()
                    finished(results[marking.index])
                else:
                    waiting.append(marking)
    finally:
        with uninterrupted():
            for worker in running:
                processes.stop(worker)
    return [results[index] for index in range(len(paths))]


def _warm_up() -> None:
    """Do once what each forked worker would otherwise do for itself."""
    for module in _USUALLY_NEEDED:
        import_module(module)
    prelude.variable_names()


def _start(marking: _Marking, processes: Processes, running: dict[Hashable, _Marking]) -> None:
    try:
        with uninterrupted():
            running[processes.start(marking.next_task())] = marking
    except OSError as problem:
        raise Error(f"cannot start a process: {problem.strerror}", hints=["try fewer jobs at once"]) from None


def _listen(processes: Processes, running: dict[Hashable, _Marking]) -> list[Hashable]:
    """Wait for news, and return the workers that have finished or have overrun."""
    over = []
    now = monotonic()  # before the pipes are read, so that no worker is blamed for a delay in this process
    for worker, data in processes.receive(_LONGEST_WAIT):
        if worker in running and worker not in over and not running[worker].hear(data):
            over.append(worker)
    for worker, marking in running.items():
        if worker not in over and now > marking.deadline:
            marking.give_up(LimitError("it took too long, and had to be stopped from outside"))
            over.append(worker)
    return over
