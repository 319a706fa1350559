"""Two listings, lined up side by side."""

import re
from collections.abc import Sequence
from difflib import SequenceMatcher
from itertools import zip_longest

Row = tuple[bool, str | None, str | None]
"""Whether the two sides are the same, and the line on each side, if it has one there."""

_LABEL_NUMBER = re.compile(r"(^[^\s(]+?|\(label [^\s()]+?)\d+(?=$|\))")
_MOST_LINES_FOR_FULL_SEARCH = 1_500


def side_by_side(left: Sequence[str], right: Sequence[str]) -> list[Row]:
    """The rows of the comparison. Lines that differ only in the numbers of labels count as the same.

    A compiler numbers its labels in order, so one label more would otherwise change all those after it.
    """
    keys = [[_LABEL_NUMBER.sub(r"\1", line) for line in side] for side in (left, right)]
    is_long = max(len(left), len(right)) > _MOST_LINES_FOR_FULL_SEARCH
    matcher = SequenceMatcher(None, keys[0], keys[1], autojunk=is_long)
    return [
        (change == "equal", *lines)
        for change, left_start, left_end, right_start, right_end in matcher.get_opcodes()
        for lines in zip_longest(left[left_start:left_end], right[right_start:right_end])
    ]
