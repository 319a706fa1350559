"""Looking at a stopped program's variables without disturbing it."""

import re
from collections.abc import Iterator, Mapping

from runtime.data.environments import SCOPE, Frame, Globals, bindings, frames
from runtime.data.errors import Error, suggestions
from runtime.data.values import Symbol, Value, symbol
from runtime.machine.machine import Machine
from runtime.memory.frames import local_frames
from runtime.memory.heap import FREE
from runtime.memory.lowering import NEW_PAIR
from runtime.memory.machine import VectorMachine
from runtime.memory.views import EnvironmentView
from toolchain.interactive.debugger.subjects import Subject

LEAVE_COLLECTION = "the program's data is in pieces during a collection: try memory, or finish first"


def current_frame(subject: Subject) -> Frame | EnvironmentView:
    """The one in `env`, or else the global one."""
    frame = subject.machine.value_in("env")
    return frame if isinstance(frame, EnvironmentView) or type(frame) is list else subject.session.globals.frame


def frames_of(environment: Frame | EnvironmentView) -> Iterator[tuple[Frame | None, Mapping[Symbol, Value]]]:
    """Each frame, unless it is in vector memory, with what it binds."""
    while isinstance(environment, EnvironmentView):
        yield None, next(local_frames(environment.heap, environment.pointer))
        environment = environment.enclosing
    yield from ((frame, bindings(frame)) for frame in frames(environment))


def variable_in(environment: Frame | EnvironmentView, name: Symbol) -> Value | None:
    while isinstance(environment, EnvironmentView):
        if name in (bound := next(local_frames(environment.heap, environment.pointer))):
            return bound[name]
        environment = environment.enclosing
    for frame in frames(environment):
        scope = frame[SCOPE]
        if isinstance(scope, Globals):
            return scope.cells[name].value if name in scope.cells else None
        if name in scope.positions or (name in scope.late and name in scope.late_bindings(frame)):
            return bindings(frame)[name]
    return None


def register_value(machine: Machine, name: str) -> Value:
    """Only those that lead to free cells stay pointers. In the middle of a `cons`, another may equal them."""
    if isinstance(machine, VectorMachine) and name not in (FREE, NEW_PAIR):
        return machine.heap.view(machine.registers[name])
    return machine.registers[name]


def value_named(subject: Subject, name: str) -> Value | None:
    """A register's, or else a variable's."""
    return register_value(subject.running, name) if name in subject.registers() else variable_named(subject, name)


def variable_named(subject: Subject, name: str) -> Value | None:
    """Inside the library, the program's globals are still to be seen. In a collection, no variable is."""
    if subject.is_collecting:
        return None
    value = variable_in(current_frame(subject), symbol(name))
    return variable_in(subject.session.globals.frame, symbol(name)) if value is None else value


def variable_names(subject: Subject) -> list[str]:
    if subject.is_collecting:
        return []
    visible = [*frames_of(current_frame(subject)), *frames_of(subject.session.globals.frame)]
    return list(dict.fromkeys(name.name for _, bound in visible for name in bound))


def is_mentioned(subject: Subject, name: str) -> bool:
    """Whether it is a word of a Scheme program."""
    words = (re.findall(r"[^\s()\[\]'`,]+", source.text) for source in subject.program.sources)
    return subject.runs_scheme and any(name in each for each in words)


def no_such_name(subject: Subject, name: str) -> Error:
    hints = suggestions(name, [*subject.registers(), *variable_names(subject)])
    if subject.is_collecting:
        return Error(f"the collector has no register {name}", hints=[*hints, LEAVE_COLLECTION])
    if subject.runs_scheme:
        return Error(f"there is no register or variable {name} here", hints=hints or ["try registers, or env"])
    return Error(f"there is no register {name}", hints=hints or [f"the registers are: {' '.join(subject.registers())}"])
