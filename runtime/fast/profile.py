"""The profile: what has happened at each point while it was stepped. Only that behaviour is translated."""

from __future__ import annotations

from operator import is_
from typing import TYPE_CHECKING, NamedTuple

from runtime.data.values import NIL, Pair, Value
from runtime.fast.values import Field
from runtime.machine.addresses import Address, LabelValue, Site
from runtime.machine.operations import Operation

if TYPE_CHECKING:
    from runtime.fast.unit import Unit

MOST_CASES = 4  # an operation that has been seen with more combinations of features is not specialised
LONGEST_LIST = 16  # only the lengths of shorter lists are recorded
MOST_FAILURES = 8  # an inline form that fails this often, as `even?` does on floats, is replaced by a call

# The features that are not fields: the input itself, the same but only for a primitive, the length of a list, and
# what a call of the input would run.
ITSELF, PRIMITIVE, LENGTH = "itself", "itself, if it is a primitive", "length"
CALLEE = "the entry of a procedure, or else a primitive itself"


class Feature(NamedTuple):
    """A property of an operation's input that is usually the same each time, such as the scope of an environment.

    The profile records its values, and the translator specialises the operation to them, behind a guard.
    """

    input: int  # the position among the operation's inputs
    field: Field  # a field of that input, or ITSELF, PRIMITIVE, LENGTH or CALLEE

    def of(self, inputs: list[Value]) -> Value | None:
        """The feature's value for these inputs, or None if it has none that a trace could rely on."""
        value = inputs[self.input]
        if self.field == ITSELF:
            return None if type(value) is Pair else value  # unlike program text, a plain pair may be changed
        if self.field == PRIMITIVE:
            return value if type(value) is Operation else None
        if self.field == CALLEE:
            return value if type(value) is Operation else getattr(value, "entry", None)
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
    """A point of the program and its profile. A point is an address, with the site at which the machine came to it.

    An instruction of the user's program has one point. An instruction of the evaluator has one for each expression that
    it works on. So the evaluator's translation is specialised to the program, and its dispatch on the type of
    expression folds away.
    """

    __slots__ = ("address", "cases", "failures", "fell_through", "jumped", "number", "site", "unit", "visits")

    def __init__(self, address: Address, site: Site) -> None:
        self.address = address
        self.site = site
        self.visits = 0  # how often it has been stepped
        self.jumped = self.fell_through = False  # which ways a branch has gone
        self.cases: tuple[tuple[Value, ...], ...] | None = ()  # the features seen; None if they vary too much
        self.failures = 0  # how often its translation has raised a Python exception
        self.unit: Unit | None = None  # the latest unit that has a region for this point
        self.number = 0  # the number of that region

    def record_case(self, case: tuple[Value | None, ...]) -> bool:
        """Record the values of an operation's features, and return whether they are new."""
        assert self.cases is not None
        for seen in self.cases:
            if all(map(is_, seen, case)):
                return False
        unreliable = len(self.cases) == MOST_CASES or any(feature is None for feature in case)
        self.cases = None if unreliable else (*self.cases, case)
        return True


class Profile(dict[tuple[Address, Site], Point]):
    """All the points of one machine. Each is made when it is first looked up."""

    version = 0  # goes up whenever the profile records something new

    def __missing__(self, key: tuple[Address, Site]) -> Point:
        point = self[key] = Point(*key)
        return point

    def at(self, address: Address, site: Site) -> Point:
        """The point for an address, when the machine comes to it with this site."""
        return self[address, address.site or site]

    def record_failure(self, point: Point) -> None:
        point.failures += 1
        self.version += point.failures == MOST_FAILURES

    def after_jump(self, label: LabelValue, site: Site) -> Point:
        """The point that a jump to this label leads to."""
        return self.at(label.address, label.site or site)
