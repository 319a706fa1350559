"""Dividing the code among C functions, which are called groups.

A C compiler takes more than linear time over one function, so no group is large. A jump within a group is a `goto`,
whereas one to another group goes through the trampoline, so procedures that call each other are kept together.
"""

from collections.abc import Container, Iterator

from runtime.data.values import Symbol
from runtime.machine.addresses import Address, Segment
from runtime.machine.instructions import Assign, Const, Op, Perform
from runtime.machine.procedures import CompiledProcedure
from toolchain.native.image import GlobalVariable, Image

GROUP_SIZE = 400  # in instructions. A segment that is larger than this is divided
LARGEST_GROUP = 600


def groups_of(image: Image, reachable: Container[Address], entries: Container[Address]) -> list[list[Address]]:
    """The instructions of each group. A long segment is cut at one of the `entries`, if one comes soon enough."""
    groups: list[list[Address]] = [[]]
    for segment in _callees_first(image):
        code = [address for address in segment.addresses if address in reachable]
        if len(groups[-1]) + len(code) > GROUP_SIZE:
            groups.append([])
        for address in code:
            size = len(groups[-1])
            if size >= LARGEST_GROUP or (size >= GROUP_SIZE and address in entries):
                groups.append([])
            groups[-1].append(address)
    return [group for group in groups if group]


def _callees_first(image: Image) -> Iterator[Segment]:
    """The segments in the order in which a depth-first search of the call graph finishes them."""
    homes = {
        variable: value.entry.address.segment
        for variable, value in image.variables.items()
        if isinstance(value, CompiledProcedure)
    }
    homes |= {
        variable: segment for segment in image.segments for variable in _named(image, segment, "define-variable!")
    }
    seen: set[Segment] = set()
    pending = [(segment, False) for segment in reversed(image.segments)]
    while pending:
        segment, is_finished = pending.pop()
        if is_finished:
            yield segment
        elif segment not in seen:
            seen.add(segment)
            pending.append((segment, True))
            callees = (homes[each] for each in _named(image, segment, "lookup-variable-value") if each in homes)
            pending += [(callee, False) for callee in callees]


def _named(image: Image, segment: Segment, operation: str) -> Iterator[GlobalVariable]:
    for address in segment.addresses:
        match address.instruction:
            case Assign(_, Op(name, (Const(Symbol() as variable), *_))) | Perform(
                Op(name, (Const(Symbol() as variable), *_))
            ):
                if name == operation:
                    yield image.segments[segment], variable
