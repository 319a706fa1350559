"""Liveness in assembled code: which registers may still be read, when the machine is at a given address.

The search stops at each `(goto (reg ...))`, where the calling convention says which registers are passed on.
"""

from collections.abc import Iterable
from math import inf
from weakref import WeakKeyDictionary

from runtime.machine.addresses import Address, Segment
from runtime.machine.instructions import Assign, Branch, Const, Goto, LabelRef, Op, Reg

BOOK_REGISTERS = frozenset(["exp", "env", "val", "continue", "proc", "argl", "unev"])
PASSED_BY_RETURN = frozenset(["val"])
PASSED_BY_CALL = frozenset(["proc", "argl", "continue"])

_KNOWN_DEAD: WeakKeyDictionary[Segment, dict[int, frozenset[str]]] = WeakKeyDictionary()
"""What earlier searches have found, by an instruction's index. At -O3 one search may cover the whole program."""


def passed_by_direct_call(count: int) -> frozenset[str]:
    return frozenset(["proc", "continue", *(f"arg{number + 1}" for number in range(count))])


def passed_by_jump(address: Address) -> frozenset[str] | None:
    """The registers that the `(goto (reg ...))` at an address passes on, or None if it is neither call nor return."""
    if address.instruction == Goto(Reg("continue")):
        return PASSED_BY_RETURN
    if address.instruction != Goto(Reg("val")):
        return None
    while address.index and not address.labels:  # look back for the instruction that chose where to go
        earlier = address.segment.addresses[address.index - 1]
        assert earlier.instruction
        match earlier.instruction:
            case Assign("val", Op("compiled-procedure-entry")):
                return PASSED_BY_CALL
            case Assign("val", Op("direct-entry", (_, Const(int(count)), *_))):
                return passed_by_direct_call(count)
        if "val" in earlier.instruction.writes:
            break
        address = earlier
    return None


def live_among(registers: Iterable[str], start: Address, *, furthest: float = inf) -> set[str]:
    """Those of these registers that some path from `start` may read before it writes them.

    When in doubt, as after searching `furthest` instructions, it says that a register is live.
    """
    live: set[str] = set()
    searched: dict[Address, frozenset[str]] = {}  # the registers that have been looked for from each address
    known_dead = _KNOWN_DEAD.setdefault(start.segment, {})
    pending = [(start, frozenset(registers))]
    while pending:
        address, sought = pending.pop()
        already = searched.get(address, frozenset())
        if not (sought := sought.difference(already, live, known_dead.get(address.index, ()))):
            continue
        searched[address] = already | sought
        instruction = address.instruction
        if instruction is None or len(searched) > furthest:
            live |= sought if instruction else sought & PASSED_BY_RETURN
            continue
        live |= sought & instruction.reads
        match instruction:
            case Goto(Reg()):
                live |= sought & (passed_by_jump(address) or sought)
            case Goto(LabelRef(name)):
                pending.append((address.segment.labels[name].address, sought))
            case Branch(LabelRef(name)):
                pending += [(address.next, sought), (address.segment.labels[name].address, sought)]
            case _:
                pending.append((address.next, sought - instruction.writes))
    for address, sought in searched.items():
        known_dead[address.index] = (sought - live).union(known_dead.get(address.index, ()))
    return live
