"""The control-flow graph of one top-level form. It has no saves before `saves`, and no order before `layout`."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from typing import TypeAlias

from runtime.data.source import Span
from runtime.machine.instructions import Instruction, Note, Statement, Test
from toolchain.syntax.forms import Lambda


@dataclass(eq=False)
class Jump:
    to: Block
    span: Span | None = None
    note: Note | None = None


@dataclass(eq=False)
class Fork:
    test: Test
    yes: Block
    no: Block


@dataclass(eq=False)
class Leave:
    """A call, a tail call or a return. It goes to the `callee` if that is known, and else by its own `statements`.

    A call comes back to `returns_to` with a value in `val`, and with every other register spoilt. Registers are saved
    before its `setup`, which puts the arguments in place and so may overwrite them.
    """

    span: Span | None
    statements: tuple[Statement, ...] = ()
    reads: frozenset[str] = frozenset()
    callee: Block | None = None
    setup: list[Instruction] = field(default_factory=list)
    returns_to: Block | None = None
    note: Note | None = None


Exit: TypeAlias = Jump | Fork | Leave


@dataclass(eq=False)
class Block:
    stem: str  # of its label, should it need one
    label: str | None = None  # set from the start if an instruction names it
    seldom: bool = False  # it runs only once a primitive has been redefined
    instructions: list[Instruction] = field(default_factory=list)
    exit: Exit = field(default_factory=lambda: Leave(None))
    held: frozenset[str] = frozenset()  # if it starts a loop: what is on the stack for as long as the loop runs

    @property
    def successors(self) -> tuple[Block, ...]:
        """Within its routine."""
        match self.exit:
            case Jump(to):
                return (to,)
            case Fork(_, yes, no):
                return (yes, no)
            case Leave(returns_to=after):
                return (after,) if after else ()

    @property
    def all_instructions(self) -> list[Instruction]:
        """With its exit's test or setup."""
        match self.exit:
            case Fork(test):
                return [*self.instructions, test]
            case Leave(setup=setup):
                return [*self.instructions, *setup]
        return self.instructions

    def redirect(self, old: Block, new: Block) -> None:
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
        """All that can be reached, in reverse postorder: only a loop's edges lead backwards."""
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
    routines: list[Routine]  # the form's own is first
    end: Block  # where a form with the linkage `next` finishes

    def blocks(self) -> list[Block]:
        return [block for routine in self.routines for block in routine.blocks()]


def callees(blocks: list[Block]) -> list[Block]:
    """Where each direct call among the blocks goes."""
    return [block.exit.callee for block in blocks if isinstance(block.exit, Leave) and block.exit.callee]


def ways_in(blocks: list[Block]) -> Counter[Block]:
    """How many jumps, branches, returns and direct calls lead to each block."""
    ways = Counter(successor for block in blocks for successor in block.successors)
    ways.update(callees(blocks))
    return ways
