"""Breakpoints at a label and an offset (exercise 5.19)."""

from typing import NamedTuple

from runtime.data.errors import SchemeError, suggestions
from runtime.machine.addresses import Address, Segment
from runtime.machine.machine import Machine, Observer


class Breakpoint(NamedTuple):
    """A place to pause: just before the `offset`th instruction after a label, counting from 1."""

    label: str
    offset: int

    def address_in(self, segment: Segment) -> Address:
        if self.label not in segment.labels:
            raise SchemeError(f"there is no label {self.label}", hints=suggestions(self.label, segment.labels))
        start = segment.labels[self.label].address.index
        self.check_offset(segment.end.index - start)
        return segment.addresses[start + self.offset - 1]

    def check_offset(self, following: int) -> None:
        """Raise an error unless the offset is that of one of the instructions `following` the label."""
        if not 1 <= self.offset <= following:
            counted = f"the offsets go from 1 to {following}" if following else "no instruction follows that label"
            raise SchemeError(f"there is no instruction {self.offset} after {self.label}: {counted}")


class Paused(Exception):
    """The machine has reached a breakpoint, and has not yet carried out the instruction there."""

    def __init__(self, breakpoint: Breakpoint) -> None:
        self.breakpoint = breakpoint


class Breakpoints(Observer):
    """The observer that pauses a machine at its breakpoints.

    A machine that proceeds from a breakpoint must not pause there again at once, so `paused_at` lets it pass one time.
    """

    def __init__(self) -> None:
        self.places: dict[Address, Breakpoint] = {}
        self.paused_at: Address | None = None

    def before(self, machine: Machine, address: Address) -> None:
        proceeding, self.paused_at = self.paused_at is address, None
        if address in self.places and not proceeding:
            self.paused_at = address
            raise Paused(self.places[address])
