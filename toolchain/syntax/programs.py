"""A program as the user gives it: files, and then expressions from the command line."""

import os.path
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TextIO

from runtime.data.dialects import MIT, Dialect
from runtime.data.errors import Error, note
from runtime.data.source import Source, Span
from runtime.data.values import Value
from runtime.text.reader import read_all
from toolchain.syntax.languages import share_dialect, with_main_last


class ChosenSource(Source):
    """A file that was given as `FILE::NAME`, which means the machine in it that has that name."""

    def __init__(self, source: Source, machine_name: str) -> None:
        super().__init__(source.name, source.text, document=source.document)
        self.machine_name = machine_name


class Excerpt(Source):
    """Some of the forms of a file, which have been read already, such as the definitions beside a controller."""

    def __init__(self, forms: Sequence[tuple[Value, Span]]) -> None:
        source = forms[0][1].source
        super().__init__(source.name, source.text, document=source.document)
        self.forms = forms


def split_machine_name(path: str) -> tuple[str, str | None]:
    """The two parts of `FILE::NAME`. The path of a file that exists has no name in it, even if it has `::`."""
    if "::" not in path or os.path.exists(path):
        return path, None
    ends = [index for index in range(1, len(path)) if path.startswith("::", index)] or [len(path)]
    end = next((end for end in reversed(ends) if os.path.exists(path[:end])), ends[-1])
    return path[:end], path[end + 2 :]


def read_chosen(path: str, read: Callable[[str], Source]) -> Source:
    """The file of a path that may be `FILE::NAME`."""
    file, name = split_machine_name(path)
    return read(file) if name is None else ChosenSource(read(file), name)


@dataclass(frozen=True, eq=False, repr=False)
class Program:
    """The text of a program, and its top-level forms as the reader gives them."""

    sources: tuple[Source, ...]
    forms: tuple[tuple[Value, Span], ...]  # the forms of all the sources, in order
    first_expression: int  # the index of the first form that came from -e

    @property
    def dialect(self) -> Dialect:
        return self.sources[0].dialect if self.sources else MIT

    @property
    def main_forms(self) -> tuple[tuple[Value, Span], ...]:
        """The forms of the files, or else those of -e. They decide whether the program is Scheme or register code."""
        return self.forms[: self.first_expression] or self.forms

    @property
    def added_forms(self) -> tuple[tuple[Value, Span], ...]:
        """The forms that -e adds after those of the files."""
        return self.forms[len(self.main_forms) :]

    @property
    def machine_name(self) -> str | None:
        """The NAME of `FILE::NAME`, if a file was given so."""
        return next((each.machine_name for each in self.sources if isinstance(each, ChosenSource)), None)

    @property
    def machine_file(self) -> str:
        """The file to name in a message about the program's machines."""
        chosen = [each for each in self.sources if isinstance(each, ChosenSource)]
        if chosen or not self.main_forms:
            return (chosen or self.sources)[0].name if self.sources else "the program"
        return self.main_forms[-1][1].source.name


def read_program(
    files: Iterable[Source], expressions: Iterable[Source] = (), *, fold_case: bool = False, warnings: TextIO
) -> Program:
    """Read files and then expressions. All is read before anything runs, so a missing parenthesis is found at once."""
    files, expressions = tuple(files), tuple(expressions)
    chosen = [f"{each.name}::{each.machine_name}" for each in files if isinstance(each, ChosenSource)]
    if len(chosen) > 1:
        raise Error(f"only one machine can be chosen, but there are {' and '.join(chosen)}")
    forms = [form for source in files for form in with_main_last(read_forms(source, fold_case, warnings))]
    extra = [form for source in expressions for form in read_forms(source, fold_case, warnings)]
    share_dialect(files + expressions, forms + extra)
    return Program(files + expressions, (*forms, *extra), len(forms))


def read_forms(source: Source, fold_case: bool, warnings: TextIO) -> list[tuple[Value, Span]]:
    """The top-level forms of one source, each with its place. Notes on what is left out go to `warnings`."""
    if isinstance(source, Excerpt):
        return list(source.forms)

    for message, span in source.document.passed_over if source.document else ():
        note(warnings, message, span)
    return read_all(source, fold_case=fold_case)
