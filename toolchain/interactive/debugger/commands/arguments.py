"""Parsing the arguments of commands, and the names that Tab can complete them with."""

import re

from runtime.data.errors import Error
from runtime.data.values import Value
from runtime.text.files import source_from_text
from runtime.text.reader import plain, read_all
from toolchain.interactive.debugger.commands.table import UsageError
from toolchain.interactive.debugger.console import Console
from toolchain.interactive.debugger.variables import (
    LEAVE_COLLECTION,
    is_mentioned,
    no_such_name,
    value_named,
    variable_names,
)


def number_in(text: str, default: int | None = None, least: int = 1) -> int:
    """The whole number that the text spells, perhaps with commas. Empty text gives the `default`, if there is one."""
    if not text and default is not None:
        return default
    if not re.fullmatch(r"[0-9][0-9,]{0,23}", text) or (number := int(text.replace(",", ""))) < least:
        raise UsageError
    return number


def datum_in(console: Console, text: str) -> Value:
    """The one datum that the text spells. It is never evaluated, so a quote before it is dropped."""
    fold_case = console.subject.session.settings.fold_case
    data = read_all(source_from_text("<command>", text.strip().removeprefix("'")), fold_case=fold_case)
    if len(data) != 1:
        raise UsageError
    return plain(data[0][0])


def value_of(console: Console, name: str) -> Value:
    """The value of the register or the variable with this name. It is an error if there is none."""
    if (value := value_named(console.subject, name)) is None:
        raise no_such_name(console.subject, name)
    return value


def place_names(console: Console) -> list[str]:
    return console.debugger.places.names()


def value_names(console: Console) -> list[str]:
    return [*console.subject.registers(), *variable_names(console.subject)]


def refuse_in_collection(console: Console) -> None:
    if console.subject.is_collecting:
        raise Error("a collection is under way", hints=[LEAVE_COLLECTION])


def check_name(console: Console, name: str) -> None:
    """Raise an error unless the name is a register's or a variable's. It need not be set or bound yet."""
    subject, places = console.subject, console.debugger.places
    is_known = value_named(subject, name) is not None or is_mentioned(subject, name)
    if not (is_known or name in places.registers() or name in places.machine_registers()):
        raise no_such_name(subject, name)
