"""The commands about pairs: how they are joined, and where they are in vector memory."""

import re

from runtime.data.errors import Error
from runtime.memory.machine import VectorMachine
from runtime.memory.views import pointer_of
from runtime.operations.pointers import Pointer
from toolchain.interactive.debugger.commands.arguments import number_in, refuse_in_collection, value_names, value_of
from toolchain.interactive.debugger.commands.table import UsageError, command
from toolchain.interactive.debugger.console import Console
from toolchain.interactive.debugger.variables import value_named
from toolchain.interactive.debugger.vectors import USUAL_CELLS, memory_lines
from toolchain.interactive.debugger.views import value_text
from toolchain.reports.pictures.boxes import IN_ASCII, LINES, diagram, halves_in

_PAIRS = "Pairs and vector memory"
_USUAL_BOXES, _MOST_BOXES, _MOST_CELLS = 20, 1000, 10_000


@command(_PAIRS, "boxes NAME [N]", "draw", "boxes y", "boxes argl 50", choices=value_names)
def _boxes(console: Console, text: str) -> None:
    """Draw a register or a variable as boxes and pointers.

    Each pair is drawn once, up to 20 of them or N. Any other pointer to it is an arrow and the name on its box. A
    slash is the empty list. In vector memory, environments, procedures and the-stack are pairs too.
    """
    if len(words := text.split()) not in (1, 2):
        raise UsageError
    refuse_in_collection(console)
    name, memory = words[0], console.subject.memory
    most = min(number_in("".join(words[1:]), _USUAL_BOXES), _MOST_BOXES)
    value = value_of(console, name)
    halves, pair = halves_in(memory.heap if memory else None), pointer_of(value)
    if isinstance(value, Pointer):
        raise Error(f"{name} leads to cells that are not in use", hints=[f"try memory {name}"])
    if not halves(pair):
        what = "not in the heap" if memory else "not a pair"
        console.say([f"{name} = {value_text(console.subject, value, 200)}, which is {what}"])
        return
    lines = diagram(name, pair, halves, most, console.views.width)
    console.say(lines if console.can_show(LINES) else (line.translate(IN_ASCII) for line in lines))


@command(
    _PAIRS, "memory [FROM [N]]", "m heap", "memory", "memory p40", "memory env", "memory 0 100", choices=value_names
)
def _memory(console: Console, text: str) -> None:
    """Show the-cars and the-cdrs, with --memory.

    FROM is an index, a pointer, or a register or variable that holds one. Without it, the cells are those around free.
    In a collection, this shows the roots and the collector's own vectors too.
    """
    machine = _vector_machine(console)
    if len(words := text.split()) > 2:
        raise UsageError
    start = _index(console, words[0], machine.heap.size) if words else None
    count = min(number_in("".join(words[1:]), USUAL_CELLS), _MOST_CELLS)
    console.say(memory_lines(console.subject, machine, start, count, console.views.width))


@command(_PAIRS, "gc [N]", "", "gc", "gc 3", repeats=True)
def _gc(console: Console, text: str) -> None:
    """Run to the start of the next collection, or the Nth.

    There the collector's instructions are stepped like any others, and break takes its labels. finish leaves it.
    """
    machine = _vector_machine(console)
    console.move_on(console.debugger.run_to_collection, number_in(text, 1))
    if console.subject.ended and not machine.history:
        console.say([f"the heap of {machine.heap.size:,} pairs was never full: give a smaller --heap"])


def _vector_machine(console: Console) -> VectorMachine:
    if not (machine := console.subject.memory):
        hint = "start the debugger with --memory stop-and-copy; boxes works without it"
        raise Error("this run has no vector memory", hints=[hint])
    return machine


def _index(console: Console, word: str, size: int) -> int:
    """The index of the cell that a word means: a number, a pointer such as p40, or a name that holds a pointer."""
    digits = re.fullmatch(r"[pvcidt]?([0-9][0-9,]*)", word)
    if digits and value_named(console.subject, word) is None:
        index = number_in(digits[1], least=0)
    elif isinstance(pointer := pointer_of(value_of(console, word)), Pointer):
        index = pointer.place
    else:
        raise Error(f"{word} holds no pointer into the heap")
    if index >= size:
        raise Error(f"there is no cell {index:,}: the last is {size - 1:,}")
    return index
