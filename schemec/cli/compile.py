"""`schemec compile`."""

from typing import Any

import click

from schemec.cli.exit_status import Command
from schemec.cli.inputs import (
    deliver,
    machine_from,
    program_from,
    refuse_to_overwrite,
    require_program,
    require_text_file,
)
from schemec.cli.limits import limited
from schemec.cli.options import options, refuse, settings_from
from toolchain.linker.whole_programs import compile_program
from toolchain.notations.recognition import means_a_machine
from toolchain.reports.listing import listing


@click.command("compile", cls=Command, short_help="Print a program's register code.")
@options("files expressions level compiler")
@click.option("--annotate", is_flag=True, help="Add the source, needs and modifies, and reasons as comments.")
@options("memory", help="Lower the code to vector operations, for the collector stop-and-copy or mark-sweep.")
@options("fold_case output")
@limited
def command(
    files: tuple[str, ...], expressions: tuple[str, ...], output: str | None, annotate: bool, **given: Any
) -> None:
    """Print the compiler's output, one label or instruction a line. schemec run accepts it again.

    \b
    Examples:
      schemec compile -e '(define (square x) (* x x))' --annotate
      schemec compile programs/machines/append.rm --memory stop-and-copy
    """
    require_program(files, expressions)
    refuse_to_overwrite(output, [*files, given["compiler"]])
    require_text_file(output)
    settings = settings_from(given)
    program = program_from(files, expressions, fold_case=settings.fold_case)
    machine = None
    if means_a_machine(program):
        if not settings.memory:
            raise click.UsageError("this is register code already: use schemec run, or add --memory to see it lowered")
        refuse(
            "level compiler" + " expressions" * bool(program.added_forms),
            "this is register code, which is not compiled",
        )
        machine = machine_from(program, settings)
    if settings.memory:
        from toolchain.reports.lowered_listing import lowered_listing

        deliver(
            lowered_listing(
                program, settings.memory, settings.level, annotate=annotate, machine=machine, compiler=settings.compiler
            ),
            output,
        )
    else:
        code = compile_program(
            program.forms, settings.level, fold_case=settings.fold_case, compiler=settings.compiler
        ).code
        deliver(listing(code, annotate=annotate), output)
