"""Looking at a stopped program's variables without disturbing it."""

import re

from runtime.data import Symbol, Value, symbol
from runtime.environments import SCOPE, Frame, Globals, bindings, frames
from runtime.errors import Error, suggestions
from toolchain.debugger.subjects import Subject


def current_frame(subject: Subject) -> Frame:
    """The one in `env`, or else the global one."""
    frame = subject.machine.value_in("env")
    return frame if type(frame) is list else subject.session.globals.frame


def variable_in(environment: Frame, name: Symbol) -> Value | None:
    for frame in frames(environment):
        scope = frame[SCOPE]
        if isinstance(scope, Globals):
            return scope.cells[name].value if name in scope.cells else None
        if name in scope.positions or (name in scope.late and name in scope.late_bindings(frame)):
            return bindings(frame)[name]
    return None


def value_named(subject: Subject, name: str) -> Value | None:
    """A register's, or else a variable's."""
    return subject.machine.value_in(name) if name in subject.registers() else variable_named(subject, name)


def variable_named(subject: Subject, name: str) -> Value | None:
    """Inside the library, the program's globals are still to be seen."""
    value = variable_in(current_frame(subject), symbol(name))
    return variable_in(subject.session.globals.frame, symbol(name)) if value is None else value


def variable_names(subject: Subject) -> list[str]:
    visible = [*frames(current_frame(subject)), subject.session.globals.frame]
    return list(dict.fromkeys(name.name for frame in visible for name in bindings(frame)))


def is_mentioned(subject: Subject, name: str) -> bool:
    """Whether it is a word of a Scheme program."""
    words = (re.findall(r"[^\s()\[\]'`,]+", source.text) for source in subject.program.sources)
    return subject.runs_scheme and any(name in each for each in words)


def no_such_name(subject: Subject, name: str) -> Error:
    hints = suggestions(name, [*subject.registers(), *variable_names(subject)])
    if subject.runs_scheme:
        return Error(f"there is no register or variable {name} here", hints=hints or ["try registers, or env"])
    return Error(f"there is no register {name}", hints=hints or [f"the registers are: {' '.join(subject.registers())}"])
