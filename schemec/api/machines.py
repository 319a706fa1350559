"""`schemec.Machine`."""

import inspect
import sys
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from io import StringIO
from typing import TYPE_CHECKING, Any, Unpack

from runtime.data.errors import Error, SchemeError
from runtime.data.limits import OverLimit
from runtime.data.source import Span
from runtime.data.values import Value
from runtime.machine.breakpoints import Breakpoint, Paused
from runtime.machine.execution import UNSET
from runtime.machine.instruments import Instruments
from runtime.machine.notation import KEYWORDS, head_of, located_parts
from runtime.machine.operations import Effect, Operation
from runtime.machine.stack import DEFAULT_LIMIT
from runtime.operations.actions import print_line
from runtime.text.interchange import from_python, to_python
from runtime.text.printer import brief
from schemec.api.results import Result
from schemec.api.settings import Discipline, Engine, LimitOptions, limits_among, settings_of
from schemec.api.sources import Code, program_of
from toolchain.linker.machines.found_machines import FoundMachine
from toolchain.linker.machines.machine_search import find_machine
from toolchain.linker.results import Run
from toolchain.linker.running import with_text
from toolchain.linker.settings import Settings
from toolchain.linker.streams import Recorder, Streams
from toolchain.linker.supervision import sandbox_for, supervised
from toolchain.notations.assembling import check_register, reset_continue
from toolchain.notations.controllers import read_controller
from toolchain.notations.recognition import WRAPPERS, means_a_machine
from toolchain.syntax.programs import Program

if TYPE_CHECKING:
    from toolchain.native.machines import NativeMachine


class Machine:
    """A register machine. Its registers are items, as in `machine["a"]`, and hold sexpdata values.

    The controller is text, a path or a sexpdata value, in any notation, or a Scheme program that makes a machine. A
    path may end in `::NAME` to choose among several. Mistakes in the controller raise `Error`. `operations` adds Python
    callables to the machine's operations. The other options mean what the command line's do.
    """

    def __init__(
        self,
        controller: Code,
        operations: Mapping[str, Callable[..., Any]] | None = None,
        *,
        stdin: str = "",
        engine: Engine = "fast",
        stack: Discipline = "shared",
        max_steps: int | None = None,
        max_stack: int = DEFAULT_LIMIT,
        fold_case: bool = False,
        seed: int | None = None,
        **limits: Unpack[LimitOptions],
    ) -> None:
        settings = settings_of(
            engine=engine,
            stack=stack,
            max_steps=max_steps,
            max_stack=max_stack,
            fold_case=fold_case,
            seed=seed,
            **limits_among(limits),
        )
        self._supervised = partial(supervised, settings, in_python=True, sandbox=sandbox_for(settings))
        self._output = Recorder()
        with self._supervised():
            found = _machine_in(program_of(controller, fold_case=fold_case), settings)
            streams = Streams(StringIO(stdin), self._output, sys.stderr)
            own = {name: _operation(name, function) for name, function in (operations or {}).items()}
            self._loaded = found.load(settings, streams, {}, own)
            self._native: NativeMachine | None = None
            if engine == "native":
                from toolchain.native import machines

                if own:
                    raise ValueError("operations cannot go with engine native: an executable cannot call Python")
                self._output.take()  # what the definitions of its operations print is printed by each run
                self._native = machines.NativeMachine(found, settings, streams)
        self._machine = self._loaded.machine
        self._instruments = Instruments(self._machine, self._loaded.segment, self._show)
        self.breakpoint: tuple[str, int] | None = None
        """The label and offset at which the machine has paused, if it has."""

    @property
    def registers(self) -> dict[str, Any]:
        """A copy of the values of the registers that have been set, by name."""
        return {name: to_python(value) for name, value in self._loaded.final_registers().items() if value is not UNSET}

    def __getitem__(self, register: str) -> Any:
        """A copy of a register's value, or None if it has not been set."""
        check_register(register, self._loaded.registers)
        value = self._machine.registers[register]
        return None if value is UNSET else to_python(value)

    def __setitem__(self, register: str, value: Any) -> None:
        check_register(register, self._loaded.registers)
        self._instruments.set_register(register, from_python(value))

    def run(self, /, **inputs: Any) -> Result:
        """Set these registers, and run from the first instruction with an empty stack and the counts at zero.

        A fault is the result's `error`, and is not raised. The result's `value` is that of `val`, if there is one.
        """
        self._machine.instructions = 0  # first, so that each run may take `max_steps`
        self._machine.reset_counts()
        self._instruments.rewind()
        reset_continue(self._machine, self._loaded.segment)
        for register, value in inputs.items():
            self[register] = value
        return self.proceed()

    def proceed(self) -> Result:
        """Continue from a breakpoint. The result has the counts since `run`, and the output since the pause."""
        self.breakpoint = None
        try:
            with self._supervised():
                if self._native:
                    run = self._native.run(self._loaded)
                else:
                    run = with_text(self._loaded.run(how_to_set="machine['{}'] = VALUE"))
        except OverLimit as error:
            run = Run(counts=self._machine.counts, stop=error)
        except Paused as pause:
            self.breakpoint = pause.breakpoint.label, pause.breakpoint.offset
            return Result(Run(counts=self._machine.counts, output=self._output.take()))
        if isinstance(run.stop, KeyboardInterrupt):
            raise run.stop
        return Result(replace(run, output=self._output.take()))

    def set_breakpoint(self, label: str, offset: int = 1) -> None:
        """Pause just before the `offset`th instruction after the label."""
        self._refuse_if_native("set_breakpoint")
        self._instruments.set_breakpoint(Breakpoint(label, offset))

    def cancel_breakpoint(self, label: str, offset: int = 1) -> None:
        self._instruments.cancel_breakpoint(Breakpoint(label, offset))

    def cancel_all_breakpoints(self) -> None:
        self._instruments.cancel_all_breakpoints()

    def trace(self, on: bool = True) -> None:
        """Put each instruction, with its labels, in the results' output."""
        self._refuse_if_native("trace")
        self._instruments.trace(on)

    def watch(self, register: str, on: bool = True) -> None:
        """Put a register's old and new values in the results' output."""
        check_register(register, self._loaded.registers)
        self._refuse_if_native("watch")
        self._instruments.watch(register, on)

    def __repr__(self) -> str:
        registers = ", ".join(f"{name} = {brief(value, 40)}" for name, value in self._loaded.final_registers().items())
        return f"<{' '.join(filter(None, ['Machine', self._loaded.controller.name]))}: {registers}>"

    def _refuse_if_native(self, method: str) -> None:
        if self._native:
            raise ValueError(f"{method} cannot go with engine native: an executable cannot be followed as it runs")

    def _show(self, line: str) -> None:
        print_line(self._loaded.session.context, line)


