"""A trial: the program under one setup. It gives the result of a run, a listing, and the studies for the views."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from io import StringIO
from typing import Any

from runtime.data.errors import Error
from runtime.data.limits import LIMITS, Overrun
from runtime.data.source import Span
from runtime.data.values import UNSPECIFIC, Value
from runtime.machine.addresses import LabelValue
from runtime.machine.execution import UNSET
from runtime.machine.instructions import FLAG
from runtime.text.phrases import cut
from toolchain.analysis.from_source import Reported, reported_in, reported_machine
from toolchain.interactive.playground import problems
from toolchain.interactive.playground.request import LIMITED, Request, Setup
from toolchain.linker.evaluators import ENTRY
from toolchain.linker.machines.found_machines import FoundMachine
from toolchain.linker.machines.loaded_machines import is_scheme_code
from toolchain.linker.machines.machine_search import find_machine, find_machines
from toolchain.linker.results import Run
from toolchain.linker.running import open_session, run_forms, run_program, with_text_or_overrun
from toolchain.linker.session import is_definition
from toolchain.linker.settings import Settings
from toolchain.linker.streams import Recorder, Streams
from toolchain.linker.supervision import stop_for
from toolchain.notations.inputs import parse_inputs
from toolchain.notations.recognition import means_a_machine
from toolchain.reports.listing import statement_line
from toolchain.reports.lowered_listing import lowered_listing
from toolchain.reports.page.recording import value_text
from toolchain.reports.page.study import INPUT_FIELD, Study
from toolchain.syntax.programs import Program

_MOST_ROWS, _LONGEST_VALUE = 200, 2_000


class Trial:
    """The program is run as Scheme, unless it is register code or the setup names a machine that it makes."""

    def __init__(self, request: Request, program: Program, setup: Setup) -> None:
        self._request, self._program, self._setup = request, program, setup
        self._edited = program.sources[0]
        self._output, self._messages = Recorder(), StringIO()
        self._rows: list[dict[str, Any]] = []
        self._run: Run | None = None
        self._controls: dict[str, Any] | None = None

    def result(self) -> dict[str, Any]:
        """Run the program, as `schemec run` would. `controls` says which settings apply, if that could be found out."""
        try:
            with LIMITS.get().afresh():
                self._controls = self._applicable_controls()
                run = self._run_machine(self._machine) if self._machine else self._run_scheme()
        except (Error, Overrun, MemoryError) as raised:
            run = Run(stop=stop_for(raised))
        self._run = run
        registers = {} if run.stop else run.registers or {}
        return {
            "controls": self._controls,
            "rows": self._rows[:_MOST_ROWS],
            "omitted": max(0, len(self._rows) - _MOST_ROWS),
            "output": "".join(row["output"] for row in self._rows[_MOST_ROWS:]) + self._output.take(),
            "registers": [(name, value_text(value)) for name, value in registers.items() if _is_datum(value)],
            "counts": run.counts,
            "gc": run.gc and dict(run.gc),
            "problems": list(problems.of_error(run.error, self._edited)) if run.error else [],
            "messages": self._messages.getvalue(),
        }

    def listing(self) -> list[str]:
        """The lines of the code that runs: the compiler's, the evaluator's or the machine's."""
        settings = self._settings
        if settings.memory and not self._reported.analysed.subject.is_evaluator:
            lowered = lowered_listing(
                self._program, settings.memory, settings.level, machine=self._machine, compiler=settings.compiler
            )
            return [line for line in lowered.splitlines() if not line.startswith(";")]
        return [statement_line(each) for each in self._reported.analysed.subject.statements]

    def study(self, *, is_brief: bool) -> Study:
        """The recorded run that the views show. A brief one must follow `result`, and ends with the player."""
        analysed, controller, forms, machine = self._analyse()  # afresh, since a run may mutate the code's constants
        study = Study(analysed, self._settings, self._program, controller, forms, machine, self._inputs())
        study.is_embedded, study.known_result = True, self._run if is_brief else None
        study.run(StringIO(self._request.stdin))
        return study

    @cached_property
    def _machines(self) -> list[FoundMachine]:
        """Those to choose from. Controllers that `schemec run` would take for the parts of one come first as that."""
        machines = find_machines(self._program, LIMITED)
        if len(machines) > 1 and means_a_machine(self._program):
            with suppress(Error):
                return [replace(find_machine(self._program, LIMITED, StringIO()), name="all as one"), *machines]
        return machines

    @cached_property
    def _machine(self) -> FoundMachine | None:
        """The machine that the setup names. An edit may have removed it, and then the menu goes back to its default."""
        named = next((each for each in self._machines if each.name == self._setup.machine), None)
        if named or not means_a_machine(self._program):
            return named
        return self._machines[0] if self._machines else find_machine(self._program, LIMITED, StringIO())

    @cached_property
    def _settings(self) -> Settings:
        chosen = self._setup.for_machine() if self._machine else self._setup.for_scheme(self._messages)
        if self._is_edited_evaluator:
            chosen |= {"mode": "interpreted", "evaluator": self._edited.name, "controller": self._edited}
        try:
            return replace(LIMITED, seed=self._request.seed, **chosen)
        except ValueError as problem:
            raise Error(str(problem)) from None

    @cached_property
    def _is_edited_evaluator(self) -> bool:
        """Whether the editor holds an evaluator's controller, and there is an expression for it to evaluate."""
        is_written = self._machine and means_a_machine(self._program)
        return bool(is_written and self._added_forms and self._machine and ENTRY in self._machine.controller.labels)

    @cached_property
    def _takes_expression(self) -> bool:
        machine = self._machine
        return not machine or (
            means_a_machine(self._program) and is_scheme_code(machine.controller, machine.operations)
        )

    @property
    def _added_forms(self) -> Sequence[tuple[Value, Span]]:
        return self._program.added_forms if self._takes_expression else ()

    @cached_property
    def _reported(self) -> Reported:
        return self._analyse()

    def _analyse(self) -> Reported:
        if self._machine:
            return reported_machine(self._machine, self._settings, self._added_forms)
        return reported_in(self._program, self._settings, StringIO(), of_evaluator=self._settings.mode == "interpreted")

    def _applicable_controls(self) -> dict[str, Any]:
        machine = self._machine
        return {
            "isScheme": not means_a_machine(self._program),
            "machines": [each.name for each in self._machines],
            "machine": machine.name if machine else "",
            "takesExpression": self._takes_expression,
            "inputs": [
                (name, value_text(machine.inputs[name]) if name in machine.inputs else "") for name in self._registers
            ]
            if machine
            else [],
        }

    @cached_property
    def _registers(self) -> list[str]:
        """The registers that the page has a field for. Those of code that runs Scheme are set for it."""
        if not self._machine or is_scheme_code(self._machine.controller, self._machine.operations):
            return []
        return [name for name in self._machine.controller.all_registers if name != FLAG]

    def _inputs(self) -> dict[str, Value]:
        typed = {name: self._setup.inputs.get(name, "") for name in self._registers}
        inputs: dict[str, Value] = {}
        for name, text in typed.items():
            try:
                inputs |= parse_inputs([f"{name}={text}"] if text.strip() else [])
            except Error:
                hint = "it is not evaluated, so write a number, a symbol, or a list such as (1 2 3)"
                raise Error(f"the input {name} must be one datum, not {cut(text, 40)}", hints=[hint]) from None
        return inputs

    def _streams(self) -> Streams:
        return Streams(StringIO(self._request.stdin), self._output, self._messages)

    def _run_scheme(self) -> Run:
        session, forms = open_session(self._settings, self._streams()), self._program.forms
        return run_program(self._program, session, partial(self._add_row, forms), echo=False)

    def _run_machine(self, machine: FoundMachine) -> Run:
        forms, run = self._added_forms, None
        if self._program.added_forms and not forms:
            print("The expression after Then run was not run: this is a machine, not Scheme.", file=self._messages)
        if self._is_edited_evaluator:
            session = open_session(self._settings, self._streams())
        else:
            loaded = machine.load(self._settings, self._streams(), self._inputs())
            session, run = loaded.session, loaded.run(how_to_set=INPUT_FIELD)
            if not forms:
                return run
        return run_forms(forms, session, partial(self._add_row, forms), after=run, echo=False)

    def _add_row(self, forms: Sequence[tuple[Value, Span]], index: int, run: Run) -> None:
        """Note what a top-level form did. A definition gets no row, unless it printed something or failed."""
        datum, span = forms[index]
        has_value = not (run.stop or run.value is UNSPECIFIC or is_definition(datum))
        value = cut(with_text_or_overrun(run).shown or "", _LONGEST_VALUE) if has_value else None
        if (output := self._output.take()) or run.stop or not is_definition(datum):
            place = problems.range_in(self._edited, span)
            self._rows.append(
                {
                    "form": index,
                    "source": span.excerpt(60),
                    "range": place,
                    "output": output,
                    "value": value,
                    "counts": run.counts,
                }
            )


def _is_datum(content: Value) -> bool:
    """Whether what a machine has left in a register could be its answer."""
    return content is not UNSET and not isinstance(content, LabelValue)
