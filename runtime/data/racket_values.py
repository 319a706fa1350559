"""The kinds of value that only Racket's library makes."""

from runtime.data.structs import StructType
from runtime.data.values import Pair


class MutablePair(Pair):
    """What `mcons` makes. Here every pair can be changed, so it differs from the others only in how it prints."""

    __slots__ = ()


BOX = StructType("box", ("content",), None, transparent=True)

LAZY_STREAM = StructType("stream", ("promise",), None, transparent=False)
"""A stream of `racket/stream`. The prelude's racket-streams.scm says what its promise gives."""
