"""The table of commands. To add one, declare a function with `@command` in a module of this package.

The function takes the console and the rest of the line. Its docstring is what `help` shows the user: a summary, and
then any details.
"""

from collections.abc import Callable, Iterable
from inspect import cleandoc
from typing import NamedTuple, TypeAlias

from runtime.data.errors import Error, suggestions
from toolchain.interactive.debugger.console import Console

Action: TypeAlias = Callable[[Console, str], None]
Choices: TypeAlias = Callable[[Console], Iterable[str]]


class Command(NamedTuple):
    name: str
    act: Action
    group: str
    usage: str
    aliases: tuple[str, ...]
    examples: tuple[str, ...]
    choices: Choices | None  # the words that Tab can complete an argument with
    repeats: bool  # whether an empty line runs it again

    @property
    def help(self) -> str:
        return cleandoc(self.act.__doc__ or "")


COMMANDS: dict[str, Command] = {}


def command(
    group: str, usage: str, aliases: str = "", *examples: str, choices: Choices | None = None, repeats: bool = False
) -> Callable[[Action], Action]:
    """A decorator that adds a function to the table. The command's name is the first word of `usage`."""

    def declare(act: Action) -> Action:
        name = usage.split()[0]
        COMMANDS[name] = Command(name, act, group, usage, tuple(aliases.split()), examples, choices, repeats)
        return act

    return declare


def find_command(word: str) -> Command:
    """The command that a word means: its name, an alias, or a prefix of its name that no other command shares."""
    exact = [each for each in COMMANDS.values() if word == each.name or word in each.aliases]
    matches = exact or [each for each in COMMANDS.values() if each.name.startswith(word)]
    if len(matches) > 1:
        raise Error(f"{word} could be {' or '.join(each.name for each in matches)}")
    if not matches:
        hint = "schemec repl evaluates expressions; here, print shows a variable" if word.startswith("(") else ""
        hints = suggestions(word, COMMANDS) or [hint or "help lists the commands"]
        raise Error(f"there is no command {word}", hints=hints)
    return matches[0]


class UsageError(Exception):
    """The arguments do not fit the command. The loop catches this, and shows the command's usage."""
