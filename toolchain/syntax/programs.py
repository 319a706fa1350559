"""A program as the user gives it: files, and then expressions from the command line."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TextIO

from runtime.data.errors import diagnostic
from runtime.data.source import Source, Span
from runtime.data.values import Value
from runtime.text.reader import read_all


@dataclass(frozen=True)
class Program:
    """The text of a program, and its top-level forms as the reader gives them."""

    sources: tuple[Source, ...]
    forms: tuple[tuple[Value, Span], ...]  # the forms of all the sources, in order
    first_expression: int  # the index of the first form that came from -e

    @property
    def main_forms(self) -> tuple[tuple[Value, Span], ...]:
        """The forms of the files, or else those of -e. They decide whether the program is Scheme or register code."""
        return self.forms[: self.first_expression] or self.forms

    @property
    def added_forms(self) -> tuple[tuple[Value, Span], ...]:
        """The forms that -e adds after those of the files."""
        return self.forms[len(self.main_forms) :]


def read_program(
    files: Iterable[Source], expressions: Iterable[Source] = (), *, fold_case: bool = False, warnings: TextIO
) -> Program:
    """Read files and then expressions. All is read before anything runs, so a missing parenthesis is found at once."""
    files, expressions = tuple(files), tuple(expressions)
    forms = [form for source in files for form in read_forms(source, fold_case, warnings)]
    extra = [form for source in expressions for form in read_forms(source, fold_case, warnings)]
    return Program(files + expressions, (*forms, *extra), len(forms))


def read_forms(source: Source, fold_case: bool, warnings: TextIO) -> list[tuple[Value, Span]]:
    """The top-level forms of one source, each with its place. The reader's warnings are printed to `warnings`."""

    def warn(message: str, span: Span) -> None:
        print(diagnostic("warning", message, span), file=warnings)

    return read_all(source, fold_case=fold_case, warn=warn)
