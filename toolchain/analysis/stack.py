"""What is on the stack at each block, and so which `restore` takes back which `save`.

The analysis steps over each call, assuming that the callee leaves the stack as it found it, and then checks this
assumption for every callee. If it holds, the code is *disciplined* and the pairs are certain. If not, the pairs are
only what the author probably meant, and only the checker uses them.
"""

from typing import NamedTuple

from runtime.machine.instructions import Assign, Instruction, Op, Perform, Reg, Restore, Save
from toolchain.analysis.layout import Layout
from toolchain.compiler.generators import CONTINUE, VAL
from toolchain.graphs.blocks import Edge, EdgeKind
from toolchain.graphs.solver import FORWARD, Analysis, solve


class Slot(NamedTuple):
    """One entry on the stack."""

    saves: frozenset[int]  # the instructions that may have pushed it
    registers: frozenset[str]  # the registers that those instructions saved
    is_return_address: bool


class StackState(NamedTuple):
    """What the current procedure has pushed, deepest first, and where it keeps its return address."""

    slots: tuple[Slot, ...] = ()
    link_registers: frozenset[str] = frozenset()  # the registers that hold the return address
    unmatched_saves: frozenset[int] = frozenset()  # their entries are on the stack on only some paths here


def merge(one: StackState, other: StackState) -> StackState:
    """The state where two paths meet. If their stacks differ in depth, the extra entries become `unmatched_saves`."""
    if one == other:
        return one
    slots = tuple(
        Slot(a.saves | b.saves, a.registers | b.registers, a.is_return_address and b.is_return_address)
        for a, b in zip(one.slots, other.slots, strict=False)
    )
    unmatched = [slot.saves for slot in (*one.slots[len(slots) :], *other.slots[len(slots) :])]
    return StackState(
        slots, one.link_registers & other.link_registers, one.unmatched_saves.union(other.unmatched_saves, *unmatched)
    )


def empties_stack(instruction: Instruction) -> bool:
    return isinstance(instruction, Perform) and instruction.action.name == "initialize-stack"


class StackUse:
    """The state of the stack `on_entry` to each block and `on_exit` from it, and the saves of each restore."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._per_register = layout.subject.stack == "per-register"
        called = StackState(link_registers=frozenset([CONTINUE]))
        analysis = Analysis(FORWARD, merge, self._through_block, self._across)
        self.on_entry = solve(analysis, layout.graph, dict.fromkeys([0, *layout.entries], called))
        self.on_exit: dict[int, StackState] = {}
        self.before_restore: dict[int, StackState] = {}
        self.saves_of: dict[int, frozenset[int]] = {}  # by restore; empty if the procedure has nothing to pop
        for number, state in self.on_entry.items():
            for index, instruction in layout.blocks[number].numbered():
                if isinstance(instruction, Restore):
                    position = self._position(state, instruction.register)
                    self.before_restore[index] = state
                    self.saves_of[index] = frozenset() if position is None else state.slots[position].saves
                state = self._step(index, instruction, state)
            self.on_exit[number] = state
        self.is_disciplined = (
            all(self.saves_of.values())
            and not any(state.unmatched_saves for state in self.before_restore.values())
            and all(map(self._leaves_properly, self.on_exit))
            and not any(op.name == "reinstate-stack" for op in layout.subject.applications.values())
        )

    def _leaves_properly(self, block: int) -> bool:
        """Whether a block's jump through a register, if it has one, keeps to the discipline.

        The jump must be a call, or else a return or a tail call with nothing left on the stack.
        """
        layout, state = self._layout, self.on_exit[block]
        register = layout.indirect_jumps.get(block)
        if register is None:
            return True
        if call := layout.calls.get(block):
            # The book's evaluator is also started with the address of some compiled code in val.
            is_entry = block in layout.entry_jumps or (layout.subject.is_evaluator and register == VAL)
            return is_entry and call.register == CONTINUE and call.save is None
        link = CONTINUE if block in layout.entry_jumps else register
        return link in state.link_registers and not state.slots and not state.unmatched_saves

    def _across(self, edge: Edge, state: StackState) -> StackState:
        """The state at the end of an edge.

        The caller keeps its slots across a call. The callee starts with none, unless its return address was pushed.
        """
        call = self._layout.calls.get(edge.source)
        if call is None:
            return state
        kept = len(state.slots) - (call.save is not None)
        if edge.kind is EdgeKind.AFTER_CALL:
            return StackState(state.slots[:kept], frozenset(), state.unmatched_saves)
        passed = tuple(slot._replace(is_return_address=True) for slot in state.slots[kept:])
        return StackState(passed, frozenset([call.register]))

    def _through_block(self, block: int, state: StackState) -> StackState:
        for index, instruction in self._layout.blocks[block].numbered():
            state = self._step(index, instruction, state)
        return state

    def _step(self, index: int, instruction: Instruction, state: StackState) -> StackState:
        slots, link_registers, unmatched_saves = state
        match instruction:
            case Assign(target, source):
                if isinstance(source, Reg) and source.name in link_registers:
                    return StackState(slots, link_registers | {target}, unmatched_saves)
                return (
                    StackState(slots, link_registers - {target}, unmatched_saves) if target in link_registers else state
                )
            case Save(register):
                slot = Slot(frozenset([index]), frozenset([register]), register in link_registers)
                return StackState((*slots, slot), link_registers, unmatched_saves)
            case Restore(register):
                position = self._position(state, register)
                if position is None:
                    return StackState(slots, link_registers - {register}, unmatched_saves)
                link_registers = (
                    link_registers | {register} if slots[position].is_return_address else link_registers - {register}
                )
                return StackState(slots[:position] + slots[position + 1 :], link_registers, unmatched_saves)
            case Perform(Op("initialize-stack")):
                return StackState()
        return state

    def _position(self, state: StackState, register: str) -> int | None:
        """The position of the slot that restoring a register pops, or None if it may not be one of this procedure's."""
        for position in reversed(range(len(state.slots))):
            registers = state.slots[position].registers
            if not self._per_register or registers == {register}:
                return position
            if register in registers:
                break
        return None
