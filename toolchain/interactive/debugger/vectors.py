"""The vectors of section 5.3 as text, laid out as in figure 5.14, with the registers that point at each cell."""

from collections.abc import Iterator, Mapping, Sequence

from runtime.memory.heap import FREE, THE_CARS, THE_CDRS
from runtime.memory.machine import VectorMachine
from runtime.memory.pointers import Cells
from runtime.memory.stepping import Stepper
from runtime.operations.pointers import Pointer
from runtime.text.phrases import counted, cut, printable
from toolchain.interactive.debugger.subjects import Subject
from toolchain.reports.memory_cells import Bank, cell_text, collector_banks, pointing_at, root_names

USUAL_CELLS = 24
_WIDEST_CELL = 14
_MOST_ROOTS = 12


def collection_messages(stepper: Stepper, known: int) -> Iterator[str]:
    """Messages about the collections since the first `known` of them, and about one that is just starting."""
    machine = stepper.machine
    if news := machine.history[known:]:
        latest, total = news[-1], len(machine.history)
        which = f"collections {known + 1:,} to {total:,}: the last" if len(news) > 1 else f"collection {total:,}"
        before = counted(latest.before, "pair")
        yield f"{which} kept {latest.live:,} of {before}, in {latest.instructions:,} instructions"
    if stepper.is_collecting and not machine.collector.instructions:
        yield f"no room for {counted(stepper.needed, 'pair')}, so the collector starts: memory shows its work"


def memory_lines(subject: Subject, machine: VectorMachine, start: int | None, count: int, width: int) -> Iterator[str]:
    """A table of `count` cells from `start`. Without a `start`, it shows the cells around the latest activity."""
    heap, registers = machine.heap, subject.running.registers
    if subject.is_collecting:
        banks = collector_banks(machine)
        yield from _roots(subject, machine, width)
    else:
        in_use = heap.size - len(heap.free_places(machine.free))
        names = (FREE, *machine.root_registers())
        title = f"{in_use:,} of {counted(heap.size, 'pair')} in use"
        banks = [Bank(title, {THE_CARS: heap.cars, THE_CDRS: heap.cdrs}, names)]
    for bank in banks:
        marks = pointing_at(registers, bank.registers)
        first = _first_shown([registers[name] for name in bank.registers], count, heap.size) if start is None else start
        places = range(first, min(first + count, heap.size))
        is_cut = len(places) < heap.size
        yield bank.title + (f": cells {first:,} to {places[-1]:,} (memory FROM N shows others)" if is_cut else "")
        if heap.size in marks and places.stop == heap.size:
            places = range(first, heap.size + 1)
        rows = {_current_name(name, cells, registers): cells for name, cells in bank.vectors.items()}
        yield from _bands(rows, places, heap.size, marks, width)


def _current_name(name: str, cells: Cells, registers: Mapping[str, object]) -> str:
    """The name of the register that holds a vector now. Stop-and-copy's flip swaps the vectors' names."""
    holders = [each for each, contents in registers.items() if contents is cells]
    return name if name in holders else min(holders, default=name)


def _first_shown(pointers: Sequence[object], count: int, size: int) -> int:
    """The index at which to start, so that the first of these pointers is three quarters of the way along."""
    places = [each.place for each in pointers if isinstance(each, Pointer) and each.place <= size]
    return max(0, min(places[0] - count * 3 // 4, size - count)) if places else 0


def _roots(subject: Subject, machine: VectorMachine, width: int) -> Iterator[str]:
    names, size = root_names(machine, subject.session.globals), machine.heap.size
    shown = [f"{name} {cell_text(machine.heap.cars[place])}" for place, name in enumerate(names[:_MOST_ROOTS], size)]
    more = [f"and {len(names) - _MOST_ROOTS:,} more"] if len(names) > _MOST_ROOTS else []
    line = f"roots, in a list at p{size}:" if names else "there are no roots"
    for item in [*shown, *more]:
        if len(f"{line}  {item}") > width:
            yield line
            line = ""
        line += f"  {item}"
    yield line


def _bands(
    vectors: Mapping[str, Cells], places: range, size: int, marks: Mapping[int, Sequence[str]], width: int
) -> Iterator[str]:
    """The table of cells, wrapped into bands that fit the width.

    `places` may include the index just past the last cell, since a register can point there.
    """
    bands, room = [[["index", *vectors]]], width - max(map(len, vectors))
    left = room
    for place in places:
        contents = (cell_text(each[place]) if place < size else "" for each in vectors.values())
        column = [str(place), *(cut(printable(text), _WIDEST_CELL) for text in contents)]
        column += [f"^{name}" for name in marks.get(place, ())]
        if (needed := max(map(len, column)) + 2) > left:
            bands.append([bands[0][0]])
            left = room
        bands[-1].append(column)
        left -= needed
    for band in bands:
        for row in range(max(map(len, band))):
            texts = ("".join(column[row : row + 1]).ljust(max(map(len, column))) for column in band)
            yield "  ".join(texts).rstrip()
        if band is not bands[-1]:
            yield ""
