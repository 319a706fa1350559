"""The commands about pairs: how they are joined, and where they are in vector memory."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from runtime.data.errors import Error
from runtime.memory.machine import VectorMachine
from runtime.memory.views import pointer_of
from runtime.operations.pointers import Pointer
from toolchain.interactive.debugger.commands.arguments import number_in, refuse_in_collection, value_names, value_of
from toolchain.interactive.debugger.commands.table import Misuse, command
from toolchain.interactive.debugger.variables import value_named
from toolchain.interactive.debugger.vectors import USUAL_CELLS, memory_lines
from toolchain.interactive.debugger.views import value_text
from toolchain.reports.pictures.boxes import IN_ASCII, LINES, diagram, halves_in

if TYPE_CHECKING:
    from toolchain.interactive.debugger.dialogue import Dialogue

_PAIRS = "Pairs and vector memory"
_USUAL_BOXES, _MOST_BOXES, _MOST_CELLS = 20, 1000, 10_000


@command(_PAIRS, "boxes NAME [N]", "draw", "boxes y", "boxes argl 50", choices=value_names)
def _boxes(dialogue: Dialogue, text: str) -> None:
    """Draw a register or a variable as boxes and pointers.

    Each pair is drawn once, up to 20 of them or N. Any other pointer to it is an arrow and the name on its box. A
    slash is the empty list. In vector memory, environments, procedures and the-stack are pairs too.
    """
    if len(words := text.split()) not in (1, 2):
        raise Misuse
    refuse_in_collection(dialogue)
    name, memory = words[0], dialogue.subject.memory
    most = min(number_in("".join(words[1:]), _USUAL_BOXES), _MOST_BOXES)
    value = value_of(dialogue, name)
    halves, pair = halves_in(memory.heap if memory else None), pointer_of(value)
    if isinstance(value, Pointer):
        raise Error(f"{name} leads to cells that are not in use", hints=[f"try memory {name}"])
    if not halves(pair):
        what = "not in the heap" if memory else "not a pair"
        dialogue.say([f"{name} = {value_text(dialogue.subject, value, 200)}, which is {what}"])
        return
    lines = diagram(name, pair, halves, most, dialogue.views.width)
    dialogue.say(lines if dialogue.can_show(LINES) else (line.translate(IN_ASCII) for line in lines))


@command(
    _PAIRS, "memory [FROM [N]]", "m heap", "memory", "memory p40", "memory env", "memory 0 100", choices=value_names
)
def _memory(dialogue: Dialogue, text: str) -> None:
    """Show the-cars and the-cdrs, with --memory.

    FROM is an index, a pointer, or a register or variable that holds one. Without it, the cells are those around free.
    In a collection, this shows the roots and the collector's own vectors too.
    """
    machine = _vector_machine(dialogue)
    if len(words := text.split()) > 2:
        raise Misuse
    start = _index(dialogue, words[0], machine.heap.size) if words else None
    count = min(number_in("".join(words[1:]), USUAL_CELLS), _MOST_CELLS)
    dialogue.say(memory_lines(dialogue.subject, machine, start, count, dialogue.views.width))


@command(_PAIRS, "gc [N]", "", "gc", "gc 3", repeats=True)
def _gc(dialogue: Dialogue, text: str) -> None:
    """Run to the start of the next collection, or the Nth.

    There the collector's instructions are stepped like any others, and break takes its labels. finish leaves it.
    """
    machine = _vector_machine(dialogue)
    dialogue.move_on(dialogue.debugger.run_to_collection, number_in(text, 1))
    if dialogue.subject.ended and not machine.history:
        dialogue.say([f"the heap of {machine.heap.size:,} pairs was never full: give a smaller --heap"])


def _vector_machine(dialogue: Dialogue) -> VectorMachine:
    if not (machine := dialogue.subject.memory):
        hint = "start the debugger with --memory stop-and-copy; boxes works without it"
        raise Error("this run has no vector memory", hints=[hint])
    return machine


def _index(dialogue: Dialogue, word: str, size: int) -> int:
    digits = re.fullmatch(r"[pvcidt]?([0-9][0-9,]*)", word)
    if digits and value_named(dialogue.subject, word) is None:
        index = number_in(digits[1], least=0)
    elif isinstance(pointer := pointer_of(value_of(dialogue, word)), Pointer):
        index = pointer.place
    else:
        raise Error(f"{word} holds no pointer into the heap")
    if index >= size:
        raise Error(f"there is no cell {index:,}: the last is {size - 1:,}")
    return index
