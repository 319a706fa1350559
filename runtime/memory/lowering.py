"""Lowering: rewriting register code that uses pairs and a stack, so that it uses only the two vectors (section 5.3.1).

No instruction tests for room. One that needs a cell when none is free traps, and runs again after a collection.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from runtime.data.values import NIL, Pair, Value, Vector, make_list, symbol
from runtime.machine.addresses import Address
from runtime.machine.assembler import Mistake, find_mistakes, raise_together
from runtime.machine.instructions import (
    FLAG,
    Assign,
    Const,
    Expression,
    Input,
    Instruction,
    Label,
    Note,
    Op,
    Perform,
    Reg,
    Restore,
    Save,
    Statement,
    Test,
    expression_of,
)
from runtime.memory.heap import FREE, THE_CARS, THE_CDRS, THE_STACK, CompactHeap
from runtime.memory.heap_operations import runs_on_heap
from runtime.memory.table import RENAMED, Table, Treatment
from runtime.memory.views import View

NEW_PAIR = "new-pair"
"""The register for the cell that `cons` is taking off the free list. It is dead afterwards, so it is not a root."""

CONSTANT = "%constant-"  # the prefix of the registers into which constant inputs are fetched
_CELL = "%cell-at-free"  # the register for the cell that a hand-written machine is filling in
MEMORY_REGISTERS = frozenset([THE_CARS, THE_CDRS, FREE, THE_STACK, NEW_PAIR])

_CARS, _CDRS, _FREE, _STACK = Reg(THE_CARS), Reg(THE_CDRS), Reg(FREE), Reg(THE_STACK)
NEXT_FREE = Assign(FREE, Op("next-free"))
_ADVANCE = Assign(FREE, Op("next-pointer", (_FREE,)))  # only stop-and-copy's `cons` has this
_TAKE = Assign(NEW_PAIR, _FREE)  # and only mark-sweep's has this
# The first input of these operations is program text, which stays outside the heap.
_TAKE_PROGRAM_TEXT = (
    "lexical-address-lookup",
    "lexical-address-set!",
    "extend-environment",
    "match-arguments",
    "match-values",
    "text-of-quotation",
)


@dataclass(frozen=True, slots=True)
class _Origin(Note):
    """A note on the first of the `length` instructions that replace `instruction`."""

    instruction: Instruction = field(kw_only=True)
    length: int = field(kw_only=True)


def lower(
    statements: Sequence[Statement], kind: str, table: Table, outer_labels: Iterable[str] = ()
) -> list[Statement]:
    """The statements, lowered for this kind of memory.

    Mistakes are reported as they would be on ordinary memory. Code that has been lowered already is returned as it is.
    """
    if is_lowered(statements):
        other = _TAKE if kind == CompactHeap.kind else _ADVANCE
        message = f"this code was lowered for the other kind of memory, and not for {kind}"
        raise_together([Mistake(message, each.span) for each in statements if each == other][:1])
        return list(statements)
    raise_together(find_mistakes(statements, table.operations, outer_labels))
    raise_together(_unsupported_uses(statements, table))
    lowering = _Lowering(kind, table)
    lowered: list[Statement] = []
    position = 0
    while position < len(statements):
        if kind == CompactHeap.kind and _is_cons(four := statements[position : position + 4]):
            lowered += *four[:3], replace(_ADVANCE, span=four[3].span, note=four[3].note)
            position += 4
        else:
            lowered += lowering.statement(statements[position])
            position += 1
    return lowered


def is_lowered(statements: Iterable[Statement]) -> bool:
    """Whether code has been lowered already, which shows in the instructions that move `free`."""
    return any(each in (NEXT_FREE, _ADVANCE, _TAKE) for each in statements)


def origin_of(address: Address) -> tuple[Instruction | None, int]:
    """The original instruction that this one was lowered from, and this one's position among its replacements."""
    if runs_on_heap(address.segment):
        for index in range(address.index, -1, -1):
            earlier = address.segment.addresses[index]
            if earlier.instruction and isinstance(origin := earlier.instruction.note, _Origin):
                if address.index - index < origin.length:
                    return origin.instruction, address.index - index
                break
            if earlier.labels:
                break
    return address.instruction, 0


