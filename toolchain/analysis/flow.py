"""Where each `(goto (reg r))` can go, found by following labels through registers, the stack, procedures and variables.

The search starts at the first instruction and adds each edge as it is found. A register gets a cell at the top of a
block only when something reads it, and then the cell is fed from the bottom of every block that leads there.
"""

from collections import Counter, defaultdict
from functools import partial

from runtime.data import Symbol
from runtime.environments import FIRST_VALUE, lexical_address
from runtime.errors import Error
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
    inputs_of,
)
from runtime.procedures import signature_of
from toolchain.analysis.blocks import Layout, jump_register
from toolchain.analysis.stack import StackUse
from toolchain.analysis.values import FOREIGN, PRIMITIVE, UNKNOWN, Abstract, Arguments, Cell, Closure, Frame, Network
from toolchain.analysis.variables import Variables
from toolchain.compiler.generators import ARGL, CONTINUE, ENV, VAL

_MOST_SPELT_OUT = 500  # edges from calls of unknown procedures to escaped ones: beyond this they go by way of outside
_EFFORT = 2_000_000  # a cell's capacity times the size of the code
_LEAST_CAPACITY = 32


class Flow:
    """`successors` has every block that can run, with the blocks that can come next."""

    def __init__(self, layout: Layout, stack: StackUse) -> None:
        subject = layout.subject
        self._layout, self._stack = layout, stack
        capacity = max(_LEAST_CAPACITY, _EFFORT // (len(subject.statements) + 1))
        self._network = network = Network(capacity if subject.is_linked else float("inf"))
        definitions = {index: name for index, op in subject.applications.items() if (name := _name_defined_by(op))}
        self._variables = Variables(network, set(definitions.values()))
        self._redefinitions = {index: name for index, name in definitions.items() if name in self._variables.library}
        self._held_back: list[tuple[int, int]] = []
        self._closures = {entry: Closure(entry) for entry in layout.closures}
        self._sole_predecessor = _sole_predecessors(layout)
        self._feeders: defaultdict[int, list[int]] = defaultdict(list)
        self._at_top: defaultdict[int, dict[str, Cell]] = defaultdict(dict)
        self._written: defaultdict[int, dict[str, Cell]] = defaultdict(dict)
        self._saved: defaultdict[int | None, Cell] = defaultdict(Cell)  # by each save, or under None by any
        self._unknown_calls: list[int] = []
        self._returning_outside: list[int] = []
        self._results = {VAL}  # the registers that are read after a return by way of outside
        self.successors: dict[int, dict[int, None]] = {}

        network.each(network.escaped, self._on_escape)
        self._reach(0)
        for entry in layout.exported:
            self._link(layout.outside, entry)
        self._settle()
        self._enter_uncalled_procedures()
        self._spell_out_unknown_calls()

    # The order of the search

    def _settle(self) -> None:
        """Go as far as possible before each redefinition of a library name: only that code can see the library's."""
        self._network.settle()
        while self._held_back:
            self._held_back.sort(key=lambda place: not self._defines_global(*place))
            block, index = self._held_back.pop()
            if not self._held_back and self._defines_global(block, index):
                self._variables.replaced.add(self._redefinitions[index])
            del self._redefinitions[index]
            self._run(block, index)
            self._network.settle()

    def _defines_global(self, block: int, index: int) -> bool:
        environment = self._input(block, self._layout.subject.applications[index].inputs[-1])
        self._network.settle()
        return list(environment.values) == [self._variables.globals]

    def _enter_uncalled_procedures(self) -> None:
        """They are there to be called from the prompt. The last comes first, as it probably calls those before it."""
        while uncalled := [
            entry
            for entry, closure in self._closures.items()
            if entry not in self.successors and closure.environment.values
        ]:
            for entry in reversed(uncalled):
                if entry not in self.successors:
                    self._link(self._layout.outside, entry)
                    self._settle()

    def _spell_out_unknown_calls(self) -> None:
        entries = [value.entry for value in self._network.escaped.values if isinstance(value, Closure)]
        if len(entries) * len(self._unknown_calls) <= _MOST_SPELT_OUT:
            for block in self._unknown_calls:
                for entry in entries:
                    self._link(block, entry)
            self._settle()

    # Edges

    def _reach(self, block: int) -> None:
        if block not in self.successors:
            self.successors[block] = {}
            if block != self._layout.outside:
                self._network.tasks.append(partial(self._run, block, self._layout.blocks[block].indices.start))

    def _link(self, source: int, target: int) -> None:
        self._reach(source)
        if target not in self.successors[source]:
            self.successors[source][target] = None
            self._reach(target)
            if target not in self._sole_predecessor:
                self._feeders[target].append(source)
                for register, cell in list(self._at_top[target].items()):
                    self._feed(source, target, register, cell)

    def _jump(self, block: int, destination: Abstract) -> None:
        layout = self._layout
        if isinstance(destination, int):
            self._link(block, destination)
        elif destination is UNKNOWN and not layout.subject.is_linked:
            self._network.each(
                self._network.escaped, lambda label: None if label is UNKNOWN else self._jump(block, label)
            )
        elif destination is UNKNOWN or destination is FOREIGN:
            is_call = block in layout.entering or block in layout.calls
            if is_call and destination is UNKNOWN:
                self._unknown_calls.append(block)
            if layout.outside not in self.successors[block]:
                self._link(block, layout.outside)
                if not is_call:
                    self._returning_outside.append(block)
                for register in self._passed_by(block) if is_call else sorted(self._results):
                    self._network.escape(self._register(block, register))

    def _passed_by(self, block: int) -> tuple[str, ...]:
        """A procedure takes arguments, and other code runs in the current environment."""
        return (ARGL if self._layout.entering.get(block) == "compiled-procedure-entry" else ENV, CONTINUE)

    def _on_escape(self, value: Abstract) -> None:
        if isinstance(value, Frame):
            self._variables.expose(value)
        elif isinstance(value, Arguments):
            self._network.escape(value.first)
            self._network.escape(value.rest)
        elif isinstance(value, Closure):
            self._link(self._layout.outside, value.entry)
        elif isinstance(value, int) and self._layout.subject.is_linked:
            self._link(self._layout.outside, value)

    # Registers

    def _register(self, block: int, register: str) -> Cell:
        """What a register may hold after as much of a block as has been run."""
        passed = []
        while (cell := self._written[block].get(register) or self._at_top[block].get(register)) is None:
            passed.append(block)
            if block not in self._sole_predecessor:
                cell = Cell()
                for source in self._feeders[block]:
                    self._network.tasks.append(partial(self._feed, source, block, register, cell))
                if block == 0:
                    self._initialise(register, cell)
                break
            block = self._sole_predecessor[block]
        for each in passed:
            self._at_top[each][register] = cell
        return cell

    def _initialise(self, register: str, cell: Cell) -> None:
        if register == CONTINUE:
            self._network.add(cell, self._layout.end)
        elif register == ENV and self._layout.subject.is_compiled:
            self._network.add(cell, self._variables.globals)
        elif self._layout.subject.is_linked:
            self._network.add(cell, UNKNOWN)

    def _feed(self, source: int, target: int, register: str, cell: Cell) -> None:
        layout = self._layout
        if source != layout.outside:
            self._network.connect(self._register(source, register), cell)
            return
        self._network.add(cell, UNKNOWN)
        if register not in self._results and target not in layout.closures and target not in layout.exported:
            self._results.add(register)
            for block in self._returning_outside:
                self._network.escape(self._register(block, register))

    # Instructions

    def _run(self, number: int, start: int) -> None:
        block = self._layout.blocks[number]
        for index in range(start, block.indices.stop):
            if index in self._redefinitions:
                self._held_back.append((number, index))
                return
            self._follow(number, index, block.instructions[index - block.indices.start])
        for edge in self._layout.direct[number]:
            self._link(number, edge.target)
        if register := jump_register(block):
            self._network.each(self._register(number, register), partial(self._jump, number))

    def _follow(self, block: int, index: int, instruction: Instruction) -> None:
        paired = self._stack.is_disciplined
        match instruction:
            case Assign(target, source):
                cell = self._apply(block, source, target) if isinstance(source, Op) else self._input(block, source)
                self._written[block][target] = cell
            case Perform(action):
                self._apply(block, action, None)
            case Test(Op(name) as condition):
                operation = self._layout.subject.operations.get(name)
                if not (operation and operation.is_predicate):
                    self._apply(block, condition, None)
            case Save(register):
                self._network.connect(self._register(block, register), self._saved[index if paired else None])
            case Restore(register):
                sources = [self._saved[save] for save in (self._stack.saves_of[index] if paired else [None])]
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

    def _apply(self, block: int, op: Op, target: str | None) -> Cell:
        """The result of an operation. One that is not listed here lets its inputs escape."""
        network, variables = self._network, self._variables
        cells = [self._input(block, each) for each in op.inputs]
        result = Cell()
        match op.name, op.inputs, cells:
            case "lookup-variable-value", (Const(Symbol(name=name)), _), [_, environment]:
                variables.look_up(name, environment, result)
            case "apply-primitive-procedure", _, [procedure, arguments]:
                network.each(procedure, partial(self._apply_primitive, arguments, result))
            case "compiled-procedure-entry", _, [procedure]:
                network.each(procedure, partial(self._find_entry, result))
            case "cons", _, [first, rest] if target == ARGL:
                network.add(result, Arguments(first, rest))
            case "list", _, _ if target == ARGL:
                for first in reversed(cells):
                    result = network.holding(Arguments(first, result))
            case "car" | "cdr", (Reg("argl"),), [arguments]:
                return variables.split(arguments)[op.name == "cdr"]
            case "define-variable!", (Const(Symbol(name=name)), _, _), [_, value, environment]:
                variables.define(name, value, environment)
            case "set-variable-value!", (Const(Symbol(name=name)), _, _), [_, value, environment]:
                variables.assign(name, value, environment)
            case "make-compiled-procedure", (LabelRef(entry), _), [_, environment] if entry in self._layout.labelled:
                closure = self._closures[self._layout.labelled[entry]]
                network.connect(environment, closure.environment)
                network.add(result, closure)
            case "compiled-procedure-env", _, [_] if block in self._closures:  # a procedure finds itself in proc
                return self._closures[block].environment
            case "compiled-procedure-env", _, [procedure]:
                network.each(procedure, partial(self._find_environment, result))
            case _ if not self._apply_to_frame(op, cells, result):
                for cell in cells:
                    network.escape(cell)
                return network.unknown
        return result

    def _apply_to_frame(self, op: Op, cells: list[Cell], result: Cell) -> bool:
        """Follow an operation whose first input describes a frame, and say whether it is one."""
        try:
            match op.name, op.inputs, cells:
                case "extend-environment", (Const(parameters), _, _), [_, arguments, enclosing]:
                    self._network.add(result, self._variables.extend(signature_of(parameters), arguments, enclosing))
                case "lexical-address-lookup", (Const(address), _), [_, environment]:
                    self._variables.access(_address(address), environment, result, None)
                case "lexical-address-set!", (Const(address), _, _), [_, value, environment]:
                    self._variables.access(_address(address), environment, None, value)
                case _:
                    return False
        except Error:  # the constant is malformed, as a run would report
            return False
        return True

    def _apply_primitive(self, arguments: Cell, result: Cell, procedure: Abstract) -> None:
        if procedure is PRIMITIVE or procedure is UNKNOWN or procedure is FOREIGN:
            self._network.escape(arguments)
            self._network.add(result, UNKNOWN)

    def _find_entry(self, result: Cell, procedure: Abstract) -> None:
        if isinstance(procedure, Closure):
            self._network.add(result, procedure.entry)
        elif procedure is UNKNOWN or procedure is FOREIGN:
            self._network.add(result, procedure)

    def _find_environment(self, result: Cell, procedure: Abstract) -> None:
        if isinstance(procedure, Closure):
            self._network.connect(procedure.environment, result)
        elif procedure is UNKNOWN:
            self._network.add(result, UNKNOWN)
            self._network.each(self._network.escaped, self._expose_environment)

    def _expose_environment(self, value: Abstract) -> None:
        if isinstance(value, Closure):
            self._network.escape(value.environment)


def _name_defined_by(op: Op) -> str | None:
    match op:
        case Op("define-variable!", (Const(Symbol(name=name)), _, _)):
            return name
    return None


def _address(datum: object) -> tuple[int, int]:
    distance, position = lexical_address(datum)
    return distance, position - FIRST_VALUE


def _sole_predecessors(layout: Layout) -> dict[int, int]:
    """A block that can be entered in only one way needs no cells of its own."""
    subject = layout.subject
    inputs = [each.source for each in subject.statements if isinstance(each, Assign)]
    inputs += [each for op in subject.applications.values() for each in inputs_of(op)]
    taken = {layout.labelled.get(each.name) for each in inputs if isinstance(each, LabelRef)}
    taken |= {0, layout.end, *layout.exported}
    edges = [edge for edges in layout.direct for edge in edges if edge.target not in taken]
    ways = Counter(edge.target for edge in edges)
    return {edge.target: edge.source for edge in edges if ways[edge.target] == 1}
