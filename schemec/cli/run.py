"""`schemec run`."""

import sys
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

from runtime.data import UNSPECIFIC, Value
from runtime.errors import Error, ReadError, diagnostic, suggestions
from runtime.ports import console
from runtime.printer import write
from runtime.source import Span
from schemec.cli.endings import Command, finish, print_json
from schemec.cli.inputs import program_from, require_program, standard_streams
from schemec.cli.options import options, refuse, settings_from
from schemec.cli.progress import showing_progress
from toolchain.linker.session import Session
from toolchain.machines.recognition import is_register_code
from toolchain.programs import Program
from toolchain.results import Run
from toolchain.running import open_session, print_value, run_program, with_text
from toolchain.settings import Settings
from toolchain.streams import Recorder, Streams

if TYPE_CHECKING:
    from toolchain.machines.loading import LoadedMachine

_SCHEME_REGISTERS = ("exp", "env", "val", "continue", "proc", "argl", "unev", "flag")


@click.command("run", cls=Command, short_help="Run a Scheme program or a machine, once.")
@options("files expressions mode level engine evaluator inputs ops stack trace watch")
@options("memory heap max_steps max_stack fold_case seed as_json")
@click.option("--stats", is_flag=True, help="Print the counts on stderr.")
def command(files: tuple[str, ...], expressions: tuple[str, ...], as_json: bool, stats: bool, **given: Any) -> None:
    """Run once. For Scheme, print only the program's output and the value of each -e; for a machine, its registers.

    \b
    Examples:
      schemec run programs/factorial.scm -e '(factorial 20)' --mode interpreted --stats
      schemec run programs/machines/gcd.rm --set a=206 --set b=40
    """
    require_program(files, expressions)
    output = Recorder()
    streams = standard_streams()._replace(stdout=output) if as_json else standard_streams()
    try:
        settings = settings_from(given)
        program = program_from(files, expressions, fold_case=settings.fold_case)
        if is_register_code(program.forms[: program.first_expression] or program.forms):
            run = _run_machine(program, given["inputs"], settings, streams, print_values=not as_json)
        else:
            run = _run_scheme(program, settings, streams, print_values=not as_json)
    except Error as error:
        run = Run(stop=error)
    if as_json:
        print_json(replace(with_text(run), output=output.take()).json())
    if stats or isinstance(run.stop, KeyboardInterrupt):
        sys.stdout.flush()
        print(_statistics(run), file=sys.stderr)
    finish(run.stop)


def _run_scheme(program: Program, settings: Settings, streams: Streams, *, print_values: bool) -> Run:
    refuse("inputs", "this is a Scheme program, and only a machine has registers to set")
    if settings.mode == "compiled":
        refuse("ops", "compiled code has no use for it, so add --evaluator or --mode interpreted")
    with showing_progress(streams, wanted=not (settings.trace or settings.watch)) as (own_streams, progress):
        session = open_session(settings, own_streams)
        _warn_of_idle_watches(program, session)
        progress.follow(settings.mode, session.machine)

        def each(index: int, run: Run) -> None:
            if print_values and index >= program.first_expression:
                print_value(session, run)

        return run_program(program, session, each)


def _warn_of_idle_watches(program: Program, session: Session) -> None:
    """It is no error, since a program can load code that makes machines with other registers."""
    settings, stderr = session.settings, session.context.stderr
    known = dict.fromkeys([*_SCHEME_REGISTERS, *session.compiler.all_registers])
    unknown = [name for name in settings.watch if name not in known]
    if unknown and settings.evaluator == "standard" and not any("machine" in each.text for each in program.sources):
        hints = suggestions(unknown[0], known) or [f"it takes a register, not a variable: {' '.join(known)}"]
        print(diagnostic("warning", f"--watch: there is no register {unknown[0]}", None, hints), file=stderr)


def _run_machine(
    program: Program, assignments: tuple[str, ...], settings: Settings, streams: Streams, *, print_values: bool
) -> Run:
    from toolchain.machines.controllers import read_controller
    from toolchain.machines.loading import load_machine, parse_inputs

    try:
        inputs = parse_inputs(assignments, fold_case=settings.fold_case)
    except Error as error:
        raise click.UsageError("\n  hint: ".join([_about_input(error), *error.hints])) from None
    end = program.first_expression or len(program.forms)
    controller = read_controller(program.forms[:end])
    for warning in controller.warnings:
        print(diagnostic("warning", warning.message, warning.span, warning.hints), file=streams.stderr)
    with showing_progress(streams, wanted=not (settings.trace or settings.watch)) as (own_streams, progress):
        loaded = load_machine(controller, settings, own_streams, inputs)
        expressions = program.forms[end:]
        if not loaded.runs_scheme:
            refuse("mode level evaluator" + " expressions" * bool(expressions), "this is a machine, not Scheme")
        elif not expressions:
            refuse("evaluator", "this is register code, and there is no -e for an evaluator to run")
        progress.follow(controller.name or "machine", loaded.machine)
        run = loaded.run()
        if expressions:
            return _run_after(run, loaded.session, expressions, print_values=print_values)
        if print_values and not run.stop:
            _print_registers(loaded, run)
        return run


def _about_input(error: Error) -> str:
    return f"{error.file}: {error.message}" if isinstance(error, ReadError) else error.message


def _run_after(run: Run, session: Session, forms: Sequence[tuple[Value, Span]], *, print_values: bool) -> Run:
    """Each -e, with the definitions that a listing has made."""
    for datum, span in forms:
        if run.stop:
            break
        last = session.evaluate(datum, span)
        run = replace(last, counts=run.counts.then(last.counts))
        if print_values:
            print_value(session, run)
    session.close()
    return run


def _print_registers(loaded: "LoadedMachine", run: Run) -> None:
    if loaded.runs_scheme and run.value is UNSPECIFIC:
        return
    port = console(loaded.session.context)
    for name, value in (run.registers or {}).items():
        port.fresh_line()
        port.write(f"{name} = {write(value)}\n")


def _statistics(run: Run) -> str:
    lines = [run.counts._asdict(), *([run.gc] if run.gc else [])]
    return "\ncollector: ".join(
        ", ".join(f"{name.replace('_', ' ')} {count:,}" for name, count in line.items()) for line in lines
    )