def is_within_allocation(instruction: Instruction | None) -> bool:
    """Whether a pair is half made just before this instruction, so that nothing else may allocate or collect."""
    if instruction is None:
        return False
    source = expression_of(instruction)
    fills_cdr = isinstance(source, Op) and source.inputs[:2] == (_CDRS, _FREE)
    return fills_cdr or source == _FREE or FREE in instruction.writes or NEW_PAIR in instruction.reads


def _is_vector_access(expression: Expression | None) -> bool:
    return isinstance(expression, Op) and expression.name in RENAMED and expression.inputs[0] in (_CARS, _CDRS)


def _advances_free(statement: Statement) -> bool:
    """Whether this adds 1 to `free`, as the `cons` of section 5.3.1 does."""
    match statement:
        case Assign("free", Op("+", (Reg("free"), Const(step)) | (Const(step), Reg("free")))):
            return type(step) is int and step == 1
        case Assign("free", Op("1+" | "inc" | "add1", (Reg("free"),))):
            return True
    return False


def _is_cons(statements: Sequence[Statement]) -> bool:
    """Whether these are the four instructions of `cons` in section 5.3.1. Stop-and-copy can run them as they are."""
    match statements:
        case [
            Perform(Op("vector-set!", (Reg("the-cars"), Reg("free"), first))),
            Perform(Op("vector-set!", (Reg("the-cdrs"), Reg("free"), rest))),
            Assign(_, Reg("free")),
            last,
        ]:
            needs_fetching = (
                each == _FREE or (isinstance(each, Const) and _is_structure(each.value)) for each in (first, rest)
            )
            return _advances_free(last) and not any(needs_fetching)
    return False


def _unsupported_uses(statements: Iterable[Statement], table: Table) -> Iterator[Mistake]:
    """The mistakes that stop code from being lowered.

    A machine may do what section 5.3.1 does: read and write the two vectors, copy `free` and add 1 to it. It may not
    use the memory's registers in any other way, since the collector would lose track of the pairs.
    """
    refused: set[str] = set()
    for statement in statements:
        expression, reads = expression_of(statement), statement.reads
        if _advances_free(statement):
            continue
        if isinstance(expression, Op) and _is_vector_access(expression):
            reads = frozenset(each.name for each in expression.inputs[1:] if isinstance(each, Reg)) - {FREE}
        elif isinstance(statement, Assign) and expression == _FREE:
            reads = frozenset()
        elif isinstance(expression, Op) and table.treatment(expression.name) is Treatment.REFUSED:
            yield Mistake(f"the operation {expression.name} cannot run over vector memory", statement.span)
        for name in sorted((reads | statement.writes) & MEMORY_REGISTERS - refused):
            refused.add(name)
            hint = "rename it, or leave out --memory if the machine manages vectors of its own"
            allowed = ["a machine may copy free, use it as an index, and add 1 to it"] if name == FREE else []
            yield Mistake(f"the register {name} belongs to vector memory", statement.span, hints=[*allowed, hint])


def _ref(vector: Reg, pair: Input) -> Op:
    return Op("vector-ref", (vector, pair))


def _set(vector: Reg, pair: Input, value: Input) -> Op:
    return Op("vector-set!", (vector, pair, value))


def _deliver(target: str | None, source: Expression) -> list[Instruction]:
    """The instructions that put a value in a register or in the flag, or that just perform an operation."""
    if target is None:
        return [Perform(source)] if isinstance(source, Op) else []
    return [Test(source) if target == FLAG and isinstance(source, Op | Reg) else Assign(target, source)]


def _cell_at_free(target: str) -> list[Instruction]:
    return [Assign(target, Op("cell-at-free", (_FREE,))), NEXT_FREE]


