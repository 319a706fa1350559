"""Starting the loop: with a line editor on a terminal, and with plain lines otherwise."""

from collections.abc import Callable

from runtime.data.errors import Error
from toolchain.interactive.repl.dialogue import Dialogue
from toolchain.interactive.repl.entries import Keyboard, Screen, can_edit
from toolchain.linker.running import open_session
from toolchain.linker.settings import Settings
from toolchain.linker.streams import Streams
from toolchain.syntax.programs import Program


def converse(program: Program, settings: Settings, streams: Streams, show_error: Callable[[Error], None]) -> int:
    """Run the loop to its end, and return the exit status."""
    stdin, stdout, stderr = streams
    if can_edit(streams):
        from toolchain.interactive.repl.terminal import Editor

        stdout = screen = Screen(stdout)
        keyboard: Keyboard = Editor(stdin, screen)
    else:
        keyboard = Keyboard(stdin, prompts=stderr if stdin.isatty() else None)
    return Dialogue(open_session(settings, Streams(keyboard, stdout, stderr)), keyboard, show_error).run(program)
