"""The one rule for the files that a program brings in with `load`, `include` or `#%require`.

A running program, the expander, the optimiser, the checker and the reports all find those files here, so they agree on
which file a name means, on which files are built in, and on which calls are loads.
"""

import os.path
import re
from collections.abc import Callable, Container, Sequence
from functools import cache
from typing import NamedTuple, TextIO

import toolchain
from runtime.data.dialects import MIT
from runtime.data.environments import LIBRARY_PREFIX
from runtime.data.errors import LimitError, note
from runtime.data.source import Source, Span
from runtime.data.values import Pair, Symbol, Value, elements, is_list
from runtime.text import sandbox
from runtime.text.files import built_in_source, read_source
from runtime.text.reader import read_all
from toolchain.syntax.book import book_source
from toolchain.syntax.forms import Application, Assignment, Constant, Definition, Form, Reference
from toolchain.syntax.programs import read_forms
from toolchain.syntax.trees import in_sequence, walk
from toolchain.syntax.working_directory import WorkingDirectories

_MAX_LOAD_DEPTH = 100
_MAX_FILES_FOLLOWED = 100  # without it, files that each load the next twice would take exponential time
_BOOK_FILES = r"(ch5(-[\w-]+)?|load-eceval(-compiler)?)(\.scm)?"

LOADS = ("load", "load-relative")
"""The names of the library's procedure that runs a file."""

COMPILERS = ("standard", "left-to-right", "save-everything", "open-coding")
"""The built-in compilers in Scheme. Each of the others is a short file to load on top of the standard one."""


@cache
def compiler_source(name: str) -> Source:
    """The text of a built-in compiler. The standard one ends with the syntax procedures, which are `syntax` alone."""
    source = built_in_source(toolchain.__file__, f"compiler/scheme/{name}.scm", shown_as=f"{name}.scm")
    if name == "standard":
        source.text += "\n" + compiler_source("syntax").text
    return source


class _StandIn(NamedTuple):
    """What is loaded in the place of one of the book's files, when the user has no copy."""

    description: str
    sources: Callable[[str], list[Source]]  # given the path at which the file would be
    only_adds: bool = False  # it leaves alone the names that the program has defined already


def _book_files(*names: str) -> Callable[[str], list[Source]]:
    return lambda path: [compiler_source(name) if name == "syntax" else book_source(name, path) for name in names]


_EVALUATOR = _StandIn(
    "evaluator", _book_files("ch5-regsim", "syntax", "ch5-eceval-support", "ch5-eceval"), only_adds=True
)
_STAND_INS = {
    "ch5-syntax": _StandIn("syntax procedures", lambda path: [compiler_source("syntax")]),
    "ch5-compiler": _StandIn("compiler", lambda path: [compiler_source("standard")]),
    # Readers load this one both before and after the compiler that they have changed.
    "load-eceval-compiler": _StandIn(
        "compiler, simulator and evaluator",
        lambda path: [book_source("load-eceval-compiler", path), compiler_source("standard")],
        only_adds=True,
    ),
    "ch5-regsim": _StandIn(
        "simulator: make-machine is built in, but inner procedures such as make-save are not", _book_files("ch5-regsim")
    ),
    "ch5-eceval-support": _StandIn("support for the evaluator", _book_files("load-syntax", "ch5-eceval-support")),
    "ch5-eceval": _EVALUATOR,
    "ch5-eceval-compiler": _EVALUATOR,
    "load-eceval": _StandIn("simulator and evaluator", _book_files("load-eceval")),
}


def _stand_in_for(name: str) -> _StandIn | None:
    return _STAND_INS.get(os.path.basename(name).removesuffix(".scm"))


def name_defined_by(datum: Value, *, in_any_way: bool = False) -> Symbol | None:
    """The variable of a `define`, as the reader gives it. `in_any_way` adds `define-syntax`, `struct` and the like."""
    match datum:
        case Pair(car=Symbol(name=keyword), cdr=Pair(car=(Symbol() as name) | Pair(car=Symbol() as name))):
            is_like_define = keyword == "struct" or (keyword.startswith("define") and keyword != "define-library")
            return name if keyword == "define" or (in_any_way and is_like_define) else None
    return None


class LoadedSource(Source):
    """A file that another file loads or includes.

    `load_chain` has the real paths of the loaded files that led to this one, and ends with its own.
    """

    def __init__(self, path: str, written_at: Span | None) -> None:
        source = read_source(path)
        super().__init__(path, source.text, document=source.document)
        self.dialect = written_at.source.dialect if written_at else MIT
        self.load_chain: tuple[str, ...] = (*_load_chain_at(written_at), sandbox.real_path(path))


def _load_chain_at(span: Span | None) -> tuple[str, ...]:
    return span.source.load_chain if span and isinstance(span.source, LoadedSource) else ()


def path_to_load(name: str, written_at: Span | None) -> str:
    """The path of the file that a name means. The name is relative to the file that has it, and may leave out .scm."""
    path = os.path.join(os.path.dirname(written_at.source.name) if written_at else "", name)
    return path + ".scm" if not sandbox.is_file(path) and sandbox.is_file(path + ".scm") else path


def is_built_in_file(name: str, written_at: Span | None) -> bool:
    """Whether a name means one of the book's files for chapter 5, and the user has no copy of that file."""
    is_the_books = re.fullmatch(_BOOK_FILES, os.path.basename(name)) is not None
    return is_the_books and not sandbox.exists(path_to_load(name, written_at))


def is_being_loaded(path: str, written_at: Span | None) -> bool:
    """Whether a file is among those whose loading led to `written_at`, so that loading it there makes a cycle."""
    return sandbox.real_path(path) in _load_chain_at(written_at)


