"""Guessing which values in a routine are exact integers, such as indices and counters.

Branches are ignored, since nothing but speed depends on a guess.
"""

from runtime.machine.addresses import Address
from runtime.machine.instructions import Assign, Const, Op, Reg, expression_of
from runtime.machine.known_types import ANYTHING, INTEGER
from toolchain.native.planning.flow import Registers
from toolchain.optimiser.whole_program.control_flow.type_rules import required_types, result_type

_ON_INTEGERS = frozenset(["quotient", "remainder", "modulo", "even?", "odd?", "gcd"])
_KEEPING_INTEGERS = frozenset(["+", "-", "*", "1+", "-1+", "square", "abs"])


def likely_integers(code: list[Address]) -> dict[Address, Registers]:
    """For each instruction, those of its inputs that are likely to be exact integers."""
    used_as_integers: dict[Address, Registers] = {}
    wanted: Registers = frozenset()
    for address in reversed(code):
        assert address.instruction
        reads, writes = address.instruction.reads, address.instruction.writes
        is_wanted = not wanted.isdisjoint(writes) and _keeps_integers(address)
        wanted = (wanted - writes) | (reads if is_wanted else _required_to_be_integers(address))
        used_as_integers[address] = wanted & reads
    likely: dict[Address, Registers] = {}
    integers: Registers = frozenset()
    for address in code:
        assert address.instruction
        integers |= used_as_integers[address]
        likely[address] = integers & address.instruction.reads
        writes = address.instruction.writes
        integers = integers | writes if _gives_integer(address, integers) else integers - writes
    return likely


def _keeps_integers(address: Address) -> bool:
    expression = expression_of(address.instruction) if address.instruction else None
    return isinstance(expression, Reg) or (isinstance(expression, Op) and expression.name in _KEEPING_INTEGERS)


def _required_to_be_integers(address: Address) -> Registers:
    """The inputs that an instruction needs to be integers, or is known to be given as such."""
    op = expression_of(address.instruction) if address.instruction else None
    if not isinstance(op, Op):
        return frozenset()
    known = op.known_types or [ANYTHING] * len(op.inputs)
    types = [one & other for one, other in zip(known, required_types(op.name, len(op.inputs)), strict=True)]
    if op.name in _ON_INTEGERS or (op.name == "=" and any(each <= INTEGER for each in types)):
        types = [INTEGER] * len(types)
    pairs = zip(op.inputs, types, strict=True)
    return frozenset(each.name for each, type_ in pairs if isinstance(each, Reg) and type_ <= INTEGER)


def _gives_integer(address: Address, integers: Registers) -> bool:
    match address.instruction:
        case Assign(_, Reg(name)):
            return name in integers
        case Assign(_, Const(value)):
            return type(value) is int
        case Assign(_, Op(_, inputs) as op):
            are_integers = [
                type(each.value) is int if isinstance(each, Const) else each.name in integers for each in inputs
            ]
            return result_type(op, [INTEGER if each else ANYTHING for each in are_integers]) <= INTEGER
    return False
