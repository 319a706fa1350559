"""Loading a submission as a case needs it: as a program, a machine, an evaluator or a compiler."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from os.path import abspath, basename, splitext
from typing import Any

from runtime.data.dialects import MIT
from runtime.data.errors import Error, Exit, LimitError
from runtime.data.source import Source, Span
from runtime.data.values import make_list, symbol
from runtime.evaluator.controllers import EVALUATORS
from runtime.machine.notation import head_of
from runtime.text.files import read_source
from runtime.text.reader import read_all
from toolchain.compiler.choice import ChosenCompiler
from toolchain.linker.evaluators import ENTRY
from toolchain.linker.machines.found_machines import FoundMachine
from toolchain.linker.machines.loaded_machines import session_after
from toolchain.linker.machines.machine_search import find_machine, find_machines
from toolchain.linker.results import Stop
from toolchain.linker.running import open_session, run_forms
from toolchain.linker.session import Session, is_definition
from toolchain.linker.settings import Settings
from toolchain.measuring.grading.attempts import (
    Discarded,
    Prepared,
    Runner,
    limited,
    quiet_streams,
    run_expression,
    run_machine,
    run_whole_program,
    seconds_to_prepare,
)
from toolchain.measuring.grading.cases import DEFAULT_OPTIONS, SUBMISSION, Case
from toolchain.measuring.grading.loading import Loader, Supervisor
from toolchain.measuring.grading.submissions import Diagnostics, Forms, Submission
from toolchain.measuring.growth.state import may_keep_state
from toolchain.notations.controllers import read_controller
from toolchain.notations.listings import is_listing
from toolchain.notations.recognition import is_register_code
from toolchain.syntax.expander.syntax import LIBRARY, Alias
from toolchain.syntax.loading import COMPILERS, compiler_source
from toolchain.syntax.mentions import symbols_in
from toolchain.syntax.programs import ChosenSource, Excerpt, Program


def preparation_key(case: Case) -> object:
    """Cases with equal keys can start from copies of one loaded submission. Above -O0, loading looks at the case."""
    code = (case.setup, case.expr) if case.options.get("level") else case.expr is None
    return case.options, case.provide, case.is_for_a_machine, case.machine, code


@dataclass
class Preparer:
    """Does all that comes before a case's own code. An `Error` is raised if the submission cannot get that far."""

    submission: Submission
    seconds_to_load: float  # for each top-level form
    runaways: frozenset[str]
    supervisor: Supervisor

    def prepare(self, cases: Sequence[Case]) -> Prepared:
        """The submission, loaded for some cases that have the same `preparation_key`."""
        settings = self._settings(cases[0])
        self._resume()
        with limited(settings):
            programs = self.submission.programs(settings.fold_case)
            is_reusable = len(cases) > 1 and _is_reusable(cases, programs, settings)
            return Prepared(settings, self._runner(cases[0], programs, settings), is_reusable, self.supervisor)

    def _runner(self, case: Case, programs: Sequence[Program], settings: Settings) -> Runner:
        has_only_machines = all(is_register_code(each.forms) for each in programs if each.forms)
        scheme = [form for each in programs if not is_register_code(each.forms) for form in each.forms]
        if case.is_for_a_machine or (case.expr is None and has_only_machines):
            return partial(run_machine, self._found_machine(case, programs, settings))
        if case.role == "evaluator":
            return partial(run_expression, self._session(case, [], self._with_evaluator(programs, settings)))
        if has_only_machines:
            listing = read_controller([form for each in programs for form in each.forms])
            if case.role or not is_listing(listing):
                raise Error("the submission is register code, but this case needs Scheme")
            return partial(run_expression, session_after(listing, settings, quiet_streams()))
        if case.role == "compiler":
            return partial(run_expression, self._session(case, [], self._with_compiler(case, scheme, settings)))
        if case.expr is None:
            return partial(run_whole_program, Program(tuple(self.submission.sources), tuple(scheme), len(scheme)))
        return partial(run_expression, self._session(case, scheme, settings))

    def _settings(self, case: Case) -> Settings:
        """The settings with which the submission is loaded. The case's own limits come later, and only for its work."""
        options: dict[str, Any] = {**case.options, "sandbox": True, "max_steps": None, "max_output": None}
        options["max_seconds"] = seconds_to_prepare(self.seconds_to_load)
        options["max_memory"] = max(options["max_memory"], DEFAULT_OPTIONS["max_memory"])
        if options.get("evaluator", SUBMISSION) not in (*EVALUATORS, SUBMISSION):
            options["controller"] = read_source(options["evaluator"])
        options["ops"] = tuple(map(read_source, options.get("ops", ())))
        options["readable"] = (*map(abspath, self.submission.files), *case.provide)
        if (name := options.pop("compiler", "standard")) not in ("standard", SUBMISSION):
            source = compiler_source(name) if name in COMPILERS else read_source(name)
            options["compiler"] = ChosenCompiler(basename(name), source, Discarded())
        return Settings(**options)

    def _resume(self) -> None:
        self.supervisor.starting(seconds_to_prepare(self.seconds_to_load))

    def _load(self, case: Case, forms: Forms, session: Session) -> dict[Span, Stop]:
        stops = Loader(case, self.seconds_to_load, self.runaways, self.supervisor).load(forms, session)
        self._resume()
        return stops

    def _try_out(self, case: Case, forms: Forms, settings: Settings, before: Forms = ()) -> dict[Span, Stop]:
        """Run some forms as an ordinary program, to find those that do not finish. Each of those becomes a note."""
        plain = replace(settings, mode="compiled", evaluator="standard", compiler=None, ops=(), memory=None, heap=None)
        session = open_session(plain, quiet_streams())
        run_forms(before, session)
        return self._load(case, forms, session)

    def _session(self, case: Case, program: Forms, settings: Settings) -> Session:
        """A session in which a program has been loaded. The warnings about a submitted evaluator become notes."""
        with Diagnostics(self.supervisor.note) as warnings:
            session = open_session(settings, quiet_streams()._replace(stderr=warnings if case.role else Discarded()))
        dialect = program[0][1].source.dialect if program else MIT
        session.foresee([*program, *case.forms(case.setup, dialect), *case.forms(case.expr or "", dialect)])
        if settings.mode != "compiled":
            _ = session.evaluator  # linked now, and not once for each case
        self._load(case, program, session)
        return session

    # Evaluators and compilers

    def _with_evaluator(self, programs: Sequence[Program], settings: Settings) -> Settings:
        """The file that has a controller is the evaluator, and any other Scheme files define its operations."""
        chosen = next((each for each in programs if _has_evaluator(each.forms)), programs[0])
        others = [each.sources[0] for each in programs if each is not chosen and not is_register_code(each.forms)]
        exits = [span for datum, span in chosen.forms if head_of(datum) in ("exit", "emergency-exit")]
        for span in exits:
            self.supervisor.note(f"{span}: {span.excerpt()} calls exit, which was ignored")
        source = _without(exits, chosen.sources[0])
        return replace(settings, evaluator=abspath(source.name), controller=source, ops=(*settings.ops, *others))

    def _with_compiler(self, case: Case, forms: Forms, settings: Settings) -> Settings:
        stops = self._try_out(case, forms, settings, before=read_all(compiler_source("standard")))
        sound = [form for form in forms if form[1] not in stops]
        source = Excerpt(sound) if sound else Source(forms[0][1].source.name, "")
        mode = case.options.get("mode", "")
        return replace(settings, compiler=ChosenCompiler(basename(source.name), source, Discarded()), mode=mode)

    # Machines

    def _found_machine(self, case: Case, programs: Sequence[Program], settings: Settings) -> FoundMachine:
        """Each file of register code is searched by itself, and the Scheme files as one program."""
        searched = [each for each in programs if is_register_code(each.forms)]
        if scheme := [each for each in programs if each not in searched]:
            forms = tuple(form for each in scheme for form in each.forms)
            stops = self._try_out(case, forms, settings)
            # A form with an error stays, so that the search can give that as the reason why a machine is missing.
            forms = tuple(form for form in forms if not isinstance(stops.get(form[1]), Exit | LimitError))
            searched.append(Program(tuple(each.sources[0] for each in scheme), forms, len(forms)))
        program, name = searched[0], case.machine
        if len(searched) > 1:
            machines = [(each, machine) for each in searched for machine in find_machines(each, settings)]
            wanted = [pair for pair in machines if name in (None, *_names_of(pair[1], pair[0]))]
            if len(wanted) != 1 and len(machines) > 1:
                listed = ", ".join(_names_of(machine, each)[0] for each, machine in machines)
                raise Error(f"this case needs one machine{f' called {name}' if name else ''}, but there are {listed}")
            program = next((each for each, _ in wanted or machines), program)
        warnings = Diagnostics(self.supervisor.note)
        if name is None or _has_only_a_nameless_machine(program, settings):
            return find_machine(program, settings, warnings)
        sources = (*program.sources, ChosenSource(program.sources[-1], name))
        return find_machine(replace(program, sources=sources), settings, warnings)


