"""`schemec build`."""

import os
import sys
from typing import Any

import click

from runtime.text.writing import replace_file, replace_with_executable
from schemec.cli.exit_status import Command
from schemec.cli.inputs import machine_from, program_from, refuse_to_overwrite, require_program
from schemec.cli.limits import limited
from schemec.cli.options import options, refuse_for_register_code, refuse_for_scheme, settings_from, was_given
from toolchain.linker.settings import LEVELS
from toolchain.notations.recognition import means_a_machine
from toolchain.syntax.programs import split_machine_name

_NOT_EXECUTABLES = (
    ".scm",
    ".ss",
    ".rkt",
    ".rm",
    ".h",
    ".py",
    ".md",
    ".org",
    ".ipynb",
    ".txt",
    ".toml",
    ".html",
    ".json",
)


@click.command("build", cls=Command, short_help="Make an executable, or one C file.")
@options("files expressions")
@options("output", help="The executable, by default named after the last file. OUT.c gives its C instead.")
@options("mode")
@options("level", default=LEVELS[-1], help="-O0 is the book's compiler, and -O3, the default, optimises fully.")
@options("compiler evaluator ops")
@click.option("--stats", is_flag=True, help="Build the counting in. The executable prints the counts on stderr.")
@options("stack max_steps max_stack fold_case seed")
@limited
def command(files: tuple[str, ...], expressions: tuple[str, ...], output: str | None, **given: Any) -> None:
    """Translate a program or a machine to C, and compile that into an executable that needs no Python.

    The executable does what schemec run would do with the same options. A machine's executable takes --set.

    \b
    Examples:
      schemec build programs/fibonacci.scm -e '(fib 35)' -o fib
      schemec build programs/machines/gcd.rm
      ./gcd --set a=206 --set b=40
      schemec build programs/factorial.scm -O0 -o factorial.c
    """
    from toolchain.linker.machines.loaded_machines import is_scheme_code
    from toolchain.native.executables import executable_for
    from toolchain.native.launch import linked_as_run, standalone_c
    from toolchain.native.runtime_sources import as_one_file

    require_program(files, expressions)
    output = _checked_output(output, files, [*given["ops"], given["evaluator"], given["compiler"]])
    if given["compiler"] != "standard" and not was_given("level"):
        given["level"] = 0
    settings = settings_from(given)
    program = program_from(files, expressions, fold_case=settings.fold_case)
    machine = None
    if means_a_machine(program):
        machine = machine_from(program, settings)
        refuse_for_register_code(program, runs_scheme=is_scheme_code(machine.controller, machine.operations))
    else:
        refuse_for_scheme(settings)
    linked = linked_as_run(program, machine, settings, sys.stderr)
    refuse_to_overwrite(output, list({form.span.source.name for form in linked.image.expanded}))
    code = standalone_c(linked, settings, statistics=given["stats"])
    if output == "-":
        sys.stdout.write(as_one_file(code))
    elif output.endswith(".c"):
        replace_file(output, as_one_file(code))
    else:
        replace_with_executable(output, executable_for(code, sys.stderr).read_bytes())


def _checked_output(output: str | None, files: tuple[str, ...], other_inputs: list[str]) -> str:
    """The file to write. A name that the user did not choose replaces nothing but an earlier executable."""
    if output is None:
        output = _default_output(files)
        if os.path.lexists(output) and not _is_executable(output):
            raise click.UsageError(f"the executable would be {output}, but that exists: choose a name with -o")
    refuse_to_overwrite(output, [*files, *other_inputs])
    if os.path.isdir(output) or not os.path.basename(output):
        raise click.UsageError(f"-o needs the name of a file, as in -o {os.path.join(output, 'program')}")
    if output.lower().endswith(_NOT_EXECUTABLES):
        raise click.UsageError(f"-o {output}: this writes an executable, or C if the name ends in .c")
    return output


def _default_output(files: tuple[str, ...]) -> str:
    path, machine_name = split_machine_name(files[-1]) if files else ("-", None)
    if path == "-":
        raise click.UsageError("there is no file to name the executable after: choose a name with -o")
    return os.path.basename(machine_name or "") or os.path.splitext(os.path.basename(path))[0]


def _is_executable(path: str) -> bool:
    """Whether a file is machine code for Linux or macOS, and so not something that a person wrote."""
    if not (os.path.isfile(path) and os.access(path, os.R_OK)):
        return False
    with open(path, "rb") as file:
        return file.read(4) in (b"\x7fELF", b"\xcf\xfa\xed\xfe")
