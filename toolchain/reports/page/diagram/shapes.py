"""What the diagram shows of a value: either a line of text, or an object whose parts are further values."""

from collections.abc import Mapping, Sequence
from enum import StrEnum, auto
from itertools import islice
from typing import NamedTuple

from runtime.data.environments import ENCLOSING, Frame, Globals, bindings
from runtime.data.values import (
    NIL,
    UNASSIGNED,
    HashTable,
    Pair,
    Promise,
    Record,
    Symbol,
    Value,
    Vector,
    elements,
    is_list,
    symbol,
)
from runtime.evaluator.thunks import Thunk
from runtime.machine.operations import Operation
from runtime.machine.procedures import CompiledProcedure, CompoundProcedure
from runtime.memory.frames import local_frames
from runtime.memory.views import EnvironmentView, ThunkView
from runtime.text.phrases import cut
from runtime.text.printer import brief
from toolchain.reports.page.diagram.procedure_code import CompiledCode, interpreted_facts
from toolchain.reports.page.value_texts import ValueTexts
from toolchain.reports.values import frames_of, is_frame, is_list_environment

MOST_CELLS = 12  # of a vector, a record or a hash table
_LONGEST_ATOM = 40
_PROCEDURE = symbol("procedure")


class Kind(StrEnum):
    FRAME = auto()
    PROCEDURE = auto()
    PAIR = auto()
    VECTOR = auto()
    RECORD = auto()
    TABLE = auto()
    PROMISE = auto()
    THUNK = auto()


class Words(str):
    """A part that is the diagram's own text, and not a value of the program."""


MORE = Words("\N{HORIZONTAL ELLIPSIS}")
ENVIRONMENT = Words("environment")
"""The label of a part that is an environment. It is compared by identity, since a variable may have that name."""


class Parts(NamedTuple):
    """The values in an object, and a label for each. A frame's first part is the frame that encloses it."""

    labels: Sequence[Symbol | str]
    values: Sequence[Value]


_PAIR_LABELS = ("", "")
_KINDS = (
    (Pair, Kind.PAIR),
    (CompiledProcedure | CompoundProcedure, Kind.PROCEDURE),
    (list | EnvironmentView, Kind.FRAME),
    (Vector, Kind.VECTOR),
    (Record, Kind.RECORD),
    (HashTable, Kind.TABLE),
    (Promise, Kind.PROMISE),
    (Thunk | ThunkView, Kind.THUNK),
)


