"""How each constant is made when an executable starts: its kind, and its parts. See `Datum` in image.h."""

import struct
from collections.abc import Sequence
from typing import NamedTuple

from runtime.data.environments import ENCLOSING, FIRST_VALUE, SCOPE, Globals
from runtime.data.errors import Error, FileError, LimitError, ReadError, SchemeError
from runtime.data.racket_values import MutablePair
from runtime.data.rationals import Ratio
from runtime.data.values import (
    DEFAULT,
    EOF,
    NIL,
    OPTIONAL,
    UNASSIGNED,
    UNSPECIFIC,
    Bytevector,
    Char,
    HashTable,
    Pair,
    Promise,
    Record,
    String,
    Symbol,
    Unique,
    Value,
    Vector,
    symbol,
)
from runtime.evaluator.derived import DerivedForm
from runtime.evaluator.syntax import Body, Call, Syntax
from runtime.machine.addresses import LabelValue, Site
from runtime.machine.execution import UNSET
from runtime.machine.operations import Effect, Operation
from runtime.machine.procedures import CompiledProcedure, ParameterList, Signature
from runtime.table import OPERATIONS, PRIMITIVES, is_built_in
from runtime.text.printer import brief
from toolchain.linker.make_machine import SchemeMachine
from toolchain.linker.operations.environment_lists import is_view
from toolchain.native.c_names import utf8
from toolchain.native.recipes import LINKED_PRIMITIVES, recipe_for

_LARGEST_FIXNUM = 2**60 - 1
_FLONUM_OFFSET = 1 << 59 | 2 << 60  # as in value.h
_UNIQUE = {
    NIL: "NIL",
    UNSPECIFIC: "UNSPECIFIC",
    DEFAULT: "DEFAULT",
    OPTIONAL: "OPTIONAL",
    EOF: "EOF_OBJECT",
    UNASSIGNED: "UNASSIGNED",
    UNSET: "UNSET",
}
_ERROR_CLASSES = {
    ReadError: "READ_ERROR",
    FileError: "FILE_ERROR",
    SchemeError: "SCHEME_ERROR",
    LimitError: "LIMIT_ERROR",
}


class Unavailable(NamedTuple):
    """What stands in an image for a library procedure that needs the toolchain. Calling it is an error."""

    name: str


class CName(NamedTuple):
    """A part that is a member of an enumeration in C."""

    name: str


class Datum(NamedTuple):
    """A constant that lives in the heap. `detail` is its text, or the signature or operation that it stands for."""

    kind: str
    parts: Sequence[Value] = ()
    detail: bytes | Signature | Operation | Globals | None = None


class CannotBeLinked(Error):
    """The definitions of some operations have left behind a value that an image cannot hold."""

    def __init__(self, what: str) -> None:
        super().__init__(f"an executable cannot start with {what}", hints=["use --engine fast, or run it with schemec"])


def is_small_index(value: Value) -> bool:
    return type(value) is int and 0 <= value < 2**16


def immediate(value: Value) -> str | None:
    """The C for a value that fits in a word and needs no table, or None for any other."""
    match value:
        case bool():
            return "TRUE" if value else "FALSE"
        case int() if -_LARGEST_FIXNUM - 1 <= value <= _LARGEST_FIXNUM:
            return f"FIXNUM({value})"
        case float():
            bits = (int.from_bytes(struct.pack(">d", value)) + _FLONUM_OFFSET) % 2**64
            word = (bits << 4 | bits >> 60) % 2**64
            return f"(Value){word:#x}" if word & 3 == 2 else None
        case Char():
            return f"CHARACTER({ord(value.text)})"
        case Unique():
            return _UNIQUE.get(value)
        case Globals():
            return "GLOBAL_ENVIRONMENT"
        case CName():
            return f"FIXNUM({value.name})"
    return None


def canonical(value: Value) -> Value:
    """A list of parameters is made from its signature, so the two are one constant."""
    return value.signature if type(value) is ParameterList else value


def datum_for(value: Value) -> Datum | None:
    """How to make a value in the heap, or None if it is a word: an immediate, a symbol, a label or a site."""
    if value is None or isinstance(value, Symbol | LabelValue | Site) or immediate(value):
        return None
    match canonical(value):
        case Signature() as signature:
            return Datum("PARAMETERS", signature.names, signature)
        case Pair() if not is_view(value):
            return _pair(value)
        case int():
            return Datum("NUMBER", detail=f"{value:x}".encode())
        case Ratio():
            return Datum("NUMBER", detail=f"{value.numerator:x}/{value.denominator:x}".encode())
        case float():
            return Datum("FLONUM", detail=struct.pack(">d", value))
        case String():
            return Datum("STRING", detail=utf8(value.text))
        case Bytevector():
            return Datum("BYTEVECTOR", detail=bytes(value.data))
        case Vector():
            return Datum("VECTOR", value.items)
        case Operation() if is_built_in(value) or value in LINKED_PRIMITIVES:
            return Datum("PRIMITIVE", detail=value)
        case Unavailable():
            return Datum("UNAVAILABLE", [symbol(value.name)])
        case CompiledProcedure(environment=tuple() as free_values):
            return Datum("CLOSURE", [value.entry, *free_values])
        case CompiledProcedure():
            return Datum("PROCEDURE", [value.entry, value.environment])
        case list() if value[ENCLOSING] is None:
            return Datum("GLOBAL_FRAME", detail=value[SCOPE])
        case list():
            names = value[SCOPE].names
            return Datum("FRAME", [Signature(names), *value[ENCLOSING : FIRST_VALUE + len(names)]])
        case Record():
            return Datum("RECORD", [value.type, *value.values])
        case Promise() if type(value) is Promise:
            return Datum("FORCED_PROMISE" if value.state.car else "PROMISE", [value.state.cdr])
        case HashTable():
            maker = "make-equal-hash-table" if value.compares_contents else "make-strong-eqv-hash-table"
            entries = [each for entry in value.entries.values() for each in entry]
            return Datum("HASH_TABLE", [PRIMITIVES[maker], PRIMITIVES["hash-table-set!"], *entries])
        case Error():
            return _error(value)
    if recipe := recipe_for(value):
        return Datum("RESULT", recipe)
    if isinstance(value, Operation) and value.effect is Effect.CONTROLS and value.name in OPERATIONS:
        return Datum("PRIMITIVE", detail=OPERATIONS[value.name])  # the linker wraps some, for use while it links
    if isinstance(value, SchemeMachine):
        raise CannotBeLinked("operations that use a machine which make-machine has made")
    raise CannotBeLinked("a part of a built-in environment" if is_view(value) else f"the value {brief(value)}")


def _pair(pair: Pair) -> Datum:
    parts = pair.car, pair.cdr
    match pair:
        case Body():
            return Datum("BODY", [*parts, pair.site, pair.signature])
        case DerivedForm():
            return Datum("DERIVED_FORM", [*parts, pair.whole])
        case Syntax():
            return Datum("CALL" if isinstance(pair, Call) else "SYNTAX", [*parts, pair.site])
    return Datum("MUTABLE_PAIR" if isinstance(pair, MutablePair) else "PAIR", parts)


def _error(error: Error) -> Datum:
    error_class = next((name for each, name in _ERROR_CLASSES.items() if isinstance(error, each)), "MACHINE_FAULT")
    site = Site(error.span) if error.span else None
    str(error)  # some errors work out their hints only when they are first shown
    parts = [CName(error_class), CName(f"KIND_{error.kind.name}"), site, *map(String, error.hints)]
    return Datum("ERROR", parts, utf8(error.message))
