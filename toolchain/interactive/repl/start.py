"""Starting the loop: with a line editor on a terminal, and with plain lines otherwise."""

from collections.abc import Callable

from runtime.data.errors import Error, note
from toolchain.interactive.repl.dialogue import Dialogue
from toolchain.interactive.repl.entries import Keyboard, Screen, can_edit
from toolchain.linker.running import open_session
from toolchain.linker.settings import Settings
from toolchain.linker.streams import Streams
from toolchain.notations.controllers import Controller
from toolchain.syntax.programs import Program


def converse(
    program: Program,
    settings: Settings,
    streams: Streams,
    show_error: Callable[[Error], None],
    listing: Controller | None = None,
) -> int:
    """Run the loop to its end, and return the exit status. If the files are a `listing`, that is what is run first."""
    stdin, stdout, stderr = streams
    if settings.compiler and settings.mode == "interpreted" and not program.sources:
        message = f"what you type is interpreted, so the compiler {settings.compiler.name} does not compile it"
        note(stderr, message, None, ["type ,mode compiled, or start with --mode compiled"])
    if can_edit(streams):
        from toolchain.interactive.repl.terminal import Editor

        stdout = screen = Screen(stdout)
        keyboard: Keyboard = Editor(stdin, screen)
    else:
        keyboard = Keyboard(stdin, prompts=stderr if stdin.isatty() else None)
    streams = Streams(keyboard, stdout, stderr)
    if listing is None:
        return Dialogue(open_session(settings, streams), keyboard, show_error).run(program)
    from toolchain.linker.machines.loaded_machines import load_machine

    loaded = load_machine(listing, settings, streams, {})
    return Dialogue(loaded.session, keyboard, show_error).run(program, loaded)