class Shapes:
    """The shapes of one run's values."""

    def __init__(self, library: Globals, code: CompiledCode, texts: ValueTexts) -> None:
        self._library = library
        self._code = code
        self._texts = texts
        self._global_frame: Frame | None = None  # once it has been seen
        self._kinds: dict[type, Kind | None] = {}
        self._has_list_environments = False
        self._primitives: dict[int, Mapping[Symbol, Value]] = {}  # by the `id` of a global frame that is a list

    def kind_of(self, value: Value, *, is_environment: bool = False) -> Kind | None:
        """The kind of object that a value is, or None if it is shown as text.

        A user's operations may keep environments and procedures in lists, as section 4.1.3 does. Such an environment
        can be told from other lists only by where it is found, which `is_environment` says.
        """
        if type(value) not in self._kinds:
            self._kinds[type(value)] = next((kind for types, kind in _KINDS if isinstance(value, types)), None)
        kind = self._kinds[type(value)]
        if kind is Kind.PAIR:
            if is_environment and is_list_environment(value):
                self._has_list_environments = True
                return Kind.FRAME
            if self._has_list_environments and _is_list_procedure(value):
                return Kind.PROCEDURE
        elif kind is Kind.FRAME:
            return kind if is_frame(value) and not self._is_the_librarys(value) else None
        elif kind is Kind.PROCEDURE and _is_flat(value):
            return kind if value.entry.address.segment.located else None  # the library's code is not
        elif kind is Kind.PROCEDURE and self._is_the_librarys(value.environment):
            return None
        return kind

    def _is_the_librarys(self, environment: Value) -> bool:
        """Whether an environment is inside the library, whose procedures are shown as primitives are: by name alone."""
        while environment is not self._library.frame and is_frame(environment):
            environment = _enclosing(environment)
        return environment is self._library.frame

    def text_of(self, value: Value) -> str:
        if type(value) is Words:
            return str(value)
        if value is UNASSIGNED:
            return "unassigned"
        if isinstance(value, Operation | CompiledProcedure):  # the program's own compiled procedures are objects
            return cut(
                f"#[{'primitive' if isinstance(value, Operation) else 'library'} {value.name or 'procedure'}]",
                _LONGEST_ATOM,
            )
        return "#[environment]" if is_frame(value) else self._texts.described(value, _LONGEST_ATOM)

    def parts_of(self, kind: Kind, value: Value) -> Parts:
        match kind:
            case Kind.PAIR:
                return Parts(_PAIR_LABELS, (value.car, value.cdr))
            case Kind.FRAME:
                enclosing, variables = self._frame(value)
                return Parts([ENVIRONMENT, *variables], [self._original(enclosing), *variables.values()])
            case Kind.PROCEDURE if _is_flat(value):
                return Parts(self._code.captured_by(value.entry, len(value.environment)), value.environment)
            case Kind.PROCEDURE:
                environment = value.cdr.cdr.cdr.car if isinstance(value, Pair) else value.environment
                return Parts([ENVIRONMENT], [self._original(environment)])
            case Kind.VECTOR:
                return _first_cells([""] * MOST_CELLS, value.items)
            case Kind.RECORD:
                return _first_cells(value.type.fields, value.values)
            case Kind.TABLE:
                entries = list(islice(value.entries.values(), MOST_CELLS + 1))
                return _first_cells([brief(key, 16) for key, _ in entries], [each for _, each in entries])
            case Kind.PROMISE:
                return Parts(["forced" if value.state.car else "delayed"], [value.state.cdr])
            case Kind.THUNK:
                return _thunk(value)

    def facts_of(self, kind: Kind, value: Value) -> dict[str, str]:
        """What is shown of an object besides its parts, and never changes."""
        if kind is Kind.RECORD:
            return {"name": value.type.name}
        if kind is Kind.FRAME:
            is_outermost = value.cdr is NIL if isinstance(value, Pair) else _enclosing(value) is None
            return {"role": "global"} if is_outermost else {}
        if kind is not Kind.PROCEDURE:
            return {}
        if isinstance(value, CompiledProcedure):
            return self._code.facts_of(value.entry) | ({"role": "flat"} if _is_flat(value) else {})
        if isinstance(value, Pair):
            return interpreted_facts(value.cdr.car, value.cdr.cdr.car)
        return interpreted_facts(value.parameters, value.body)

    def _original(self, environment: Value) -> Value:
        """The built-in global frame, in place of the list that stands for it in a user's operations."""
        is_stand_in = self._global_frame and is_list_environment(environment) and environment.cdr is NIL
        return self._global_frame if is_stand_in else environment

    def _frame(self, frame: Value) -> tuple[Value, Mapping[Symbol, Value]]:
        """The frame that encloses a frame, and its variables. Like the book, this leaves the primitives out."""
        if isinstance(frame, EnvironmentView):
            return frame.enclosing, next(local_frames(frame.heap, frame.pointer))
        if not isinstance(frame, Pair):
            if frame[ENCLOSING] is None:
                self._global_frame = self._global_frame or frame
            return frame[ENCLOSING] or NIL, bindings(frame)
        variables = next(frames_of(frame))[1] if is_list_environment(frame) else {}
        if frame.cdr is not NIL:
            return frame.cdr, variables
        # The primitives are what a global frame has when it is first seen. Its latest definition is at the front.
        primitives = self._primitives.setdefault(id(frame), variables)
        return NIL, {name: each for name, each in [*variables.items()][::-1] if primitives.get(name) is not each}


def _is_flat(procedure: Value) -> bool:
    """Whether a procedure is a flat closure, which has copies of its free variables in place of an environment."""
    return isinstance(procedure, CompiledProcedure) and type(procedure.environment) is tuple


def _enclosing(frame: Value) -> Value:
    return frame.enclosing if isinstance(frame, EnvironmentView) else frame[ENCLOSING]


def _is_list_procedure(pair: Pair) -> bool:
    """Whether a list is (procedure parameters body environment)."""
    return pair.car is _PROCEDURE and is_list(pair) and sum(1 for _ in elements(pair)) == 4


def _first_cells(labels: Sequence[str], values: Sequence[Value]) -> Parts:
    if len(values) > MOST_CELLS:
        return Parts([*labels[: MOST_CELLS - 1], ""], [*values[: MOST_CELLS - 1], MORE])
    return Parts(labels[: len(values)], list(values))


def _thunk(thunk: Thunk | ThunkView) -> Parts:
    if isinstance(thunk, Thunk):
        is_forced, content = thunk.environment is None, thunk.expression if thunk.environment else thunk.value
    else:
        is_forced, rest = thunk.environment is NIL, thunk.heap.view(thunk.heap.cdrs[thunk.pointer.place])
        content = rest if is_forced else rest.car
    if is_forced:
        return Parts(["value"], [content])
    return Parts(["expression", ENVIRONMENT], [Words(brief(content, _LONGEST_ATOM)), thunk.environment])
