"""Box-and-pointer diagrams as text. A cdr leads to the right and a car leads down.

Each pair is drawn once. Any further pointer to it, from sharing or a cycle, is shown as an arrow and the pair's name.
"""

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import accumulate, count
from typing import TypeAlias

from runtime.data.values import NIL, Pair, Value
from runtime.machine.addresses import LabelValue
from runtime.machine.operations import Operation
from runtime.machine.procedures import described
from runtime.memory.heap import Heap
from runtime.operations.pointers import Pointer
from runtime.text.phrases import counted, cut, printable
from toolchain.reports.memory_cells import cell_text

Halves: TypeAlias = Callable[[Value], tuple[Value, Value] | None]

LINES = "┌┬┐└┴┘│─┼●→↓"
IN_ASCII = str.maketrans(LINES, "++++++|-+*>v")

_WIDEST_ATOM = 14
_GAP, _HEIGHT = 3, 4
_MOST_COLUMNS = 12


@dataclass(eq=False)
class _Box:
    """A pair's place in the diagram. `below` is the box of its car and `beside` that of its cdr, if drawn from here."""

    pair: Value
    halves: tuple[Value, Value]
    column: int
    row: int = 0
    name: str = ""
    below: "_Box | None" = None
    beside: "_Box | None" = None


def halves_in(heap: Heap | None) -> Halves:
    """A function that gives a pair's car and cdr, or None for any other value.

    With a heap, a pair is any pointer into vector memory, where environments and procedures are made of pairs too.
    """
    if heap:
        return lambda value: (heap.cars[value.place], heap.cdrs[value.place]) if isinstance(value, Pointer) else None
    return lambda value: (value.car, value.cdr) if isinstance(value, Pair) else None


def diagram(name: str, pair: Value, halves: Halves, most: int, width: int) -> list[str]:
    """The lines of a diagram of at most `most` pairs. A list that is too wide continues beneath, under a name."""
    for columns in range(_MOST_COLUMNS, 0, -1):
        drawing = _Drawing(pair, halves, most, columns)
        lines = drawing.lines(name)
        if max(map(len, lines)) <= width:
            break
    if drawing.is_cut:
        lines.append(f"cut at {counted(most, 'pair')}: each ... leads to more")
    return lines


class _Drawing:
    def __init__(self, pair: Value, halves: Halves, most: int, columns: int) -> None:
        self._halves, self._most, self._columns = halves, most, columns
        self._boxes: dict[int, _Box] = {}
        self._tops: list[_Box] = []
        self._numbers = count(1)
        self.is_cut = False
        self._choose_boxes(pair)
        self._rows = 0
        for top in self._tops:
            self._assign_rows(top)

    def _choose_boxes(self, pair: Value) -> None:
        """Choose the pairs to draw, and their columns. Outer lists come first, so that only inner details are cut."""
        pending: deque[tuple[Value, _Box | None]] = deque([(pair, None)])
        while pending:
            value, above = pending.popleft()
            column, previous = above.column if above else 0, None
            while (halves := self._halves(value)) and id(value) not in self._boxes and len(self._boxes) < self._most:
                if column == self._columns:
                    pending.append((value, None))
                    break
                box = self._boxes[id(value)] = _Box(value, halves, column)
                box.name = repr(value) if isinstance(value, Pointer) else ""
                if previous:
                    previous.beside = box
                elif above:
                    above.below = box
                else:
                    self._tops.append(box)
                pending.append((halves[0], box))
                value, column, previous = halves[1], column + 1, box

    def _assign_rows(self, top: _Box) -> None:
        """Give each box under `top` its row.

        The cars of a row are placed from the right, so that no line crosses a box.
        """
        pending = [top]
        while pending:
            box: _Box | None = pending.pop()
            while box:
                box.row = self._rows
                pending += [box.below] if box.below else []
                box = box.beside
            self._rows += 1

    def _text(self, value: Value, is_drawn_from_here: bool) -> str:
        """What to write in one half of a box."""
        if is_drawn_from_here:
            return "●"
        if target := self._boxes.get(id(value)):
            target.name = target.name or f"#{next(self._numbers)}"
            return f"→{target.name}"
        if self._halves(value):
            self.is_cut = True
            return "..."
        return "/" if value is NIL else cut(printable(_atom_text(value)), _WIDEST_ATOM)

    def lines(self, name: str) -> list[str]:
        boxes = sorted(self._boxes.values(), key=lambda box: (box.row, box.column))
        texts = {b: (self._text(b.halves[0], bool(b.below)), self._text(b.halves[1], bool(b.beside))) for b in boxes}
        sizes = [[3, 3] for _ in range(self._columns)]
        for box in boxes:
            size, (car, cdr) = sizes[box.column], texts[box]
            size[:] = max(size[0], len(car) + 2, len(box.name)), max(size[1], len(cdr) + 2)
        lead = f"{name} ─→"
        lefts = list(accumulate((car + cdr + 3 + _GAP for car, cdr in sizes), initial=len(lead)))
        canvas = [[" "] * lefts[-1] for _ in range(self._rows * _HEIGHT - 1)]
        canvas[1][: len(lead)] = lead
        for box in boxes:
            for x, y, text in _strokes(box, *texts[box], *sizes[box.column]):
                x += lefts[box.column]
                canvas[box.row * _HEIGHT + y][x : x + len(text)] = text
        return ["".join(line).rstrip() for line in canvas]


def _atom_text(value: Value) -> str:
    return (
        cell_text(value) if isinstance(value, list | tuple | LabelValue | Operation) else described(value, _WIDEST_ATOM)
    )


def _strokes(box: _Box, car: str, cdr: str, car_width: int, cdr_width: int) -> Iterator[tuple[int, int, str]]:
    """The pieces of text that draw a box and its arrows, each with its x and y from the box's top left corner."""
    yield 0, 0, f"┌{box.name:─<{car_width}}┬{'─' * cdr_width}┐"
    yield 0, 1, f"│{car:^{car_width}}│{cdr:^{cdr_width}}│"
    yield 0, 2, f"└{'─' * car_width}┴{'─' * cdr_width}┘"
    if box.beside:
        yield car_width + 3 + (cdr_width - 1) // 2, 1, "─" * (cdr_width // 2) + "┼" + "─" * (_GAP - 1) + "→"
    if box.below:
        line = "┼" + "│" * ((box.below.row - box.row - 1) * _HEIGHT) + "↓"
        yield from ((1 + (car_width - 1) // 2, y, stroke) for y, stroke in enumerate(line, 2))
