"""The subroutine calls that have not returned yet.

The machine has no instruction for a call, so this follows the book's convention: put a label in a register, and jump.
The call is over when a `goto` through a register arrives at that label. A tail call is only a jump.
"""

from typing import NamedTuple

from runtime.machine.addresses import Address, Site
from runtime.machine.instructions import Assign, Goto, LabelRef, Reg
from runtime.machine.machine import Machine


class Call(NamedTuple):
    origin: Address  # the instruction that made it
    site: Site
    back_to: Address
    depth: int  # of the stack


class Calls:
    def __init__(self) -> None:
        self.pending: list[Call] = []
        self._back_to: Address | None = None  # of the call that is being prepared

    def clear(self) -> None:
        self.pending.clear()
        self._back_to = None

    def note(self, machine: Machine, address: Address, site: Site) -> None:
        """The instruction at this address has just been carried out."""
        instruction, pc, pending = address.instruction, machine.pc, self.pending
        if type(instruction) is Assign and type(instruction.source) is LabelRef:
            self._back_to = address.segment.labels[instruction.source.name].address
        if self._back_to:
            if pc.labels or pc is not address.next:
                if pc is not self._back_to:
                    pending.append(Call(address, site, self._back_to, machine.monitor.depth))
                self._back_to = None
        elif type(instruction) is Goto and type(instruction.destination) is Reg:
            while pending and pending[-1].back_to is not pc and pending[-1].depth > machine.monitor.depth:
                pending.pop()  # a continuation has escaped from it
            if pending and pending[-1].back_to is pc:
                pending.pop()
        elif pc.labels and pending and pending[-1].back_to is pc and pending[-1].depth == machine.monitor.depth:
            pending.pop()  # optimised code runs on into the label, when the procedure is a primitive
