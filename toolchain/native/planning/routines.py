"""Dividing the code into routines, each of which becomes one C function.

A routine is entered only at the top. One starts at each label that a register can hold, at each loop, and wherever
paths from different routines join. So routines are small, which suits a C compiler: its time grows faster than the
size of a function, and it allocates registers badly in a large one.
"""

from collections import defaultdict
from collections.abc import Container, Sequence
from dataclasses import dataclass, field

from runtime.machine.addresses import Address
from runtime.machine.instructions import Assign, Reg
from toolchain.native.planning.conventions import MOST_PARAMETERS, Parameters
from toolchain.native.planning.flow import Registers
from toolchain.native.planning.hot_code import Successors

LARGEST_ROUTINE = 300  # in instructions


@dataclass(eq=False)
class Routine:
    """Every jump within it goes to a later instruction of `code`, or back to the first."""

    number: int
    code: list[Address] = field(default_factory=list)
    parameters: Parameters = ()
    caller: "Routine | None" = None  # the first that jumps to it
    same_as: "Routine | None" = None  # one whose C function does for this one too

    @property
    def entry(self) -> Address:
        return self.code[0]


def divide(order: Sequence[Address], entries: Container[Address], successors: Successors) -> dict[Address, Routine]:
    """The routine of each instruction. They are given in reverse postorder, and the `entries` include the loops."""
    routine_of: dict[Address, Routine] = {}
    arriving: dict[Address, list[Routine]] = defaultdict(list)
    count = 0
    for address in order:
        sources = arriving.pop(address, [])
        if len(set(sources)) == 1 and address not in entries and len(sources[0].code) < LARGEST_ROUTINE:
            routine = sources[0]
        else:
            count += 1
            routine = Routine(count, caller=sources[0] if sources else None)
        routine.code.append(address)
        routine_of[address] = routine
        for following in successors(address):
            arriving[following].append(routine)
    return routine_of


def choose_parameters(routine: Routine, live: Registers) -> Parameters:
    """The live registers that a routine uses first, each in the position that it has in the caller if that is free.

    A register that keeps its position stays in the same register of the processor.
    """
    used = (name for each in routine.code if each.instruction for name in sorted(each.instruction.reads))
    wanted = [name for name in dict.fromkeys(["continue", *used, *sorted(live)]) if name in live][:MOST_PARAMETERS]
    before = {"continue": 0} | (_positions_at_end(routine.caller) if routine.caller else {})
    chosen: dict[int, str] = {}
    for name in wanted:
        if name in before:
            chosen.setdefault(before[name], name)
    free = (position for position in [*range(1, MOST_PARAMETERS), 0] if position not in chosen)
    chosen |= dict(zip(list(free), [name for name in wanted if name not in chosen.values()], strict=False))
    return tuple(chosen.get(position) for position in range(max(chosen, default=0) + 1))


def _positions_at_end(routine: Routine) -> dict[str, int]:
    """The parameter that each register is, or is a copy of."""
    positions = {name: position for position, name in enumerate(routine.parameters) if name}
    for address in routine.code:
        match address.instruction:
            case Assign(target, Reg(source)) if source in positions:
                positions[target] = positions[source]
    return positions
