"""Reading and completing what follows a command's name."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from runtime.data.errors import Error
from runtime.data.values import Value
from runtime.text.files import source_from_text
from runtime.text.reader import plain, read_all
from toolchain.interactive.debugger.commands.table import Misuse
from toolchain.interactive.debugger.variables import (
    LEAVE_COLLECTION,
    is_mentioned,
    no_such_name,
    value_named,
    variable_names,
)

if TYPE_CHECKING:
    from toolchain.interactive.debugger.dialogue import Dialogue


def number_in(text: str, default: int | None = None, least: int = 1) -> int:
    if not text and default is not None:
        return default
    if not re.fullmatch(r"[0-9][0-9,]{0,23}", text) or (number := int(text.replace(",", ""))) < least:
        raise Misuse
    return number


def datum_in(dialogue: Dialogue, text: str) -> Value:
    """It is not evaluated, so a quote before it is dropped."""
    fold_case = dialogue.subject.session.settings.fold_case
    data = read_all(source_from_text("<command>", text.strip().removeprefix("'")), fold_case=fold_case)
    if len(data) != 1:
        raise Misuse
    return plain(data[0][0])


def value_of(dialogue: Dialogue, name: str) -> Value:
    """A register's or a variable's."""
    if (value := value_named(dialogue.subject, name)) is None:
        raise no_such_name(dialogue.subject, name)
    return value


def place_names(dialogue: Dialogue) -> list[str]:
    return dialogue.debugger.places.names()


def value_names(dialogue: Dialogue) -> list[str]:
    return [*dialogue.subject.registers(), *variable_names(dialogue.subject)]


def refuse_in_collection(dialogue: Dialogue) -> None:
    if dialogue.subject.is_collecting:
        raise Error("a collection is under way", hints=[LEAVE_COLLECTION])


def check_name(dialogue: Dialogue, name: str) -> None:
    """It need not be set or bound yet."""
    subject = dialogue.subject
    is_known = value_named(subject, name) is not None or is_mentioned(subject, name)
    if not (is_known or name in dialogue.debugger.places.registers()):
        raise no_such_name(subject, name)
