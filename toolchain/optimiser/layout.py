"""Block layout: from a control-flow graph to an instruction sequence. A jump to the next block is left out."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from runtime.data.source import Span
from runtime.machine.instructions import FLAG, Assign, Branch, Goto, Label, LabelRef, Reg, Statement
from toolchain.compiler.generators import CONTINUE, PROC, Compiler, Procedure, op
from toolchain.compiler.sequences import Code
from toolchain.optimiser.graph import Block, Fork, Graph, Jump, Leave, Routine, callees
from toolchain.optimiser.liveness import Liveness


def lay_out(graph: Graph, make_label: Callable[[str], LabelRef], span: Span) -> tuple[Code, list[Procedure]]:
    """Take a form's graph, and give its instruction sequence and the procedures in it.

    The sequence has the form's own code first, and then its procedures in source order. The list of procedures is in
    the reverse order, so the outermost is last, as in the book's compiler.
    """
    layout = _Layout(graph, make_label, span)
    own, *others = graph.routines
    others.sort(key=lambda routine: routine.form.span.start if routine.form else span.end)
    main = layout.routine(own, followed_by=None if others else graph.end)
    bodies = {routine: layout.routine(routine) for routine in others}
    end = [*layout.label_of(graph.end, span), *graph.end.instructions]
    procedures = [
        Procedure(routine.form, routine.entry.label or "", body)
        for routine, body in reversed(bodies.items())
        if routine.form
    ]
    parts = (*main.parts, *bodies.values(), *end)
    return Code(main.needs, {**main.modifies, **_written(graph.end.instructions, span)}, parts), procedures


class _Layout:
    def __init__(self, graph: Graph, make_label: Callable[[str], LabelRef], span: Span) -> None:
        self._span = span
        self._end = graph.end
        self._make_label = make_label
        blocks = graph.blocks()
        self._liveness = Liveness(blocks)
        for callee in callees(blocks):
            self._label(callee)

    def routine(self, routine: Routine, followed_by: Block | None = None) -> Code:
        """The code of one routine, with its slow paths last. `followed_by` is the block that will come after it."""
        blocks = sorted([each for each in routine.blocks() if each is not self._end], key=lambda block: block.seldom)
        exits = [list(self._exit(*pair)) for pair in zip(blocks, [*blocks[1:], followed_by], strict=True)]
        span = routine.form.span if routine.form else self._span
        statements: list[Statement] = []
        for block, exit in zip(blocks, exits, strict=True):
            name = routine.form.name if routine.form and block is routine.entry else None
            statements += [*self.label_of(block, span, name), *block.instructions, *exit]
        modifies = _written(statements, span)
        if any(_is_call(block.exit) for block in blocks):
            modifies |= dict.fromkeys(Compiler.all_registers, span)
        needs = dict.fromkeys(self._liveness.at_start[routine.entry], span)
        return Code(needs, modifies, tuple(statements), routine.form)

    def label_of(self, block: Block, span: Span | None, procedure: str | None = None) -> list[Statement]:
        return [Label(block.label, procedure=procedure, span=span)] if block.label else []

    def _label(self, block: Block, stem: str | None = None) -> LabelRef:
        """A reference to a block's label. A block gets a label only when something first refers to it."""
        block.label = block.label or self._make_label(stem or block.stem).name
        return LabelRef(block.label)

    def _exit(self, block: Block, following: Block | None) -> Iterator[Statement]:
        """The statements that end a block, given the block that is laid out after it."""
        match block.exit:
            case Jump(to, span, note):
                if to is not following:
                    yield Goto(self._label(to), span=span, note=note)
            case Fork(test, yes, no):
                if yes is following and isinstance(test.condition, Reg):
                    test, yes, no = replace(test, condition=op("false?", test.condition)), no, yes
                yield from (test, Branch(self._label(yes), span=test.span))
                if no is not following:
                    yield Goto(self._label(no), span=test.span)
            case Leave(span, statements, _, callee, setup, returns_to, note):
                yield from setup
                if returns_to:
                    yield Assign(CONTINUE, self._label(returns_to, "after-call"), span=span)
                if callee:
                    yield Goto(self._label(callee), span=span, note=note)
                falls_through = returns_to and returns_to is following and statements[-1:] == (Goto(Reg(CONTINUE)),)
                yield from statements[:-1] if falls_through else statements


def _is_call(exit: Jump | Fork | Leave) -> bool:
    return isinstance(exit, Leave) and bool(exit.callee or exit.returns_to or PROC in exit.reads)


def _written(statements: Iterable[Statement], span: Span | None) -> dict[str, Span | None]:
    return {register: span for statement in statements for register in sorted(statement.writes) if register != FLAG}
