"""Loops and recursions that cannot end, because nothing that they test ever changes.

Each cycle of the control-flow graph is run a few times with symbols in place of values. If its tests have the same
inputs on two turns in a row, they go the same way on every later turn.
"""

from collections.abc import Hashable, Iterator
from itertools import islice, pairwise

import networkx as nx

from runtime.machine.instructions import FLAG, Assign, Branch, Expression, Op, Reg, Restore, Save, Test
from runtime.machine.operations import Effect
from toolchain.analysis.analysed import Analysed
from toolchain.analysis.checker.conditions import effect_of
from toolchain.analysis.checker.findings import WARNING, Finding
from toolchain.graphs.blocks import Block

_MOST_CYCLES = 200  # a graph can have exponentially many
_TURNS = 6  # enough for a value that is passed from register to register to settle


def endless_loops(analysed: Analysed) -> Iterator[Finding]:
    """One finding for each jump that closes a cycle which, once taken, is taken for ever."""
    layout = analysed.layout
    graph: nx.DiGraph[int] = nx.DiGraph()
    for block in filter(analysed.is_reachable, layout.graph):
        graph.add_edges_from((block, edge.target) for edge in layout.graph.jumps_from(block))
    is_pure = all(effect_of(analysed.subject, index) <= Effect.READS for index in analysed.subject.applications)
    if is_pure:  # a call can then be stepped over, since it can change nothing but registers
        calls = [block for block in layout.calls if analysed.is_reachable(layout.calls[block].return_point)]
        graph.add_edges_from((block, layout.calls[block].return_point) for block in calls)
    components = {block: component for component in nx.strongly_connected_components(graph) for block in component}
    reported = set()
    for cycle in islice(nx.simple_cycles(graph), _MOST_CYCLES):
        start = min(cycle, key=lambda block: (set(graph.pred[block]) <= set(cycle) and block != 0, block))
        position = cycle.index(start)
        blocks = [layout.blocks[block] for block in cycle[position:] + cycle[:position]]
        is_only_way_round = graph.subgraph(components[start]).number_of_edges() == len(cycle)
        if blocks[-1] not in reported and _is_endless(analysed, blocks, is_only_way_round):
            reported.add(blocks[-1])
            yield _finding(analysed, blocks)
    if is_pure and not reported:
        yield from _never_stops(analysed)


def _never_stops(analysed: Analysed) -> Iterator[Finding]:
    """A machine with no input or output is of no use unless it can reach its end."""
    reached = [block for block in analysed.layout.blocks if analysed.is_reachable(block.id)]
    if all(analysed.graph.jumps_from(block.id) for block in reached) and not analysed.subject.is_linked:
        hint = "no jump or return that can run leads to the end of the controller"
        span = analysed.subject.span_at(reached[-1].indices[-1])
        yield Finding("endless-loop", WARNING, "this machine can never stop", span, [hint])


def _finding(analysed: Analysed, blocks: list[Block]) -> Finding:
    tests = [each for block in blocks for each in block.instructions if isinstance(each, Test)]
    kind = "recursion" if any(block.id in analysed.layout.calls for block in blocks) else "loop"
    if tested := " and ".join(sorted({name for test in tests for name in test.reads})):
        hint = f"it tests {tested}, and each turn that comes this way gives the tests the same values"
    else:
        hint = "there is no test on the way round"
    span = analysed.subject.span_at(blocks[-1].indices[-1])
    return Finding("endless-loop", WARNING, f"this {kind} cannot end once it repeats", span, [hint])


def _is_endless(analysed: Analysed, blocks: list[Block], is_only_way_round: bool) -> bool:
    subject = analysed.subject
    effects = {index: effect_of(subject, index) for block in blocks for index in block.indices}
    if max(effects.values()) is Effect.CONTROLS or any(_may_stop(analysed, index) for index in effects):
        return False
    run = _SymbolicRun(analysed, changes_data=max(effects.values()) is Effect.WRITES)
    turns = [run.turn(blocks) for _ in range(_TURNS)]
    if not turns[0]:  # a loop with no test may be meant to print for ever, or be left by a subroutine that it calls
        return max(effects.values()) < Effect.WRITES and not run.has_stepped_over_call
    assignments = _assignments_to_tested_registers(blocks)
    if not is_only_way_round:
        # The cycle may be one that is never taken, such as an outer loop with an inner one that is left at once.
        return turns[0] == turns[1] and not assignments
    # A tested register that is given a constant may be a switch, to make the loop go round just once more.
    return turns[0] == turns[1] or (turns[-2] == turns[-1] and all(each.reads for each in assignments))


def _may_stop(analysed: Analysed, index: int) -> bool:
    """Whether an instruction reads input, whose end stops the machine."""
    op = analysed.subject.applications.get(index)
    return op is not None and op.name.startswith("read")


def _assignments_to_tested_registers(blocks: list[Block]) -> list[Assign]:
    instructions = [each for block in blocks for each in block.instructions]
    tested = {name for each in instructions if isinstance(each, Test) for name in each.reads}
    return [each for each in instructions if isinstance(each, Assign) and each.target in tested]


class _SymbolicRun:
    """Registers and a stack that hold numbers which stand for values. Two equal numbers stand for the same value."""

    def __init__(self, analysed: Analysed, *, changes_data: bool) -> None:
        self._subject, self._calls = analysed.subject, analysed.layout.calls
        self.has_stepped_over_call = False
        self._repeatable = Effect.PURE if changes_data else Effect.READS
        self._numbers: dict[Hashable, int] = {}
        self._registers: dict[str, int] = {}
        self._stack: list[tuple[str, int]] = []

    def turn(self, blocks: list[Block]) -> list[int]:
        """Run once round a cycle, and return the value of the flag at each of its branches."""
        flags = []
        for block, following in pairwise([*blocks, blocks[0]]):
            for index, instruction in block.numbered():
                match instruction:
                    case Assign(target, source):
                        self._registers[target] = self._value(source, index)
                    case Test(condition):
                        self._registers[FLAG] = self._value(condition, index)
                    case Branch():
                        flags.append(self._value(Reg(FLAG), index))
                    case Save(register):
                        self._stack.append((register, self._value(Reg(register), index)))
                    case Restore(register):
                        saved, value = self._stack.pop() if self._stack else (None, 0)
                        self._registers[register] = value if saved == register else self._number(object())
            if block.id in self._calls and self._calls[block.id].return_point == following.id:
                self.has_stepped_over_call = True
                self._registers = {name: self._number(object()) for name in (*self._subject.registers, FLAG)}
        return flags

    def _value(self, expression: Expression, index: int) -> int:
        if isinstance(expression, Reg) and expression.name in self._registers:
            return self._registers[expression.name]
        if not isinstance(expression, Op):
            return self._number(expression)
        if effect_of(self._subject, index) > self._repeatable:
            return self._number(object())
        return self._number((expression.name, *(self._value(each, index) for each in expression.inputs)))

    def _number(self, term: Hashable) -> int:
        return self._numbers.setdefault(term, len(self._numbers))
