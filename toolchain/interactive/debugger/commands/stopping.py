"""The commands that set and remove breakpoints and watchpoints."""

import re

from runtime.data.errors import Error
from runtime.operations.argument_types import REAL
from toolchain.interactive.debugger.breakpoints import ORDERS, Breakpoint, Condition, Watched, Watchpoint
from toolchain.interactive.debugger.commands.arguments import check_name, datum_in, number_in, place_names, value_names
from toolchain.interactive.debugger.commands.table import UsageError, command
from toolchain.interactive.debugger.console import Console
from toolchain.interactive.debugger.variables import is_mentioned

_STOPPING = "Stopping"


@command(
    _STOPPING,
    "break [PLACE [if TEST]]",
    "b breakpoints",
    *("break test-b", "break test-b 4", "break 12", "break queens.scm:7", "break factorial if n = 2"),
    choices=place_names,
)
def _break(console: Console, text: str) -> None:
    """Stop at a label, line or procedure, or list the stops.

    LABEL N is just before the Nth instruction after the label, as in exercise 5.19. LINE or FILE:LINE is where the
    first expression on that line starts to be evaluated. A procedure's name, or the line of its define, is the start
    of its body. The labels and lines of a machine can be used before make-machine has made it. TEST is
    a register or a variable, one of = < > <= >=, and a datum.
    """
    debugger = console.debugger
    if not text:
        console.say(map(str, debugger.points.values()) if debugger.points else ["no breakpoints or watchpoints"])
        return
    where, *test = re.split(r"\s+if(?:\s+|$)", text, maxsplit=1)
    place = debugger.places.find(where.split())
    condition = _condition(console, test[0]) if test else None
    point = Breakpoint(next(debugger.numbers), place, condition)
    debugger.points[point.number] = point
    console.say([str(point) + (", which is where the machine is" if point.new_check(console.subject)() else "")])


def _condition(console: Console, text: str) -> Condition:
    if not (test := re.fullmatch(r"(\S+)\s+(=|[<>]=?)\s+(.+)", text)):
        raise UsageError
    check_name(console, test[1])
    datum = datum_in(console, test[3])
    if test[2] in ORDERS and not REAL.accepts(datum):
        raise Error(f"{test[2]} compares numbers, and {test[3]} is not a real one")
    return Condition(test[1], test[2], datum)


@command(_STOPPING, "watch NAME", "w", "watch val", "watch balance", choices=value_names)
def _watch(console: Console, text: str) -> None:
    """Stop when a register or a variable changes.

    A variable is any of that name, local or global. To change the inside of a pair changes no register or variable.
    Inside a machine that the program has started, val and the like mean that machine's registers.
    """
    if len(text.split()) != 1:
        raise UsageError
    debugger, subject = console.debugger, console.subject
    check_name(console, text)
    if subject.made.inside and text in subject.registers():
        kinds = [Watched.MACHINE_REGISTER]
    elif text in {*subject.registers(), *debugger.places.registers()}:
        kinds = [Watched.REGISTER, *[Watched.VARIABLE] * is_mentioned(subject, text)]
    else:
        kinds = [*[Watched.MACHINE_REGISTER] * (text in debugger.places.machine_registers()), Watched.VARIABLE]
    point = Watchpoint(next(debugger.numbers), text, kinds)
    debugger.points[point.number] = point
    console.say([str(point)])


@command(
    _STOPPING, "delete [N...]", "d", "delete 2", "delete", choices=lambda console: map(str, console.debugger.points)
)
def _delete(console: Console, text: str) -> None:
    """Remove stops by their numbers, or all of them."""
    points = console.debugger.points
    numbers = dict.fromkeys(map(number_in, text.split())) or dict.fromkeys(points)
    if missing := [number for number in numbers if number not in points]:
        raise Error(f"there is no breakpoint or watchpoint {missing[0]}", hints=["break lists them"])
    console.say([f"deleted {points.pop(number)}" for number in numbers] or ["no breakpoints or watchpoints"])
