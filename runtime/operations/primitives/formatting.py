"""Text from a template such as "~a is ~s~%", in MIT Scheme's way and in Racket's."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress

from runtime.data.dialects import Dialect
from runtime.data.errors import ErrorKind, SchemeError
from runtime.data.limits import TextTooLong
from runtime.data.values import UNSPECIFIC, String, Symbol, Value
from runtime.machine.context import Context
from runtime.machine.operations import ArgumentType, Effect, OperationGroup
from runtime.operations.argument_types import EXACT_INTEGER, STRING
from runtime.operations.primitives.checks import LONGEST_STRING, check_room, check_type
from runtime.operations.primitives.output import OPEN_OUTPUT_PORT, chosen_port
from runtime.text.dialect_printing import display, show, write
from runtime.text.numerals import format_number
from runtime.text.phrases import counted
from runtime.text.printer import brief

GROUP = OperationGroup("Input and output")

_DIRECTIVE = r"(?s)~([0-9]{0,12})(@?)(.?)"
_FIXED = {"%": "\n", "n": "\n", "~": "~"}
_STYLES: dict[str, Callable[[Value, Dialect], str]] = {"a": display, "s": write, "v": show, "e": show}
_RADIXES = {"b": 2, "o": 8, "x": 16}
_DESTINATION = ArgumentType(
    "a string, #f, #t or an open textual output port",
    lambda value: isinstance(value, String | bool) or OPEN_OUTPUT_PORT.accepts(value),
)


@GROUP.primitive("printf", effect=Effect.WRITES, uses_context=True)
def print_formatted(context: Context, template: Value, *items: Value) -> Value:
    port = chosen_port(context, "printf", None)
    port.write(port.text_for(_filled, context.dialect, "printf", 1, template, items))
    return UNSPECIFIC


@GROUP.primitive("format", effect=Effect.WRITES, uses_context=True)
def format_text(context: Context, first: Value, *rest: Value) -> Value:
    """Fill in a template. A port or #t before it prints the text. With #f or nothing, the result is a string."""
    check_type("format", 1, _DESTINATION, first)
    if isinstance(first, String):
        return String(_filled(context.dialect, "format", 1, first, rest))
    if not rest:
        raise SchemeError(
            f"format: a template must follow {brief(first)}", kind=ErrorKind.ARITY, arguments=("format", 1)
        )
    arguments = context.dialect, "format", 2, rest[0], rest[1:]
    if first is False:
        return String(_filled(*arguments))
    port = chosen_port(context, "format", None if first is True else first)
    port.write(port.text_for(_filled, *arguments))
    return UNSPECIFIC


def _filled(dialect: Dialect, name: str, position: int, template: Value, items: Sequence[Value]) -> str:
    """A template with its directives replaced by the items. `position` says which argument the template is."""
    check_type(name, position, STRING, template)
    wanted = sum(letter.lower() not in _FIXED for _, _, letter in re.findall(_DIRECTIVE, template.text))
    waiting = enumerate(items, position + 1)

    def replacement(directive: re.Match[str]) -> str:
        width, letter = int(directive[1] or 0), directive[3].lower()
        if letter in _FIXED:
            return _FIXED[letter]
        if letter not in _STYLES and letter not in _RADIXES:
            hint = "~a displays a value, ~s writes one, ~% starts a line, and ~~ is a tilde"
            message = f"{name}: {directive[0]} has no meaning in a template"
            raise SchemeError(message, hints=[hint], kind=ErrorKind.TYPE, arguments=(name, position, template))
        if (following := next(waiting, None)) is None:
            raise miscount()
        place, item = following
        check_room(name, width, LONGEST_STRING, "characters")
        if letter in _RADIXES:
            check_type(name, place, EXACT_INTEGER, item)
            return format_number(item, _RADIXES[letter]).rjust(width)
        try:
            text = _STYLES[letter](item, dialect)
        except TextTooLong as too_long:  # what comes before this item must still be printed
            text = str(too_long)
        return text.rjust(width) if directive[2] else text.ljust(width)

    def miscount() -> SchemeError:
        places = counted(wanted, "value")
        message = f"{name}: the template {brief(template)} takes {places}, but it was given {len(items)}"
        return SchemeError(message, kind=ErrorKind.ARITY, arguments=(name, position + len(items)))

    text = re.sub(_DIRECTIVE, replacement, template.text)
    if wanted != len(items):
        raise miscount()
    return text


def racket_error_message(dialect: Dialect, reason: Value, irritants: Sequence[Value]) -> str:
    """The message of Racket's `error`. After a symbol, which says who complains, a string is a template."""
    if isinstance(reason, Symbol):
        if not irritants:
            return f"error: {reason.name}"
        with suppress(SchemeError):  # Racket would report the template, and so hide the error that was meant
            return f"{reason.name}: {_filled(dialect, 'error', 2, irritants[0], irritants[1:])}"
    opening = reason.text if isinstance(reason, String) else write(reason, dialect) + ":" * isinstance(reason, Symbol)
    return " ".join([opening, *(show(irritant, dialect) for irritant in irritants)])
