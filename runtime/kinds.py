"""The kinds of argument that operations ask for."""

from runtime.data import Char, Pair, String, Symbol, Vector, is_list
from runtime.operations import Kind
from runtime.procedures import is_procedure
from runtime.rationals import Ratio

NUMBER = Kind("a number", lambda value: type(value) in (int, float, Ratio))
INTEGER = Kind("an integer", lambda value: type(value) is int or (type(value) is float and value.is_integer()))
INDEX = Kind("an exact integer that is not negative", lambda value: type(value) is int and value >= 0)
PAIR = Kind("a pair", lambda value: isinstance(value, Pair))
LIST = Kind("a list", is_list)
SYMBOL = Kind("a symbol", lambda value: isinstance(value, Symbol))
STRING = Kind("a string", lambda value: isinstance(value, String))
CHAR = Kind("a character", lambda value: isinstance(value, Char))
VECTOR = Kind("a vector", lambda value: isinstance(value, Vector))
PROCEDURE = Kind("a procedure", is_procedure)
