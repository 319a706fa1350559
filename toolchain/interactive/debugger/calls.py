"""The call stack: the subroutine calls that have not returned yet.

The machine has no instruction for a call, so this follows the book's convention: put a label in a register, and jump.
The call is over when a `goto` through a register arrives at that label. A tail call is only a jump.
"""

from typing import NamedTuple

from runtime.machine.addresses import Address, Site
from runtime.machine.instructions import Assign, Goto, LabelRef, Reg
from runtime.machine.machine import Machine


class Call(NamedTuple):
    origin: Address  # the instruction that made the call
    site: Site
    return_address: Address
    depth: int  # of the machine's stack, when the call was made


class CallStack:
    def __init__(self) -> None:
        self.pending: list[Call] = []
        self._return_address: Address | None = None  # set between assigning a label and the jump that follows

    def clear(self) -> None:
        self.pending.clear()
        self._return_address = None

    def track(self, machine: Machine, address: Address, site: Site) -> None:
        """Push or pop a call if the instruction at `address`, which has just run, made one or returned from one."""
        instruction, pc, pending = address.instruction, machine.pc, self.pending
        if type(instruction) is Assign and type(instruction.source) is LabelRef:
            self._return_address = address.segment.labels[instruction.source.name].address
        if self._return_address:
            if pc.labels or pc is not address.next:
                if pc is not self._return_address:
                    pending.append(Call(address, site, self._return_address, machine.monitor.depth))
                self._return_address = None
        elif type(instruction) is Goto and type(instruction.destination) is Reg:
            while pending and pending[-1].return_address is not pc and pending[-1].depth > machine.monitor.depth:
                pending.pop()  # a continuation has escaped from this call
            if pending and pending[-1].return_address is pc:
                pending.pop()
        elif pc.labels and pending and pending[-1].return_address is pc and pending[-1].depth == machine.monitor.depth:
            pending.pop()  # after calling a primitive, optimised code falls through to the return label
