"""What is on the stack at each block, and so which `restore` takes back which `save`.

The analysis steps over each call, supposing that the callee leaves the stack as it found it, and checks that same thing
of every callee. If all pass, the code is *disciplined* and the pairs are certain. If not, they are only what its author
probably meant, which is of use to the checker alone.
"""

from typing import NamedTuple

from runtime.machine.instructions import Assign, Instruction, Op, Perform, Reg, Restore, Save
from toolchain.analysis.blocks import Edge, Kind, Layout
from toolchain.compiler.generators import CONTINUE, VAL
from toolchain.graphs.solver import FORWARD, Analysis, solve


class Slot(NamedTuple):
    saves: frozenset[int]  # the instructions that may have pushed it
    registers: frozenset[str]  # what they saved
    is_return_address: bool


class Shape(NamedTuple):
    """What the current procedure has pushed, and where it has the address to return to."""

    slots: tuple[Slot, ...] = ()
    holders: frozenset[str] = frozenset()
    surplus: frozenset[int] = frozenset()  # saves whose entries some paths bring here and others do not


def merge(one: Shape, other: Shape) -> Shape:
    if one == other:
        return one
    slots = tuple(
        Slot(a.saves | b.saves, a.registers | b.registers, a.is_return_address and b.is_return_address)
        for a, b in zip(one.slots, other.slots, strict=False)
    )
    unmatched = [slot.saves for slot in (*one.slots[len(slots) :], *other.slots[len(slots) :])]
    return Shape(slots, one.holders & other.holders, one.surplus.union(other.surplus, *unmatched))


def empties_stack(instruction: Instruction) -> bool:
    return isinstance(instruction, Perform) and instruction.action.name == "initialize-stack"


class StackUse:
    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._per_register = layout.subject.stack == "per-register"
        called = Shape(holders=frozenset([CONTINUE]))
        edges = [edge for block in layout.blocks for edge in layout.local_edges(block.id)]
        edges += [Edge(block, edge.target, Kind.CALL) for block in layout.calls for edge in layout.direct[block]]
        analysis = Analysis(FORWARD, merge, self._through_block, self._across)
        self.on_entry = solve(analysis, edges, dict.fromkeys([0, *layout.entries], called))
        self.on_exit: dict[int, Shape] = {}
        self.before_restore: dict[int, Shape] = {}
        self.saves_of: dict[int, frozenset[int]] = {}  # for each restore; empty if the procedure has nothing to pop
        for number, shape in self.on_entry.items():
            for index, instruction in layout.blocks[number].numbered():
                if isinstance(instruction, Restore):
                    position = self._position(shape, instruction.register)
                    self.before_restore[index] = shape
                    self.saves_of[index] = frozenset() if position is None else shape.slots[position].saves
                shape = self._step(index, instruction, shape)
            self.on_exit[number] = shape
        self.is_disciplined = (
            all(self.saves_of.values())
            and not any(shape.surplus for shape in self.before_restore.values())
            and all(map(self._leaves_properly, self.on_exit))
            and not any(op.name == "reinstate-stack" for op in layout.subject.applications.values())
        )

    def _leaves_properly(self, block: int) -> bool:
        """A jump through a register must be a call, or else a return or tail call with nothing left on the stack."""
        layout, shape = self._layout, self.on_exit[block]
        register = layout.indirect.get(block)
        if register is None:
            return True
        if call := layout.calls.get(block):
            # The book's evaluator is also started with the address of some compiled code in val.
            is_entry = block in layout.entering or (layout.subject.is_evaluator and register == VAL)
            return is_entry and call.register == CONTINUE and call.save is None
        link = CONTINUE if block in layout.entering else register
        return link in shape.holders and not shape.slots and not shape.surplus

    def _across(self, edge: Edge, shape: Shape) -> Shape:
        if edge.kind not in (Kind.CALL, Kind.AFTER_CALL):
            return shape
        call = self._layout.calls[edge.source]
        kept = len(shape.slots) - (call.save is not None)
        if edge.kind is Kind.AFTER_CALL:
            return Shape(shape.slots[:kept], frozenset(), shape.surplus)
        handed_over = tuple(slot._replace(is_return_address=True) for slot in shape.slots[kept:])
        return Shape(handed_over, frozenset([call.register]))

    def _through_block(self, block: int, shape: Shape) -> Shape:
        for index, instruction in self._layout.blocks[block].numbered():
            shape = self._step(index, instruction, shape)
        return shape

    def _step(self, index: int, instruction: Instruction, shape: Shape) -> Shape:
        slots, holders, surplus = shape
        match instruction:
            case Assign(target, source):
                if isinstance(source, Reg) and source.name in holders:
                    return Shape(slots, holders | {target}, surplus)
                return Shape(slots, holders - {target}, surplus) if target in holders else shape
            case Save(register):
                slot = Slot(frozenset([index]), frozenset([register]), register in holders)
                return Shape((*slots, slot), holders, surplus)
            case Restore(register):
                position = self._position(shape, register)
                if position is None:
                    return Shape(slots, holders - {register}, surplus)
                holders = holders | {register} if slots[position].is_return_address else holders - {register}
                return Shape(slots[:position] + slots[position + 1 :], holders, surplus)
            case Perform(Op("initialize-stack")):
                return Shape()
        return shape

    def _position(self, shape: Shape, register: str) -> int | None:
        """Which slot restoring a register takes, if that is known to be one of this procedure's."""
        for position in reversed(range(len(shape.slots))):
            registers = shape.slots[position].registers
            if not self._per_register or registers == {register}:
                return position
            if register in registers:
                break
        return None
