"""The types that -O3 can prove a register's value to have. A type is the set of the kinds of value that it may be."""

from typing import TypeAlias

Type: TypeAlias = frozenset[str]

PAIR = frozenset(["pair"])
NULL = frozenset(["empty list"])
FALSE = frozenset(["#f"])
TRUE = frozenset(["#t"])
SYMBOL = frozenset(["symbol"])
STRING = frozenset(["string"])
CHAR = frozenset(["character"])
VECTOR = frozenset(["vector"])
PROCEDURE = frozenset(["procedure"])
FLONUM = frozenset(["flonum"])

FIXNUM = frozenset(["fixnum"])
"""An exact integer that is far smaller than a machine word, such as an index, a length or a count of iterations."""

RECORD = frozenset(["record of this type"])
"""Only ever the type of an input: a record of the type that the same operation is given."""

BOOLEAN = FALSE | TRUE
INTEGER = FIXNUM | {"exact integer of any size"}
NUMBER = INTEGER | FLONUM | {"other number"}
ANYTHING = PAIR | NULL | BOOLEAN | SYMBOL | STRING | CHAR | VECTOR | PROCEDURE | NUMBER | {"other"}
