"""Control flow and liveness over all the code of an image, in which a call or a return is a jump through a register."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from runtime.machine.addresses import Address
from runtime.machine.instructions import FLAG, Branch, Goto, LabelRef, Reg
from runtime.machine.liveness import BOOK_REGISTERS, PASSED_BY_CALL, PASSED_BY_RETURN, passed_by_jump
from toolchain.graphs.solver import BACKWARD, Analysis, solve
from toolchain.native.image import Image

Registers = frozenset[str]


def successors(address: Address) -> tuple[Address, ...]:
    """Where control can go next, other than through a register."""
    match address.instruction:
        case None | Goto(Reg()):
            return ()
        case Goto(LabelRef(name)):
            return (address.segment.labels[name].address,)
        case Branch(LabelRef(name)):
            return address.next, address.segment.labels[name].address
    return (address.next,)


def is_computed_jump(address: Address) -> bool:
    return isinstance(address.instruction, Goto) and isinstance(address.instruction.destination, Reg)


class _Edge(NamedTuple):
    source: int
    target: int


class Liveness:
    """The registers that are live at each address. It is also the graph that the solver works on.

    Code that follows the calling convention passes on only what that says. Any other code may jump to any label that
    is ever a value, so it passes on all that is live at any of them.
    """

    def __init__(self, image: Image) -> None:
        self._image = image
        self.addresses = [address for segment in image.segments for address in segment.addresses]
        self.number = {address: number for number, address in enumerate(self.addresses)}
        self._into: list[list[_Edge]] = [[] for _ in self.addresses]
        for number, address in enumerate(self.addresses):
            for following in successors(address):
                self._into[self.number[following]].append(_Edge(number, self.number[following]))
        self._reported = frozenset(image.controller.reported if image.controller else ())
        self._wanted: Registers = frozenset()  # what is live at any label that breaks the convention
        self._solve()
        while not (wanted := self._live_at(self._unconventional_entries())) <= self._wanted:
            self._wanted |= wanted
            self._solve()

    @property
    def surviving(self) -> Registers:
        """The registers that matter at every instruction, even one that fails."""
        return self._reported | (self._wanted - BOOK_REGISTERS - {FLAG})

    def before(self, address: Address) -> Registers:
        return self._before[self.number[address]]

    def passed_by(self, jump: Address) -> Registers:
        """The registers that are live after a `(goto (reg ...))`."""
        passed = passed_by_jump(jump)
        if passed is None or jump.segment not in self._image.conventional:
            passed = (passed or frozenset()) | PASSED_BY_CALL | PASSED_BY_RETURN
        return passed | self._wanted | self._reported

    def edges_from(self, number: int) -> Iterable[_Edge]:
        return (_Edge(number, self.number[each]) for each in successors(self.addresses[number]))

    def edges_into(self, number: int) -> Iterable[_Edge]:
        return self._into[number]

    def _unconventional_entries(self) -> Iterator[Address]:
        labels = (label.address for label in self._image.value_labels)
        return (address for address in labels if address.segment not in self._image.conventional)

    def _live_at(self, addresses: Iterable[Address]) -> Registers:
        return frozenset().union(*map(self.before, addresses))

    def _solve(self) -> None:
        surviving = self.surviving
        self._before = [surviving] * len(self.addresses)
        shared: dict[Registers, Registers] = {}

        def transfer(number: int, after: Registers) -> Registers:
            instruction = self.addresses[number].instruction
            live = (after - instruction.writes) | instruction.reads if instruction else after | PASSED_BY_RETURN
            live |= surviving
            self._before[number] = shared.setdefault(live, live)
            return live

        at_jumps = (self.passed_by(each) if is_computed_jump(each) else surviving for each in self.addresses)
        solve(Analysis(BACKWARD, frozenset.union, transfer), self, dict(enumerate(at_jumps)))
