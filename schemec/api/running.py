"""`schemec.run` and `schemec.compare`."""

import sys
from dataclasses import replace
from io import StringIO
from typing import Unpack

from runtime.data.errors import Error
from schemec.api.results import Comparison, Result
from schemec.api.settings import Mode, Options, settings_of
from schemec.api.sources import Code, scheme_of
from toolchain.linker.results import Run, Stop
from toolchain.linker.running import open_session, run_program, with_text
from toolchain.linker.streams import Recorder, Streams
from toolchain.linker.supervision import supervised
from toolchain.measuring import comparison


def run(*program: Code, mode: Mode | None = None, stdin: str = "", **options: Unpack[Options]) -> Result:
    """Run a Scheme program once: compiled, unless a `mode` or an `evaluator` is given.

    A mistake in the program is the result's `error`, and is not raised.
    """
    output = Recorder()
    try:
        settings = settings_of(mode, **options)
        with supervised(settings, in_python=True):
            session = open_session(settings, Streams(StringIO(stdin), output, sys.stderr))
            finished = with_text(run_program(scheme_of(*program, fold_case=settings.fold_case), session))
    except Error as error:
        finished = Run(stop=error)
    _pass_on_interrupt(finished.stop)
    return Result(replace(finished, output=output.take()))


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
