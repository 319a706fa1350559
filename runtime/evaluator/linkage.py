"""Loading a controller into a machine as its evaluator, with whatever it lacks to work beside compiled code."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from runtime.data.errors import Error, ErrorKind, MachineFault, SchemeError
from runtime.data.values import Symbol
from runtime.evaluator.derived import KEYWORDS
from runtime.machine.addresses import LabelValue, Segment
from runtime.machine.instructions import (
    Assign,
    Branch,
    Const,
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
    expression_of,
    inputs_of,
)
from runtime.machine.machine import Machine
from runtime.machine.operations import Operation


class Evaluator(NamedTuple):
    segment: Segment
    eval_dispatch: LabelValue  # where a top-level form starts: `actual-value` instead, if there is such a label
    compound_entry: LabelValue | None
    native_forms: frozenset[str]  # the derived forms that it wants unexpanded


def link_evaluator(
    machine: Machine, statements: Sequence[Statement], operations: Mapping[str, Operation], *, built_in: bool
) -> Evaluator:
    """A built-in controller promises that only `val` matters once it has gone to `continue`."""
    if not built_in:
        statements = _with_compound_entry(_with_compiled_apply(_without_driver_loop(statements)))
    segment = machine.assemble(
        statements, operations, located=False, built_in=built_in, results=frozenset(["val"]) if built_in else None
    )
    entry = segment.labels.get("actual-value") or segment.labels["eval-dispatch"]
    return Evaluator(segment, entry, segment.labels.get("compound-entry"), native_forms(statements))


def native_forms(statements: Sequence[Statement]) -> frozenset[str]:
    """The derived forms that a controller tests for, as `cond?` or with `tagged-list?`."""
    tested = set()
    for expression in map(expression_of, statements):
        match expression:
            case Op("tagged-list?", (_, Const(Symbol(name=keyword)))):
                tested.add(f"{keyword}?")
            case Op(name):
                tested.add(name)
    return frozenset(keyword for keyword in KEYWORDS if f"{keyword}?" in tested)


def _without_driver_loop(statements: Sequence[Statement]) -> list[Statement]:
    """Values return to whoever gave the form, so the controller's own loop is reached only by giving up."""
    result = list(statements)
    if (loop := Label("read-eval-print-loop")) in result:
        result.insert(result.index(loop) + 1, Perform(Op("%abandon-evaluation", (Reg("val"),))))
    return result


def _with_compiled_apply(statements: Sequence[Statement]) -> list[Statement]:
    """Section 5.5.7's test goes last in `apply-dispatch`, where it costs the other procedures nothing."""
    result, test = list(statements), Test(Op("compiled-procedure?", (Reg("proc"),)))
    if test in result or Label("apply-dispatch") not in result:
        return result
    position = result.index(Label("apply-dispatch")) + 1
    while position < len(result) and isinstance(result[position], Test | Branch):
        position += 1
    result[position:position] = [test, Branch(LabelRef("%compiled-apply"))]
    entry = Op("compiled-procedure-entry", (Reg("proc"),))
    return [Label("%compiled-apply"), Restore("continue"), Assign("val", entry), Goto(Reg("val")), *result]


def _with_compound_entry(statements: Sequence[Statement]) -> Sequence[Statement]:
    if Label("compound-entry") not in statements:
        for name in ("compound-apply", "apply-dispatch"):
            if Label(name) in statements:
                return [Label("compound-entry"), Save("continue"), Goto(LabelRef(name)), *statements]
    return statements


def blame_controller(machine: Machine, error: Error) -> Error:
    """For an error at an instruction of a user's controller: the same, as a fault there if the program is innocent.

    An operation that gets the wrong kind of input was given it by the controller, whatever the program says.
    """
    instruction, span = machine.pc.instruction, machine.site.span
    if instruction is None or instruction.span is None:
        return error
    if isinstance(error, SchemeError) and _has_wrong_input(machine, error):
        error = MachineFault(error.message, instruction.span)
    if error.span is instruction.span and span and not error.hints:
        error.hints.append(f"it was evaluating {span.excerpt()} at {span}")
    return error


def _has_wrong_input(machine: Machine, error: Error) -> bool:
    """Whether the instruction's own operation refused an input. Over vector memory only the error can tell."""
    operation = machine.pc.operation
    expression = expression_of(machine.pc.instruction) if machine.pc.instruction else None
    if operation is None or expression is None:
        return False
    return (error.kind is ErrorKind.TYPE and error.arguments[0] == operation.name) or any(
        not operation.argument_type(position).accepts(
            machine.registers[each.name] if isinstance(each, Reg) else each.value
        )
        for position, each in enumerate(inputs_of(expression))
        if not isinstance(each, LabelRef)
    )
