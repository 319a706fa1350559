"""From the forms of a file to their analysis. Scheme is compiled first, and register code is read as a controller."""

from collections.abc import Mapping, Sequence
from io import StringIO
from typing import NamedTuple, TextIO

from runtime.data.errors import Error
from runtime.data.source import Span
from runtime.data.values import Value
from runtime.evaluator.controllers import complete_forms
from runtime.machine.assembler import find_mistakes, raise_together
from runtime.machine.operations import Operation
from runtime.table import OPERATIONS
from toolchain.analysis.analysed import Analysed
from toolchain.analysis.subject import Subject, is_machine
from toolchain.linker.evaluator_files import read_evaluator
from toolchain.linker.machines.found_machines import FoundMachine
from toolchain.linker.machines.machine_search import find_machine
from toolchain.linker.session import Session
from toolchain.linker.settings import Settings
from toolchain.linker.streams import Streams
from toolchain.linker.whole_programs import compile_program
from toolchain.notations.controllers import Controller, controller_of, read_controller
from toolchain.notations.listings import is_listing, with_procedure_names
from toolchain.notations.recognition import means_a_machine
from toolchain.syntax.programs import Program


class Reported(NamedTuple):
    """The code that a report is about. If it is register code that runs Scheme, `forms` is the Scheme for it to run."""

    analysed: Analysed
    controller: Controller | None = None
    forms: Sequence[tuple[Value, Span]] = ()
    machine: FoundMachine | None = None  # where the controller was found, unless it is that of --evaluator


def reported_in(program: Program, settings: Settings, warnings: TextIO, *, of_evaluator: bool = False) -> Reported:
    """Analyse a program for a report. With `of_evaluator`, analyse the settings' evaluator, which is to run it."""
    if of_evaluator:
        if means_a_machine(program):
            raise Error("--evaluator does not apply: this is register code, and an evaluator runs Scheme")
        statements, own = read_evaluator(settings, warnings)
        controller = controller_of(statements, None)
        return Reported(
            _analyse_register_code(controller, {**operations_of(settings), **own}, settings), controller, program.forms
        )
    if not means_a_machine(program):
        return Reported(_analyse_compiled(program.forms, settings))
    return reported_machine(find_machine(program, settings, warnings), settings, program.added_forms)


def reported_machine(machine: FoundMachine, settings: Settings, forms: Sequence[tuple[Value, Span]] = ()) -> Reported:
    return Reported(analyse_machine(machine, settings), machine.controller, forms, machine)


def analyse_machine(machine: FoundMachine, settings: Settings) -> Analysed:
    """Analyse a machine, with its own operations."""
    return _analyse_register_code(machine.controller, machine.operations, settings)


def analyse(forms: Sequence[tuple[Value, Span]], settings: Settings) -> Analysed:
    """Analyse the forms of a Scheme program or of a machine."""
    if is_machine(forms):
        return _analyse_register_code(read_controller(complete_forms(forms)), operations_of(settings), settings)
    return _analyse_compiled(forms, settings)


def _analyse_compiled(forms: Sequence[tuple[Value, Span]], settings: Settings) -> Analysed:
    program = compile_program(
        forms, settings.level, fold_case=settings.fold_case, with_loaded_files=True, compiler=settings.compiler
    )
    return Analysed(Subject(program.code.statements(), program, program.operations))


def _analyse_register_code(controller: Controller, operations: Mapping[str, Operation], settings: Settings) -> Analysed:
    """Analyse a controller, after raising any mistakes in its notation or its labels.

    Those leave the control flow in doubt. An unknown operation does not, so it is allowed.
    """
    of_labels = [each for each in find_mistakes(controller.statements, operations) if each.code.endswith("-label")]
    raise_together([*controller.mistakes, *of_labels])
    return analyse_controller(controller, operations, settings.stack)


def analyse_controller(controller: Controller, operations: Mapping[str, Operation], stack: str) -> Analysed:
    """Analyse a controller whose notation and labels are known to be right."""
    statements = with_procedure_names(controller.statements)
    return Analysed(Subject(statements, None, operations, stack, is_listing(controller)))


def operations_of(settings: Settings) -> Mapping[str, Operation]:
    """The built-in operations and those of --ops, whose file is run with no input and with its output discarded."""
    if not settings.ops:
        return OPERATIONS
    return Session(settings, Streams(StringIO(), StringIO(), StringIO())).operations
