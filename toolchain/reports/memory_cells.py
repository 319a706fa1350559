"""Describing vector memory: its vectors, the registers that point into them, and a short text for each cell.

Nothing here follows a pointer, so all of it is safe in the middle of a collection, when pairs are half moved.
"""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from runtime.data.environments import Globals
from runtime.data.values import NIL, Char, Pair, String, Symbol, Unique, Value, make_list, symbol
from runtime.machine.addresses import LabelValue
from runtime.machine.operations import Operation
from runtime.machine.procedures import CompiledProcedure, Signature, described
from runtime.memory.heap import THE_CARS, THE_CDRS, CompactHeap
from runtime.memory.machine import VectorMachine
from runtime.memory.pointers import Cells, typed
from runtime.memory.views import View
from runtime.operations.argument_types import NUMBER
from runtime.operations.pointers import Pointer
from runtime.text.phrases import cut
from runtime.text.printer import brief

_LONGEST = 40
_MOST_WORDS = 3
_ELLIPSIS = symbol("...")


class Bank(NamedTuple):
    """Some vectors that share their indices, such as `the-cars` and `the-cdrs`, and the registers that point into them.

    The vectors have the names that they had when the collection began. The registers are in order of interest: the
    display centres on the first one that holds a pointer.
    """

    title: str
    vectors: Mapping[str, Cells]
    registers: tuple[str, ...]


def collector_banks(machine: VectorMachine) -> list[Bank]:
    """The banks that the collector works on: old and new memory for stop-and-copy, and one for mark-sweep."""
    heap, spare = machine.heap, machine.collector.spare_vectors
    working = {THE_CARS: heap.cars, THE_CDRS: heap.cdrs}
    if isinstance(heap, CompactHeap):
        return [Bank("old memory", working, ("old",)), Bank("new memory", dict(spare), ("scan", "free", "new"))]
    return [Bank("memory", working | spare, ("scan", "free", "this", "back"))]


def root_names(machine: VectorMachine, globals: Globals) -> list[str]:
    """For each entry of the root list during a collection, the register or variable that it came from."""
    heap = machine.heap
    names = {id(each): "a constant" for each in heap.constants}
    names |= {id(cell.value): name.name for name, cell in globals.cells.items()}
    return [*machine.root_registers(), *(names.get(id(view), "held outside") for view in heap.views)]


def pointing_at(registers: Mapping[str, Value], names: Iterable[str]) -> dict[int, list[str]]:
    """Which of these registers point at each index."""
    found: dict[int, list[str]] = {}
    for name in names:
        if isinstance(pointer := registers.get(name), Pointer):
            found.setdefault(pointer.place, []).append(name)
    return found


def cell_text(value: Value) -> str:
    """The contents of a cell as figure 5.14 writes them, such as p5, n4 or e0. Only a pointer's text looks like p5."""
    if isinstance(value, Pointer):
        return repr(value)
    if value is NIL or isinstance(value, Symbol | LabelValue) or NUMBER.accepts(value):
        return cut(typed(value), _LONGEST)
    if type(value) is tuple:  # the names of a frame's variables
        return brief(make_list(value), _LONGEST)
    if isinstance(value, Signature):
        return cell_text(value.names[: value.required + value.optional + value.rest])
    if type(value) is list:
        return "global"
    if isinstance(value, Pair) and not isinstance(value, View):
        return _first_words(value)
    if isinstance(value, bool | String | Char | Unique | Cells) or type(value) is CompiledProcedure:
        return described(value, _LONGEST)
    if isinstance(value, Operation):
        return f"#[{value.name}]"
    return f"#[{type(value).__name__.lower()}]"


def _first_words(text: Value) -> str:
    """The first few words of a list that is part of the program's text, and so is not in the heap."""
    words: list[Value] = []
    while isinstance(text, Pair) and not isinstance(text, View) and len(words) < _MOST_WORDS:
        if not (isinstance(text.car, Symbol) or NUMBER.accepts(text.car)):
            break
        words.append(text.car)
        text = text.cdr
    return brief(make_list(words if text is NIL else [*words, _ELLIPSIS]), _LONGEST)