def _machine_in(program: Program, settings: Settings) -> FoundMachine:
    """What is not plainly Scheme is taken for register code, so that its mistakes are reported as a machine's."""
    if means_a_machine(program, has_inputs=True):
        return find_machine(program, settings, sys.stderr)
    forms = _unwrapped(program.forms)
    if forms and head_of(forms[0][0]) == "define":
        raise Error("this is Scheme, not register code: use schemec.run", forms[0][1])
    return FoundMachine("", None, read_controller(forms), forms, settings)


def _unwrapped(forms: Sequence[tuple[Value, Span]]) -> Sequence[tuple[Value, Span]]:
    """The statements of a controller that is given as one list, as for `make-machine`. Other forms are unchanged."""
    if len(forms) == 1 and head_of(forms[0][0]) not in (*KEYWORDS, *WRAPPERS):
        items = [(item, span or forms[0][1]) for item, span in located_parts(*forms[0])]
        if any(head_of(item) in KEYWORDS for item, _ in items):
            return items
    return forms


def _operation(name: str, function: Callable[..., Any]) -> Operation:
    """An operation that calls a Python function, converting its arguments and its result."""
    if not callable(function):
        raise TypeError(f"the operation {name} must be callable, not {function!r}")

    def call(*inputs: Value) -> Value:
        try:
            return from_python(function(*map(to_python, inputs)))
        except Error:
            raise
        except Exception as problem:
            raise SchemeError(f"{name}: {type(problem).__name__}: {problem}") from problem

    operation = Operation(name, call, effect=Effect.CONTROLS)
    with suppress(ValueError, TypeError):  # some of Python's built-in functions do not say what they take
        parameters = inspect.signature(function).parameters.values()
        positional = [each for each in parameters if each.kind in (each.POSITIONAL_ONLY, each.POSITIONAL_OR_KEYWORD)]
        operation.fewest = sum(each.default is each.empty for each in positional)
        operation.most = None if any(each.kind is each.VAR_POSITIONAL for each in parameters) else len(positional)
    return operation
