"""The places that a machine has still to return to, as its stack and its `continue` register give them."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from runtime.machine.addresses import Address, LabelValue, Site
from runtime.machine.instructions import Branch, Goto, LabelRef, Reg
from runtime.machine.stack import Capture

CONTINUE = "continue"


class Snapshot(NamedTuple):
    """A machine at an instruction that has failed. `continuation` is the label in `continue`, if that is live."""

    pc: Address
    site: Site
    continuation: LabelValue | None
    stack: Capture

    def labels(self) -> Iterator[LabelValue]:
        """The labels that are waiting to be returned to, innermost first."""
        entries = chain([self.continuation], self.stack.from_the_top())
        return (entry for entry in entries if type(entry) is LabelValue)


@lru_cache(maxsize=16)  # a loop may catch the same error many times
def continue_is_live(start: Address) -> bool:
    """Whether the code from here on can read `continue` before it sets it.

    If not, the register holds a label that has been returned to already, or a copy of one that is on the stack.
    """
    pending, seen = [start], set()
    while pending:
        address = pending.pop()
        if address in seen or address.instruction is None:
            continue
        seen.add(address)
        match instruction := address.instruction:
            case Goto(Reg()):  # a return, or a call, which passes `continue` on
                return True
            case Goto(LabelRef(name)):
                pending.append(address.segment.labels[name].address)
            case Branch(LabelRef(name)):
                pending += [address.next, address.segment.labels[name].address]
            case _ if CONTINUE in instruction.reads:
                return True
            case _ if CONTINUE not in instruction.writes:
                pending.append(address.next)
    return False
