"""Printing a value as a program's dialect does. Racket's printer is imported only when it is needed."""

from runtime.data.dialects import Dialect
from runtime.data.values import Value
from runtime.text import printer


def display(value: Value, dialect: Dialect) -> str:
    if not dialect.is_racket:
        return printer.display(value)
    from runtime.text import racket_printer

    return racket_printer.display(value, dialect)


def write(value: Value, dialect: Dialect) -> str:
    if not dialect.is_racket:
        return printer.write(value)
    from runtime.text import racket_printer

    return racket_printer.write(value, dialect)


def show(value: Value, dialect: Dialect) -> str:
    """The text of a value as the dialect's prompt shows it."""
    if not dialect.is_racket:
        return printer.write(value)
    from runtime.text import racket_printer

    return racket_printer.show(value, dialect)
