"""`schemec.run` and `schemec.compare`."""

import sys
from dataclasses import replace
from functools import partial
from io import StringIO
from typing import TYPE_CHECKING, Unpack

from runtime.data.errors import Error
from schemec.api.results import Comparison, Result
from schemec.api.settings import Mode, Options, settings_of
from schemec.api.sources import Code, scheme_of
from toolchain.linker.results import Run, Stop
from toolchain.linker.running import MovableRun, Mover, open_session, run_program, with_text
from toolchain.linker.settings import Settings
from toolchain.linker.streams import Recorder, Streams
from toolchain.linker.supervision import supervised
from toolchain.measuring import comparison
from toolchain.syntax.programs import Program

if TYPE_CHECKING:
    from toolchain.native.takeover import RunPlan


def run(*program: Code, mode: Mode | None = None, stdin: str = "", **options: Unpack[Options]) -> Result:
    """Run a Scheme program once: compiled, unless a `mode` or an `evaluator` is given.

    A mistake in the program is the result's `error`, and is not raised.
    """
    output = Recorder()
    try:
        settings = settings_of(mode, **options)
        with supervised(settings, in_python=True):
            streams = Streams(StringIO(stdin), output, sys.stderr)
            finished = _run_once(scheme_of(*program, fold_case=settings.fold_case), settings, streams)
    except Error as error:
        finished = Run(stop=error)
    _pass_on_interrupt(finished.stop)
    return Result(replace(finished, output=output.take()))


def _run_once(program: Program, settings: Settings, streams: Streams) -> Run:
    def start(run: MovableRun) -> Run:
        run.follow(session := open_session(run.settings, run.streams))
        return with_text(run_program(program, session))

    with Mover() as mover:
        return mover.run(settings, streams, start, partial(_native_plan, program))


def _native_plan(program: Program) -> "RunPlan[Run]":
    from toolchain.native.launch import Printing, linked_program
    from toolchain.native.takeover import RunPlan

    wanted = Printing.ECHO | Printing.REPORT_VALUE
    return RunPlan(partial(linked_program, program.forms), lambda native, streams: native.run(streams, wanted))


def compare(*program: Code, stdin: str = "", **options: Unpack[Options]) -> Comparison:
    """Run a Scheme program in every mode. Text that cannot be read raises `Error`; later errors are in the results."""
    settings = settings_of(None, True, **options)
    streams = Streams(StringIO(stdin), StringIO(), sys.stderr)
    with supervised(settings, in_python=True):
        compared = comparison.compare(scheme_of(*program, fold_case=settings.fold_case), settings, streams)
    _pass_on_interrupt(compared.stop)
    return Comparison(compared)


def _pass_on_interrupt(stop: Stop | None) -> None:
    if isinstance(stop, KeyboardInterrupt):
        raise stop
