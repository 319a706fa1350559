"""The debugger's loop, which reads commands and executes them."""

from collections.abc import Callable, Iterable, Mapping
from typing import TextIO

from runtime.data.errors import Error, Exit
from runtime.data.limits import LIMITS
from runtime.data.values import Value
from toolchain.interactive.debugger.commands.table import COMMANDS, UsageError, find_command
from toolchain.interactive.debugger.console import Console
from toolchain.interactive.debugger.debugger import Debugger
from toolchain.interactive.debugger.journal import Journal
from toolchain.interactive.debugger.subjects import open_subject
from toolchain.interactive.repl.entries import Keyboard, Screen, can_edit
from toolchain.linker.machines.found_machines import FoundMachine
from toolchain.linker.settings import Settings
from toolchain.linker.streams import Streams
from toolchain.syntax.programs import Program

PROMPT = "debug> "


class Dialogue:
    """A debugging session, for a Scheme program or for a `machine` that has been found in it.

    The program reads `program_input`, or else shares standard input with the commands.
    """

    def __init__(
        self,
        program: Program,
        settings: Settings,
        inputs: Mapping[str, Value],
        streams: Streams,
        show_error: Callable[[Error], None],
        program_input: TextIO | None = None,
        machine: FoundMachine | None = None,
    ) -> None:
        self._stderr = streams.stderr
        self._screen = Screen(streams.stdout)
        self._keyboard = Keyboard(streams.stdin)
        self._read_command = self._read_plainly
        if can_edit(streams):
            from toolchain.interactive.debugger.terminal import CommandEditor

            self._keyboard = editor = CommandEditor(streams.stdin, self._screen, PROMPT, self._choices)
            self._read_command = editor.read_command
        journal = Journal(Streams(program_input or self._keyboard, self._screen, streams.stderr))
        self.subject = open_subject(program, settings, inputs, journal, machine)
        self._console = Console(Debugger(self.subject, journal), streams, self._screen, show_error)
        self._to_repeat = ""

    def run(self) -> int:
        """Execute commands until the input ends, and return the exit status: 1 if a command of a script failed."""
        with LIMITS.get().paused():
            return self._converse()

    def _converse(self) -> int:
        if self._console.is_interactive:
            self._console.say(["schemec debugger: try step, back, break, continue or help. Ctrl-D leaves."])
        self._console.show_position()
        status = 0
        while True:
            try:
                self._screen.flush()
                if not (line := self._read_command()):
                    return status
                with LIMITS.get().afresh():
                    self._execute(line)
            except Error as error:
                self._console.report_error(error)
                status = int(not self._console.is_interactive)
            except Exit:
                return status
            except KeyboardInterrupt:
                if not self._console.is_interactive:
                    raise

    def _execute(self, line: str) -> None:
        line, self._to_repeat = line.strip() or self._to_repeat, ""
        if not line or line.startswith((";", "#")):
            return
        word, *rest = line.split(maxsplit=1)
        command = find_command(word)
        try:
            if rest and command.usage == command.name:
                raise UsageError
            command.act(self._console, "".join(rest))
        except UsageError:
            hints = [f"for example: {command.examples[-1]}"] if command.usage != command.name else []
            raise Error(f"cannot follow {line}: the form is {command.usage}", hints=hints) from None
        self._to_repeat = line if command.repeats and self._console.is_interactive else ""

    def _read_plainly(self) -> str:
        if self._console.is_interactive:
            print(PROMPT, end="", file=self._stderr, flush=True)
        return self._keyboard.readline()

    def _choices(self, words: list[str]) -> Iterable[str]:
        """The words that Tab can offer after these ones."""
        if not words:
            return COMMANDS
        try:
            choices = find_command(words[0]).choices
            return choices(self._console) if choices else ()
        except Error:
            return ()
