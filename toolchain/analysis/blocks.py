"""Basic blocks, and as much of the flow between them as the text itself shows."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from runtime.machine.instructions import (
    Assign,
    Branch,
    Const,
    Goto,
    Instruction,
    Label,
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

_ENTRY_OPERATIONS = ("compiled-procedure-entry", "direct-entry", "assemble")
_LONGEST_COUNT = 6  # digits
_EVALUATOR_ENTRIES = ("eval-dispatch", "actual-value", "compound-entry")


class Kind(StrEnum):
    FALL_THROUGH = "fall-through"
    BRANCH = "branch"
    JUMP = "jump"
    CALL = "call"
    TAIL_CALL = "tail-call"
    RETURN = "return"
    AFTER_CALL = "after-call"  # not a jump: within one procedure's graph, it steps over a call to its return point


class Edge(NamedTuple):
    source: int
    target: int
    kind: Kind


@dataclass(frozen=True, slots=True, eq=False)
class Block:
    """Instructions that always run together. Its labels stand directly before them."""

    id: int
    labels: tuple[str, ...]
    indices: range  # of its instructions, among the statements
    instructions: tuple[Instruction, ...]

    @property
    def last(self) -> Instruction | None:
        return self.instructions[-1] if self.instructions else None

    def numbered(self) -> Iterator[tuple[int, Instruction]]:
        return zip(self.indices, self.instructions, strict=True)


class Call(NamedTuple):
    """A block makes a call if it leaves a label in a register that is there to be jumped through."""

    register: str
    return_point: int
    save: int | None  # the instruction that has put the same label on top of the stack, for the callee to take off


class Layout:
    """The blocks in the order of the text. The last, `end`, has no instructions: the machine stops there.

    The number after that, `outside`, stands for all code that is not in the text.
    """

    def __init__(self, subject: Subject) -> None:
        self.subject = subject
        self._fatal = set(filter(subject.never_returns, {op.name for op in subject.applications.values()}))
        self.blocks = list(self._cut())
        self.end = len(self.blocks) - 1
        self.outside = len(self.blocks)
        self.labelled = {label: block.id for block in reversed(self.blocks) for label in block.labels}
        self.direct = [list(self._direct_edges(block)) for block in self.blocks]  # all but the `indirect` jumps
        self.indirect = {block.id: register for block in self.blocks if (register := _jump_register(block))}
        # The blocks that jump to an entry point which an operation has just given, each with that operation.
        self.entering = {block: op for block in self.indirect if (op := _entry_operation(self.blocks[block]))}

        self.closures = self._labels_given_to("make-compiled-procedure")  # the entries of procedures that are values
        self.direct_entries = self._direct_entries()  # at -O2: by closure, and by the number of arguments
        self.adapters = self._labels_given_to("direct-entry")  # at -O2: for procedures that have no direct entry
        linkage = _EVALUATOR_ENTRIES if subject.is_evaluator else ()
        self.exported = [self.labelled[label] for label in linkage if label in self.labelled]
        self.entries = {*self.closures, *self.adapters, *self.exported}  # each expects to return to continue
        self.entries.update(block for direct in self.direct_entries.values() for block in direct.values())

        self.sole_predecessors = self._sole_predecessors()
        self.calls: dict[int, Call] = {}
        self._find_calls()

    def local_edges(self, block: int) -> list[Edge]:
        """Where the same procedure goes on."""
        call = self.calls.get(block)
        return [Edge(block, call.return_point, Kind.AFTER_CALL)] if call else self.direct[block]

    def passed_by(self, block: int) -> list[str]:
        """The registers that a call of outside code hands over."""
        match self.entering.get(block):
            case Op("compiled-procedure-entry"):
                return [PROC, ARGL, CONTINUE]
            case Op("direct-entry", (_, Const(int(count)), _)):
                return [PROC, *argument_registers(min(count, len(self.subject.statements))), CONTINUE]
        return [PROC, ARGL, ENV, CONTINUE] if block not in self.entering else [ENV, CONTINUE]

    def fails(self, instruction: Instruction | None) -> bool:
        """Whether an instruction does nothing but signal an error."""
        return isinstance(instruction, Perform) and instruction.action.name in self._fatal

    def _cut(self) -> Iterator[Block]:
        labels: list[str] = []
        instructions: list[Instruction] = []
        number = 0

        def finish(stop: int) -> Block:
            nonlocal number
            block = Block(number, tuple(labels), range(stop - len(instructions), stop), tuple(instructions))
            number += 1
            labels.clear()
            instructions.clear()
            return block

        for index, statement in enumerate(self.subject.statements):
            if isinstance(statement, Label):
                if instructions:
                    yield finish(index)
                labels.append(statement.name)
            else:
                instructions.append(statement)
                if isinstance(statement, (Branch, Goto)) or self.fails(statement):
                    yield finish(index + 1)
        if instructions:
            yield finish(len(self.subject.statements))
        yield finish(len(self.subject.statements))

    def _direct_edges(self, block: Block) -> Iterator[Edge]:
        last = block.last
        if last and not isinstance(last, Goto) and not self.fails(last):
            yield Edge(block.id, block.id + 1, Kind.FALL_THROUGH)
        if isinstance(last, (Branch, Goto)) and isinstance(last.destination, LabelRef):
            # A label that the text does not define is somewhere else: the linkage of a compiled form can be one.
            target = self.labelled.get(last.destination.name, self.end)
            yield Edge(block.id, target, Kind.BRANCH if isinstance(last, Branch) else Kind.JUMP)

    def _labels_given_to(self, operation: str) -> list[int]:
        inputs = [each for op in self.subject.applications.values() if op.name == operation for each in op.inputs]
        names = [each.name for each in inputs if isinstance(each, LabelRef)]
        return sorted({self.labelled[name] for name in names if name in self.labelled})

    def _direct_entries(self) -> dict[int, dict[int, int]]:
        found: dict[int, dict[int, int]] = {}
        closures = set(self.closures)
        for label, block in self.labelled.items():
            entry, _, count = label.rpartition("/")
            is_count = count.isdecimal() and len(count) < _LONGEST_COUNT
            if is_count and self.labelled.get(entry) in closures and label == direct_entry_name(entry, int(count)):
                found.setdefault(self.labelled[entry], {})[int(count)] = block
        return found

    def _sole_predecessors(self) -> dict[int, int]:
        """For each block that can be entered in only one way."""
        inputs = [each.source for each in self.subject.statements if isinstance(each, Assign)]
        inputs += [each for op in self.subject.applications.values() for each in op.inputs]
        taken = {self.labelled.get(each.name) for each in inputs if isinstance(each, LabelRef)}
        taken |= {0, self.end, *self.entries}
        edges = [edge for edges in self.direct for edge in edges if edge.target not in taken]
        ways = Counter(edge.target for edge in edges)
        return {edge.target: edge.source for edge in edges if ways[edge.target] == 1}

    def _find_calls(self) -> None:
        """A test may come between setting the return address and the jump, so what is known passes over a branch."""
        links = {CONTINUE, *(register for block, register in self.indirect.items() if block not in self.entering)}
        inherited: dict[int, dict[str, int]] = {}
        for block in self.blocks:
            held = inherited.pop(block.id, {})
            pushed = self._follow_labels(block, held)
            if not held:
                continue
            if self.indirect.get(block.id) in held and held.keys() & links == {self.indirect[block.id]}:
                self.direct[block.id] = [Edge(block.id, held[self.indirect.pop(block.id)], Kind.JUMP)]
                continue
            targets = [edge.target for edge in self.direct[block.id]]
            heirs = [target for target in targets if target in self.sole_predecessors and target > block.id]
            candidates = [each for each in held if each in links and each != self.indirect.get(block.id)]
            if isinstance(block.last, Branch) and (heirs == targets or not candidates):
                inherited.update({heir: dict(held) for heir in heirs})
            elif candidates:
                link = CONTINUE if CONTINUE in candidates else candidates[-1]
                if targets != [held[link]]:
                    save = pushed[0] if pushed and pushed[1] == held[link] else None
                    self.calls[block.id] = Call(link, held[link], save)

    def _follow_labels(self, block: Block, held: dict[str, int]) -> tuple[int, int] | None:
        """Update which registers hold which labels. If the block ends with one on the stack, give the save and that."""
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
    register = _jump_register(block)
    for instruction in reversed(block.instructions):
        if register in instruction.writes:
            source = instruction.source if isinstance(instruction, Assign) else None
            return source if isinstance(source, Op) and source.name in _ENTRY_OPERATIONS else None
    return None
