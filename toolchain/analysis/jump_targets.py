"""Where each `(goto (reg r))` can go. This is a control-flow analysis in the style of 0-CFA.

Labels are followed through registers, the stack, procedures and variables, as abstract values in cells (see
`abstract_values`). The search starts at the first instruction, and adds each edge as it is found. A register gets a
cell at the top of a block only when something reads it. That cell then receives the register's values from the bottom
of each of the block's predecessors.
"""

from collections import defaultdict
from functools import partial
from itertools import product

from runtime.data.values import Symbol
from runtime.machine.instructions import (
    Assign,
    Const,
    Input,
    Instruction,
    LabelRef,
    Op,
    Perform,
    Reg,
    Restore,
    Save,
    Test,
)
from toolchain.analysis.abstract_operations import AbstractOperations
from toolchain.analysis.abstract_values import FOREIGN, UNKNOWN, Abstract, Arguments, Cell, Closure, Frame, Network
from toolchain.analysis.abstract_variables import Variables
from toolchain.analysis.layout import Layout
from toolchain.analysis.stack import StackUse
from toolchain.compiler.generators import CONTINUE, ENV, PROC, VAL
from toolchain.graphs.blocks import EdgeKind
from toolchain.graphs.flow_graph import FlowGraph

_MOST_EXPLICIT_EDGES = 500  # from calls of unknown procedures to the procedures that have escaped
_EFFORT = 2_000_000  # divided by the number of statements, this is the most values that a cell may hold
_LEAST_CAPACITY = 32


