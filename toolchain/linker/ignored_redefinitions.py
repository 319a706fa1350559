"""Definitions that are meant to change the book's simulator or evaluator, but that the built-in ones never call.

The book's simulator is Scheme, so redefining `make-save` changes it. Ours is not, and the user must be told. A program
may also use such a name for something else, so a definition is reported only on two of these three signs:

- the program loads the book's file, of which it has no copy;
- nothing else in the program uses the name;
- the name could hardly mean anything else, or the definition has a word that the book's has.
"""

import os.path
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import TextIO

from runtime.data.errors import Error, warn
from runtime.data.source import Span
from runtime.data.values import String, Symbol, Value
from runtime.machine.notation import parts_of
from runtime.text import sandbox
from runtime.text.reader import read_all
from toolchain.syntax.book import book_source
from toolchain.syntax.loading import LoadedSource, is_being_loaded, is_built_in_file, name_defined_by, path_to_load
from toolchain.syntax.mentions import symbols_in

_SIMULATOR = """
    make-new-machine extract-labels update-insts! make-instruction instruction-text instruction-execution-proc
    set-instruction-execution-proc! make-label-entry lookup-label make-execution-procedure make-assign assign-reg-name
    assign-value-exp advance-pc make-test test-condition make-branch branch-dest make-goto goto-dest make-save
    make-restore stack-inst-reg-name make-perform perform-action make-primitive-exp register-exp? register-exp-reg
    constant-exp? constant-exp-value label-exp? label-exp-label make-operation-exp operation-exp? operation-exp-op
    operation-exp-operands lookup-prim make-stack push pop make-register get-register get-contents set-contents!
    assemble
""".split()  # noqa: SIM905

# These names are common in other programs too. Each has here a word that the book's definition contains.
_EVERYDAY_NAMES = {
    "make-stack": "initialize",
    "push": "'push",
    "pop": "'pop",
    "make-register": "*unassigned*",
    "get-register": "'get-register",
    "get-contents": "'get",
    "set-contents!": "'set",
    "assemble": "extract-labels",
    "make-test": "flag",
    "make-branch": "flag",
}

# The exercises that change these procedures are built in.
_BUILT_IN_INSTEAD = {
    "make-stack make-save make-restore push pop": "--stack chooses what restore means, and --stats counts the pushes",
    "make-new-machine make-instruction": "a machine takes the messages trace-on, instruction-count and set-breakpoint",
    "make-register set-contents!": "--watch traces a register, and so does its message trace-on",
}

_EVALUATOR_FILES = {"ch5-eceval", "ch5-eceval-compiler", "load-eceval", "load-eceval-compiler"}
_MOST_FILES = 100


def warn_of_ignored_redefinitions(forms: Sequence[tuple[Value, Span]], fold_case: bool, warnings: TextIO) -> None:
    for each in ignored_redefinitions(forms, fold_case):
        warn(warnings, each.message, each.span, each.hints)


def ignored_redefinitions(forms: Sequence[tuple[Value, Span]], fold_case: bool) -> list[Error]:
    """A warning for each such definition in a program and in the files that it loads. Nothing is run."""
    program = _Program(forms, fold_case)
    return [*_of_simulator(program), *_of_evaluator(program)]


