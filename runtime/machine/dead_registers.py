"""Clearing dead registers, so that they keep no garbage alive.

The book's code overwrites its few registers at every call. Optimised code has many, and each keeps its last value until
it is next assigned. If that value is the head of a stream, none of the stream can be freed. Instructions to clear them
would lengthen the listings, so the machine does it: before each collection of vector memory, and every so often in
ordinary memory.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING
from weakref import WeakSet

from runtime.data.values import Unique
from runtime.machine.addresses import Address, LabelValue, Segment
from runtime.machine.instructions import FLAG, Assign, Const, Goto, Instruction, LabelRef, Op, Reg
from runtime.machine.liveness import (
    BOOK_REGISTERS,
    PASSED_BY_CALL,
    PASSED_BY_RETURN,
    live_among,
    passed_by_direct_call,
    passed_by_jump,
)

if TYPE_CHECKING:
    from runtime.machine.machine import Machine

DEAD = Unique("*dead*")
"""What a cleared register holds. No instruction ever reads it."""

_SCRATCH = BOOK_REGISTERS - {"val", "continue"}  # no code can expect a procedure to leave anything in these


class DeadRegisters:
    """Clears the dead registers of one machine, except those that are `kept`.

    Liveness can be trusted only in code that follows the calling convention. Any other code, such as a user's
    evaluator, keeps the registers that are its own.
    """

    def __init__(self, machine: Machine, kept: Iterable[str] = ()) -> None:
        self._machine = machine
        self._kept = set(kept)
        self._admitted: WeakSet[Segment] = WeakSet()
        self._listings: WeakSet[Segment] = WeakSet()

    def clear(self) -> None:
        """Clear each register that is dead at the machine's `pc`, unless it holds only a label or a marker."""
        registers, pc = self._machine.registers, self._machine.pc
        self.admit(pc.segment)
        holding = {name for name, value in registers.items() if type(value) not in (Unique, LabelValue)} - self._kept
        if pc.instruction and pc.segment.results is None and pc.segment not in self._listings:
            holding -= _SCRATCH
        registers.update(dict.fromkeys(holding - live_among(holding, pc), DEAD))

    def admit(self, segment: Segment) -> None:
        """Take note of a segment that is about to run. If it makes no promise, keep the registers that it may read."""
        if segment.results is not None or segment in self._admitted:
            return
        self._admitted.add(segment)
        self._kept |= _registers_of(segment) - _SCRATCH
        for instruction in _instructions_of(segment):
            match instruction:
                case Assign("continue", LabelRef(name)):  # it may read what a procedure has left behind
                    self._kept |= live_among(_SCRATCH, segment.labels[name].address)

    def admit_listing(self, segment: Segment) -> None:
        """Treat a listing as if it had just been compiled. Only `val` is kept, since every result shows it."""
        self._admitted.add(segment)
        self._listings.add(segment)
        self._kept.add("val")


def is_optimised_listing(segment: Segment, memory_registers: frozenset[str]) -> bool:
    """Whether code has more registers than the book's, and passes nothing but what the calling convention says."""
    registers = {name for name in _registers_of(segment) - memory_registers if not name.startswith("%constant-")}
    if registers <= {*BOOK_REGISTERS, FLAG} or "exp" in registers:
        return False
    for address in segment.addresses:
        match address.instruction:
            case Goto(Reg()) if passed_by_jump(address) is None:
                return False
            case Assign("continue", Reg() | Op("compiled-procedure-entry" | "direct-entry")):
                return False  # then `(goto (reg continue))` may not be a return
    return all(live_among(registers, entry) <= passed for entry, passed in _entry_points(segment))


def _entry_points(segment: Segment) -> Iterator[tuple[Address, frozenset[str]]]:
    """Each address that a call or a return may come to, with the registers that it is passed."""
    for name, label in segment.labels.items():
        _, slash, count = name.rpartition("/")
        if slash and count.isdecimal() and len(count) < 4:
            yield label.address, passed_by_direct_call(int(count))
    for instruction in _instructions_of(segment):
        match instruction:
            case Assign(_, Op("make-compiled-procedure" | "make-closure", (LabelRef(name), *_))):
                yield segment.labels[name].address, PASSED_BY_CALL
            case Assign(_, Op("direct-entry", (_, Const(int(number)), LabelRef(name)))):
                yield segment.labels[name].address, passed_by_direct_call(number)
            case Assign(_, LabelRef(name)):
                yield segment.labels[name].address, PASSED_BY_RETURN


def _instructions_of(segment: Segment) -> list[Instruction]:
    return [address.instruction for address in segment.addresses if address.instruction]


def _registers_of(segment: Segment) -> set[str]:
    return {name for instruction in _instructions_of(segment) for name in instruction.reads | instruction.writes}
