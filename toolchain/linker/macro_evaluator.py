"""The machine on which macro transformers run while a program is being expanded."""

from collections.abc import Callable, Sequence
from functools import cached_property
from io import StringIO
from typing import Protocol

from runtime.data.errors import Error, Exit, LimitError, SchemeError
from runtime.data.limits import refund_output
from runtime.data.source import Span
from runtime.data.values import Value
from runtime.machine.addresses import Site
from runtime.machine.operations import Operation, Resource
from runtime.operations.environments import Unbound
from runtime.operations.primitives import control
from runtime.table import OPERATIONS, PRIMITIVES
from toolchain.compiler.generators import RETURN, VAL, Compiler
from toolchain.linker.library import Library
from toolchain.linker.nested_calls import Host
from toolchain.linker.settings import Settings
from toolchain.linker.streams import Streams
from toolchain.syntax.forms import Form

_MAX_INSTRUCTIONS = 10_000_000  # for one call of a transformer


class _Session(Host, Protocol):
    library: Library


class MacroMachine:
    """The expander's `MacroEvaluator`. It has a session of its own, so the program's counts and variables are safe.

    What a transformer prints is given to `show`. It cannot touch files, because `check` and `compile` run it too.
    """

    def __init__(
        self, open_session: Callable[[Settings, Streams], _Session], show: Callable[[str], object] | None = None
    ) -> None:
        self.instructions = 0
        self._open_session = open_session
        self._show = show
        self._output = StringIO()

    @cached_property
    def _session(self) -> _Session:
        session = self._open_session(Settings(seed=0), Streams(StringIO(), self._output, StringIO()))
        for name, primitive in PRIMITIVES.items():
            if primitive.touches is Resource.FILES:
                session.library.replace(name, _refusal(name))
        return session

    def evaluate(self, form: Form) -> Value:
        machine = self._session.machine
        statements = Compiler().compile_top_level(form, VAL, RETURN).statements()

        def run() -> Value:
            machine.registers.update({"env": self._session.globals.frame, "continue": machine.done})
            machine.run(machine.assemble(statements, OPERATIONS, built_in=True).start)
            return machine.value_in(VAL)

        return self._within_limits(run, form.span)

    def call(self, procedure: Value, arguments: Sequence[Value], span: Span) -> Value:
        return self._within_limits(lambda: self._session.apply(procedure, arguments), span)

    def _within_limits(self, run: Callable[[], Value], span: Span) -> Value:
        machine = self._session.machine
        machine.reset_counts()
        machine.limit_steps(_MAX_INSTRUCTIONS)
        machine.site = Site(span)
        control.reset(self._session.context)
        try:
            return run()
        except Exit:
            raise SchemeError("a macro transformer cannot call exit", span) from None
        except Unbound as error:
            hint = (
                "a macro transformer sees the library, and the top-level definitions that come before the macro's use"
            )
            raise SchemeError(
                error.message, error.span, hints=[hint], kind=error.kind, arguments=error.arguments
            ) from None
        except Error:
            if machine.instructions < _MAX_INSTRUCTIONS:
                raise
            raise LimitError(
                f"this has not finished after {_MAX_INSTRUCTIONS:,} instructions, the limit for code that a macro runs",
                span,
            ) from None
        finally:
            self.instructions = machine.instructions
            if self._show:
                refund_output(self._output.getvalue())
                self._show(self._output.getvalue())
            self._output.seek(0)
            self._output.truncate()


def _refusal(name: str) -> Operation:
    def refuse(*arguments: Value) -> Value:
        raise SchemeError("a macro transformer cannot use files", hints=["include puts a file's forms in a program"])

    return Operation(name, refuse)
