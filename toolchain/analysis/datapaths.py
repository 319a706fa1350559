"""The data paths that a controller needs: the summary of exercise 5.12, and the wires of a diagram like figure 5.1."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

import networkx as nx

from runtime.machine.instructions import (
    Assign,
    Const,
    Expression,
    Goto,
    Label,
    LabelRef,
    Op,
    Perform,
    Reg,
    Restore,
    Save,
    Statement,
    Test,
)
from runtime.machine.notation import KEYWORDS
from runtime.text.printer import write


class Part(NamedTuple):
    """A box of the diagram. As in the book, an operation has a box for each different list of inputs."""

    id: str
    kind: Literal["register", "constant", "label", "operation", "test", "action", "stack"]
    name: str


@dataclass(eq=False)
class Wire:
    """A wire of the diagram.

    It leads either into an operation, as its input at `position`, or into a register or the stack through a `button`.
    """

    source: Part
    target: Part
    position: int | None
    button: str | None  # the instruction that pushes the button
    uses: list[int] = field(default_factory=list)  # the index of each statement that sends a value along it


STACK = Part("stack", "stack", "stack")


class DataPaths:
    """The distinct instructions, registers and sources of exercise 5.12, and the parts and wires that they need."""

    def __init__(self, statements: Iterable[tuple[int, Statement]]) -> None:
        """`statements` gives each statement together with its index in the whole code."""
        self._distinct: dict[str, tuple[Statement, list[int]]] = {}
        for index, statement in statements:
            if not isinstance(statement, Label):
                self._distinct.setdefault(str(statement), (statement, []))[1].append(index)

        by_kind: dict[str, list[str]] = {keyword: [] for keyword in sorted(KEYWORDS)}
        sources: dict[str, list[str]] = {}
        entry_registers, stack_registers = set(), set()
        for text, (instruction, _) in self._distinct.items():
            by_kind[type(instruction).__name__.lower()].append(text)
            for register in instruction.reads | instruction.writes:
                sources.setdefault(register, [])
            match instruction:
                case Assign(target, source):
                    sources[target].append(f"({source})" if isinstance(source, Op) else str(source))
                case Goto(Reg(register)):
                    entry_registers.add(register)
                case Save(register) | Restore(register):
                    stack_registers.add(register)
        self.instructions = {kind: texts for kind, texts in by_kind.items() if texts}
        self.entry_registers = sorted(entry_registers)
        self.stack_registers = sorted(stack_registers)
        self.sources = {name: texts for name, texts in sorted(sources.items()) if texts or name != "flag"}

    @cached_property
    def parts(self) -> list[Part]:
        return list(self._diagram.parts)

    @cached_property
    def wires(self) -> list[Wire]:
        return list(self._diagram.wires.values())

    @cached_property
    def graph(self) -> nx.MultiDiGraph[str]:
        """The diagram as a networkx graph, for the Python API."""
        graph: nx.MultiDiGraph[str] = nx.MultiDiGraph()
        for part in self.parts:
            graph.add_node(part.id, kind=part.kind, name=part.name)
        for wire in self.wires:
            graph.add_edge(wire.source.id, wire.target.id, position=wire.position, button=wire.button)
        return graph

    @cached_property
    def _diagram(self) -> _Diagram:
        diagram = _Diagram()
        for name in self.sources:
            diagram.part(Reg(name), [])
        for text, (instruction, uses) in self._distinct.items():
            match instruction:
                case Assign(target, source):
                    diagram.wire(diagram.part(source, uses), diagram.part(Reg(target), uses), None, text, uses)
                case Test(condition):
                    diagram.operation(Part(text, "test", condition.name), condition, uses)
                case Perform(action):
                    diagram.operation(Part(text, "action", action.name), action, uses)
                case Save(register):
                    diagram.wire(diagram.part(Reg(register), uses), STACK, None, text, uses)
                case Restore(register):
                    diagram.wire(STACK, diagram.part(Reg(register), uses), None, text, uses)
        return diagram


class _Diagram:
    """Collects parts and wires, each only once."""

    def __init__(self) -> None:
        self.parts: dict[Part, None] = {}
        self.wires: dict[tuple[Part, Part, int | None], Wire] = {}

    def part(self, expression: Expression, uses: list[int]) -> Part:
        match expression:
            case Op(name):
                return self.operation(Part(f"({expression})", "operation", name), expression, uses)
            case Reg(name):
                part = Part(str(expression), "register", name)
            case LabelRef(name):
                part = Part(str(expression), "label", name)
            case Const(value):
                part = Part(str(expression), "constant", write(value))
        self.parts[part] = None
        return part

    def operation(self, part: Part, expression: Op | Reg, uses: list[int]) -> Part:
        self.parts[part] = None
        for position, source in enumerate(expression.inputs if isinstance(expression, Op) else [expression]):
            self.wire(self.part(source, uses), part, position, None, uses)
        return part

    def wire(self, source: Part, target: Part, position: int | None, button: str | None, uses: list[int]) -> None:
        self.parts.update({source: None, target: None})
        self.wires.setdefault((source, target, position), Wire(source, target, position, button)).uses += uses
