"""`schemec run`."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, TextIO

import click

from runtime.data.errors import Error, Exit, warn
from runtime.data.limits import LIMITS, Overrun
from runtime.data.source import Span
from runtime.data.values import Value
from runtime.text.reader import plain
from schemec.cli.exit_status import Command, finish, print_json
from schemec.cli.inputs import machine_from, program_from, require_program, standard_streams
from schemec.cli.limits import limited
from schemec.cli.options import inputs_from, options, refuse_for_register_code, refuse_for_scheme, settings_from
from schemec.cli.progress import Progress, showing_progress
from toolchain.linker.results import Run
from toolchain.linker.running import (
    Listener,
    MovableRun,
    Mover,
    open_session,
    run_forms,
    run_program,
    value_printer,
    warn_of_idle_watches,
    with_text,
)
from toolchain.linker.settings import Settings
from toolchain.linker.streams import Recorder, Streams
from toolchain.linker.supervision import stop_for
from toolchain.notations.recognition import means_a_machine
from toolchain.syntax.programs import Program

if TYPE_CHECKING:
    from toolchain.linker.machines.found_machines import FoundMachine
    from toolchain.native.takeover import RunPlan


@click.command("run", cls=Command, short_help="Run a Scheme program or a machine, once.")
@options("files expressions inputs mode level compiler evaluator ops")
@click.option("--stats", is_flag=True, help="Print the counts on stderr.")
@options("trace watch stack memory heap engine max_steps max_stack fold_case seed as_json")
@limited
def command(files: tuple[str, ...], expressions: tuple[str, ...], as_json: bool, stats: bool, **given: Any) -> None:
    """Run once. For Scheme, print only the program's output and the value of each -e; for a machine, its registers.

    With --set, or as FILE::NAME, a Scheme file stands for a machine that it makes. With --evaluator, the default mode
    is interpreted.

    \b
    Examples:
      schemec run programs/factorial.scm -e '(factorial 20)' --stats
      schemec run -e '(+ 1 2)' --mode interpreted --trace
      schemec run programs/machines/gcd.rm --set a=206 --set b=40
      schemec run programs/exercises/5.7.scm::recursive-expt --set n=4
    """
    require_program(files, expressions)
    output = Recorder()
    streams = standard_streams()._replace(stdout=output) if as_json else standard_streams()
    try:
        settings = settings_from(given)
        program = program_from(files, expressions, fold_case=settings.fold_case)
        is_machine = given["inputs"] or means_a_machine(program)
        run = _run(program, inputs_from(given) if is_machine else None, settings, streams, as_json=as_json)
        run = with_text(run) if as_json and run.text is None else run
    except (Error, Overrun, MemoryError) as raised:
        run = Run(stop=stop_for(raised))
    with LIMITS.get().paused():
        if as_json:
            print_json(replace(run, output=output.take()).json())
        if stats or isinstance(run.stop, KeyboardInterrupt):
            sys.stdout.flush()
            print(run.statistics(), file=sys.stderr)
        finish(run.stop)


def _run(
    program: Program, inputs: dict[str, Value] | None, settings: Settings, streams: Streams, *, as_json: bool
) -> Run:
    """`inputs` is None for a Scheme program."""
    machine = None if inputs is None else machine_from(program, settings)
    if machine is None:
        refuse_for_scheme(settings)
    shows_progress = not (settings.trace or settings.watch or settings.engine == "native")
    with showing_progress(streams, wanted=shows_progress) as (own_streams, progress), Mover() as mover:
        plan = partial(_native_plan, program, machine, inputs, as_json=as_json)
        if machine is None:
            start = partial(_run_scheme, program, progress, print_values=not as_json)
            return mover.run(settings, own_streams, start, plan)
        with LIMITS.get().afresh():  # what the file printed while its machine was being found is not this run's output
            start = partial(_run_machine, program, machine, inputs or {}, progress, print_values=not as_json)
            return mover.run(settings, own_streams, start, plan)


def _run_scheme(program: Program, progress: Progress, movable: MovableRun, *, print_values: bool) -> Run:
    session = open_session(movable.settings, movable.streams)
    warn_of_idle_watches(program, session)
    progress.follow(session.mode, session.machine)
    movable.follow(session)
    show = value_printer(session, program.first_expression) if print_values else None
    with _noting_skipped(program.forms, program.first_expression, show) as each:
        return run_program(program, session, each)


def _run_machine(
    program: Program,
    machine: "FoundMachine",
    inputs: dict[str, Value],
    progress: Progress,
    movable: MovableRun,
    *,
    print_values: bool,
) -> Run:
    # The machine gets copies of its inputs, since a native run would have to start from the same ones.
    loaded = machine.load(movable.settings, movable.streams, {name: plain(value) for name, value in inputs.items()})
    refuse_for_register_code(program, runs_scheme=loaded.runs_scheme)
    progress.follow(machine.controller.name or "machine", loaded.machine)
    movable.follow(loaded.session)
    run, session = loaded.run(), loaded.session
    if program.added_forms:
        show = value_printer(session) if print_values else None
        with _noting_skipped(program.added_forms, 0, show, has_exited=isinstance(run.stop, Exit)) as each:
            return run_forms(program.added_forms, session, each, after=run)
    if print_values:
        loaded.print_registers(run)
    return run


def _native_plan(
    program: Program, machine: "FoundMachine | None", inputs: dict[str, Value] | None, *, as_json: bool
) -> "RunPlan[Run]":
    from toolchain.linker.machines.loaded_machines import is_scheme_code
    from toolchain.native.engine import NativeProgram
    from toolchain.native.launch import Linked, Printing, linked_as_run
    from toolchain.native.takeover import RunPlan

    def link(settings: Settings, warnings: TextIO) -> Linked:
        linked = linked_as_run(program, machine and machine.read_again(), settings, warnings)
        if machine:
            refuse_for_register_code(program, runs_scheme=is_scheme_code(machine.controller, machine.operations))
        return linked

    def run(native: NativeProgram, streams: Streams) -> Run:
        forms, first = list(program.forms), program.first_expression
        if machine:
            forms, first = [(None, machine.span or program.forms[0][1]), *program.added_forms], 1
        wanted = Printing.ECHO | (Printing.REPORT_VALUE if as_json else Printing.SHOW)
        with _noting_skipped(forms, first, None) as each:
            return native.run(streams, wanted, each, inputs)

    return RunPlan(link, run)


@contextmanager
def _noting_skipped(
    forms: Sequence[tuple[Value, Span]], first_expression: int, show: Listener | None, *, has_exited: bool = False
) -> Iterator[Listener]:
    """A listener for a run of some forms. Afterwards, a warning says if `exit` has kept any -e from running."""
    last_run = -1

    def each(index: int, run: Run) -> None:
        nonlocal last_run, has_exited
        last_run, has_exited = index, isinstance(run.stop, Exit)
        if show:
            show(index, run)

    yield each
    if has_exited and (skipped := [span for _, span in forms[max(last_run + 1, first_expression) :]]):
        which = "this -e was" if len(skipped) == 1 else f"this -e and {len(skipped) - 1:,} more were"
        where = f", in the form at {forms[last_run][1]}" if last_run >= 0 else ""
        sys.stdout.flush()
        warn(sys.stderr, f"{which} not run: the program has called exit{where}", skipped[0])
