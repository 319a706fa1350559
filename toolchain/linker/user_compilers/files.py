"""Loading the file of --compiler on top of the standard compiler.

The compiler has a session of its own, its `host`. So compiling adds nothing to the program's counts, traces or memory,
and neither can disturb the other's global variables.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from io import StringIO

from runtime.data.environments import bindings
from runtime.data.errors import Error, Exit, LimitError, diagnostic, suggestions
from runtime.data.limits import OverLimit
from runtime.data.source import Span
from runtime.data.values import Symbol, Value, symbol
from runtime.machine.addresses import Site
from runtime.machine.context import Context
from runtime.machine.instructions import LabelRef
from runtime.machine.operations import Effect, Operation
from runtime.operations.ports import Ports, console
from runtime.operations.primitives.control import Dynamic
from runtime.table import OPERATIONS
from runtime.text.reader import read_all
from toolchain.compiler.choice import ChosenCompiler
from toolchain.compiler.generators import Linkage
from toolchain.compiler.sequences import Code
from toolchain.linker.nested_calls import Host, call_nested
from toolchain.linker.operations.user_operations import NestedCall, operations_defined_in
from toolchain.linker.settings import Settings
from toolchain.linker.user_compilers.calling import SchemeCompiler, as_mistake_in_compiler
from toolchain.notations.recognition import is_register_code
from toolchain.syntax.forms import Form
from toolchain.syntax.loading import compiler_source
from toolchain.syntax.programs import read_forms

_LABEL_COUNTER = symbol("label-counter")
_FEWEST_STEPS = 50_000_000  # --max-steps is meant for the program, but it also stops a compiler that never would
_SHARED_STATE: tuple[type, ...] = (Ports, Dynamic)  # together they say which ports are the current ones
_DERIVED_FORMS = ("cond", "let", "let*", "and", "or")


def host_settings(settings: Settings) -> Settings:
    """The settings for the compiler's own session, given those for the program."""
    steps = None if settings.max_steps is None else max(settings.max_steps, _FEWEST_STEPS)
    return Settings(engine=settings.engine, fold_case=settings.fold_case, seed=settings.seed, max_steps=steps)


class FileCompiler(SchemeCompiler):
    """The standard compiler, changed by a file. `program` is the context that its code will run in, if it will run."""

    def __init__(self, chosen: ChosenCompiler, host: Host, program: Context | None) -> None:
        self._chosen = chosen
        messages = StringIO() if chosen.has_been_loaded else chosen.messages
        chosen.has_been_loaded = True
        forms = read_forms(chosen.source, host.settings.fold_case, messages)
        if is_register_code(forms):
            raise Error("--compiler takes Scheme definitions, but this is register code", forms[0][1])
        _run(read_all(compiler_source("standard")), host)
        standard = bindings(host.globals.frame)
        console(host.context).stream = messages
        _run(forms, host)
        console(host.context).stream = chosen.messages
        own = {name: value for name, value in bindings(host.globals.frame).items() if standard.get(name) is not value}
        if not any(name in standard or name.name in OPERATIONS for name in own):
            print(_changes_nothing(chosen.name, own, standard), file=messages)
        if program:
            host.context.global_frame = program.global_frame
        operations = operations_defined_in(host)
        if program:
            operations = {name: _for_program(each) for name, each in operations.items()}
        super().__init__(host, f"the compiler {chosen.name}")
        self.own_operations = operations
        self.is_built_in = chosen.source.built_in
        self.native_forms = frozenset(name for name in _DERIVED_FORMS if symbol(f"compile-{name}") in own)

    def compile_top_level(self, form: Form, target: str, linkage: Linkage) -> Code:
        self.host.machine.limit_steps(self.host.machine.max_steps)
        try:
            code = super().compile_top_level(form, target, linkage)
        except OverLimit:
            raise
        except LimitError as error:
            error.message = f"{self.name} does not finish: it seems to loop, or to call itself without end"
            raise
        finally:
            console(self.host.context).fresh_line()
        if self._chosen.check and not isinstance(linkage, LabelRef):
            self._chosen.check(code, {**OPERATIONS, **self.own_operations})
        return code


def _run(forms: Sequence[tuple[Value, Span]], host: Host) -> None:
    """Run the forms of a compiler's file. The labels that its example calls use up are given back."""
    for datum, span in forms:
        counter = host.globals.cell(_LABEL_COUNTER)
        labels_made = counter.value if counter else None
        try:
            call_nested(host, host.as_thunk(datum, span, compiled=True), [], Site(span))
        except Exit:
            break
        except Error as error:
            error = as_mistake_in_compiler(error, host)
            error.hints.append("this happened while the compiler's file was being loaded")
            raise error from None
        if counter and _LABEL_COUNTER.name not in span.text:
            counter.value = labels_made
    console(host.context).fresh_line()


def _changes_nothing(name: str, own: Mapping[Symbol, Value], standard: Mapping[Symbol, Value]) -> str:
    known = [each.name for each in standard]
    near = [f"it defines {each}: {hint}" for each in sorted(own, key=str) for hint in suggestions(each.name, known)]
    hints = near[:1] or ["schemec compiler prints the procedures that a file can replace"]
    return diagnostic("warning", f"{name} replaces nothing in the compiler, so the code is the book's", None, hints)


@dataclass(frozen=True, eq=False)
class _CallFromProgram(NestedCall):
    """A call of one of the compiler's procedures from the program's code. It reads and writes the program's ports."""

    def __call__(self, context: Context, *inputs: Value) -> Value:
        host = self.host
        own: list[object] = [host.context.state(kind) for kind in _SHARED_STATE]
        for kind in _SHARED_STATE:
            host.context.supply(kind, context.state(kind))
        host.machine.site = context.machine.site
        try:
            return super().__call__(host.context, *inputs)
        finally:
            for kind, state in zip(_SHARED_STATE, own, strict=True):
                host.context.supply(kind, state)


def _for_program(operation: Operation) -> Operation:
    if not isinstance(call := operation.function, NestedCall):
        return operation
    function, arity = _CallFromProgram(call.host, call.name, call.procedure), (operation.fewest, operation.most)
    return Operation(operation.name, function, effect=Effect.CONTROLS, arity=arity, uses_context=True)
