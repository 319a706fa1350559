"""Reading the registers and the variables of a stopped program, without changing its state."""

import re

from runtime.data.environments import SCOPE, Globals, bindings, frames
from runtime.data.errors import Error, suggestions
from runtime.data.values import Pair, Symbol, Value, symbol
from runtime.machine.liveness import live_among
from runtime.machine.machine import Machine
from runtime.memory.frames import local_frames
from runtime.memory.heap import FREE
from runtime.memory.lowering import NEW_PAIR
from runtime.memory.machine import VectorMachine
from runtime.memory.views import EnvironmentView
from runtime.operations.closures import box_name
from toolchain.interactive.debugger.subjects import Subject
from toolchain.reports.values import Environment, frames_of, is_list_environment

LEAVE_COLLECTION = "the program's data is in pieces during a collection: try memory, or finish first"


def current_frame(subject: Subject) -> Environment:
    """The environment in the register `env`, or the global environment if `env` holds none."""
    frame = subject.current.value_in("env")
    if isinstance(frame, EnvironmentView) or type(frame) is list or is_list_environment(frame):
        return frame
    return subject.global_frame


def variable_in(environment: Environment, name: Symbol) -> Value | None:
    """The value of a variable in an environment, or None if it is unbound."""
    if isinstance(environment, Pair):
        return next((bound[name] for _, bound in frames_of(environment) if name in bound), None)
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
    """The contents of a register. A pointer into vector memory is turned into a view of the data that it points at.

    `free` and `new-pair` stay pointers, since their cells hold no data yet. They are recognised by name, because in the
    middle of a `cons` another register may hold the same pointer.
    """
    if isinstance(machine, VectorMachine) and name not in (FREE, NEW_PAIR):
        return machine.heap.view(machine.registers[name])
    return machine.registers[name]


def value_named(subject: Subject, name: str) -> Value | None:
    """The value of the register with this name, or else of the variable, or else None."""
    if name in subject.registers() and not _box_in_use(subject, name):
        return register_value(subject.running, name)
    return variable_named(subject, name)


def box_of(subject: Subject, name: str) -> Pair | None:
    """The box in which the code of -O3 keeps an assigned variable, if a register has it."""
    if subject.is_collecting or box_name(name) not in subject.machine.registers:
        return None
    box = register_value(subject.machine, box_name(name))
    return box if isinstance(box, Pair) else None


def _box_in_use(subject: Subject, name: str) -> Pair | None:
    """A register keeps its box after the variable's procedure has finished, so only a live one counts."""
    box = box_of(subject, name)
    return box if box and live_among([box_name(name)], subject.machine.pc) else None


def variable_named(subject: Subject, name: str) -> Value | None:
    """The value of a variable, or None if it is unbound or a collection is under way.

    The program's global variables are found even while library code, which has its own, is running. A module's
    variable, such as `stack:depth`, can be given without the module's name if no other module has one like it.
    """
    if subject.is_collecting:
        return None
    if box := _box_in_use(subject, name):
        return box.car
    value = variable_in(current_frame(subject), symbol(name))
    if value is None:
        value = variable_in(subject.global_frame, symbol(name))
    if value is None and len(qualified := [each for each in variable_names(subject) if each.endswith(f":{name}")]) == 1:
        value = variable_in(subject.global_frame, symbol(qualified[0]))
    return value


def variable_names(subject: Subject) -> list[str]:
    if subject.is_collecting:
        return []
    visible = [*frames_of(current_frame(subject)), *frames_of(subject.global_frame)]
    return list(dict.fromkeys(name.name for _, bound in visible for name in bound))


def is_mentioned(subject: Subject, name: str) -> bool:
    """Whether the name appears anywhere in the text of the Scheme program."""
    words = (re.findall(r"[^\s()\[\]'`,]+", source.text) for source in subject.program.sources)
    return subject.has_variables and any(name in each for each in words)


def no_such_name(subject: Subject, name: str) -> Error:
    hints = suggestions(name, [*subject.registers(), *variable_names(subject)])
    if subject.is_collecting:
        return Error(f"the collector has no register {name}", hints=[*hints, LEAVE_COLLECTION])
    if subject.has_variables and not subject.made.inside:
        return Error(f"there is no register or variable {name} here", hints=hints or ["try registers, or env"])
    return Error(f"there is no register {name}", hints=hints or [f"the registers are: {' '.join(subject.registers())}"])