class _Lowering:
    def __init__(self, kind: str, table: Table) -> None:
        self._has_free_list = kind != CompactHeap.kind
        self._table = table
        self._quotations: dict[int, Const] = {}  # a constant that appears twice is still one object

    def statement(self, statement: Statement) -> list[Statement]:
        """The statements that replace this one. They keep its place in the source, and the first has an `_Origin`."""
        if isinstance(statement, Label) or (lowered := self._instruction(statement)) is None:
            return [statement]
        note = statement.note or Note(str(statement))
        notes = [_Origin(note.text, note.spans, instruction=statement, length=len(lowered)), *[None] * len(lowered)]
        return [replace(each, span=statement.span, note=note) for each, note in zip(lowered, notes, strict=False)]

    def _instruction(self, instruction: Instruction) -> list[Instruction] | None:
        """The instructions that replace this one, or None if it stays as it is."""
        if _advances_free(instruction):
            return [Perform(Op("advance-free", (_FREE,))), NEXT_FREE]
        match instruction:
            case Assign(target, Reg("free")):
                return _cell_at_free(target)
            case Save(register):
                count = Perform(Op("count-push", (Const(symbol(register)),)))
                return [count, *self._cons(THE_STACK, Reg(register), _STACK)]
            case Restore(register):
                count = Perform(Op("count-pop", (Const(symbol(register)),)))
                return [count, Assign(register, _ref(_CARS, _STACK)), Assign(THE_STACK, _ref(_CDRS, _STACK))]
            case Assign(target, Const(value)) if _is_structure(value):
                return self._constant(target, value)
            case Assign(target, Op() as op):
                lowered = self._operation(target, op)
            case Test(Op() as op):
                lowered = self._operation(FLAG, op)
            case Perform(op):
                lowered = self._operation(None, op)
            case _:
                return None
        return None if len(lowered) == 1 and expression_of(lowered[0]) is op else lowered

    def _constant(self, target: str, value: Value) -> list[Instruction]:
        """The instructions that put a constant in a register, having stored it in the heap on first use."""
        quotation = self._quotations.setdefault(id(value), Const(make_list([symbol("quote"), value])))
        return [Assign(target, Op("text-of-quotation", (quotation, _FREE))), NEXT_FREE]

    def _operation(self, target: str | None, op: Op) -> list[Instruction]:
        """The instructions for an operation. An input that is `free` or a constant list is first fetched."""
        fetches: list[Instruction] = []
        inputs = list(op.inputs)
        for position, each in enumerate(inputs):
            is_text = position == 0 and op.name in _TAKE_PROGRAM_TEXT
            if isinstance(each, Const) and _is_structure(each.value) and not is_text:
                fetches += self._constant(f"{CONSTANT}{position}", each.value)
                inputs[position] = Reg(f"{CONSTANT}{position}")
        if _FREE in inputs:
            fetches += _cell_at_free(_CELL)
            inputs = [Reg(_CELL) if each == _FREE else each for each in inputs]
        return fetches + self._call(target, Op(op.name, tuple(inputs)) if fetches else op)

    def _call(self, target: str | None, op: Op) -> list[Instruction]:
        """The instructions for an operation whose inputs are ready. Those on pairs become accesses to the vectors."""
        match op.name if self._table.is_built_in(op.name) else None, op.inputs:
            case "car" | "box-contents", (pair,):
                return _deliver(target, _ref(_CARS, pair))
            case "cdr", (pair,):
                return _deliver(target, _ref(_CDRS, pair))
            case "set-car!" | "set-box-contents!", (pair, value):
                return _deliver(target, _set(_CARS, pair, value))
            case "set-cdr!", (pair, value):
                return _deliver(target, _set(_CDRS, pair, value))
            case "cons", (first, rest):
                return self._cons(target, first, rest)
            case "list" | "make-box", (only,):
                return self._cons(target, only, Const(NIL))
        if op.name in RENAMED and not _is_vector_access(op):
            op = Op(RENAMED[op.name], op.inputs)
        if self._table.allocates(op.name):
            return [*_deliver(target, Op(op.name, (*op.inputs, _FREE))), NEXT_FREE]
        return _deliver(target, op)

    def _cons(self, target: str | None, first: Input, rest: Input) -> list[Instruction]:
        if not self._has_free_list:
            return [
                Perform(_set(_CARS, _FREE, first)),
                Perform(_set(_CDRS, _FREE, rest)),
                *_deliver(target, _FREE),
                _ADVANCE,
            ]
        return [
            Perform(_set(_CARS, _FREE, first)),
            _TAKE,
            Assign(FREE, _ref(_CDRS, _FREE)),
            Perform(_set(_CDRS, Reg(NEW_PAIR), rest)),
            *_deliver(target, Reg(NEW_PAIR)),
        ]


def _is_structure(value: Value) -> bool:
    """Whether a constant is data that may contain pairs. Program text does not count: its pairs are of subclasses."""
    return type(value) in (Pair, Vector) or isinstance(value, View)
