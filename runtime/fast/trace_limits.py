"""Where a trace ends. Longer traces run a little faster, but take much longer to translate.

A *head* is the start of a loop or of a procedure's body. It is the best place to end one trace and start another,
because a trace has the least knowledge to lose there, and the least work to write back.
"""

from __future__ import annotations

from typing import NamedTuple

from runtime.fast.profile import Point
from runtime.fast.trace import Trace
from runtime.fast.unit import Region
from runtime.machine.instructions import Goto

# The more lines a region has, the sooner its traces end. Beyond each of these sizes, a trace ends at:
_SIZE_TO_REGION = 24  # the next head that already has a region, or that the trace has been through
_SIZE_TO_HEAD = 60  # the next head
_SIZE_TO_LABEL = 120  # the next label
_SIZE_TO_ANYWHERE = 160  # the next instruction

_INSTRUCTIONS_PER_LINE = 12  # this many count as a line, since they take time to translate even if they fold away
_MOST_UNROLLINGS = 3  # how often one trace may go round a loop or a recursion
_LONGEST_TRACE = 3000  # in instructions
_MOST_FORKS = 30  # each fork may add a level of indentation, and Python allows a hundred


class History(NamedTuple):
    """The heads and labels that a trace has been through."""

    heads: tuple[Point, ...] = ()
    since_head: frozenset[Point] = frozenset()  # the labels that it has passed since the last head
    entering: bool = False  # the evaluator has made a frame, and has yet to select the body's first expression
    at_head: bool = False  # the next point is a head

    def including(self, point: Point) -> History:
        """The history once the trace has come to this point."""
        if self.at_head:
            return History((*self.heads, point))
        return History(self.heads, self.since_head | {point}, self.entering) if point.address.labels else self


def should_end(trace: Trace, history: History, region: Region, *, has_region: bool) -> bool:
    """Whether the trace should end at its present point.

    `history` does not include that point yet. `has_region` says whether a region starts there.
    """
    point, size = trace.point, region.written + len(trace.lines)
    if point.address.instruction is None or trace.steps > _LONGEST_TRACE or trace.forks > _MOST_FORKS:
        return True
    if history.at_head:
        size += region.instructions // _INSTRUCTIONS_PER_LINE
        most = _SIZE_TO_REGION if has_region or point in history.heads else _SIZE_TO_HEAD
        return size > most or history.heads.count(point) >= _MOST_UNROLLINGS
    if point.address.labels:
        return size > _SIZE_TO_LABEL or point in history.since_head
    return size > _SIZE_TO_ANYWHERE and not isinstance(point.address.instruction, Goto)  # its target may be known
