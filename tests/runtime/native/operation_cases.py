"""Calling the table's operations directly, in Python and in C, with no program around them.

A case is a list of steps. Each is an expression whose operator is the name of an operation, or else is one of these:

    (quote datum)       (operation name)    the operation as a value
    (step n)            what an earlier step gave
    (given n)           one of the values in given-values.scm

A step that fails gives a description of its error. A case's result is what it printed, and then what all its steps
gave, written with sharing, so it shows what has been changed and what is identical. In C the collector may run between
one step and the next.
"""

import os
import subprocess
from functools import cache
from io import StringIO
from pathlib import Path
from unittest.mock import patch

from runtime.data.dialects import MIT, RACKET
from runtime.data.errors import Error, Exit, SchemeError
from runtime.data.source import Source
from runtime.data.values import Pair, String, elements, make_list, symbol
from runtime.operations.ports import Ports, close_files, console
from runtime.operations.primitives import control
from runtime.table import OPERATIONS
from runtime.text.files import read_source
from runtime.text.numerals import numbers_written_in
from runtime.text.printer import write_shared
from runtime.text.reader import plain, read_at
from toolchain.linker.session import Session
from toolchain.linker.settings import Settings
from toolchain.linker.streams import Streams
from toolchain.native import executables
from toolchain.native.c_names import primitive_name
from toolchain.native.launch import linked_as_run, standalone_c
from toolchain.syntax.programs import read_program

HERE = Path(__file__).parent
DIALECTS = {"mit": MIT, "racket": RACKET}
SETTINGS = Settings(seed=1)
END_OF_CASE = "\x1e\n"


def _given_program():
    return read_program([read_source(str(HERE / "given-values.scm"))], warnings=StringIO())


@cache
def _parsed(text):
    return read_at(Source("step", text), 0)[0]


class PythonCaller:
    """Carries out cases in Python, a step at a time."""

    def __init__(self, dialect="mit"):
        self._output = StringIO()
        session = Session(SETTINGS, Streams(StringIO(), self._output, StringIO()))
        self._given = session.evaluate(*_given_program().forms[0]).value.items
        self._context = session.context
        self._context.dialect = DIALECTS[dialect]
        self.results = []

    def step(self, text):
        try:
            with numbers_written_in(self._context.number_style):
                value = self._value_of(_parsed(text))
        except Error as error:
            value = self._description_of(error)
        except Exit as end:
            value = make_list([symbol("exit"), end.status])
        self.results.append(value)
        return value

    def finish_case(self):
        with numbers_written_in(self._context.number_style):
            console(self._context).write(write_shared(make_list(self.results)) + END_OF_CASE)
        text = self._output.getvalue().removesuffix(END_OF_CASE)
        self._output.seek(0)
        self._output.truncate()
        self.results = []
        control.reset(self._context)
        self._context.state(Ports).input.forget_ends()
        return text

    def run(self, steps):
        for text in steps:
            self.step(text)
        return self.finish_case()

    def close(self):
        close_files(self._context)

    def _value_of(self, expression):
        if not isinstance(expression, Pair):
            return plain(expression)
        match expression.car.name, *elements(expression.cdr):
            case "quote", datum:
                return plain(datum)
            case "step", number:
                return self.results[number]
            case "given", number:
                return self._given[number]
            case "operation", name:
                return OPERATIONS[name.name]
            case name, *operands:
                operation, arguments = OPERATIONS[name], list(map(self._value_of, operands))
                value = operation.apply(self._context, arguments)
                if operation.locate:  # an engine calls this too, and it may fail
                    operation.locate(*arguments)
                return value

    def _description_of(self, error):
        condition_type = isinstance(error, SchemeError) and OPERATIONS["condition/type"].apply(self._context, [error])
        arguments = make_list([symbol(each) if isinstance(each, str) else each for each in error.arguments])
        hints = make_list(map(String, error.hints))
        kind = symbol(error.kind.value)
        return make_list([symbol("error"), condition_type, kind, arguments, String(error.message), hints])


@cache
def _native_caller():
    """The executable that operation_caller.c makes, with the cached run-time system apart from its `main`."""
    program = standalone_c(linked_as_run(_given_program(), None, SETTINGS, StringIO()), SETTINGS, statistics=False)
    names = list(map(primitive_name, OPERATIONS))
    table = f"extern const Primitive {', '.join(names)};\n#define ALL_OPERATIONS &{', &'.join(names)}\n"
    units = [unit for unit in executables.runtime_units() if unit.name != "main.c"]
    with patch.object(executables, "runtime_units", lambda: units):
        return executables.executable_for(program + table + (HERE / "operation_caller.c").read_text(), StringIO())


def run_natively(cases, file, *, dialect="mit", stress=False, hidden=0):
    """The result of each case in C, without its first `hidden` steps. The cases are written to a `file`."""
    results = []
    while len(results) < len(cases):
        file.write_text("".join(f"({hidden} {' '.join(steps)})\n" for steps in cases[len(results) :]), "utf-8")
        command = [_native_caller(), file, dialect, "stress" if stress else "calm"]
        environment = {**os.environ, "UBSAN_OPTIONS": "halt_on_error=1"}
        run = subprocess.run(command, input=b"", capture_output=True, env=environment, timeout=600, check=False)
        results += run.stdout.decode(errors="surrogateescape").split(END_OF_CASE)[:-1]
        assert run.returncode == 0 or len(results) < len(cases), run.stderr
        if len(results) < len(cases):
            results.append(f"CRASHED with status {run.returncode}: {run.stderr.decode(errors='replace')[-2000:]}")
    return results


def difference(cases, expected, found):
    """A report of the first case whose results differ, or else the empty string."""
    for steps, in_python, in_c in zip(cases, expected, found, strict=True):
        if in_python != in_c:
            return f"{' '.join(steps)}\n  Python: {in_python}\n  C:      {in_c}\n"
    return ""
