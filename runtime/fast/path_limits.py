"""Where a path ends. Longer paths run a little faster, and take much longer to translate.

A head is where a procedure's body or a loop starts. It is the best place to end one path and start another, since
there the least is known, and the least has been put off.
"""

from __future__ import annotations

from typing import NamedTuple

from runtime.fast.path import Path
from runtime.fast.profile import Point
from runtime.fast.unit import Region

# A region of this size, in lines, ends its paths at the next head that has a region of its own, the next head, the next
# label, or the next instruction.
_SIZE_TO_REGION, _SIZE_TO_HEAD, _SIZE_TO_LABEL, _SIZE_TO_ANYWHERE = 24, 60, 120, 160
_INSTRUCTIONS_PER_LINE = 12  # that cost as much to translate, even if they come to nothing
_MOST_ROUNDS = 3  # of a loop or a recursion, on one path
_LONGEST_PATH = 3000
_MOST_FORKS = 30  # each may be one more level of indentation, and Python allows a hundred


class History(NamedTuple):
    """Where a path has been."""

    heads: tuple[Point, ...] = ()
    since_head: frozenset[Point] = frozenset()  # the labels
    entering: bool = False  # the evaluator has made a frame, and has yet to select the body's first expression
    at_head: bool = False

    def including(self, point: Point) -> History:
        if self.at_head:
            return History((*self.heads, point))
        return History(self.heads, self.since_head | {point}, self.entering) if point.address.labels else self


def should_end(path: Path, history: History, region: Region, *, has_region: bool) -> bool:
    """`history` is that before the path's present point, and `has_region` says whether one starts at that point."""
    point, size = path.point, region.written + len(path.lines)
    if point.address.instruction is None or path.steps > _LONGEST_PATH or path.forks > _MOST_FORKS:
        return True
    if history.at_head:
        size += region.instructions // _INSTRUCTIONS_PER_LINE
        most = _SIZE_TO_REGION if has_region or point in history.heads else _SIZE_TO_HEAD
        return size > most or history.heads.count(point) >= _MOST_ROUNDS
    if point.address.labels:
        return size > _SIZE_TO_LABEL or point in history.since_head
    return size > _SIZE_TO_ANYWHERE
