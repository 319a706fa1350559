"""The loop itself: files are compiled, as by the book's `compile-and-go`, and then forms are read at the prompt."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from runtime.data.errors import Error, Exit, ReadError
from runtime.data.limits import LIMITS, OverLimit
from runtime.data.source import Span
from runtime.data.values import Value
from runtime.machine.machine import Counts
from runtime.operations.environments import Unbound
from runtime.operations.ports import console
from toolchain.interactive.repl.commands import command_hint, execute_command
from toolchain.interactive.repl.entries import Entries, Keyboard
from toolchain.interactive.repl.state import Form, State
from toolchain.linker.results import Run, exit_status
from toolchain.linker.running import echoed, print_value
from toolchain.linker.session import Session
from toolchain.syntax.loading import name_defined_by
from toolchain.syntax.programs import Program

if TYPE_CHECKING:
    from toolchain.linker.machines.loaded_machines import LoadedMachine


class Dialogue:
    """The loop, for a session that reads from `keyboard`.

    The compiler is not shown the program in advance, and so assumes nothing about it: the user may redefine any name.
    """

    def __init__(self, session: Session, keyboard: Keyboard, show_error: Callable[[Error], None]) -> None:
        self._session = session
        self._state = State(session)
        self._keyboard = keyboard
        self._entries = Entries(session.context, keyboard)
        self._show_error = show_error

    def run(self, program: Program, listing: LoadedMachine | None = None) -> int:
        """Run the program, then read entries until the input ends or `exit` is called. Return the exit status.

        If the program's files are compiled already, `listing` is their code, loaded in the session.
        """
        self._session.adopt(program.dialect)
        self._session.check_evaluator()
        try:
            if self._keyboard.isatty():
                self._state.say("; schemec: type an expression, ,help for the commands, or Ctrl-D to leave")
            with LIMITS.get().afresh():
                if listing:
                    self._run_listing(listing)
                else:
                    self._compile_and_go(program.forms[: program.first_expression])
            for form in program.added_forms if listing else program.forms[program.first_expression :]:
                with LIMITS.get().afresh():
                    self._report(self._evaluate(*form))
            with LIMITS.get().paused():
                while self._read_and_execute():
                    pass
        except Exit as stop:
            return stop.status
        finally:
            self._session.close()
        return 0

    def names(self) -> list[str]:
        """The bound variables and the keywords, for completion."""
        return sorted({*self._session.globals.bound_names(), *self._session.expander.keywords()})

    def _compile_and_go(self, forms: Sequence[Form]) -> None:
        """Compile and run the forms of the files. An error skips the rest, but keeps the definitions so far."""
        mode, self._session.mode = self._session.mode, "compiled"
        run, counts = None, Counts()
        for form in forms:
            run = self._evaluate(*form)
            counts = counts.then(run.counts)
            if run.stop:
                break
            if form is not forms[-1]:  # the last value is reported below
                console(self._session.context).write(echoed(self._session, run, form[1]))
        self._session.mode = mode
        if run:
            self._report(replace(run, counts=counts))

    def _run_listing(self, listing: LoadedMachine) -> None:
        self._state.loaded_code = listing.controller.statements
        self._report(listing.run())

    def _read_and_execute(self) -> bool:
        """Read and execute one form or command. Return False at the end of the input."""
        waiting = True
        try:
            console(self._session.context).flush()
            if not self._entries.wait(f"{self._session.mode}> ", self.names):
                return False
            waiting = False
            self._session.adopt(self._entries.dialect)
            with LIMITS.get().afresh():
                if self._entries.is_command():
                    execute_command(self._state, self._entries.rest())
                elif form := self._entries.next_form():
                    self._report(self._evaluate(*form))
        except Error as error:
            if isinstance(error, OverLimit):  # printing a value has been cut short
                console(self._session.context).fresh_line()
            self._show_error(error)
            if isinstance(error, ReadError) and error.incomplete and not self._keyboard.isatty():
                raise Exit(exit_status(error)) from None
        except KeyboardInterrupt:
            if waiting and not self._keyboard.isatty():
                raise
            self._entries.discard()
        return True

    def _evaluate(self, datum: Value, span: Span) -> Run:
        self._state.last_form = datum, span
        if name := name_defined_by(datum, in_any_way=True):
            self._state.definitions[name] = datum, span
        machine = self._session.machine
        machine.limit_steps(machine.max_steps)  # the limit applies to each form separately
        return self._session.evaluate(datum, span)

    def _report(self, run: Run) -> None:
        port = console(self._session.context)
        match run.stop:
            case Exit():
                raise run.stop
            case KeyboardInterrupt():
                self._entries.discard()
                port.at_line_start &= not self._keyboard.isatty()  # a terminal has echoed ^C
                self._state.say(f"; interrupted: {run.statistics()}")
            case Error():
                form = self._state.last_form
                if isinstance(run.stop, Unbound) and form and (hint := command_hint(form[0])):
                    run.stop.hints = [hint]
                with LIMITS.get().paused():
                    port.fresh_line()
                self._show_error(run.stop)
            case None:
                with LIMITS.get().paused():
                    port.fresh_line()
                print_value(self._session, run)
                if self._state.shows_statistics:
                    self._state.say(f"; {run.statistics()}")
