"""The types of argument that operations ask for."""

from math import isfinite

from runtime.data.complexes import Complex
from runtime.data.errors import TypeFamily
from runtime.data.rationals import Ratio
from runtime.data.values import NIL, Bytevector, Char, Pair, String, Symbol, Vector, elements, is_list
from runtime.machine.operations import ArgumentType
from runtime.machine.procedures import is_procedure

NUMBER = ArgumentType("a number", lambda value: type(value) in (int, float, Ratio, Complex), TypeFamily.NUMBER)
REAL = ArgumentType("a real number", lambda value: type(value) in (int, float, Ratio), TypeFamily.NUMBER)
RATIONAL = ArgumentType(
    "a finite real number", lambda value: isfinite(value) if type(value) is float else type(value) in (int, Ratio)
)
INTEGER = ArgumentType("an integer", lambda value: type(value) is int or (type(value) is float and value.is_integer()))
EXACT_INTEGER = ArgumentType("an exact integer", lambda value: type(value) is int, TypeFamily.EXACT_INTEGER)
INDEX = ArgumentType(
    "an exact integer that is not negative", lambda value: type(value) is int and value >= 0, TypeFamily.EXACT_INTEGER
)
RADIX = ArgumentType("a radix from 2 to 36", lambda value: type(value) is int and 2 <= value <= 36)
BOOLEAN = ArgumentType("a boolean", lambda value: type(value) is bool)
PAIR = ArgumentType("a pair", lambda value: isinstance(value, Pair), TypeFamily.LIST)
LIST = ArgumentType("a list", is_list, TypeFamily.LIST)
NONEMPTY_LIST = ArgumentType("a list that is not empty", lambda value: value is not NIL and is_list(value))
SYMBOL = ArgumentType("a symbol", lambda value: isinstance(value, Symbol))
STRING = ArgumentType("a string", lambda value: isinstance(value, String))
CHAR = ArgumentType("a character", lambda value: isinstance(value, Char))
VECTOR = ArgumentType("a vector", lambda value: isinstance(value, Vector))
BYTE = ArgumentType(
    "an exact integer from 0 to 255", lambda value: type(value) is int and 0 <= value <= 255, TypeFamily.EXACT_INTEGER
)
BYTEVECTOR = ArgumentType("a bytevector", lambda value: isinstance(value, Bytevector))
PROCEDURE = ArgumentType("a procedure", is_procedure)


def list_of(description: str, element: ArgumentType) -> ArgumentType:
    return ArgumentType(
        f"a list of {description}", lambda value: is_list(value) and all(map(element.accepts, elements(value)))
    )


ASSOCIATION_LIST = list_of("pairs", PAIR)
