"""Mistakes in register code: those that the assembler finds, and those that the analyses find."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from io import StringIO

from runtime.data.errors import Error
from runtime.machine.assembler import find_mistakes
from runtime.machine.instructions import FLAG, Branch, Goto, Label, LabelRef, Statement
from runtime.machine.operations import Operation
from toolchain.analysis.analysed import Analysed
from toolchain.analysis.checker.balance import stack_mistakes
from toolchain.analysis.checker.branches import branches_without_test, useless_branches, wrong_types
from toolchain.analysis.checker.conditions import Conditions
from toolchain.analysis.checker.dead_code import dead_assignments, unreachable_code
from toolchain.analysis.checker.endless import endless_loops
from toolchain.analysis.checker.findings import WARNING, Finding
from toolchain.analysis.checker.jumps import (
    forgotten_returns,
    jumps_to_nowhere,
    lost_return_addresses,
    miswritten_labels,
)
from toolchain.analysis.checker.origins import Origins, stack_pairs_up
from toolchain.analysis.checker.saves import redundant_saves
from toolchain.analysis.checker.spelling import misspelt_registers
from toolchain.analysis.checker.unsaved import missing_results, unsaved_registers
from toolchain.analysis.from_source import analyse_controller
from toolchain.analysis.layout import Layout
from toolchain.analysis.subject import Subject
from toolchain.linker.machines.found_machines import FoundMachine
from toolchain.linker.machines.machine_search import find_machine, find_machines
from toolchain.linker.machines.made_machines import MadeMachine
from toolchain.linker.settings import Settings
from toolchain.notations.controllers import Controller
from toolchain.syntax.programs import Program

_CODES_NOT_AFFECTING_FLOW = ("unknown-operation", "wrong-argument-count")
_OPERATIONS_TAKING_LABELS = ("make-compiled-procedure", "make-closure")


def check_machines(program: Program, settings: Settings) -> Iterator[Finding]:
    """The mistakes in the machine that `FILE::NAME` chooses, or else in all the machines of a program."""
    if program.machine_name is not None:
        yield from _check_found(find_machine(program, settings, StringIO()), settings.stack)
        return
    try:
        machines = find_machines(program, settings)
    except Error as error:
        yield from _findings_of(error)
        return
    for machine in machines:
        if isinstance(machine, MadeMachine) and machine.own_simulator:
            yield from _check_for_own_simulator(machine, settings.stack)
        else:
            yield from _check_found(machine, settings.stack)


def check_compiled(statements: Sequence[Statement], operations: Mapping[str, Operation]) -> list[Finding]:
    """The mistakes in the output of a user's compiler, which is held to the conventions of section 5.5."""
    subject = Subject(statements, None, operations, is_listing=True)
    mistakes = [Finding.of(each, each.code) for each in find_mistakes(statements, operations)]
    return mistakes if _obscure_the_flow(mistakes) else [*mistakes, *_check_flow(subject)]


def check_controller(
    controller: Controller, operations: Mapping[str, Operation], stack: str, *, is_flag_given: bool = False
) -> Iterator[Finding]:
    """The mistakes in one machine. `is_flag_given` says that whoever starts it is known to set the flag."""
    mistakes = [
        Finding.of(each, each.code)
        for each in (*controller.mistakes, *find_mistakes(controller.statements, operations))
    ]
    yield from mistakes
    yield from (Finding.of(warning, warning.code, WARNING) for warning in controller.warnings)
    if not _obscure_the_flow(mistakes):
        subject = analyse_controller(controller, operations, stack).subject
        yield from _check_flow(subject, controller.registers or (), is_flag_given)


def _check_found(machine: FoundMachine, stack: str) -> Iterator[Finding]:
    try:
        operations = machine.operations
    except Error as error:
        yield from _findings_of(error)
    else:
        yield from check_controller(machine.controller, operations, stack, is_flag_given=FLAG in machine.inputs)


def _check_for_own_simulator(machine: MadeMachine, stack: str) -> Iterator[Finding]:
    """The warnings that hold for a machine whose program defines or loads a `make-machine` of its own.

    That simulator may have its own syntax (exercise 5.10), so nothing is said unless the controller is written just as
    the book's are. It may also have its own operations, and a stack for each register (exercise 5.11).
    """
    jumps = [each for each in machine.controller.statements if isinstance(each, Branch | Goto)]
    if machine.controller.mistakes or any(each.span and each.span.text.split() != str(each).split() for each in jumps):
        return
    for finding in _check_found(machine, stack):
        if finding.code not in (*_CODES_NOT_AFFECTING_FLOW, "restore-mismatch", "undeclared-register"):
            yield finding._replace(severity=WARNING)


def _findings_of(error: Error) -> Iterator[Finding]:
    return (Finding.of(each, getattr(each, "code", "malformed-machine")) for each in (error, *error.others))


def _obscure_the_flow(mistakes: Sequence[Finding]) -> bool:
    return any(mistake.code not in _CODES_NOT_AFFECTING_FLOW for mistake in mistakes)


def _check_flow(written: Subject, declared: Sequence[str] = (), is_flag_given: bool = False) -> Iterator[Finding]:
    """The mistakes that the analyses find in code whose notation and labels are right.

    The checks run in stages. A stage is skipped if an earlier one has found a mistake that it would only report again
    in other words.
    """
    layout = Layout(written)
    if miswritten := list(miswritten_labels(layout)):
        yield from miswritten
        return
    analysed = Analysed(_without_unused_labels(layout))
    if not is_flag_given:
        yield from branches_without_test(analysed)
    root_causes = list(stack_mistakes(analysed)) or [*lost_return_addresses(analysed), *forgotten_returns(analysed)]
    origins = Origins(analysed) if not root_causes and stack_pairs_up(analysed) else None
    root_causes += unsaved_registers(origins) if origins else ()
    if written.is_compiled:  # the later checks are advice for hand-written code
        yield from root_causes
        return
    root_causes += misspelt_registers(written, declared)
    conditions = Conditions(analysed)
    root_causes = root_causes or [*(jumps_to_nowhere(origins) if origins else ()), *wrong_types(conditions)]
    yield from root_causes
    yield from useless_branches(conditions)
    yield from _labels_as_inputs(written)
    yield from unreachable_code(analysed, written)
    if not root_causes:  # such a mistake makes needed instructions look useless
        yield from dead_assignments(analysed, written)
        yield from (pair.finding for pair in redundant_saves(analysed))
        yield from endless_loops(analysed)
        yield from missing_results(origins) if origins else ()


def _without_unused_labels(layout: Layout) -> Subject:
    """The same code without the labels that serve only as comments, so that no finding can depend on them."""
    subject = layout.subject
    statements = [
        each
        for each in subject.statements
        if not isinstance(each, Label)
        or each.name in subject.used_labels
        or layout.labelled[each.name] in layout.entries
    ]
    return replace(subject, statements=statements)


def _labels_as_inputs(subject: Subject) -> Iterator[Finding]:
    for index, op in subject.applications.items():
        for each in op.inputs:
            if isinstance(each, LabelRef) and op.name not in _OPERATIONS_TAKING_LABELS:
                message = f"the label {each.name} is an input of the operation {op.name}"
                hint = "the book's machines operate only on registers and constants (exercise 5.9)"
                yield Finding("label-as-input", WARNING, message, subject.span_at(index), [hint])
