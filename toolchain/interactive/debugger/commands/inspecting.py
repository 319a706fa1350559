"""The commands that show the state of a run, and the one that changes it."""

import re
from collections.abc import Callable

from runtime.data.errors import Error, suggestions
from runtime.data.values import Pair, Symbol, Value, Vector
from runtime.machine.notation import parts_of
from runtime.memory.heap import FREE
from runtime.memory.lowering import NEW_PAIR, is_within_allocation
from toolchain.interactive.debugger.breakpoints import Breakpoint
from toolchain.interactive.debugger.commands.arguments import (
    datum_in,
    number_in,
    place_names,
    refuse_in_collection,
    value_names,
    value_of,
)
from toolchain.interactive.debugger.commands.table import UsageError, command
from toolchain.interactive.debugger.console import Console
from toolchain.interactive.debugger.variables import current_frame, register_value, variable_named
from toolchain.interactive.debugger.views import counts_text, value_text
from toolchain.notations.assembling import check_register

_LOOKING = "Looking and changing"
_LONGEST_VALUE = 10_000


@command(_LOOKING, "registers", "r regs", "registers")
def _registers(console: Console, text: str) -> None:
    """Show every register."""
    console.say(console.views.registers())


@command(_LOOKING, "print NAME...", "p", "print val", "print n argl", choices=value_names)
def _print(console: Console, text: str) -> None:
    """Show a register or a variable in full."""
    if not text:
        raise UsageError
    subject = console.subject
    for name in text.split():
        console.say([f"{name} = {value_text(subject, value_of(console, name), _LONGEST_VALUE)}"])
        if name in subject.registers() and (hidden := variable_named(subject, name)) is not None:
            console.say([f"the variable {name} = {value_text(subject, hidden, _LONGEST_VALUE)}"])


@command(_LOOKING, "stack [N]", "", "stack", "stack 100")
def _stack(console: Console, text: str) -> None:
    """Show the stack, with each entry's register."""
    refuse_in_collection(console)
    console.say(console.views.stack(number_in(text, 20)))


@command(_LOOKING, "env", "e environment", "env")
def _environment(console: Console, text: str) -> None:
    """Show the frames of the environment in env.

    At -O2 and -O3 most variables are in registers instead, under their own names.
    """
    if not (console.subject.has_variables or isinstance(current_frame(console.subject), Pair)):
        raise Error("this machine runs no Scheme, so it has no environment", hints=["try registers, or stack"])
    refuse_in_collection(console)
    console.say(console.views.environment())


@command(_LOOKING, "calls [N]", "bt backtrace", "calls")
def _calls(console: Console, text: str) -> None:
    """Show the calls that have not returned."""
    console.say(console.views.calls(number_in(text, 20)))


@command(
    _LOOKING,
    "list [N|LABEL]",
    "l",
    "list",
    "list 30",
    "list ev-if",
    choices=lambda console: console.debugger.places.label_names(),
)
def _list(console: Console, text: str) -> None:
    """Show the code around the pc, or at a label.

    N is the number of instructions on each side. => marks the next one, and * a breakpoint.
    """
    debugger = console.debugger
    if text not in debugger.places.labels() and (written := debugger.places.written_labels.get(text)):
        console.say(console.views.source_lines(written.labels[text], 0, 11))  # its machine has not been made yet
        return
    if text and not text[0].isdigit():
        centre, before, after = debugger.places.segment_with(text).labels[text].address, 0, 11
    else:
        centre, before = debugger.subject.running.pc, number_in(text, 5)
        after = before
    if not centre.segment.start.instruction:
        raise Error("no code is running", hints=["back undoes the last instruction"])
    places = [point.place for point in debugger.points.values() if isinstance(point, Breakpoint)]
    marked = {address for place in places for address in place.addresses_in(centre.segment)}
    addresses = centre.segment.addresses[max(0, centre.index - before) : centre.index + after + 1]
    console.say(console.views.listing(addresses, marked))


@command(_LOOKING, "source [N]", "", "source", "source 20")
def _source(console: Console, text: str) -> None:
    """Show the source around the current line."""
    console.say(console.views.source(number_in(text, 5)))


@command(_LOOKING, "labels", "", "labels")
def _labels(console: Console, text: str) -> None:
    """List the labels and procedures that break can take."""
    names = place_names(console)
    console.say(console.views.filled(names) if names else ["there are no labels"])


@command(_LOOKING, "counts", "stats", "counts")
def _counts(console: Console, text: str) -> None:
    """Show pushes, greatest depth and instructions so far.

    They start afresh with each top-level form, and a second line adds the forms up. In a machine that the program
    has started, they are that machine's.
    """
    subject = console.subject
    counts = subject.current.counts
    console.say([f"{counts_text(counts)}, depth now {subject.current.monitor.depth:,}"])
    if subject.earlier.instructions and not subject.made.inside:
        console.say([f"with the earlier forms: {counts_text(subject.earlier.then(counts))}"])
    if memory := subject.memory:
        instructions = memory.collector.machine.instructions
        console.say([f"the collector: collections {len(memory.history):,}, instructions {instructions:,}"])


@command(_LOOKING, "where", "", "where")
def _where(console: Console, text: str) -> None:
    """Show the next instruction again."""
    console.show_position()


@command(
    _LOOKING,
    "set REGISTER DATUM",
    "",
    *("set n 3", "set argl (1 2)", "set continue (label fact-done)", "set val (reg n)"),
    choices=lambda console: console.subject.registers(),
)
def _set(console: Console, text: str) -> None:
    """Change a register.

    The change becomes part of the history: back undoes it, and going forward makes it again. It replaces all that
    was to follow, later changes too.
    """
    if not (parts := re.fullmatch(r"([^\s=]+)(?:\s*=\s*|\s+)(.+)", text)):
        raise UsageError
    name, subject = parts[1], console.subject
    if subject.is_collecting:
        raise Error("no register can be set during a collection", hints=["finish it first, or go back"])
    check_register(name, subject.registers())
    if subject.ended:
        raise Error("the run has ended, so no register matters", hints=["go back first, or restart"])
    make = _value_maker(console, parts[2])
    if subject.memory and is_within_allocation(subject.machine.pc.instruction) and type(make()) in (Pair, Vector):
        raise Error("a pair is half made, so no other can be put in the heap", hints=["step until free has moved on"])
    console.debugger.set_register(name, make)
    _print(console, name)


def _value_maker(console: Console, text: str) -> Callable[[], Value]:
    """A function that makes the value for `set` from its text: a label, a register's contents, or a datum."""
    subject = console.subject
    match parts_of(datum_in(console, text)):
        case [Symbol(name="label"), Symbol(name=label)]:
            if label not in (labels := subject.current.pc.segment.labels):
                raise Error(f"there is no label {label} in the code that is running", hints=suggestions(label, labels))
            return lambda: subject.current.pc.segment.labels[label]
        case [Symbol(name="reg"), Symbol(name=register)]:
            check_register(register, subject.registers())
            if subject.memory and register in (FREE, NEW_PAIR):
                raise Error(f"the register {register} belongs to vector memory, and cannot be copied")
            return lambda: register_value(subject.current, register)
        case [Symbol(name="const"), _]:
            return lambda: datum_in(console, text).cdr.car
    return lambda: datum_in(console, text)
