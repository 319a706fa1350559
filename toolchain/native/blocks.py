"""The plan of a translation: which code can run, where it can be entered, and its groups and blocks.

A block is entered only at the top, and may be left at any branch. It adds to the counts only as it is left.
"""

from collections import Counter
from functools import cached_property
from typing import NamedTuple

from runtime.machine.addresses import Address, LabelValue
from runtime.machine.instructions import Assign, Branch, Const, Goto, LabelRef, Op, Restore, Save
from runtime.machine.liveness import PASSED_BY_CALL, PASSED_BY_RETURN, passed_by_direct_call
from runtime.machine.operations import Effect
from toolchain.linker.user_operations import NestedCall
from toolchain.native.flow import Liveness, Registers, successors
from toolchain.native.grouping import groups_of
from toolchain.native.image import Image
from toolchain.native.knowledge import find_knowledge

Block = list[Address]

_ONLY_LOOKING = ("apply-primitive-procedure", "delay-it")  # they may read the machine's state, but never change it


class Uncounted(NamedTuple):
    """What a block has done so far. `peak` is how far the stack has been above its present top, if it has grown."""

    instructions: int = 0
    pushes: int = 0
    peak: int | None = None

    def after(self, address: Address) -> "Uncounted":
        instructions, pushes, peak = Uncounted() if changes_the_machine(address) else self
        match address.instruction:
            case Save():
                return Uncounted(instructions + 1, pushes + 1, max((peak or 0) - 1, 0))
            case Restore() if peak is not None:
                return Uncounted(instructions + 1, pushes, peak + 1)
        return Uncounted(instructions + 1, pushes, peak)


def changes_the_machine(address: Address) -> bool:
    """Whether an instruction's operation may change the stack or the counts."""
    operation = address.operation
    return operation is not None and operation.effect is Effect.CONTROLS and operation.name not in _ONLY_LOOKING


def is_nested_call(address: Address) -> bool:
    return (operation := address.operation) is not None and isinstance(operation.function, NestedCall)


def _conventions(image: Image) -> dict[LabelValue, Registers]:
    """What is passed to each label, where that is known. A jump looks only among the labels that it suits."""
    passed = {direct: passed_by_direct_call(count) for count, direct in image.direct_entries.values()}
    for segment in image.conventional & image.segments.keys():
        for address in segment.addresses:
            match address.instruction:
                case Assign(_, LabelRef(name)):
                    passed[segment.labels[name]] = PASSED_BY_RETURN
                case Assign(_, Op("make-compiled-procedure", (LabelRef(name), _))):
                    passed[segment.labels[name]] = PASSED_BY_CALL
                case Assign(_, Op("direct-entry", (_, Const(int(count)), LabelRef(name)))):
                    passed[segment.labels[name]] = passed_by_direct_call(count)
    return passed


class Plan:
    """`entries` are where the trampoline can start a group, and include the `loop_heads`, which are safe points."""

    def __init__(self, image: Image, *, counts: bool) -> None:
        self.image = image
        self.counts = counts
        self.conventions = _conventions(image)
        self.knowledge = find_knowledge(image)
        self.liveness = Liveness(image)
        self.value_labels: list[LabelValue] = [
            label for label in image.value_labels if label not in self.knowledge.unused_labels
        ]
        self.entries = {form.start for form in image.forms} | {label.address for label in self.value_labels}
        self.loop_heads: set[Address] = set()
        self._ways_in: Counter[Address] = Counter()
        self.reachable = self._search()
        self.entries |= self.loop_heads
        groups = groups_of(image, self.reachable, self.entries)
        self.group_of = {address: number for number, group in enumerate(groups) for address in group}
        for address, number in self.group_of.items():
            self.entries.update(each for each in self.successors(address) if self.group_of.get(each, number) != number)
        self.uncounted: dict[Address, Uncounted] = {}  # before each instruction
        self.groups = [self._blocks(group) for group in groups]

    @cached_property
    def returns_set_the_site(self) -> bool:
        """Whether every label that is returned to either remembers a site, or is at an instruction which has one."""
        places = (label.address for label, passed in self.conventions.items() if passed == PASSED_BY_RETURN)
        return self.image.is_trusted and all(each.site or not each.segment.located for each in places)

    def successors(self, address: Address) -> tuple[Address, ...]:
        return successors(address)[1:] if self.knowledge.always_jumps(address) else successors(address)

    def _search(self) -> set[Address]:
        reachable: set[Address] = set()
        pending = list(self.entries)
        while pending:
            address = pending.pop()
            if address.instruction is None or address in reachable:
                continue
            reachable.add(address)
            for following in self.successors(address):
                pending.append(following)
                self._ways_in[following] += 1
                if following.segment is not address.segment or following.index <= address.index:
                    self.loop_heads.add(following)
                if is_nested_call(address):  # the collector may run, so the group is left
                    self.entries.add(following)
        return reachable

    def _blocks(self, group: list[Address]) -> list[Block]:
        blocks: list[Block] = []
        previous, uncounted = None, Uncounted()
        for address in group:
            if not (previous and self._continues(previous, address)):
                blocks.append([])
                uncounted = Uncounted()
            blocks[-1].append(address)
            self.uncounted[address] = uncounted
            previous, uncounted = address, uncounted.after(address)
        return blocks

    def _continues(self, previous: Address, address: Address) -> bool:
        """Whether the only way to an instruction is straight on from the one before."""
        is_next = not isinstance(previous.instruction, Goto) and self.successors(previous)[0] is address
        return is_next and self._ways_in[address] == 1 and address not in self.entries

    def is_conditional(self, address: Address) -> bool:
        return isinstance(address.instruction, Branch) and not self.knowledge.always_jumps(address)
