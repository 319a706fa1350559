"""Type inference: a forward analysis of what each register can hold.

A register's type is learnt from the value that is put in it, from a predicate on the way out of a test, and from an
operation that has succeeded: after (car x), x is a pair. A value never changes its type, so what is known of a register
still holds after a call. But a pair can be changed, so it is forgotten there which values are proper lists.
"""

from typing import NamedTuple

from runtime.data.values import NIL, Symbol
from runtime.machine.instructions import Assign, Const, Expression, Input, Instruction, Op, Reg, expression_of
from runtime.machine.known_types import ANYTHING, BOOLEAN, FALSE, NULL, PAIR, SYMBOL, Type
from toolchain.compiler.generators import VAL
from toolchain.optimiser.graph import Block, Fork, Leave
from toolchain.optimiser.whole_program.control_flow.structure import Structure
from toolchain.optimiser.whole_program.control_flow.type_rules import (
    CHECKS,
    MAKING_LISTS,
    PREDICATES,
    may_change_data,
    required_lists,
    required_types,
    result_type,
    type_of_constant,
)

_POSITION_OF_RECORD_TYPE = {"make-record": 0, "record-of-type?": 1, "record-ref": 1, "record-set!": 2}


class Knowledge(NamedTuple):
    """What is known of one value. A record type is identified by the constant global that holds it."""

    type: Type = ANYTHING
    instance_of: Symbol | None = None
    value_of: Symbol | None = None  # the constant global that it came from
    is_list: bool = False

    def merged(self, other: "Knowledge") -> "Knowledge":
        return Knowledge(
            self.type | other.type,
            self.instance_of if self.instance_of is other.instance_of else None,
            self.value_of if self.value_of is other.value_of else None,
            self.is_list and other.is_list,
        )


_NOTHING_KNOWN = Knowledge()
_LIST = Knowledge(PAIR | NULL, is_list=True)


