"""One run of a Scheme program: a machine, a global environment, and top-level forms that go through them in turn."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from copy import copy
from functools import cached_property
from io import StringIO
from typing import TYPE_CHECKING

from runtime.data.dialects import Dialect
from runtime.data.errors import Error, Exit, MachineFault, SchemeError
from runtime.data.limits import OverLimit, note_place
from runtime.data.source import Span
from runtime.data.values import Value, make_list
from runtime.machine.addresses import Address, LabelValue, Segment, Site
from runtime.machine.context import Context
from runtime.machine.instructions import Assign, Const, Goto, Label, LabelRef, Op, Reg, Statement
from runtime.machine.machine import Machine
from runtime.machine.notation import head_of
from runtime.machine.operations import Operation
from runtime.machine.procedures import CompiledProcedure
from runtime.machine.snapshots import CONTINUE, Snapshot, continue_is_live
from runtime.machine.stack import Capture
from runtime.operations.environments import Unbound
from runtime.operations.ports import Ports, close_files, console
from runtime.operations.primitives import control
from runtime.table import OPERATIONS
from toolchain.compiler.generators import RETURN, VAL, Compiler
from toolchain.linker.compiling import book_compiler, instruction_sequence
from toolchain.linker.library import RESULTS, Library
from toolchain.linker.machine_setup import new_machine
from toolchain.linker.results import Run
from toolchain.linker.settings import Settings
from toolchain.linker.streams import Streams
from toolchain.linker.supervision import stop_for
from toolchain.optimiser import compiler_for
from toolchain.python_limits import seldom_collecting
from toolchain.syntax.expander import Expander, MacroEvaluator
from toolchain.syntax.forms import DELAYING, Definition, Form
from toolchain.syntax.languages import is_import, without_dialect
from toolchain.syntax.loading import forms_to_load

if TYPE_CHECKING:
    from runtime.evaluator.linkage import Evaluator
    from toolchain.linker.compiled_ahead import CompiledAhead

_DEFINING = {
    "define",
    "define-syntax",
    "define-values",
    "define-record-type",
    "define-integrable",
    "define-structure",
    "define-struct",
    "struct",
    "define-syntax-rule",
    "define-library",
    "provide",
    "#%provide",
}
_THUNK_ENTRY: tuple[Statement, ...] = (Label("entry"), Assign("env", Op("compiled-procedure-env", (Reg("proc"),))))
_CHAPTER_5 = ("make-machine", "compile-and-go", "(load")  # a program with none of these does not use the book's code
_GLOBAL_ENVIRONMENT = "get-global-environment"
_STREAM_CHECKPOINT = 10_000  # the depth at which a program with its own cons-stream is checked for an endless one


def is_definition(datum: Value) -> bool:
    return head_of(datum) in _DEFINING or is_import(datum)


class Session:
    """Runs top-level forms on one machine. It is also the `Toolchain` that a running program calls back into."""

    def __init__(self, settings: Settings, streams: Streams) -> None:
        self.settings = settings
        self.mode = settings.mode
        self.context = Context(*streams, settings.seed, settings.fold_case)
        self.context.toolchain = self
        self.machine: Machine = new_machine(self.context, settings)
        self.context.machine = self.machine
        self.library = Library(settings.level, self.machine.assemble)
        self.globals = self.library.globals
        self.context.global_frame, self.context.library_frame = self.globals.frame, self.library.own_globals.frame
        self.context.has_compiled_code = settings.mode != "interpreted"
        self.linked_evaluator: Evaluator | None = None  # None until `evaluator` has been needed
        self.machine.recover = self._call_handler
        self.expanded: dict[Span, Form] = {}  # the top-level forms so far, in which an error's callers are looked up
        self._ahead: CompiledAhead | None = None  # the code of the whole program, at -O3
        self._running: Span | None = None  # the latest that was started
        self._defines_delay = False  # whether any has defined cons-stream or delay as a variable

    @cached_property
    def compiler(self) -> Compiler:
        """The compiler for the level of optimisation, or else that of --compiler, which is loaded when first needed."""
        return load_compiler(self.settings, self.context)

    @cached_property
    def operations(self) -> Mapping[str, Operation]:
        """What hand-written register code can use: the built-in table, and the definitions of --ops."""
        if not self.settings.ops:
            return OPERATIONS
        from toolchain.linker.operations.user_operations import user_operations

        return user_operations(self._with_own_top_level())

    def _with_own_top_level(self) -> Session:
        """The same machine with other globals, so that operations and the program cannot disturb each other."""
        own = copy(self)
        own.mode = "compiled"
        own.globals = self.library.new_globals()
        own.expander = new_expander(fold_case=self.settings.fold_case)
        own.compiler = compiler_for(0)
        return own

    @cached_property
    def controller(self) -> Sequence[Statement]:
        """The statements of the evaluator, before linking adds anything to them."""
        from toolchain.linker.evaluators import evaluator_statements

        return evaluator_statements(self.settings, self.context.stderr)

    @cached_property
    def evaluator(self) -> Evaluator:
        """The evaluator, which is linked into the machine when it is first needed."""
        from runtime.evaluator.controllers import EVALUATORS
        from runtime.evaluator.linkage import link_evaluator

        evaluator = link_evaluator(
            self.machine,
            self._in_dialect(self.controller),
            self.operations,
            built_in=self.settings.evaluator in EVALUATORS,
        )
        self.linked_evaluator, self.context.compound_entry = evaluator, evaluator.compound_entry
        return evaluator

    @cached_property
    def expander(self) -> Expander:
        keep: frozenset[str] = frozenset()
        if self.settings.evaluator != "standard":
            from runtime.evaluator.linkage import native_forms

            keep = native_forms(self.controller)
        return new_expander(keep=keep, fold_case=self.settings.fold_case, output=self.context)

    def check_evaluator(self) -> None:
        """Raise the mistakes in a user's evaluator, compiler and operations now, and not when a form needs them."""
        if self.settings.compiler:
            _ = self.compiler
        if self.settings.evaluator != "standard" or self.settings.ops:
            _ = self.evaluator

    def adopt(self, dialect: Dialect) -> None:
        """Run the forms that follow in a dialect. An evaluator that was linked for another is linked again."""
        is_stale = self.linked_evaluator is not None and dialect.is_racket != self.context.dialect.is_racket
        self.context.dialect = dialect
        if is_stale:
            del self.evaluator
            _ = self.evaluator

    def _in_dialect(self, statements: Sequence[Statement], *, by_place: bool = False) -> Sequence[Statement]:
        if not self.context.dialect.is_racket:
            return statements
        from toolchain.linker.void_assignments import with_void_assignments

        return with_void_assignments(statements, by_place=by_place)

    def foresee(self, program: Sequence[tuple[Value, Span]]) -> None:
        """Promise that these are all the top-level forms there will be, which lets the optimiser assume more."""
        if program:
            self.adopt(program[0][1].source.dialect)
        self.check_evaluator()
        if any(word in source.text.lower() for source in {span.source for _, span in program} for word in _CHAPTER_5):
            from toolchain.linker.ignored_redefinitions import warn_of_ignored_redefinitions

            warn_of_ignored_redefinitions(program, self.settings.fold_case, self.context.stderr)
        if not (self.settings.ops or self.settings.compiler):
            self.compiler = compiler_for(self.settings.level, program=program)
            if self.settings.level == 3:
                from toolchain.linker.compiled_ahead import CompiledAhead

                self._ahead = CompiledAhead(self.compiler, self.compiles, self.link)

    def evaluate(self, datum: Value, span: Span) -> Run:
        """Run one top-level form. Whatever stops it, the session can go on to another."""
        try:
            with seldom_collecting():
                self.prepare(datum, span)
                self.machine.run()
            return Run(self.machine.value_in(VAL), counts=self.machine.counts)
        except (Error, Exit, KeyboardInterrupt, MemoryError) as raised:
            stop = stop_for(raised)
        run = Run(counts=self.machine.counts, stop=self.explained(stop) if isinstance(stop, Error) else stop)
        self.machine.monitor.initialize()
        control.reset(self.context)
        if isinstance(stop, OverLimit):
            self.machine.release_data()
        return run

    def prepare(self, datum: Value, span: Span) -> None:
        """Set the machine at the start of a top-level form, with its counts at zero."""
        if span.source.dialect.is_racket:
            self.adopt(span.source.dialect)
        machine = self.machine
        machine.reset_counts()
        machine.pc = machine.done.address
        machine.site = Site(span)
        note_place(span)
        self._running, self.context.running_source = span, span.source
        self.context.state(Ports).input.forget_ends()
        compiled = self.compiles(datum)
        operations = self._operations_of_compiled_code(self.compiler) if compiled else self.operations
        getter = operations.get(_GLOBAL_ENVIRONMENT, OPERATIONS[_GLOBAL_ENVIRONMENT])
        machine.registers.update({"env": getter.apply(self.context, ()), "continue": machine.done})
        if compiled:
            self.context.has_compiled_code = True
            machine.pc = self.start_of_code(datum, span)
        else:
            machine.registers["exp"] = self.expression(datum, span)
            machine.pc = self.evaluator.eval_dispatch.address
        if self._defines_delay:
            machine.stack.set_checkpoint(_STREAM_CHECKPOINT, self._stop_endless_stream)

    def compiles(self, datum: Value) -> bool:
        """Whether the current mode compiles this top-level form, rather than interpreting it."""
        return is_definition(datum) if self.mode == "mixed" else self.mode == "compiled"

    def compile(self, datum: Value, span: Span, compiler: Compiler | None = None) -> list[Statement]:
        """Code that expects the global environment in `env`, and returns its value in `val`."""
        compiler = compiler or self.compiler
        form = self._remembered(self.expander.expand(datum, span, keep=compiler.native_forms), span)
        statements = compiler.compile_top_level(form, VAL, RETURN).statements()
        compiler.procedures.clear()
        return statements

    def start_of_code(self, datum: Value, span: Span) -> Address:
        """The first instruction of a top-level form, which is compiled and linked now unless it has been already."""
        start = self._compiled_ahead(datum, span)
        return start.address if start else self.link(self.compile(datum, span)).start

    def _compiled_ahead(self, datum: Value, span: Span) -> LabelValue | None:
        """Where the code of a form starts, if it was compiled together with the rest of its program."""
        if not (self._ahead and (found := self._ahead.find(datum, span))):
            return None
        self.expander.expand(datum, span)  # for the macros that it defines, which a later form may be the first to use
        self._remembered(found.form, span)
        return found.start

    def expression(self, datum: Value, span: Span) -> Value:
        """A form as the list structure that the evaluator takes in `exp`."""
        from toolchain.linker.expressions import to_expression

        return to_expression(self._remembered(self.expander.expand(datum, span, keep_derived=True), span))

    def _remembered(self, form: Form, span: Span) -> Form:
        self.expanded[span] = form
        self._defines_delay |= isinstance(form, Definition) and form.variable.name.name in DELAYING
        return form

    def link(self, statements: Sequence[Statement], compiler: Compiler | None = None) -> Segment:
        """Assemble the compiler's output into the machine."""
        compiler = compiler or self.compiler
        own = self._operations_of_compiled_code(compiler)
        built_in = compiler.is_built_in and _GLOBAL_ENVIRONMENT not in own
        operations = {**OPERATIONS, **own} if own else OPERATIONS
        statements = self._in_dialect(statements, by_place=compiler.is_built_in)
        return self.machine.assemble(statements, operations, built_in=built_in, results=RESULTS if built_in else None)

    def _operations_of_compiled_code(self, compiler: Compiler) -> Mapping[str, Operation]:
        """Those that the compiler's file adds or replaces.

        Beside an evaluator that keeps its own global environment, the code has the evaluator's too (section 5.5.7).
        """
        if self.mode != "compiled" and self.operations[_GLOBAL_ENVIRONMENT] is not OPERATIONS[_GLOBAL_ENVIRONMENT]:
            return {**self.operations, **compiler.own_operations}
        return compiler.own_operations

    def as_thunk(self, datum: Value, span: Span, *, compiled: bool) -> CompiledProcedure:
        """A procedure of no arguments that runs a top-level form."""
        if compiled and (start := self._compiled_ahead(datum, span)):
            jump = [*_THUNK_ENTRY, Goto(LabelRef(start.name))]
            segment = self.machine.assemble(
                jump, OPERATIONS, outer_labels={start.name: start}, built_in=True, results=RESULTS
            )
            return CompiledProcedure(segment.labels["entry"], self.globals.frame)
        if compiled:
            return self._thunk_from(self.compiler, datum, span)
        statements = [
            *_THUNK_ENTRY,
            Assign("exp", Const(self.expression(datum, span))),
            Goto(LabelRef("eval-dispatch")),
        ]
        outer = {"eval-dispatch": self.evaluator.eval_dispatch}
        label = self.machine.assemble(statements, OPERATIONS, outer_labels=outer).labels["entry"].at(Site(span))
        return CompiledProcedure(label, self.globals.frame)

    def compiled_thunk(self, datum: Value, span: Span) -> CompiledProcedure:
        """The thunk that `compile-and-run` calls. It comes from the program's own compiler, if there is one."""
        from toolchain.linker.user_compilers.in_programs import own_compiler, warn_of_unused_changes

        if (compiler := own_compiler(self)) is None:
            warn_of_unused_changes(self, span)
        return self._thunk_from(compiler or self.compiler, datum, span)

    def _thunk_from(self, compiler: Compiler, datum: Value, span: Span) -> CompiledProcedure:
        segment = self.link([*_THUNK_ENTRY, *self.compile(datum, span, compiler)], compiler)
        return CompiledProcedure(segment.labels["entry"], self.globals.frame)

    def forms_to_load(self, name: str, loaded_from: Span | None) -> Sequence[tuple[Value, Span]]:
        return forms_to_load(name, loaded_from, self.settings.fold_case, self.context.stderr, self.globals.defined)

    def instruction_sequence(self, datum: Value, span: Span, target: str, linkage: str) -> Value:
        from toolchain.linker.user_compilers.in_programs import warn_of_unused_changes

        warn_of_unused_changes(self, span)
        compiler = self.compiler if self.settings.compiler else book_compiler(self.context)
        form = self.expander.expand(datum, without_dialect(span), keep=compiler.native_forms)
        return instruction_sequence(compiler, form, target, linkage)

    def assemble(self, statements: Sequence[Statement]) -> Segment:
        own = self.compiler.own_operations if self.settings.compiler else {}
        return self.context.machine.assemble(statements, {**OPERATIONS, **own})

    def apply(self, procedure: Value, arguments: Sequence[Value]) -> Value:
        """Call a procedure from Python, even from within an operation of a running machine."""
        machine = self.machine
        pc, site = machine.pc, machine.site
        try:
            with machine.keeping_registers():
                machine.registers["continue"] = machine.done
                machine.run(self._call(procedure, arguments))
                return machine.value_in(VAL)
        finally:
            machine.pc, machine.site = pc, site

    def library_procedure(self, datum: Value, span: Span) -> CompiledProcedure:
        return self.library.procedure(datum, span)

    def explained(self, error: Error) -> Error:
        """An error that has just stopped the machine, as the user should see it."""
        if isinstance(error, OverLimit):  # the machine may be in the middle of an instruction, so it cannot tell more
            return error
        if isinstance(error, Unbound):
            error.explain(self.expander.keywords())
        if self.settings.compiler and isinstance(error, MachineFault) and self.machine.pc.segment.located:
            made_by = f"the code that the compiler {self.settings.compiler.name} made"
            error.hints.append(f"the machine was at {self.machine.pc.instruction}, in {made_by}")
        error = self._blamed(error)
        if self.machine.pc.instruction:
            from toolchain.linker.failures import explain_failure

            explain_failure(error, self._snapshot(self._stack_contents()), self.expanded.values(), self._running)
        return error

    def _snapshot(self, stack: Capture) -> Snapshot:
        machine = self.machine
        label = machine.registers[CONTINUE]
        is_waiting = type(label) is LabelValue and continue_is_live(machine.pc)
        return Snapshot(machine.pc, machine.site, label if is_waiting else None, stack)

    def _stack_contents(self, *, caught: bool = False) -> Capture:
        """The stack at an error. If the error is `caught`, the program goes on, so this must be quick."""
        return self.machine.stack.capture() if caught else self.machine.stack.view()

    def _stop_endless_stream(self) -> None:
        from toolchain.linker.failures.delays import stop_endless_stream

        stop_endless_stream(self._snapshot(self._stack_contents()), self.expanded.values(), self._running)

    def gc_statistics(self) -> Mapping[str, int] | None:
        """What the collector has done so far, in a session that has one."""
        return None

    def close(self) -> None:
        close_files(self.context)

    def _call(self, procedure: Value, arguments: Sequence[Value]) -> Address:
        """Put a call in `proc` and `argl`, and give the address of the routine that carries it out."""
        self.machine.put("proc", procedure)
        self.machine.put("argl", make_list(arguments))
        return self.library.routines.labels["call"].address

    def _blamed(self, error: Error) -> Error:
        """The error, moved to an instruction of the user's evaluator if that is where the mistake is."""
        segment, evaluator = self.machine.pc.segment, self.linked_evaluator
        if evaluator is None or segment is not evaluator.segment or segment.built_in:
            return error
        from runtime.evaluator.linkage import blame_controller

        return blame_controller(self.machine, error)

    def _call_handler(self, error: SchemeError) -> bool:
        """Send the machine to the program's handler for an error, and say whether there is one."""
        if not control.has_handler(self.context) or self._blamed(error) is not error:
            return False
        snapshot = self._snapshot(self._stack_contents(caught=True))
        error.first_raised = error.first_raised or snapshot
        # %signal never returns, but the call that was waiting is among the callers of an error in the handler.
        self.machine.registers[CONTINUE] = snapshot.continuation or self.machine.done
        self.machine.pc = self._call(self.library.value("%signal"), [error.payload])
        return True


def new_expander(
    *, keep: frozenset[str] = frozenset(), fold_case: bool = False, output: Context | None = None
) -> Expander:
    """An expander that can run macro transformers. What they print goes to the console of `output`, or nowhere."""

    def macro_evaluator() -> MacroEvaluator:
        from toolchain.linker.macro_evaluator import MacroMachine

        return MacroMachine(Session, console(output).write if output else None)

    return Expander(keep=keep, fold_case=fold_case, macro_evaluator=macro_evaluator)


def load_compiler(settings: Settings, program: Context | None = None) -> Compiler:
    """A new compiler, as the settings ask for. `program` is the context that its code will run in, if it will run."""
    if settings.compiler is None:
        return compiler_for(settings.level)
    from toolchain.linker.user_compilers.files import FileCompiler, host_settings

    messages = settings.compiler.messages
    host = Session(host_settings(settings), Streams(StringIO(), messages, StringIO()))
    return FileCompiler(settings.compiler, host, program)
