"""The entries of a procedure that is a value, which take the arguments of any caller to the registers of its body."""

from collections.abc import Sequence
from typing import NamedTuple

from runtime.data.values import DEFAULT, NIL
from runtime.machine.instructions import Const, Expression, LabelRef, Reg
from runtime.operations.optimised_calls import argument_registers, direct_entry_name
from toolchain.compiler.generators import ARGL, op
from toolchain.optimiser.emitter import Emitter
from toolchain.optimiser.graph import Block, Jump, Leave, Routine
from toolchain.optimiser.whole_program.forms import Closed
from toolchain.syntax.trees import has_fixed_arity

_MOST_GATHERED = 2  # a call with more arguments than this for a rest parameter makes a list, as the book's does


class ProcedureCode(NamedTuple):
    """Where a procedure's code is, and the registers in which a known call passes its operands."""

    form: Closed
    entry: LabelRef | None  # where the book's call enters it, if it is a value
    body: Block
    parameters: list[str]


def compile_entries(code: ProcedureCode, used: Sequence[bool], out: Emitter) -> list[Routine]:
    """The procedure's own routine, and one for each further direct entry. `used` says which parameters it reads.

    The book's entry checks the number of arguments in `argl`. A procedure has a direct entry for each number that it
    is likely to be called with.
    """
    form, span = code.form, code.form.span
    if code.entry is None:
        return [Routine(code.body, form)]
    is_fixed, named = has_fixed_arity(form), len(form.required) + len(form.optional)
    out.start(start := Block("entry", code.entry.name))
    out.assign(ARGL if any(used) else None, op("match-arguments", Const(form.signature()), ARGL), span)
    for position, register in enumerate(argument_registers(named) if is_fixed else code.parameters):
        if used[position]:
            out.assign(register, op("list-ref", ARGL, Const(position)), span)
    counts = range(len(form.required), named + (_MOST_GATHERED if form.rest else 0) + 1)
    direct = {count: Block("entry", direct_entry_name(code.entry.name, count)) for count in counts}
    out.end(Jump(direct[named] if is_fixed else code.body, span))
    for count, block in direct.items():
        out.start(block)
        _take_arguments(code, count, used, out)
        out.end(Jump(code.body, span) if is_fixed else Leave(span, callee=code.body))
    return [Routine(start, form), *([] if is_fixed else map(Routine, direct.values()))]


def _take_arguments(code: ProcedureCode, count: int, used: Sequence[bool], out: Emitter) -> None:
    """Move this many arguments to their parameters. An optional one may be missing, and the rest go in a list."""
    form, arguments = code.form, argument_registers(count)
    named = len(form.required) + len(form.optional)
    values: list[Expression] = [*map(Reg, arguments[:named]), *[Const(DEFAULT)] * (named - count)]
    if form.rest:
        values.append(op("list", *arguments[named:]) if count > named else Const(NIL))
    for register, value, is_used in zip(code.parameters, values, used, strict=True):
        if is_used:
            out.assign(register, value, form.span)
