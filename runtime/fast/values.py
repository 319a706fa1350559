"""What the translator knows of a value: all of it, only the Python variable that will hold it, or how to make it."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto
from typing import TypeAlias

from runtime.data.values import Value

Field: TypeAlias = str | int
"""An attribute of an object, or a position in a frame."""


class Fact(Enum):
    """What a path has found out about a local, so that it need not check again."""

    BOOLEAN = auto()
    NOT_BOOLEAN = auto()
    ORDINARY = auto()  # a number, or an object that the path has made: no boolean, and no marker for a missing value
    ASSIGNED = auto()  # not the marker in an unassigned variable
    SET = auto()  # not the marker in an unset register


@dataclass(slots=True, eq=False)
class Known:
    value: Value


@dataclass(slots=True, eq=False)
class Local:
    """A variable of the translation. Along one path it is never assigned again."""

    name: str


@dataclass(slots=True, eq=False)
class Negation:
    """The opposite of a boolean."""

    of: Local


@dataclass(slots=True, eq=False)
class Virtual:
    """A pair, a frame or a procedure that is not made until something needs it. Most argument lists never are."""

    type: type
    fields: dict[Field, Abstract]
    nesting: int


Abstract: TypeAlias = Known | Local | Negation | Virtual