class Types(dict[str, Knowledge]):
    """What is known of the registers at some point. One that is left out may hold anything."""

    def about(self, each: Input) -> Knowledge:
        if isinstance(each, Reg):
            return self.get(each.name, _NOTHING_KNOWN)
        if isinstance(each, Const):
            return Knowledge(type_of_constant(each.value), is_list=each.value is NIL)
        return _NOTHING_KNOWN

    def merged(self, other: "Types") -> "Types":
        return Types({name: known.merged(other[name]) for name, known in self.items() if name in other})

    def has_right_record(self, op: Op) -> bool:
        """Whether an operation on a record is known to be given one of its type."""
        record_type = self._record_type(op)
        return record_type is not None and self.about(op.inputs[0]).instance_of is record_type

    def passes(self, check: Op) -> bool:
        """Whether an operation is one of the library's checks of its arguments, and is sure to succeed."""
        checked = [self.about(each) for each in check.inputs[2:]]
        if check.name == "%check-list":
            return all(each.is_list for each in checked)
        return check.name in CHECKS and all(each.type <= CHECKS[check.name] for each in checked)

    def forget_lists(self) -> None:
        self.update({name: known._replace(is_list=False) for name, known in self.items() if known.is_list})

    def step(self, instruction: Instruction) -> None:
        """Bring the types up to date over an instruction that succeeds."""
        if isinstance(op := expression_of(instruction), Op):
            for each, required in zip(op.inputs, required_types(op.name, len(op.inputs)), strict=True):
                if required is not ANYTHING:
                    self._narrow(each, self.about(each).type & required or required)
            if op.name in ("record-ref", "record-set!"):
                self._note_record(op)
            for each in required_lists(op):
                self._note_list(each)
            if may_change_data(op):
                self.forget_lists()
        if isinstance(instruction, Assign):
            self[instruction.target] = self._value(instruction.source)
            if self[instruction.target] == _NOTHING_KNOWN:
                del self[instruction.target]

    def assuming(self, condition: Expression, *, outcome: bool) -> "Types | None":
        """The types after a test that has had this outcome, or None if it cannot have."""
        types = Types(self)
        if isinstance(condition, Op) and condition.name == "record-of-type?":
            if outcome:
                types._note_record(condition)
            return types if outcome or not self.has_right_record(condition) else None
        if isinstance(condition, Op) and condition.name == "list?":
            if outcome:
                types._note_list(condition.inputs[0])
            return types if outcome or not self.about(condition.inputs[0]).is_list else None
        if test := _as_type_test(condition):
            tested, if_true, excluded = test
            known = self.about(tested).type
            possible = known & if_true if outcome else known - excluded
            types._narrow(tested, possible)
            return types if possible else None
        return types

    def _narrow(self, each: Input, possible: Type) -> None:
        if isinstance(each, Reg):
            self[each.name] = self.about(each)._replace(type=possible)

    def _note_list(self, each: Input) -> None:
        if isinstance(each, Reg):
            self[each.name] = Knowledge(self.about(each).type & _LIST.type or _LIST.type, is_list=True)

    def _record_type(self, op: Op) -> Symbol | None:
        position = _POSITION_OF_RECORD_TYPE.get(op.name)
        return None if position is None else self.about(op.inputs[position]).value_of

    def _note_record(self, op: Op) -> None:
        if isinstance(record := op.inputs[0], Reg):
            self[record.name] = Knowledge(ANYTHING - FALSE - NULL, self._record_type(op))

    def _value(self, expression: Expression) -> Knowledge:
        match expression:
            case Op("global-constant", (Const(name),)):
                return Knowledge(value_of=name)
            case Op("make-record"):
                return Knowledge(ANYTHING - FALSE - NULL, self._record_type(expression))
            case Op("cdr" | "cddr", (items,)) if self.about(items).is_list:
                return _LIST
            case Op(name, inputs):
                result = result_type(expression, [self.about(each).type for each in inputs])
                if name in MAKING_LISTS or (name in ("cons", "append") and inputs and self.about(inputs[-1]).is_list):
                    return Knowledge(result & _LIST.type, is_list=True)
                return Knowledge(result)
        return self.about(expression)


def _as_type_test(condition: Expression) -> tuple[Input, Type, Type] | None:
    """The input that a test is about, the type that it has if the test is true, and one that it has not if false."""
    match condition:
        case Reg():
            return condition, ANYTHING - FALSE, ANYTHING - FALSE
        case Op(name, (tested,)) if name in PREDICATES:
            return tested, PREDICATES[name], PREDICATES[name]
        case Op("eq?", (tested, Const(value))) | Op("eq?", (Const(value), tested)):
            same = type_of_constant(value)
            if same <= BOOLEAN | NULL | SYMBOL:
                return tested, same, same - SYMBOL
    return None


def infer_types(structure: Structure) -> dict[Block, Types]:
    """The types at the start of each block that can be reached."""
    return structure.solve_forwards(Types(), Types.merged, types_at_end, types_across)


def types_at_end(block: Block, at_start: Types) -> Types:
    """The types after a block's instructions and its test, or after its call has returned."""
    types = Types(at_start)
    for instruction in block.instructions:
        types.step(instruction)
    match block.exit:
        case Fork(test):
            types.step(test)
        case Leave(setup=setup):
            in_setup, assigned = Types(types), {VAL}  # a register that the setup assigns gets its old value back
            for instruction in setup:
                in_setup.step(instruction)
                assigned |= instruction.writes
                types.update({name: in_setup[name] for name in instruction.reads - assigned if name in in_setup})
            types.pop(VAL, None)
            types.forget_lists()
    return types


def types_across(source: Block, target: Block, at_end: Types) -> Types | None:
    """The types on the way from one block to another, or None if that way is never taken."""
    fork = source.exit
    if not isinstance(fork, Fork) or fork.yes is fork.no:
        return at_end
    return at_end.assuming(fork.test.condition, outcome=target is fork.yes)
