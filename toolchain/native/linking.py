"""Making the image of a program or a machine.

A session prepares each top-level form just as it would for a run, but none is run. Only the definitions of operations
in Scheme are, as they are for every engine, and the image starts with the procedures and the data that they have made.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from io import StringIO
from random import Random
from typing import TextIO

from runtime.data.errors import Error
from runtime.data.source import Span
from runtime.data.values import UNASSIGNED, Symbol, Value, make_list, symbol
from runtime.machine.addresses import NOWHERE, Segment, Site
from runtime.machine.dead_registers import is_optimised_listing
from runtime.machine.instructions import Const, Op, Perform, expression_of
from runtime.machine.operations import Operation, Returns
from runtime.operations.primitives.control import Dynamic
from runtime.table import OPERATIONS, is_built_in
from toolchain.linker.library import public_names
from toolchain.linker.machines.found_machines import FoundMachine
from toolchain.linker.machines.loaded_machines import LoadedMachine, load_machine
from toolchain.linker.operations.user_operations import NestedCall, nested_operation
from toolchain.linker.running import open_session
from toolchain.linker.session import Session
from toolchain.linker.settings import Settings
from toolchain.linker.streams import Streams
from toolchain.native.constants import CannotBeLinked, Unavailable
from toolchain.native.image import Image, Load, LoadedForm, MachineRegisters, TopLevelForm
from toolchain.native.planning.plan import is_nested_call
from toolchain.native.reach import Reach
from toolchain.native.recipes import Parameter
from toolchain.native.refusals import Refusal, global_defined_by, parts_in, refuse_references
from toolchain.notations.controllers import Controller
from toolchain.notations.listings import is_listing
from toolchain.python_limits import deep_recursion, seldom_collecting
from toolchain.syntax.forms import DELAYING, Application, Assignment, Definition, Form, Reference
from toolchain.syntax.loading import LoadFollower, forms_to_load
from toolchain.syntax.programs import Program

_MOST_LOADS = 1000  # without it, files that load each other by ever longer names could take exponential time

# The library procedures that are translated for an evaluator that may look up any name. See `_add_whole_library`.
_MUCH_USED = [
    "apply",
    "map",
    "for-each",
    "filter",
    "reduce",
    "fold-left",
    "fold-right",
    "assoc",
    "member",
    "force",
    "stream-cdr",
    "call/cc",
]
_MOST_GLOBAL_FRAMES = 6  # GLOBAL_FRAMES in symbol_table.h


def program_image(
    program: Program,
    settings: Settings,
    warnings: TextIO,
    *,
    listing: Controller | None = None,
    forms: Sequence[tuple[Value, Span]] | None = None,
) -> Image:
    """The image of a Scheme program, or of just these `forms` of it. They may come after a `listing`."""
    forms = program.forms if forms is None else forms
    settings, streams = _for_linking(settings, warnings)
    with seldom_collecting(), deep_recursion():
        if listing:
            loaded = load_machine(listing, settings, streams, {})
            linker = _Linker(loaded.session)
            linker.add_machine(loaded, is_preparation=True)
        else:
            linker = _Linker(open_session(settings, streams))
            linker.session.foresee(forms)
        for datum, span in forms:
            if not linker.add_form(datum, span):
                break
        return linker.finished()


def machine_image(
    found: FoundMachine, settings: Settings, warnings: TextIO, inputs: Mapping[str, Value] | None = None
) -> Image:
    """The image of a hand-written machine or a listing, whose registers start with the `inputs`."""
    with seldom_collecting(), deep_recursion():
        loaded = found.load(*_for_linking(settings, warnings), inputs or {})
        linker = _Linker(loaded.session)
        linker.add_machine(loaded)
        linker.image.controller = MachineRegisters(
            list(loaded.final_registers()),
            loaded.registers,
            loaded.runs_scheme,
            "eval-dispatch" in loaded.segment.labels,
        )
        return linker.finished()


class _NoInput(StringIO):
    """The standard input of definitions that run while the image is made."""

    def read(self, size: int | None = -1) -> str:
        raise CannotBeLinked("operations whose definitions read the input")

    readline = read  # type: ignore[assignment]


def _for_linking(settings: Settings, warnings: TextIO) -> tuple[Settings, Streams]:
    return replace(settings, engine="fast"), Streams(_NoInput(), StringIO(), warnings)


def _operations_used_by(segment: Segment) -> Iterator[tuple[str, Operation]]:
    for address in segment.addresses:
        if address.instruction and isinstance(expression := expression_of(address.instruction), Op):
            yield expression.name, segment.operations[expression.name]


class _Linker:
    def __init__(self, session: Session) -> None:
        if session.settings.memory:
            raise Error("vector memory cannot be made native", hints=["the engines fast and step can run it"])
        self.session = session
        self.image = Image([session.globals, session.library.own_globals], session.machine.done)
        self._reach = Reach(self.image)
        self._defined: set[Symbol] = set()  # the global variables that the forms so far define
        self._loads = LoadFollower()
        self._followed: list[Form] = []  # the calls of `load` whose files are in the image
        self._looks_up_any_name = False

    def add_machine(self, loaded: LoadedMachine, *, is_preparation: bool = False) -> None:
        registers = {name: loaded.machine.registers[name] for name in ("env", "continue", *loaded.registers)}
        self._add(TopLevelForm(loaded.segment.start, NOWHERE, registers, is_preparation=is_preparation))
        if loaded.runs_scheme and is_optimised_listing(loaded.segment, frozenset()):
            self.image.conventional.add(loaded.segment)
        self._reach.close()
        is_evaluator = loaded.runs_scheme and not is_listing(loaded.controller)
        self._looks_up_any_name = self._reach.looks_up_any_name or (is_evaluator and self._shows_environments())

    def add_form(self, datum: Value, span: Span) -> bool:
        """Add a top-level form, and say whether it is well formed. If not, code to report that takes its place."""
        session, machine = self.session, self.session.machine
        try:
            session.prepare(datum, span)
        except Error as error:
            report = Perform(Op("%form->thunk", (Const(make_list([error])),)))
            segment = machine.assemble([report], OPERATIONS, built_in=True, results=frozenset())
            self._add(TopLevelForm(segment.start, Site(span), {}))
            return False
        names = ("env",) if session.compiles(datum) else ("env", "exp")
        form = session.expanded[span]
        checks_streams = any(symbol(name) in self._defined | {global_defined_by(form)} for name in DELAYING)
        registers = {name: machine.registers[name] for name in names}
        self._add(TopLevelForm(machine.pc, machine.site, registers, checks_streams=checks_streams))
        self._notice(form, is_compiled=session.compiles(datum))
        return True

    def _add(self, form: TopLevelForm) -> None:
        self.image.forms.append(replace(form, printed=self._printed()))
        self._add_segment(form.start.segment)
        for value in form.registers.values():
            self._reach.add_value(value)

    def _add_segment(self, segment: Segment) -> None:
        """Add code that may use the user's operations.

        One that a program has made, such as a record's accessor, is a value and not a part of the run-time system. So
        it is called as an operation in Scheme is.
        """
        made = {
            name: nested_operation(self.session, operation.name, operation)
            for name, operation in _operations_used_by(segment)
            if operation.made_by
        }
        if made:
            segment.operations = {**segment.operations, **made}
        self._reach.add_segment(segment, self.image.program_globals)

    def _printed(self) -> str:
        """What has been printed since this was last asked, by macros or by the definitions of operations."""
        output = self.session.context.stdout
        assert isinstance(output, StringIO)
        text = output.getvalue()
        output.seek(0)
        output.truncate()
        return text

    def _notice(self, form: Form, *, is_compiled: bool) -> None:
        """Add the variables that the evaluator will find in a form, and the files that it loads."""
        self.image.expanded.append(form)
        globals_, parts = self.image.program_globals, list(parts_in(form))
        self._defined.update(filter(None, map(global_defined_by, parts)))
        self._loads.notice(form)
        for part in parts:
            match part:
                case Application() if self._loads.calls_load(part) and (names := self._loads.names_in(part)):
                    self._follow(part, names)
                case Assignment(variable) | Definition(variable) if variable.is_global and not is_compiled:
                    self.image.assigned.add((globals_, variable.name))

    def _follow(self, call: Form, names: Sequence[str]) -> None:
        """Add what a call of `load` runs. An error in that is kept, and is raised when its turn comes."""
        session, place = self.session, str(call.span)
        self._followed.append(call)
        if place in self.image.loads:  # a file may load itself
            return
        if len(self.image.loads) == _MOST_LOADS:
            raise Refusal("load", call.span)
        load = self.image.loads[place] = Load(call.span)
        options = session.settings.fold_case, session.context.stderr, self._defined
        try:
            forms = [form for name in names for form in forms_to_load(name, call.span, *options)]
        except Error as error:
            load.error, forms = error, []
            self._reach.add_value(error)
        for datum, span in forms:
            self._loads.enter(span.source, call)
            is_compiled = session.compiles(datum)
            try:
                thunk: Value = session.as_thunk(datum, span, compiled=is_compiled)
            except Error as error:
                thunk = error
            load.forms.append(LoadedForm(thunk, span, self._printed()))
            self._reach.add_value(thunk)
            if isinstance(thunk, Error):
                return
            if not is_compiled:
                self.image.conventional.add(thunk.entry.address.segment)
            self._notice(session.expanded[span], is_compiled=is_compiled)

    def finished(self) -> Image:
        image, session, reach = self.image, self.session, self._reach
        refuse_references(image.expanded, self._followed, image.program_globals, reach.refusals)
        if self._followed:
            for name in ("load", "%run-forms", "%read-program", "%form->thunk"):
                reach.refusals.allow(session.library.value(name))
        if evaluator := session.linked_evaluator:
            self._add_segment(evaluator.segment)
            image.users_evaluator = None if evaluator.segment.built_in else evaluator.segment
        image.compound_entry = session.context.compound_entry
        reach.add_value(image.compound_entry)
        reach.close()
        self._add_names()
        if self._looks_up_any_name:
            self._add_whole_library()
        self._add_what_the_driver_needs()
        self._add_run_state()
        reach.refuse_what_is_missing()
        if len(image.global_frames) > _MOST_GLOBAL_FRAMES:
            raise CannotBeLinked("operations from so many separate files")
        self._add_facts()
        return image

    def _add_names(self) -> None:
        """Add the global variables that no instruction names, but that an evaluator may look for."""
        image, reach, globals_ = self.image, self._reach, self.image.program_globals
        names = []
        if self._looks_up_any_name:
            names = [*map(symbol, _MUCH_USED), *reach.symbols]
        elif image.users_evaluator or self._shows_environments():
            names = list(reach.symbols)
        elif self.session.linked_evaluator:
            parts = (part for form in image.expanded for part in parts_in(form))
            uses = (part.variable for part in parts if isinstance(part, Reference | Assignment))
            names = [symbol("false"), *(variable.name for variable in uses if variable.is_global)]
        for name in names:
            reach.add_variable(globals_, name)
        reach.close()

    def _add_whole_library(self) -> None:
        """Add the rest of the library for an evaluator. It is seldom used, so the stepper runs it, untranslated."""
        translated = set(self.image.segments)
        for name in map(symbol, public_names()):
            self._reach.add_variable(self.image.program_globals, name)
        self._reach.close()
        self.image.stepped |= self.image.segments.keys() - translated

    def _add_what_the_driver_needs(self) -> None:
        image, reach, globals_ = self.image, self._reach, self.image.program_globals
        if OPERATIONS["environment-bound?"] in reach.operations:
            for name in map(symbol, public_names()):
                image.variables.setdefault((globals_, name), Unavailable(name.name))
        has_handlers = OPERATIONS["%extent-with-handler"] in reach.operations
        if has_handlers:
            reach.add_variable(image.library_globals, symbol("%signal"))
        if has_handlers or not all(map(is_built_in, reach.operations)):
            image.call = self.session.library.routines.labels["call"]
            reach.add_value(image.call)
        reach.close()

    def _shows_environments(self) -> bool:
        """Whether an operation in Scheme is given `env`, in which it can find any variable whose name it has."""
        addresses = (address for segment in self.image.segments for address in segment.addresses)
        return any(
            address.instruction and "env" in address.instruction.reads and is_nested_call(address)
            for address in addresses
        )

    def _add_run_state(self) -> None:
        """Keep what the definitions of operations have left outside variables: parameters, and a seeded generator."""
        calls = (each.function for each in self._reach.operations if isinstance(each.function, NestedCall))
        for context in dict.fromkeys(call.host.context for call in calls):
            left: list[Value] = [Parameter(*each) for each in context.state(Dynamic).converters.items()]
            if context.seed is not None and context.random.getstate() != Random(context.seed).getstate():
                left.append(context.random)
            for value in left:
                self.image.variables[self.image.library_globals, Symbol("state")] = value  # no code can name it
                self._reach.add_value(value)
        self._reach.close()

    def _add_facts(self) -> None:
        image, session = self.image, self.session
        evaluator = session.linked_evaluator.segment if session.linked_evaluator else None
        image.is_trusted = all(each.results is not None or each in image.conventional for each in image.segments)
        image.is_trusted &= not any(form.site is NOWHERE for form in image.forms)
        image.is_trusted &= all(map(is_built_in, self._reach.operations))
        image.conventional |= {each for each in image.segments if each.results is not None}
        if image.is_trusted:
            image.compiled_code = {each for each in image.segments if each.built_in}
            image.compiled_code -= {evaluator, session.library.routines}
        reads = any(operation.returns is Returns.DATUM for operation in self._reach.operations)
        image.passes_unassigned = reads or self._reach.has(UNASSIGNED) or not image.is_trusted
        image.level = session.settings.level
        image.has_compiled_code = session.context.has_compiled_code
        image.needs_counts = OPERATIONS["print-stack-statistics"] in self._reach.operations
        image.known_names = [*public_names(), *session.expander.keywords()] if image.variables else []
