"""A Scheme program or a machine as the register code that runs over vector memory."""

from collections.abc import Sequence

from runtime.machine.assembler import find_mistakes, raise_together
from runtime.machine.instructions import Statement
from runtime.memory.lowering import lower
from runtime.memory.table import Table
from runtime.table import OPERATIONS
from toolchain.compiler.choice import ChosenCompiler
from toolchain.compiler.sequences import Code
from toolchain.linker.machines.found_machines import FoundMachine
from toolchain.linker.whole_programs import compile_program
from toolchain.notations.controllers import read_controller
from toolchain.notations.recognition import is_register_code
from toolchain.reports.listing import listing, statement_line
from toolchain.syntax.programs import Program

_NOTE_COLUMN = 72


def lowered_listing(
    program: Program,
    kind: str,
    level: int = 0,
    *,
    annotate: bool = False,
    machine: FoundMachine | None = None,
    compiler: ChosenCompiler | None = None,
) -> str:
    """The listing after lowering for the collector `kind`. Annotations say which instruction each group replaces.

    `machine` is the one that the program means, if it means one.
    """
    heading = ""
    operations = machine.operations if machine else OPERATIONS
    if machine or is_register_code(program.forms):
        controller = machine.controller if machine else read_controller(program.forms)
        statements: Sequence[Statement] = controller.statements
        if controller.mistakes:
            raise_together([*controller.mistakes, *find_mistakes(statements, operations)])
    else:
        code, _, operations = compile_program(program.forms, level, compiler=compiler)
        statements, heading = code.statements(), listing(Code(code.needs, code.modifies, ()))
    lines = [f"{heading}; lowered for --memory {kind}"]
    for statement in lower(statements, kind, Table(operations)):
        line = statement_line(statement)
        lines.append(f"{line:{_NOTE_COLUMN}} ; {statement.note}" if annotate and statement.note else line)
    return "\n".join([*lines, ""])
