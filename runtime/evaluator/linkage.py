"""Installing a controller as a machine's evaluator, and adding the code of section 5.5.7 if it lacks that."""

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
    """An assembled evaluator, and the labels at which other code enters it."""

    segment: Segment
    eval_dispatch: LabelValue  # where a top-level form starts: `actual-value` instead, if there is such a label
    compound_entry: LabelValue | None  # where compiled code goes to call an interpreted procedure
    native_forms: frozenset[str]  # the derived forms that it handles itself


def link_evaluator(
    machine: Machine, statements: Sequence[Statement], operations: Mapping[str, Operation], *, built_in: bool
) -> Evaluator:
    """Assemble a controller as the machine's evaluator. A user's is first adapted to work with compiled code."""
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
    """Make it an error to reach the controller's own driver loop.

    A form that has a value returns through `continue`, so only one that has failed goes back to the loop.
    """
    result = list(statements)
    if (loop := Label("read-eval-print-loop")) in result:
        result.insert(result.index(loop) + 1, Perform(Op("%abandon-evaluation", (Reg("val"),))))
    return result


def _with_compiled_apply(statements: Sequence[Statement]) -> list[Statement]:
    """Let the evaluator call compiled procedures, as in section 5.5.7, unless it already can.

    The new test goes last in `apply-dispatch`, so that it adds no instruction to the calls of other procedures.
    """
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
    """Let compiled code call interpreted procedures (exercise 5.47), unless it already can."""
    if Label("compound-entry") not in statements:
        for name in ("compound-apply", "apply-dispatch"):
            if Label(name) in statements:
                return [Label("compound-entry"), Save("continue"), Goto(LabelRef(name)), *statements]
    return statements


def blame_controller(machine: Machine, error: Error) -> Error:
    """The error to report when an instruction of a user's evaluator has failed.

    If the instruction gave its operation the wrong type of input, the evaluator is wrong and not the program, so the
    error becomes a fault at that instruction. Any other error keeps its place.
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
    """Whether the instruction gave its own operation an input of the wrong type.

    Operations over vector memory check their inputs themselves, so for them the evidence is in the error.
    """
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
