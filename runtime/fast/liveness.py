"""Liveness of registers: whether a register's value may still be read. A trace need not compute or store a dead one."""

from functools import cache

from runtime.machine.addresses import Address
from runtime.machine.instructions import Goto, Reg
from runtime.machine.liveness import live_among
from runtime.machine.machine import Machine

_FURTHEST_SEARCH = 200


class Liveness:
    """A search through assembled code for a use of a register. When in doubt, it says that the register is live.

    Every register is live in a machine that has run code with no `Segment.results`. A hand-written machine shows its
    registers wherever it stops, and an evaluator that forgets to save a register goes on with whatever a library
    procedure left in it. Over vector memory, any register may be a root for the collector.
    """

    def __init__(self, machine: Machine) -> None:
        self._machine = machine
        self.is_live = cache(self._search)

    def results(self, address: Address) -> frozenset[str] | None:
        """The only registers that matter when the code here returns, or None if they all do."""
        return None if self._machine.all_registers_matter else address.segment.results

    def is_return(self, address: Address) -> bool:
        """Whether this is a `(goto (reg continue))` after which only the segment's results matter."""
        return self.results(address) is not None and address.instruction == Goto(Reg("continue"))

    def survives_jump(self, register: str, address: Address) -> bool:
        """Whether a register is live after the `(goto (reg ...))` at this address."""
        return not self.is_return(address) or register in (self.results(address) or ())

    def _search(self, register: str, start: Address) -> bool:
        """Whether some path from `start` may read the register before it writes it."""
        return self.results(start) is None or bool(live_among([register], start, furthest=_FURTHEST_SEARCH))
