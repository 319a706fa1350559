"""The bookkeeping of code generation: the block being filled, temporary registers, and parallel moves."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import NamedTuple, TypeAlias

from runtime.data.source import Span
from runtime.machine.instructions import (
    Assign,
    Branch,
    Const,
    Expression,
    Goto,
    Input,
    Instruction,
    Label,
    LabelRef,
    Note,
    Op,
    Perform,
    Reg,
    Test,
)
from toolchain.compiler.generators import APPLY_PRIMITIVE, ARGL, CONTINUE, IS_PRIMITIVE, PROC, PROCEDURE_ENTRY, VAL
from toolchain.optimiser.graph import Block, Exit, Fork, Jump, Leave, returning


class IntoRegister(NamedTuple):
    """The value goes into a register, or is discarded if that is None. Control then goes to the block `then`."""

    register: str | None
    then: Block


class Condition(NamedTuple):
    """The value is only tested: control goes to `no` if it is false, and otherwise to `yes`."""

    yes: Block
    no: Block


class Return(NamedTuple):
    """The value is returned from the procedure, so a call with this destination is a tail call."""


Destination: TypeAlias = IntoRegister | Condition | Return
"""Where a form's value goes, and where control goes next: the book's target and linkage in one."""


class Emitter:
    """Adds instructions to the current block of a graph."""

    def __init__(self, make_label: Callable[[str], LabelRef]) -> None:
        self.make_label = make_label
        self.seldom = False  # whether new blocks are on the slow path of a guard
        self._temporaries = 0
        self.start(Block("start"))

    def block(self, stem: str) -> Block:
        return Block(stem, seldom=self.seldom)

    def start(self, block: Block) -> None:
        self.current = block
        self._instructions = block.instructions

    def start_setup(self) -> None:
        """Start the setup of a call: the instructions from here to `call`, which will run after that call's saves."""
        self._instructions = []

    def end(self, exit: Exit) -> None:
        self.current.exit = exit

    def temporary(self) -> str:
        self._temporaries += 1
        return f"tmp{self._temporaries}"

    @contextmanager
    def temporaries(self) -> Iterator[None]:
        """A context in which to take temporary registers. They are free again when it ends."""
        in_use = self._temporaries
        yield
        self._temporaries = in_use

    def assign(self, register: str | None, source: Expression, span: Span | None, note: Note | None = None) -> None:
        """Emit an assignment. With no register, an operation is still performed for its effect or its error."""
        instruction: Instruction
        if register and source != Reg(register):
            instruction = Assign(register, source, span=span, note=note)
        elif isinstance(source, Op):
            instruction = Perform(source, span=span, note=note)
        else:
            return
        self._instructions.append(instruction)

    def move(self, moves: Mapping[str, Input], span: Span) -> None:
        """Emit a parallel move: assign the registers as if all at once. A cycle is broken with a temporary."""
        pending = {register: source for register, source in moves.items() if source != Reg(register)}
        while pending:
            needed = {source.name for source in pending.values() if isinstance(source, Reg)}
            ready = [register for register in pending if register not in needed]
            for register in ready:
                self.assign(register, pending.pop(register), span)
            if not ready:
                blocked, spare = Reg(next(iter(pending))), self.temporary()
                self.assign(spare, blocked, span)
                pending = {register: Reg(spare) if each == blocked else each for register, each in pending.items()}

    def deliver(self, value: Expression, destination: Destination, span: Span, note: Note | None = None) -> None:
        """End the current block by taking a value to its destination."""
        match destination:
            case IntoRegister(register, then):
                self.assign(register, value, span, note)
                self.end(Jump(then, span))
            case Condition(yes, no) if isinstance(value, Op | Reg):
                self.end(Fork(Test(value, span=span, note=note), yes, no))
            case Condition(yes, no):
                self.end(Jump(no if isinstance(value, Const) and value.value is False else yes, span))
            case Return():
                self.assign(VAL, value, span, note)
                self.end(returning(span))

    def call(self, leave: Leave, destination: Destination, span: Span) -> None:
        """End the current block with a call, and deliver its value. `start_setup` must have come first."""
        self.end(leave)
        if isinstance(destination, Return):
            self.current.instructions += self._instructions
            return
        leave.setup, leave.returns_to = self._instructions, self.block("after-call")
        self.start(leave.returns_to)
        self.deliver(Reg(VAL), destination, span)

    def general_call(self, span: Span | None) -> Leave:
        """The book's call of whatever is in `proc`, with the arguments in `argl`."""
        primitive_branch = self.make_label("primitive-branch")
        statements = (
            Test(IS_PRIMITIVE, span=span),
            Branch(primitive_branch, span=span),
            Assign(VAL, PROCEDURE_ENTRY, span=span),
            Goto(Reg(VAL), span=span),
            Label(primitive_branch.name, span=span),
            Assign(VAL, APPLY_PRIMITIVE, span=span),
            Goto(Reg(CONTINUE), span=span),
        )
        return Leave(span, statements, frozenset([PROC, ARGL, CONTINUE]))