class JumpTargets:
    """The blocks that can run, and the jumps between them.

    `reached` is their graph. All its edges have the kind JUMP: the module `edges` tells calls and returns apart.
    """

    def __init__(self, layout: Layout, stack: StackUse) -> None:
        subject = layout.subject
        self._layout, self._stack = layout, stack
        capacity = max(_LEAST_CAPACITY, _EFFORT // (len(subject.statements) + 1))
        self._network = network = Network(capacity if subject.is_linked else float("inf"))
        definitions = {index: name for index, op in subject.applications.items() if (name := _name_defined_by(op))}
        self._variables = Variables(network, set(definitions.values()))
        self._redefinitions = {
            index: name for index, name in definitions.items() if name in self._variables.library.names
        }
        self._postponed: list[tuple[int, int]] = []
        self._operations = AbstractOperations(layout, network, self._variables)
        self._sole_predecessor = layout.sole_predecessors  # a block with one predecessor shares its cells
        self._at_top: defaultdict[int, dict[str, Cell]] = defaultdict(dict)
        self._written: defaultdict[int, dict[str, Cell]] = defaultdict(dict)
        self._saved: defaultdict[int | None, Cell] = defaultdict(Cell)  # by the save's index, or None if unpaired
        self._unknown_calls: list[int] = []
        self._returning_outside: list[int] = []
        self._results = {VAL}  # the registers that are read after a return by way of outside
        self.reached = FlowGraph()

        network.each(network.escaped, self._on_escape)
        self._reach(0)
        for entry in layout.exported:
            self._link(layout.outside, entry)
        self._settle()
        self._enter_uncalled_procedures()
        self._add_edges_of_unknown_calls()

    def of(self, block: int) -> list[int]:
        """The blocks that can run next after a block, in the order of the text."""
        return sorted(self.reached.successors(block)) if block in self.reached else []

    # The order of the search

    def _settle(self) -> None:
        """Follow the code until nothing changes.

        A definition that replaces a library name is postponed until all the code before it has been followed, because
        only that code can see the library's value.
        """
        self._network.settle()
        while self._postponed:
            self._postponed.sort(key=lambda place: not self._defines_global(*place))
            block, index = self._postponed.pop()
            if not self._postponed and self._defines_global(block, index):
                self._variables.replaced.add(self._redefinitions[index])
            del self._redefinitions[index]
            self._follow_block(block, index)
            self._network.settle()

    def _defines_global(self, block: int, index: int) -> bool:
        """Whether a definition is sure to be made in the global frame."""
        environment = self._input(block, self._layout.subject.applications[index].inputs[-1])
        self._network.settle()
        return list(environment.values) == [self._variables.globals]

    def _enter_uncalled_procedures(self) -> None:
        """Treat each procedure that nothing calls as called from the prompt.

        The last one is taken first, because it probably calls those before it, which then need no edge from outside.
        """
        while uncalled := [closure for closure in self._operations.closures.values() if self._is_uncalled(closure)]:
            for closure in reversed(uncalled):
                if self._is_uncalled(closure):
                    self._link(self._layout.outside, closure.entry)
                    self._settle()

    def _is_uncalled(self, closure: Closure) -> bool:
        """Whether a procedure is made by code that can run, but none of its entry points has been reached."""
        ways_in = [*self._entries(closure), *self._layout.start_of(closure.entry)]
        return bool(closure.environment.values) and not any(each in self.reached for each in ways_in)

    def _entries(self, closure: Closure) -> list[int]:
        return [closure.entry, *self._layout.direct_entries.get(closure.entry, {}).values()]

    def _add_edges_of_unknown_calls(self) -> None:
        """Join each call of an unknown procedure to each procedure that has escaped, unless that makes too many edges.

        The path through the outside block already covers these calls, but in a small program direct edges are clearer.
        """
        escaped = [value.entry for value in self._network.escaped.values if isinstance(value, Closure)]
        if len(escaped) * len(self._unknown_calls) > _MOST_EXPLICIT_EDGES:
            return
        for block, entry in product(self._unknown_calls, escaped):
            match self._layout.entry_jumps.get(block):
                case Op("direct-entry", (_, Const(count), _)):
                    if (direct := self._layout.direct_entries.get(entry, {}).get(count)) is not None:
                        self._link(block, direct)
                case _:
                    self._link(block, entry)
        self._settle()

    # Edges

    def _reach(self, block: int) -> None:
        """Note that a block can run, and have its instructions followed if that is new."""
        if block not in self.reached:
            self.reached.add_block(self._layout.block(block))
            if block != self._layout.outside:
                self._network.tasks.append(partial(self._follow_block, block, self._layout.blocks[block].indices.start))

    def _link(self, source: int, target: int) -> None:
        """Add an edge, and let the registers' values flow along it."""
        self._reach(source)
        if not self.reached.has_edge(source, target):
            self._reach(target)
            self.reached.add_edge(source, target, EdgeKind.JUMP)
            if target not in self._sole_predecessor:
                for register, cell in list(self._at_top[target].items()):
                    self._connect_register(source, target, register, cell)

    def _jump(self, block: int, destination: Abstract) -> None:
        """Add the edges for one value that a block's jump register may hold."""
        layout = self._layout
        if isinstance(destination, int):
            self._link(block, destination)
        elif destination is UNKNOWN and not layout.subject.is_linked:
            self._network.each(
                self._network.escaped, lambda label: None if label is UNKNOWN else self._jump(block, label)
            )
        elif destination is UNKNOWN or destination is FOREIGN:
            is_call = block in layout.entry_jumps or block in layout.calls
            if is_call and destination is UNKNOWN:
                self._unknown_calls.append(block)
            if not self.reached.has_edge(block, layout.outside):
                self._link(block, layout.outside)
                if not is_call:
                    self._returning_outside.append(block)
                for register in layout.registers_passed_by(block) if is_call else sorted(self._results):
                    if not (is_call and register == PROC):  # proc holds the outside callee, so it does not escape
                        self._network.escape(self._register(block, register))

    def _on_escape(self, value: Abstract) -> None:
        """Allow for what outside code can do with a value that has escaped: call it, or read what it holds."""
        if isinstance(value, Frame):
            self._variables.expose(value)
        elif isinstance(value, Arguments):
            self._network.escape(value.first)
            self._network.escape(value.rest)
        elif isinstance(value, Closure):
            for entry in self._entries(value):
                self._link(self._layout.outside, entry)
        elif isinstance(value, int) and self._layout.subject.is_linked:
            self._link(self._layout.outside, value)

    # Registers

    def _register(self, block: int, register: str) -> Cell:
        """The cell for what a register may hold, at the point up to which a block has been followed."""
        passed = []
        while (cell := self._written[block].get(register) or self._at_top[block].get(register)) is None:
            passed.append(block)
            if block not in self._sole_predecessor:
                cell = Cell()
                for source in self.reached.predecessors(block):
                    self._network.tasks.append(partial(self._connect_register, source, block, register, cell))
                if block == 0:
                    self._initialise(register, cell)
                break
            block = self._sole_predecessor[block]
        for each in passed:
            self._at_top[each][register] = cell
        return cell

    def _initialise(self, register: str, cell: Cell) -> None:
        """Put in a cell what its register holds when the machine starts."""
        if register == CONTINUE:
            self._network.add(cell, self._layout.end)
        elif register == ENV and self._layout.subject.is_compiled:
            self._network.add(cell, self._variables.globals)
        elif self._layout.subject.is_linked:
            self._network.add(cell, UNKNOWN)

    def _connect_register(self, source: int, target: int, register: str, cell: Cell) -> None:
        """Let a register's values flow along an edge, into its cell at the top of the target."""
        layout = self._layout
        if source != layout.outside:
            self._network.connect(self._register(source, register), cell)
            return
        self._network.add(cell, UNKNOWN)
        if register not in self._results and target not in layout.entries:
            self._results.add(register)
            for block in self._returning_outside:
                self._network.escape(self._register(block, register))

    # Instructions

    def _follow_block(self, number: int, start: int) -> None:
        """Follow a block's instructions from the index `start`, and then add the edges that leave it."""
        block = self._layout.blocks[number]
        if closure := self._operations.flat_closure_entered_at(start):
            self._written[number][PROC] = self._network.holding(closure)
        for index in range(start, block.indices.stop):
            if index in self._redefinitions:
                self._postponed.append((number, index))
                return
            self._follow_instruction(number, index, block.instructions[index - block.indices.start])
        for edge in self._layout.graph.jumps_from(number):
            self._link(number, edge.target)
        if register := self._layout.indirect_jumps.get(number):
            self._network.each(self._register(number, register), partial(self._jump, number))

    def _follow_instruction(self, block: int, index: int, instruction: Instruction) -> None:
        paired = self._stack.is_disciplined
        match instruction:
            case Assign(target, source):
                cell = (
                    self._apply(block, index, source, target) if isinstance(source, Op) else self._input(block, source)
                )
                self._written[block][target] = cell
            case Perform(op) | Test(Op() as op):
                self._apply(block, index, op, None)
            case Save(register):
                self._network.connect(self._register(block, register), self._saved[index if paired else None])
            case Restore(register):
                sources = [self._saved[save] for save in (self._stack.saves_of.get(index, ()) if paired else [None])]
                self._written[block][register] = self._union(sources)

    def _union(self, cells: list[Cell]) -> Cell:
        if len(cells) == 1:
            return cells[0]
        union = Cell()
        for cell in cells:
            self._network.connect(cell, union)
        return union

    def _input(self, block: int, source: Input) -> Cell:
        if isinstance(source, Reg):
            return self._register(block, source.name)
        if isinstance(source, LabelRef):
            return self._network.holding(self._layout.labelled.get(source.name, self._layout.end))
        return Cell()

    def _apply(self, block: int, index: int, op: Op, target: str | None) -> Cell:
        return self._operations.apply(index, op, [self._input(block, each) for each in op.inputs], target)


def _name_defined_by(op: Op) -> str | None:
    match op:
        case Op("define-variable!", (Const(Symbol(name=name)), _, _)):
            return name
    return None
