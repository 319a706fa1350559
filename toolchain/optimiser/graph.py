"""The optimiser's form of the code for one top-level form: blocks that point to their successors.

The blocks have no saves until the pass `saves` adds them, and no order until `layout` gives them one.

This is not the networkx graph of `toolchain.graphs`, because importing networkx would make every `schemec run -O2` slow
to start. The two share the data-flow solver: see `liveness`.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from typing import TypeAlias

from runtime.data.source import Span
from runtime.machine.instructions import Goto, Instruction, Note, Reg, Statement, Test
from toolchain.compiler.generators import CONTINUE, VAL
from toolchain.syntax.forms import Lambda


@dataclass(eq=False)
class Jump:
    """A block's exit that always goes to one block."""

    to: Block
    span: Span | None = None
    note: Note | None = None


@dataclass(eq=False)
class Fork:
    """A block's exit that goes to one of two blocks, depending on a test."""

    test: Test
    yes: Block
    no: Block


@dataclass(eq=False)
class Leave:
    """A block's exit that is a call, a tail call or a return.

    It goes to the block `callee` if that is known. Otherwise its own `statements` make the jump, and read the registers
    `reads`. A call comes back to `returns_to` with a value in `val`, and may have clobbered every other register.

    `setup` puts the arguments in place. It may overwrite live registers, so those are saved before it.
    """

    span: Span | None
    statements: tuple[Statement, ...] = ()
    reads: frozenset[str] = frozenset()
    callee: Block | None = None
    setup: list[Instruction] = field(default_factory=list)
    returns_to: Block | None = None
    note: Note | None = None


Exit: TypeAlias = Jump | Fork | Leave


def returning(span: Span | None) -> Leave:
    """The exit that returns the value in `val`."""
    return Leave(span, (Goto(Reg(CONTINUE), span=span),), frozenset([VAL, CONTINUE]))


def is_return(exit: Exit) -> bool:
    return isinstance(exit, Leave) and exit.statements == (Goto(Reg(CONTINUE)),)


@dataclass(eq=False)
class Block:
    """A basic block: some instructions, and then an exit."""

    stem: str  # the start of its label's name, if it turns out to need a label
    label: str | None = None  # set from the start if an instruction names it
    seldom: bool = False  # it runs only after a primitive has been redefined, or on the way to an error
    instructions: list[Instruction] = field(default_factory=list)
    exit: Exit = field(default_factory=lambda: Leave(None))
    held: frozenset[str] = frozenset()  # if it starts a loop's body: the registers saved for the whole loop

    @property
    def successors(self) -> tuple[Block, ...]:
        """The blocks of the same routine that can come next. A call's successor is its return point."""
        match self.exit:
            case Jump(to):
                return (to,)
            case Fork(_, yes, no):
                return (yes, no)
            case Leave(returns_to=after):
                return (after,) if after else ()

    @property
    def all_instructions(self) -> list[Instruction]:
        """The block's instructions, followed by the test or the setup of its exit."""
        match self.exit:
            case Fork(test):
                return [*self.instructions, test]
            case Leave(setup=setup):
                return [*self.instructions, *setup]
        return self.instructions

    def redirect(self, old: Block, new: Block) -> None:
        """Make the block's exit go to `new` where it went to `old`."""
        match self.exit:
            case Jump() as jump:
                jump.to = new
            case Fork(_, yes, no) as fork:
                fork.yes, fork.no = (new if yes is old else yes), (new if no is old else no)
            case Leave() as call:
                call.returns_to = new


@dataclass(eq=False)
class Routine:
    """A procedure's code, the top-level form's own, or an adapter between two ways of passing arguments."""

    entry: Block
    form: Lambda | None = None

    def blocks(self) -> list[Block]:
        """The reachable blocks in reverse postorder, in which only a loop's back edges lead to an earlier block."""
        order, seen = [], {self.entry}
        path = [(self.entry, iter(self.entry.successors))]
        while path:
            _, successors = path[-1]
            if following := next((each for each in successors if each not in seen), None):
                seen.add(following)
                path.append((following, iter(following.successors)))
            else:
                order.append(path.pop()[0])
        return order[::-1]


@dataclass(eq=False)
class Graph:
    """All the routines that are generated for one top-level form."""

    routines: list[Routine]  # the first is the top-level form's own code
    end: Block  # where a form with the linkage `next` finishes

    def blocks(self) -> list[Block]:
        return [block for routine in self.routines for block in routine.blocks()]


def callees(blocks: list[Block]) -> list[Block]:
    """The entry block of each direct call that the blocks make."""
    return [block.exit.callee for block in blocks if isinstance(block.exit, Leave) and block.exit.callee]


def ways_in(blocks: list[Block]) -> Counter[Block]:
    """How many jumps, branches, returns and direct calls lead to each block."""
    ways = Counter(successor for block in blocks for successor in block.successors)
    ways.update(callees(blocks))
    return ways
