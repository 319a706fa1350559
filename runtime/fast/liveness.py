"""Whether a register's value can matter from some address on. If not, a translation need not store it, or make it."""

from functools import cache

from runtime.machine.addresses import Address
from runtime.machine.instructions import Branch, Goto, LabelRef, Reg
from runtime.machine.machine import Machine

_FURTHEST_SEARCH = 200


class Liveness:
    """In doubt, a register is live. So are all those of a machine that runs hand-written code.

    Such a machine shows its registers however it stops. And an evaluator that forgets to save one goes on with whatever
    a library procedure has left there.
    """

    def __init__(self, machine: Machine) -> None:
        self._machine = machine
        self.is_live = cache(self._search)

    def results(self, address: Address) -> frozenset[str] | None:
        """The only registers that matter when the code here returns, or None if they all do."""
        return None if self._machine.all_registers_matter else address.segment.results

    def is_return(self, address: Address) -> bool:
        """Whether this is a jump after which only the results matter."""
        return self.results(address) is not None and address.instruction == Goto(Reg("continue"))

    def survives_jump(self, register: str, address: Address) -> bool:
        """Whether a register can matter after a jump to the contents of another."""
        return not self.is_return(address) or register in (self.results(address) or ())

    def _search(self, register: str, start: Address) -> bool:
        if self.results(start) is None:
            return True
        pending, seen = [start], set()
        while pending:
            address = pending.pop()
            if address in seen:
                continue
            seen.add(address)
            instruction = address.instruction
            if instruction is None or len(seen) > _FURTHEST_SEARCH or register in instruction.reads:
                return True
            match instruction:
                case Goto(Reg()):
                    if self.survives_jump(register, address):
                        return True
                case Goto(LabelRef(name)):
                    pending.append(address.segment.labels[name].address)
                case Branch(LabelRef(name)):
                    pending += [address.next, address.segment.labels[name].address]
                case _ if register not in instruction.writes:
                    pending.append(address.next)
        return False
