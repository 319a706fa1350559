"""The debugger as its commands see it: they make moves through the console, and print through it."""

import shutil
from collections.abc import Callable, Iterable

from runtime.data.errors import Error, Exit
from runtime.data.limits import LIMITS, OverLimit, Overrun
from runtime.data.values import UNSPECIFIC
from runtime.machine.execution import UNSET
from runtime.memory.collectors import FIRST_LABEL
from toolchain.interactive.debugger.debugger import Debugger
from toolchain.interactive.debugger.vectors import collection_messages
from toolchain.interactive.debugger.views import Views, counts_text, value_text
from toolchain.interactive.repl.entries import Screen
from toolchain.linker.streams import Streams, uses_colour

_WIDTH_OF_A_PIPE = 120


class Console:
    """A debugger together with the screen on which its moves are reported."""

    def __init__(
        self, debugger: Debugger, streams: Streams, screen: Screen, show_error: Callable[[Error], None]
    ) -> None:
        self.debugger = debugger
        self.subject = debugger.subject
        self.is_interactive = streams.stdin.isatty()  # the commands are typed, and do not come from a script
        self._streams = streams
        self._screen = screen
        self._show_error = show_error

    @property
    def views(self) -> Views:
        stdout = self._streams.stdout
        width = shutil.get_terminal_size().columns if stdout.isatty() else _WIDTH_OF_A_PIPE
        return Views(self.subject, width, uses_colour(stdout))

    def say(self, lines: Iterable[str]) -> None:
        """Print some lines. If the program has left a line of output unfinished, end that first."""
        self._fresh_line()
        for line in lines:
            self._screen.write(line + "\n")

    def can_show(self, characters: str) -> bool:
        """Whether standard output's encoding has all of these characters."""
        encoding = self._streams.stdout.encoding or "utf-8"
        return characters.encode(encoding, errors="replace").decode(encoding) == characters

    def move_on(self, move: Callable[[], None], times: int = 1, *, past_points: bool = False) -> None:
        """Make a move forwards `times` times, or until an error, Ctrl-C or the end of the run.

        A breakpoint or a watchpoint ends the repetition too, unless `past_points` is true.
        """
        debugger = self.debugger

        def repeat() -> None:
            for _ in range(times):
                move()
                stopped = debugger.interrupted or (debugger.reasons and not past_points)
                if stopped or debugger.error or self.subject.ended:
                    break

        if self.subject.ended:
            self.say(["the run has ended: back, reverse and restart go into its history"])
        else:
            self.move(repeat)

    def move_back(self, move: Callable[[], None]) -> None:
        if self.debugger.time:
            self.move(move)
        else:
            self.say(["this is the start"])

    def move(self, move: Callable[[], None]) -> None:
        """Make a move, and show what it changed and where it stopped."""
        debugger, subject = self.debugger, self.subject
        registers, depth = self.views.register_texts(), subject.current.monitor.depth
        time, form, running, collections = debugger.time, subject.next_form, subject.running, subject.collections
        try:
            move()
        except Overrun as overrun:
            debugger.error = LIMITS.get().error_for(overrun)
        except KeyboardInterrupt:  # Ctrl-C came between two repetitions of the move
            debugger.interrupted = True
        views = self.views
        if debugger.interrupted:
            if not self.is_interactive:
                raise KeyboardInterrupt
            self._screen.write("\ninterrupted\n")  # after the terminal's ^C
        if debugger.time > time and subject.finished and (subject.next_form > form or subject.ended):
            self._show_finished()
        if subject.stepper and debugger.time > time:
            self.say(collection_messages(subject.stepper, collections))
        is_same_run = subject.running is running and not (subject.is_collecting and subject.collections != collections)
        if not subject.ended and subject.next_form == form and is_same_run:
            self.say(views.changes(registers, depth))
        elif subject.made.inside:  # the run has just come into this machine
            self.say(views.changes(dict.fromkeys(subject.registers(), repr(UNSET)), 0))
        self.say(debugger.reasons)
        self.show_position()

    def show_position(self) -> None:
        """Show the next instruction and any error that it raised, or else how the run ended."""
        debugger, subject = self.debugger, self.subject
        if isinstance(error := debugger.error or subject.ending, Error):
            self.report_error(error)
        if not subject.ended:
            self.say(self.views.position(debugger.time))
            if isinstance(error, OverLimit):
                self.say(["the run can go on from here: each command has the limits afresh"])
            elif error:
                self.say(["this instruction failed, and has not been carried out: look around, or go back"])
                if subject.loaded and not subject.memory and FIRST_LABEL in subject.loaded.segment.labels:
                    self.say(["a collector needs a heap: debug a program with --memory, and type gc"])
            return
        status = f", with exit status {subject.ending.status}" if isinstance(subject.ending, Exit) else ""
        self.say([f"step {debugger.time:,}: the run has ended{status}"])
        if subject.loaded and not subject.form:
            self.say([*self.views.registers(), counts_text(subject.machine.counts)])

    def _show_finished(self) -> None:
        """Show the value and the counts of the last top-level form that finished, unless the program then exited."""
        subject = self.subject
        if subject.finished and not isinstance(subject.ending, Exit):
            span, value, counts = subject.finished
            result = "" if value is UNSPECIFIC or subject.is_collecting else f" => {value_text(subject, value, 200)}"
            self.say(self.views.filled([f"finished {span.excerpt()}{result}", f"; {counts_text(counts)}"]))

    def report_error(self, error: Error) -> None:
        self._fresh_line()
        self._show_error(error)

    def _fresh_line(self) -> None:
        if self._screen.last_line:
            self._screen.write("\n")
