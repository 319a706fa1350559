"""The table of commands. To add one, declare a function with `@command` in a module of this package.

A function takes the dialogue and the rest of the line. Its docstring is its help: a summary, then any details.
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
    choices: Choices | None  # for completing its arguments
    repeats: bool  # on an empty line

    @property
    def help(self) -> str:
        return cleandoc(self.act.__doc__ or "")


COMMANDS: dict[str, Command] = {}


def command(
    group: str, usage: str, aliases: str = "", *examples: str, choices: Choices | None = None, repeats: bool = False
) -> Callable[[Action], Action]:
    def declare(act: Action) -> Action:
        name = usage.split()[0]
        COMMANDS[name] = Command(name, act, group, usage, tuple(aliases.split()), examples, choices, repeats)
        return act

    return declare


def find_command(word: str) -> Command:
    """By its name, an alias, or a start of its name that no other has."""
    exact = [each for each in COMMANDS.values() if word == each.name or word in each.aliases]
    matches = exact or [each for each in COMMANDS.values() if each.name.startswith(word)]
    if len(matches) > 1:
        raise Error(f"{word} could be {' or '.join(each.name for each in matches)}")
    if not matches:
        hint = "schemec repl evaluates expressions; here, print shows a variable" if word.startswith("(") else ""
        hints = suggestions(word, COMMANDS) or [hint or "help lists the commands"]
        raise Error(f"there is no command {word}", hints=hints)
    return matches[0]


class Misuse(Exception):
    """The rest of the line is not what the command takes."""
