"""The commands about the debugger itself."""

from collections.abc import Iterator

from runtime.data.errors import Exit
from toolchain.interactive.debugger.commands.table import COMMANDS, Command, command, find_command
from toolchain.interactive.debugger.console import Console

_OTHER = "Other"


@command(_OTHER, "help [COMMAND]", "h ?", "help break", choices=lambda console: COMMANDS)
def _help(console: Console, text: str) -> None:
    """Show this, or one command with examples."""
    console.say(_details(find_command(text), console) if text else _overview())


def _overview() -> Iterator[str]:
    for group in dict.fromkeys(each.group for each in COMMANDS.values()):
        yield group
        for each in COMMANDS.values():
            if each.group == group:
                short = next((alias for alias in each.aliases if len(alias) <= 2), "")
                yield f"  {short:3}{each.usage.replace(' [if TEST]', ''):20}{each.help.splitlines()[0]}"
    yield "Enter repeats a move, and Tab completes a word. Try help break."


def _details(about: Command, console: Console) -> Iterator[str]:
    yield about.usage + (f"    (also {', '.join(about.aliases)})" if about.aliases else "")
    for paragraph in about.help.split("\n\n"):
        yield from console.views.filled(paragraph.split(), margin="  ", gap=" ")
    yield "For example:"
    yield from (f"  {example}" for example in about.examples)


@command(_OTHER, "quit", "q exit", "quit")
def _quit(console: Console, text: str) -> None:
    """Leave, as Ctrl-D does."""
    raise Exit(0)
