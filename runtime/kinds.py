"""The kinds of argument that operations ask for."""

from math import isfinite

from runtime.data import NIL, Char, Pair, String, Symbol, Vector, elements, is_list
from runtime.operations import Kind
from runtime.procedures import is_procedure
from runtime.rationals import Ratio

NUMBER = Kind("a number", lambda value: type(value) in (int, float, Ratio))
RATIONAL = Kind(
    "a finite number", lambda value: isfinite(value) if type(value) is float else type(value) in (int, Ratio)
)
INTEGER = Kind("an integer", lambda value: type(value) is int or (type(value) is float and value.is_integer()))
EXACT_INTEGER = Kind("an exact integer", lambda value: type(value) is int)
INDEX = Kind("an exact integer that is not negative", lambda value: type(value) is int and value >= 0)
RADIX = Kind("a radix from 2 to 36", lambda value: type(value) is int and 2 <= value <= 36)
BOOLEAN = Kind("a boolean", lambda value: type(value) is bool)
PAIR = Kind("a pair", lambda value: isinstance(value, Pair))
LIST = Kind("a list", is_list)
NONEMPTY_LIST = Kind("a list that is not empty", lambda value: value is not NIL and is_list(value))
SYMBOL = Kind("a symbol", lambda value: isinstance(value, Symbol))
STRING = Kind("a string", lambda value: isinstance(value, String))
CHAR = Kind("a character", lambda value: isinstance(value, Char))
VECTOR = Kind("a vector", lambda value: isinstance(value, Vector))
PROCEDURE = Kind("a procedure", is_procedure)


def list_of(description: str, element: Kind) -> Kind:
    return Kind(f"a list of {description}", lambda value: is_list(value) and all(map(element.accepts, elements(value))))


ASSOCIATION_LIST = list_of("pairs", PAIR)
