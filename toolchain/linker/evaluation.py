"""The primitives beneath `eval` and `load`, through which a running program reaches the toolchain."""

from __future__ import annotations

import os.path
import re
from typing import TYPE_CHECKING, NamedTuple

from runtime.context import Context
from runtime.data import NIL, Pair, String, Value, elements, make_list
from runtime.environments import Globals
from runtime.errors import LimitError, diagnostic
from runtime.machine.addresses import Site
from runtime.machine.instructions import Assign, Const, Goto, Label, LabelRef, Op, Reg, Statement
from runtime.operations import OPERATIONS, Effect, primitive, wrong_type
from runtime.procedures import CompiledProcedure
from runtime.text.files import path_to_load, read_source
from runtime.text.source import Source, SourcePair, Span
from toolchain.programs import read_forms

if TYPE_CHECKING:
    from toolchain.linker.session import Session

_DEEPEST_LOAD = 100
_BOOK_FILES = r"(ch5(-[\w-]+)?|load-eceval(-compiler)?)(\.scm)?"


class Toolchain(NamedTuple):
    """What an operation asks its context for, to get at the session."""

    session: Session


class LoadedSource(Source):
    """A file that a program loaded, from a place in another."""

    def __init__(self, source: Source, loaded_from: Span | None) -> None:
        super().__init__(source.name, source.text)
        outer = loaded_from.source if loaded_from else None
        self.depth: int = outer.depth + 1 if isinstance(outer, LoadedSource) else 1


def session_of(context: Context) -> Session:
    return context.state(Toolchain).session


def current_span(context: Context) -> Span:
    """The place of the call that is being carried out."""
    return context.machine.site.span or Span(Source("eval", ""), 0, 0)


def as_thunk(session: Session, datum: Value, span: Span, *, compiled: bool) -> CompiledProcedure:
    """A procedure of no arguments that runs a top-level form."""
    entry: list[Statement] = [Label("entry"), Assign("env", Op("compiled-procedure-env", (Reg("proc"),)))]
    if compiled:
        label = session.link([*entry, *session.compile(datum, span)]).labels["entry"]
    else:
        statements = [*entry, Assign("exp", Const(session.expression(datum, span))), Goto(LabelRef("eval-dispatch"))]
        outer = {"eval-dispatch": session.evaluator.eval_dispatch}
        label = session.machine.assemble(statements, OPERATIONS, outer_labels=outer).labels["entry"].at(Site(span))
    return CompiledProcedure(label, session.globals.frame)


@primitive("%form->thunk", effect=Effect.CONTROLS)
def form_to_thunk(context: Context, forms: Pair) -> CompiledProcedure:
    """The first of a list of forms, ready to run in the current mode. Only a list can say where a symbol stood."""
    session = session_of(context)
    span = forms.span if isinstance(forms, SourcePair) else current_span(context)
    return as_thunk(session, forms.car, span, compiled=session.compiles(forms.car))


@primitive("environment?", effect=Effect.PURE)
def is_environment(value: Value) -> bool:
    return isinstance(value, Globals)


@primitive("%check-environment", effect=Effect.PURE)
def check_environment(value: Value) -> Value:
    if not is_environment(value):
        raise wrong_type("eval", 2, "an environment, such as user-initial-environment", value)
    return value


@primitive("%read-program", effect=Effect.CONTROLS)
def read_program(context: Context, names: Value) -> Value:
    """The forms of a file, or of a list of files."""
    forms = []
    for name in elements(names if isinstance(names, Pair) else make_list([names])):
        if not isinstance(name, String):
            raise wrong_type("load", 1, "the name of a file, as a string", name)
        span = context.machine.site.span
        if _is_built_in(name.text, span):
            hint = "make-machine and compile are ready to use, and the evaluator is schemec repl"
            message = f"{name.text} is not there, and is not needed: the code of chapter 5 is built in"
            print(diagnostic("note", message, span, [hint]), file=context.stderr)
            continue
        source = _source_to_load(name.text, span)
        forms += read_forms(source, context.fold_case, context.stderr)
    result: Value = NIL
    for datum, span in reversed(forms):
        result = SourcePair(datum, result, span)
    return result


def _is_built_in(name: str, loaded_from: Span | None) -> bool:
    is_the_books = re.fullmatch(_BOOK_FILES, os.path.basename(name)) is not None
    return is_the_books and not os.path.exists(path_to_load(name, loaded_from))


def _source_to_load(name: str, loaded_from: Span | None) -> Source:
    source = LoadedSource(read_source(path_to_load(name, loaded_from)), loaded_from)
    if source.depth > _DEEPEST_LOAD:
        raise LimitError(f"{name} loads itself, directly or through other files, without end")
    return source
