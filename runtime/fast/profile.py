"""What stepping has seen, which is all that the translator will translate."""

from __future__ import annotations

from operator import is_
from typing import TYPE_CHECKING, NamedTuple

from runtime.data.values import NIL, Pair, Value
from runtime.fast.values import Field
from runtime.machine.addresses import Address, LabelValue, Site
from runtime.machine.operations import Operation

if TYPE_CHECKING:
    from runtime.fast.unit import Unit

MOST_CASES = 4
LONGEST_LIST = 16
MOST_FAILURES = 8  # of an inline form, which may just not be made for these arguments: `even?` of a float, say

ITSELF, PRIMITIVE, LENGTH = "itself", "itself, if it is a primitive", "length"


class Feature(NamedTuple):
    """Something about an operation's input that is worth knowing, and is usually the same each time."""

    input: int
    field: Field  # or one of the three above

    def of(self, inputs: list[Value]) -> Value | None:
        """None if it is nothing to rely on."""
        value = inputs[self.input]
        if self.field == ITSELF:
            return None if type(value) is Pair else value  # a plain pair may be changed
        if self.field == PRIMITIVE:
            return value if type(value) is Operation else None
        if self.field == LENGTH:
            for length in range(LONGEST_LIST):
                if not isinstance(value, Pair):
                    return length if value is NIL else None
                value = value.cdr
            return None
        if isinstance(self.field, int):
            return value[self.field] if type(value) is list else None
        return getattr(value, self.field, None)


class Point:
    """An address, and the site at which the machine came to it.

    An instruction of the user's program has one point. One of the evaluator has a point for each expression that it
    works on, so there its translation is specialised to the program, and loses all of its dispatch.
    """

    __slots__ = ("address", "cases", "failures", "fell", "heat", "jumped", "number", "site", "unit")

    def __init__(self, address: Address, site: Site) -> None:
        self.address = address
        self.site = site
        self.heat = 0
        self.jumped = self.fell = False  # for a branch
        self.cases: tuple[tuple[Value, ...], ...] | None = ()  # an operation's features; None if they vary too much
        self.failures = 0  # how often Python has objected to its translation
        self.unit: Unit | None = None  # the latest translation that can start here
        self.number = 0  # and what that calls this point

    def note(self, case: tuple[Value | None, ...]) -> bool:
        """Record an operation's features, and say whether that is news."""
        assert self.cases is not None
        for seen in self.cases:
            if all(map(is_, seen, case)):
                return False
        unreliable = len(self.cases) == MOST_CASES or any(feature is None for feature in case)
        self.cases = None if unreliable else (*self.cases, case)
        return True


class Profile(dict[tuple[Address, Site], Point]):
    news = 0  # how often stepping has seen something for the first time

    def __missing__(self, key: tuple[Address, Site]) -> Point:
        point = self[key] = Point(*key)
        return point

    def at(self, address: Address, site: Site) -> Point:
        return self[address, address.site or site]

    def note_failure(self, point: Point) -> None:
        point.failures += 1
        self.news += point.failures == MOST_FAILURES

    def after_jump(self, label: LabelValue, site: Site) -> Point:
        return self.at(label.address, label.site or site)