def forms_to_load(
    name: str, written_at: Span | None, fold_case: bool, warnings: TextIO, defined: Container[Symbol] = ()
) -> list[tuple[Value, Span]]:
    """The forms that a call of `load` runs. A file may load itself, as long as the recursion ends.

    `defined` has the global variables that the program has defined so far.
    """
    if is_built_in_file(name, written_at):
        if stand_in := _stand_in_for(name):
            message = f"{name} is not there, so schemec loads its own {stand_in.description}"
            if not (written_at and written_at.source.built_in):
                note(warnings, message, written_at)
            forms = [form for source in stand_in.sources(path_to_load(name, written_at)) for form in read_all(source)]
            return [form for form in forms if not (stand_in.only_adds and name_defined_by(form[0]) in defined)]
        hint = "make-machine and compile are ready to use, and the evaluator is schemec repl"
        message = f"{name} is not there, and is not needed: the code of chapter 5 is built in"
        note(warnings, message, written_at, [hint])
        return []
    source = LoadedSource(path_to_load(name, written_at), written_at)
    if len(source.load_chain) > _MAX_LOAD_DEPTH:
        raise LimitError(f"{name} loads itself, directly or through other files, without end")
    return read_forms(source, fold_case, warnings)


class LoadFollower:
    """Finds the files that a program will load, without running it. Pass each top-level form to `notice`, in order.

    With `once`, a file that has been followed already is left out.
    """

    def __init__(self, *, once: bool = False) -> None:
        self._once = once
        self._followed: list[str] = []
        self._stand_ins: list[Source] = []
        self._changed: set[str] = set()  # the globals that the program has defined or assigned
        self._directories = WorkingDirectories(self._changed)
        self._wrapped: set[Form] = set()  # the loads that are followed as part of the form around them

    def notice(self, form: Form) -> None:
        """Record whether a form defines or assigns `load`. Once one has, a call of `load` is not taken for a load."""
        changes = (part for part in walk(form) if isinstance(part, Definition | Assignment))
        self._changed |= {change.variable.name.name for change in changes if change.variable.is_global}
        self._directories.notice(form, is_loaded=isinstance(form.span.source, LoadedSource))
        self._wrapped |= {call for part in in_sequence((form,)) if (call := self._load_in_directory(part))}

    def enter(self, source: Source, call: Form) -> None:
        """Record that the forms of a file run inside this call of `load`."""
        self._directories.enter(source, call)

    def is_load(self, form: Form) -> bool:
        """Whether a form is a call of the library's `load`, perhaps with a working directory put round it."""
        if call := self._load_in_directory(form):
            return call in self._wrapped
        return self.calls_load(form) and form not in self._wrapped

    def _load_in_directory(self, form: Form) -> Form | None:
        """The load in `(with-working-directory-pathname name (lambda () (load ...)))`."""
        body = self._directories.body_of(form)
        is_known = len(body) == 1 and self._directories.at(body[0]) is not None
        return body[0] if is_known and self.calls_load(body[0]) else None

    def calls_load(self, form: Form) -> bool:
        """Whether a form is itself a call of the library's `load`."""
        match form:
            case Application(Reference(variable), (_, *_)) if variable.is_global:
                name = variable.name.name
                return name.removeprefix(LIBRARY_PREFIX) in LOADS and name not in self._changed
        return False

    def sources_loaded_by(self, form: Form) -> list[Source] | None:
        """The files that a form loads, or None if it is not a load or its files are not known until it runs.

        A file that cannot be read raises the error that running the form would. Those that stand in for the book's
        files are `built_in`.
        """
        if not self.is_load(form):
            return None
        form = self._load_in_directory(form) or form
        names = self.names_in(form)
        if names is None:
            return None
        sources: list[Source] = []
        for name in names:
            if is_built_in_file(name, form.span):
                sources += self._standing_in_for(name, form.span)
                continue
            path = path_to_load(name, form.span)
            if self._once and sandbox.real_path(path) in self._followed:
                continue
            if not self._can_follow(path, form.span):
                return None
            self._followed.append(sandbox.real_path(path))
            sources.append(LoadedSource(path, form.span))
            self.enter(sources[-1], form)
        return sources

    def names_in(self, call: Form) -> Sequence[str] | None:
        """The names of the files in a call of `load`, or None if they are not known until it runs."""
        match call:
            case Application(_, (name,) | (name, Reference())):
                operands = [name]
                if isinstance(name, Constant) and isinstance(name.value, Pair) and is_list(name.value):
                    operands = [Constant(each, name.span) for each in elements(name.value)]
                if call.span.source.built_in:  # it loads from beside the file that it stands in for
                    return [each.value.text for each in operands if isinstance(each, Constant)]
                paths = [path for each in operands if (path := self._directories.path(each, call)) is not None]
                return paths if len(paths) == len(operands) else None
        return None

    def _standing_in_for(self, name: str, written_at: Span) -> list[Source]:
        stand_in = _stand_in_for(name)
        if stand_in is None:
            return []
        sources = [each for each in stand_in.sources(path_to_load(name, written_at)) if each not in self._stand_ins]
        if self._once:
            self._stand_ins += sources
        return sources

    def _can_follow(self, path: str, written_at: Span) -> bool:
        is_pipe = sandbox.exists(path) and not (
            sandbox.is_file(path) or sandbox.is_directory(path)
        )  # it can be read only once
        is_too_many = not self._once and len(self._followed) >= _MAX_FILES_FOLLOWED
        return not (is_pipe or is_too_many or is_being_loaded(path, written_at))
