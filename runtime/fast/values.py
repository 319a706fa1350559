"""Abstract values: what the translator knows of a value that will exist only when the translated code runs."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto
from typing import TypeAlias

from runtime.data.values import Value

Field: TypeAlias = str | int
"""An attribute of an object, or a position in a frame."""


class Fact(Enum):
    """What a trace has found out about a value, so that it need not check again."""

    BOOLEAN = auto()
    NOT_BOOLEAN = auto()
    ORDINARY = auto()  # a number or an object that the trace made, and so not a boolean, UNASSIGNED or UNSET
    ASSIGNED = auto()  # not UNASSIGNED, the marker in a variable that has no value yet
    SET = auto()  # not UNSET, the marker in a register that has no value yet
    INTEGER = auto()  # an exact integer, as -O3 has proved
    VECTOR = auto()  # a vector, as -O3 has proved


@dataclass(slots=True, eq=False)
class Known:
    """A constant, whose value the translator has."""

    value: Value


@dataclass(slots=True, eq=False)
class Local:
    """A value that is not known, and the Python variable that will hold it. A trace assigns that variable only once."""

    name: str


@dataclass(slots=True, eq=False)
class Negation:
    """The `not` of a boolean, which is computed only if something needs its value."""

    of: Local


@dataclass(slots=True, eq=False)
class Virtual:
    """An object that is allocated only if it escapes from the trace. Most argument lists and frames never do."""

    type: type
    fields: dict[Field, Abstract]  # in the order in which the type's constructor takes them
    nesting: int  # how many levels of virtual objects it has, counting itself


Abstract: TypeAlias = Known | Local | Negation | Virtual
