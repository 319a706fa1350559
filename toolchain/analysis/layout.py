"""The layout of some code: its basic blocks, and as much of its control flow as can be read from the text alone."""

from collections.abc import Iterator

from runtime.machine.instructions import (
    Assign,
    Branch,
    Const,
    Goto,
    Instruction,
    LabelRef,
    Op,
    Perform,
    Reg,
    Restore,
    Save,
)
from runtime.operations.optimised_calls import argument_registers, direct_entry_name
from toolchain.analysis.subject import Subject
from toolchain.compiler.generators import ARGL, CONTINUE, ENV, PROC
from toolchain.graphs.blocks import Block, Call, Edge, EdgeKind, split_into_blocks
from toolchain.graphs.flow_graph import FlowGraph

_ENTRY_OPERATIONS = ("compiled-procedure-entry", "direct-entry", "assemble")
_LONGEST_COUNT = 6  # in digits, for the number of arguments in the label of a direct entry
_EVALUATOR_ENTRIES = ("eval-dispatch", "actual-value", "compound-entry")


class Layout:
    """The blocks of some code, its entry points and its calls. Blocks are referred to by their numbers.

    The last block, `end`, has no instructions: the machine stops there. The number after that, `outside`, stands for
    all code that is not in the text.

    `graph` has the edges that the text shows, and an after-call edge for each call. It lacks the edges of the
    `indirect_jumps`, which go through a register: `jump_targets` finds those.
    """

    def __init__(self, subject: Subject) -> None:
        self.subject = subject
        self._error_operations = set(filter(subject.never_returns, {op.name for op in subject.applications.values()}))
        self.blocks = split_into_blocks(subject.statements, self.is_error_exit)
        self.end = len(self.blocks) - 1
        self.outside = len(self.blocks)
        self.labelled = {label: block.id for block in reversed(self.blocks) for label in block.labels}
        self.graph = FlowGraph.of(self.blocks, (edge for block in self.blocks for edge in self._direct_edges(block)))
        # The blocks that end in (goto (reg r)), each with its r.
        self.indirect_jumps = {block.id: register for block in self.blocks if (register := _jump_register(block))}
        # Those of them that jump to a procedure's entry point, each with the operation that computes the entry point.
        self.entry_jumps = {block: op for block in self.indirect_jumps if (op := _entry_operation(self.blocks[block]))}

        self.flat_closures = self._labels_given_to("make-closure")
        # The entries of procedures that are values.
        self.closures = sorted({*self._labels_given_to("make-compiled-procedure"), *self.flat_closures})
        self.direct_entries = self._direct_entries()
        # An optimised call goes to an adapter if the procedure has no direct entry for that number of arguments.
        self.adapters = self._labels_given_to("direct-entry")
        linkage = _EVALUATOR_ENTRIES if subject.is_evaluator else ()
        self.exported = [self.labelled[label] for label in linkage if label in self.labelled]  # for other code to call
        # All the entry points above. Code that starts at one expects its return address in continue.
        self.entries = {*self.closures, *self.adapters, *self.exported}
        self.entries.update(block for direct in self.direct_entries.values() for block in direct.values())

        self.sole_predecessors = self._sole_predecessors()
        self.calls: dict[int, Call] = {}
        self._find_calls()

    def block(self, number: int) -> Block:
        """The block with a number, which may be `outside`."""
        return Block(number, (), range(0), ()) if number == self.outside else self.blocks[number]

    def call_targets(self) -> set[int]:
        """The blocks that some call goes to by name, and not through a register."""
        return {edge.target for block in self.calls for edge in self.graph.jumps_from(block)}

    def start_of(self, closure: int) -> range:
        """A closure's entry, and the blocks that it falls into: in optimised code, a direct entry and then the body."""
        last = closure
        while [edge.kind for edge in self.graph.local_edges_from(last)] == [EdgeKind.FALL_THROUGH]:
            last += 1
        return range(closure, last + 1)

    def registers_passed_by(self, block: int) -> list[str]:
        """The registers in which a block passes values when it calls outside code."""
        match self.entry_jumps.get(block):
            case Op("compiled-procedure-entry"):
                return [PROC, ARGL, CONTINUE]
            case Op("direct-entry", (_, Const(int(count)), _)):
                return [PROC, *argument_registers(min(count, len(self.subject.statements))), CONTINUE]
        return [PROC, ARGL, ENV, CONTINUE] if block not in self.entry_jumps else [ENV, CONTINUE]

    def is_error_exit(self, instruction: Instruction | None) -> bool:
        """Whether an instruction does nothing but signal an error."""
        return isinstance(instruction, Perform) and instruction.action.name in self._error_operations

    def _direct_edges(self, block: Block) -> Iterator[Edge]:
        last = block.last
        if last and not isinstance(last, Goto) and not self.is_error_exit(last):
            yield Edge(block.id, block.id + 1, EdgeKind.FALL_THROUGH)
        if isinstance(last, (Branch, Goto)) and isinstance(last.destination, LabelRef):
            # A jump to an undefined label leaves this code. A compiled form's linkage can be such a label.
            target = self.labelled.get(last.destination.name, self.end)
            yield Edge(block.id, target, EdgeKind.BRANCH if isinstance(last, Branch) else EdgeKind.JUMP)

    def _labels_given_to(self, operation: str) -> list[int]:
        """The blocks whose labels are inputs of an operation."""
        inputs = [each for op in self.subject.applications.values() if op.name == operation for each in op.inputs]
        names = [each.name for each in inputs if isinstance(each, LabelRef)]
        return sorted({self.labelled[name] for name in names if name in self.labelled})

    def _direct_entries(self) -> dict[int, dict[int, int]]:
        """The entry points that take arguments in registers: by closure, then by the number of arguments."""
        found: dict[int, dict[int, int]] = {}
        closures = set(self.closures)
        for label, block in self.labelled.items():
            entry, _, count = label.rpartition("/")
            is_count = count.isdecimal() and len(count) < _LONGEST_COUNT
            if is_count and self.labelled.get(entry) in closures and label == direct_entry_name(entry, int(count)):
                found.setdefault(self.labelled[entry], {})[int(count)] = block
        return found

    def _sole_predecessors(self) -> dict[int, int]:
        """The predecessor of each block that has only one edge into it, and that no indirect jump can reach."""
        inputs = [each.source for each in self.subject.statements if isinstance(each, Assign)]
        inputs += [each for op in self.subject.applications.values() for each in op.inputs]
        taken = {self.labelled.get(each.name) for each in inputs if isinstance(each, LabelRef)}
        taken |= {0, self.end, *self.entries}
        incoming = (self.graph.edges_into(block) for block in self.graph if block not in taken)
        return {edges[0].target: edges[0].source for edges in incoming if len(edges) == 1}

    def _find_calls(self) -> None:
        """Find the blocks that end while a link register, one that is used for returning, holds a label.

        A test or a label may come between setting the return address and the jump. So what the registers are known to
        hold is passed on to the blocks that have no other predecessor.
        """
        links = {
            CONTINUE,
            *(register for block, register in self.indirect_jumps.items() if block not in self.entry_jumps),
        }
        inherited: dict[int, dict[str, int]] = {}
        for block in self.blocks:
            held = inherited.pop(block.id, {})
            pushed = self._follow_labels(block, held)
            if not held:
                continue
            if self.indirect_jumps.get(block.id) in held and held.keys() & links == {self.indirect_jumps[block.id]}:
                # The block jumps through a register that it has just set, which is an ordinary jump to that label.
                self.graph.add_edge(block.id, held[self.indirect_jumps.pop(block.id)], EdgeKind.JUMP)
                continue
            targets = [edge.target for edge in self.graph.jumps_from(block.id)]
            private_targets = [target for target in targets if target in self.sole_predecessors and target > block.id]
            candidates = [each for each in held if each in links and each != self.indirect_jumps.get(block.id)]
            if not isinstance(block.last, Goto) and (private_targets == targets or not candidates):
                inherited.update({target: dict(held) for target in private_targets})
            elif candidates:
                link = CONTINUE if CONTINUE in candidates else candidates[-1]
                if targets != [held[link]]:
                    save = pushed[0] if pushed and pushed[1] == held[link] else None
                    self.calls[block.id] = Call(link, held[link], save)
                    self.graph.add_edge(block.id, held[link], EdgeKind.AFTER_CALL)

    def _follow_labels(self, block: Block, held: dict[str, int]) -> tuple[int, int] | None:
        """Update `held`, which says which registers hold which labels, to what is true at the end of a block.

        If the block leaves a label on top of the stack, return the index of the `save` and the label's block.
        """
        pushed = None
        for index, instruction in block.numbered():
            if isinstance(instruction, Assign) and isinstance(instruction.source, LabelRef):
                held[instruction.target] = self.labelled.get(instruction.source.name, self.end)
            elif held:
                match instruction:
                    case Assign(target, Reg(source)) if source in held:
                        held[target] = held[source]
                    case Save(register):
                        pushed = (index, held[register]) if register in held else None
                    case Assign(target):
                        held.pop(target, None)
                    case Restore(target):
                        held.pop(target, None)
                        pushed = None
        return pushed


def _jump_register(block: Block) -> str | None:
    last = block.last
    return last.destination.name if isinstance(last, Goto) and isinstance(last.destination, Reg) else None


def _entry_operation(block: Block) -> Op | None:
    """The operation that computes where a block jumps to, if it is one that gives a procedure's entry point."""
    register = _jump_register(block)
    for instruction in reversed(block.instructions):
        if register in instruction.writes:
            source = instruction.source if isinstance(instruction, Assign) else None
            return source if isinstance(source, Op) and source.name in _ENTRY_OPERATIONS else None
    return None