def _is_reusable(cases: Sequence[Case], programs: Sequence[Program], settings: Settings) -> bool:
    """Whether it is certain that running these cases leaves the loaded submission as it was."""
    if cases[0].expr is None:  # each run has a new session, and they share only constants that are strings or vectors
        return not any(sign in source.text for each in programs for source in each.sources for sign in ('"', "#"))
    is_plain = settings.evaluator == "standard" and not (settings.ops or settings.compiler or settings.memory)
    forms = [form for case in cases for form in case.forms(case.expr or "", programs[0].dialect)]
    if not is_plain or any(case.role or case.setup for case in cases) or any(is_definition(each) for each, _ in forms):
        return False
    all_cases = make_list([Alias(symbol("begin"), LIBRARY), *(datum for datum, _ in forms)]), forms[0][1]
    program = [form for each in programs for form in each.forms]
    return not (any(is_register_code(each.forms) for each in programs) or may_keep_state(program, all_cases))


def _names_of(machine: FoundMachine, program: Program) -> list[str]:
    """A machine with no name of its own is known by that of its file."""
    own = machine.controller.name or splitext(basename(program.machine_file))[0]
    return [own, machine.name, *machine.other_names]


def _has_only_a_nameless_machine(program: Program, settings: Settings) -> bool:
    if not is_register_code(program.forms):
        return False
    return [each.controller.name for each in find_machines(program, settings)] == [None]


def _has_evaluator(forms: Forms) -> bool:
    return any(head_of(datum) == "extends" or symbol(ENTRY) in symbols_in(datum, quoted_too=True) for datum, _ in forms)


def _without(spans: Sequence[Span], source: Source) -> Source:
    """A source with spaces in place of some of its forms, so that the others keep their places."""
    text = source.text
    for span in spans:
        text = text[: span.start] + "".join(c if c == "\n" else " " for c in span.text) + text[span.end :]
    return Source(source.name, text, document=source.document)