class _Program:
    """A program's top-level forms, with those of the files that it loads by name."""

    def __init__(self, forms: Sequence[tuple[Value, Span]], fold_case: bool) -> None:
        self.forms: list[tuple[str | None, Value, Span]] = []  # each with the variable that it defines or assigns
        self.book_files: dict[str, int] = {}  # the absent ones that it loads, and how many forms come before each
        self._fold_case = fold_case
        self._files = 0
        self._add(forms)
        self.defined = {name for name, _, _ in self.forms}

    def _add(self, forms: Iterable[tuple[Value, Span]]) -> None:
        for datum, span in forms:
            match parts_of(datum):
                case [Symbol(name="load"), String(text=file), *_]:
                    self._load(file, span)
                case [Symbol(name="set!"), Symbol(name=name), _]:
                    self.forms.append((name, datum, span))
                case _:
                    variable = name_defined_by(datum)
                    self.forms.append((variable.name if variable else None, datum, span))

    def _load(self, file: str, span: Span) -> None:
        path = path_to_load(file, span)
        if is_built_in_file(file, span):
            self.book_files.setdefault(os.path.basename(file).removesuffix(".scm"), len(self.forms))
        elif sandbox.is_file(path) and not is_being_loaded(path, span) and self._files < _MOST_FILES:
            self._files += 1
            with suppress(Error):  # running the program will report it
                self._add(read_all(LoadedSource(path, span), fold_case=self._fold_case))

    def used_apart_from(self, inner: Iterable[str]) -> set[str]:
        """The names that the program uses, not counting definitions of `inner` names that it never gets to."""
        unreached = set(inner)
        used: set[str] = set()
        pending = [datum for name, datum, _ in self.forms if name not in unreached]
        while pending:
            names = {each.name for each in symbols_in(pending.pop())}
            used |= names
            if reached := names & unreached:
                unreached -= reached
                pending += [datum for name, datum, _ in self.forms if name in reached]
        return used


def _of_simulator(program: _Program) -> Iterator[Error]:
    if "make-machine" in program.defined or program.defined.isdisjoint(_SIMULATOR):
        return
    is_loaded = not program.book_files.keys().isdisjoint({"ch5-regsim", *_EVALUATOR_FILES})
    used = program.used_apart_from(_SIMULATOR)
    if not (is_loaded or "make-machine" in used):
        return
    for name, _, span in program.forms:
        if name in _SIMULATOR and is_loaded + (name not in used) + (_EVERYDAY_NAMES.get(name, "") in span.text) >= 2:
            hints = ["to change the simulator, load a whole one: your copy of ch5-regsim.scm, beside this file"]
            hints += [hint for names, hint in _BUILT_IN_INSTEAD.items() if name in names.split()]
            yield Error(f"the built-in simulator does not use {name}, so this does not change it", span, hints=hints)


def _of_evaluator(program: _Program) -> Iterator[Error]:
    """The machine `eceval` has the operations that there were when it was made, and `compile-and-go` has ours."""
    loaded_at = min((place for file, place in program.book_files.items() if file in _EVALUATOR_FILES), default=None)
    if not program.defined.isdisjoint({"eceval", "eval", "compile-and-go"}):
        return
    if loaded_at is None and not any("compile-and-go" in span.text for _, _, span in program.forms):
        return
    inner = {"eceval-operations", *(name.name for name in symbols_in(_definitions("ch5-eceval")["eceval-operations"]))}
    inner -= {"read", "list", "cons"}
    used = program.used_apart_from(inner | _definitions("ch5-eceval-support").keys())
    if "make-machine" in used:
        return
    if "compile-and-go" in used:
        inner |= _definitions("ch5-eceval-support").keys() - {"setup-environment"}
    elif loaded_at is None:
        return
    if not program.book_files.keys().isdisjoint({"ch5-compiler", "load-eceval-compiler"}):
        inner &= {
            "eceval-operations",
            *_definitions("ch5-eceval-support"),
        }  # the compiler does use the syntax procedures
    for name, _, span in program.forms[loaded_at:]:
        if name in inner and (loaded_at is not None or name not in used):
            hint = "to change the evaluator's operations, name a file of them: --mode interpreted --ops FILE"
            message = f"the built-in evaluator does not use this {name}, so it does not change"
            yield Error(message, span, hints=[hint, "to change its controller too, see --evaluator"])


def _definitions(book_file: str) -> Mapping[str, Value]:
    forms = read_all(book_source(book_file))
    return {name.name: datum for datum, _ in forms if (name := name_defined_by(datum))}
