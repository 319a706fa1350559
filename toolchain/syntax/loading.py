"""The one rule for the files that a program brings in with `load`, `include` or `#%require`.

A running program, the expander, the optimiser, the checker and the reports all find those files here, so they agree on
which file a name means, on which files are built in, and on which calls are loads.
"""

import os.path
import re
from collections.abc import Sequence
from typing import TextIO

from runtime.data.environments import LIBRARY_PREFIX
from runtime.data.errors import LimitError, diagnostic
from runtime.data.source import Source, Span
from runtime.data.values import Pair, String, Value, elements, is_list
from runtime.text.files import read_source
from toolchain.syntax.forms import Application, Assignment, Constant, Definition, Form, Reference
from toolchain.syntax.programs import read_forms
from toolchain.syntax.trees import walk

_DEEPEST_LOAD = 100
_MOST_FOLLOWED = 100  # files: a few that each load the next twice would otherwise take exponential time
_BOOK_FILES = r"(ch5(-[\w-]+)?|load-eceval(-compiler)?)(\.scm)?"


class LoadedSource(Source):
    """A file that another has brought in. Its `trail` has the real paths of the files that led to it, its own last."""

    def __init__(self, path: str, written_at: Span | None) -> None:
        super().__init__(path, read_source(path).text)
        self.trail: tuple[str, ...] = (*_trail_to(written_at), os.path.realpath(path))


def _trail_to(span: Span | None) -> tuple[str, ...]:
    return span.source.trail if span and isinstance(span.source, LoadedSource) else ()


def path_to_load(name: str, written_at: Span | None) -> str:
    """The file that a name means. It is relative to the file that it is written in, and may leave out .scm."""
    path = os.path.join(os.path.dirname(written_at.source.name) if written_at else "", name)
    return path + ".scm" if not os.path.isfile(path) and os.path.isfile(path + ".scm") else path


def is_built_in_file(name: str, written_at: Span | None) -> bool:
    """Whether a name is that of one of the book's files for chapter 5, of which the user has no copy."""
    is_the_books = re.fullmatch(_BOOK_FILES, os.path.basename(name)) is not None
    return is_the_books and not os.path.exists(path_to_load(name, written_at))


def is_being_loaded(path: str, written_at: Span | None) -> bool:
    """Whether the file at a path is among those that led to this place, so that bringing it in makes a cycle."""
    return os.path.realpath(path) in _trail_to(written_at)


def forms_to_load(name: str, written_at: Span | None, fold_case: bool, warnings: TextIO) -> list[tuple[Value, Span]]:
    """The forms that `load` runs. A file may load itself, as long as it comes to an end."""
    if is_built_in_file(name, written_at):
        hint = "make-machine and compile are ready to use, and the evaluator is schemec repl"
        message = f"{name} is not there, and is not needed: the code of chapter 5 is built in"
        print(diagnostic("note", message, written_at, [hint]), file=warnings)
        return []
    source = LoadedSource(path_to_load(name, written_at), written_at)
    if len(source.trail) > _DEEPEST_LOAD:
        raise LimitError(f"{name} loads itself, directly or through other files, without end")
    return read_forms(source, fold_case, warnings)


class LoadFollower:
    """Finds the files that a program will load, without running it. Show it each top-level form with `notice`.

    With `once`, a file that has been followed already is left out.
    """

    def __init__(self, *, once: bool = False) -> None:
        self._once = once
        self._followed: list[str] = []
        self._is_redefined = False

    def notice(self, form: Form) -> None:
        """Take account of a form, which may give the name `load` a meaning of the program's own."""
        self._is_redefined |= any(
            isinstance(part, Definition | Assignment) and part.variable.is_global and part.variable.name.name == "load"
            for part in walk(form)
        )

    def is_load(self, form: Form) -> bool:
        """Whether a form is a call of the library's `load`."""
        match form:
            case Application(Reference(variable), (_, *_)) if variable.is_global:
                name = variable.name.name
                return name == LIBRARY_PREFIX + "load" or (name == "load" and not self._is_redefined)
        return False

    def sources_loaded_by(self, form: Form) -> list[Source] | None:
        """The files that a form loads, or None if it is not a load or they cannot be told beforehand.

        A file that cannot be read raises the error that running the form would.
        """
        names = _literal_names(form) if self.is_load(form) else None
        if names is None:
            return None
        sources: list[Source] = []
        for name in names:
            path = path_to_load(name, form.span)
            if is_built_in_file(name, form.span) or (self._once and os.path.realpath(path) in self._followed):
                continue
            if not self._can_follow(path, form.span):
                return None
            self._followed.append(os.path.realpath(path))
            sources.append(LoadedSource(path, form.span))
        return sources

    def _can_follow(self, path: str, written_at: Span) -> bool:
        is_pipe = os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path))  # it can be read only once
        is_too_many = not self._once and len(self._followed) >= _MOST_FOLLOWED
        return not (is_pipe or is_too_many or is_being_loaded(path, written_at))


def _literal_names(call: Form) -> Sequence[str] | None:
    """The names in `(load "a")` or `(load '("a" "b"))`. Any other call computes them, or does more than load."""
    match call:
        case Application(_, (Constant(value),) | (Constant(value), Reference())):
            names = list(elements(value)) if isinstance(value, Pair) and is_list(value) else [value]
            if all(isinstance(name, String) for name in names):
                return [name.text for name in names]
    return None
