"""Which code can run at all, and which can run often enough to be worth translating.

The stepper runs the rest, such as the definitions at the top level. That is slower than translated code, but far
quicker than having a C compiler look at it. So these estimates decide only how fast a program is.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from runtime.machine.addresses import Address
from runtime.machine.instructions import (
    Assign,
    Branch,
    Const,
    Goto,
    LabelRef,
    Op,
    Perform,
    Reg,
    expression_of,
    inputs_of,
)
from runtime.table import OPERATIONS
from toolchain.native.image import Image
from toolchain.native.planning.conventions import Conventions

Successors = Callable[[Address], Iterable[Address]]


class Search(NamedTuple):
    """What a depth-first search has found."""

    order: list[Address]  # the reverse postorder, in which only the back edges lead to an earlier instruction
    back_edges: list[tuple[Address, Address]]  # every cycle has one


def search(roots: Iterable[Address], successors: Successors) -> Search:
    """The successors are followed last to first, so that the order keeps an instruction and its first together."""
    finished: list[Address] = []
    back_edges = []
    is_open: dict[Address, bool] = {}
    for root in roots:
        if root in is_open:
            continue
        is_open[root] = True
        path = [(root, list(successors(root)))]
        while path:
            address, waiting = path[-1]
            if not waiting:
                is_open[address] = False
                finished.append(path.pop()[0])
            elif (following := waiting.pop()) not in is_open:
                is_open[following] = True
                path.append((following, list(successors(following))))
            elif is_open[following]:
                back_edges.append((address, following))
    return Search(finished[::-1], back_edges)


def places_of_return(address: Address) -> tuple[Address, ...]:
    """Where an instruction arranges for a call to return, if it does."""
    match address.instruction:
        case Assign(_, LabelRef(name)):
            return (address.segment.labels[name].address,)
    return ()


def hot_code(image: Image, conventions: Conventions, reachable: set[Address], successors: Successors) -> set[Address]:
    """The instructions that are in procedures or loops, or that those lead to."""
    code = {each for each in reachable if each.instruction and each.segment not in image.stepped}
    if not conventions.is_regular:
        return code

    def leads_to(address: Address) -> list[Address]:
        return [*successors(address), *_labels_used(image, address)]

    in_data = [each for label in image.labels_in_data for each in _entries(image, label.address)]
    used = search([*(form.start for form in image.forms), *in_data], leads_to)
    may_return_again = OPERATIONS["capture-stack"] in image.operations
    roots = [*in_data, *(target for _, target in used.back_edges)]
    for address in used.order:
        if may_return_again:
            roots += places_of_return(address)
        match address.instruction:
            case Assign(_, Op("make-compiled-procedure" | "make-closure")):
                roots += _labels_used(image, address)
            case Goto(LabelRef()) if address.index and places_of_return(address.segment.addresses[address.index - 1]):
                roots += successors(address)  # it is a call
    return code.intersection(search(roots, leads_to).order)


def _labels_used(image: Image, address: Address) -> Iterator[Address]:
    """The labels that an instruction makes into values, with their direct entries."""
    instruction = address.instruction
    if instruction is None or isinstance(instruction, Goto | Branch) or _defines_unused_procedure(image, address):
        return
    for each in inputs_of(expression) if (expression := expression_of(instruction)) else ():
        if isinstance(each, LabelRef):
            yield from _entries(image, address.segment.labels[each.name].address)


def _entries(image: Image, entry: Address) -> list[Address]:
    labels = (entry.segment.labels[name] for name in entry.labels)
    return [entry, *(each.address for label in labels for each in image.direct_entries.get(label, {}).values())]


def _defines_unused_procedure(image: Image, address: Address) -> bool:
    """Whether an instruction makes the value of a global that nothing looks up, since its calls are all jumps."""
    match address.instruction, address.next.instruction:
        case Assign(made, Op()), Perform(Op("define-variable!", (Const(name), Reg(value), _))) if made == value:
            return image.compound_entry is None and name not in image.names_looked_up
    return False
