"""Whether a register's value can matter from some address on. If not, a translation need not store it, or make it."""

from runtime.machine.addresses import Address
from runtime.machine.instructions import Branch, Goto, LabelRef, Reg

_FURTHEST_SEARCH = 200


def is_live(register: str, start: Address) -> bool:
    """In doubt, it is. So are all the registers of a hand-written machine, which shows them however it stops."""
    if start.segment.results is None:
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
                if survives_jump(register, address):
                    return True
            case Goto(LabelRef(name)):
                pending.append(address.segment.labels[name].address)
            case Branch(LabelRef(name)):
                pending += [address.next, address.segment.labels[name].address]
            case _ if register not in instruction.writes:
                pending.append(address.next)
    return False


def is_return(address: Address) -> bool:
    """Whether this is a jump after which only the segment's results matter."""
    return address.segment.results is not None and address.instruction == Goto(Reg("continue"))


def survives_jump(register: str, address: Address) -> bool:
    """Whether a register can matter after a jump to the contents of another."""
    return not is_return(address) or register in (address.segment.results or ())
