"""Basic blocks, and as much of the flow between them as the text itself shows."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from runtime.machine.instructions import (
    Assign,
    Branch,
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
from toolchain.analysis.subject import Subject
from toolchain.compiler.generators import CONTINUE

_ENTRY_OPERATIONS = ("compiled-procedure-entry", "assemble")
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
        self.direct = [list(self._direct_edges(block)) for block in self.blocks]  # all but jumps through registers
        # The blocks that jump to an entry point which an operation has just given, each with that operation.
        self.entering = {block.id: name for block in self.blocks if (name := _entry_operation(block))}
        self.calls = dict(self._calls())
        self.closures = dict(self._closures())  # for each entry of a procedure value, the instruction that makes it
        linkage = _EVALUATOR_ENTRIES if subject.is_evaluator else ()
        self.exported = [self.labelled[label] for label in linkage if label in self.labelled]

    def local_edges(self, block: int) -> list[Edge]:
        """Where the same procedure goes on."""
        call = self.calls.get(block)
        return [Edge(block, call.return_point, Kind.AFTER_CALL)] if call else self.direct[block]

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

    def _calls(self) -> Iterator[tuple[int, Call]]:
        links = {CONTINUE, *(jump_register(block) for block in self.blocks if block.id not in self.entering)}
        held: dict[str, int] = {}  # the registers that are known to hold a label, in a run of blocks with one way in
        for block in self.blocks:
            if block.labels:
                held.clear()
            pushed = None
            for index, instruction in block.numbered():
                if isinstance(instruction, Assign) and isinstance(instruction.source, LabelRef):
                    held[instruction.target] = self.labelled.get(instruction.source.name, self.end)
                elif held:
                    match instruction:
                        case Assign(target, Reg(source)) if source in held:
                            held[target] = held[source]
                        case Save(register):
                            pushed = index, held.get(register)
                        case Assign(target):
                            held.pop(target, None)
                        case Restore(target):
                            held.pop(target, None)
                            pushed = None
            if candidates := [each for each in held if each in links and each != jump_register(block)]:
                link = CONTINUE if CONTINUE in candidates else candidates[-1]
                yield block.id, Call(link, held[link], pushed[0] if pushed and pushed[1] == held[link] else None)
                held.clear()

    def _closures(self) -> Iterator[tuple[int, int]]:
        for index, op in self.subject.applications.items():
            match op:
                case Op("make-compiled-procedure", (LabelRef(entry), _)) if entry in self.labelled:
                    yield self.labelled[entry], index


def jump_register(block: Block) -> str | None:
    """The register, if the block ends in (goto (reg register))."""
    last = block.last
    return last.destination.name if isinstance(last, Goto) and isinstance(last.destination, Reg) else None


def _entry_operation(block: Block) -> str | None:
    if register := jump_register(block):
        for instruction in reversed(block.instructions):
            if register in instruction.writes:
                source = instruction.source if isinstance(instruction, Assign) else None
                return source.name if isinstance(source, Op) and source.name in _ENTRY_OPERATIONS else None
    return None
