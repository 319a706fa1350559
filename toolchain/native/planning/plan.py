"""The plan of a translation: which code is translated, and its routines and blocks.

A block is a part of a routine that is entered only at the top, and may be left at any branch. It adds to the counts
only as it is left.
"""

from collections import Counter
from typing import NamedTuple

from runtime.machine.addresses import Address, LabelValue
from runtime.machine.instructions import Branch, Goto, Restore, Save
from runtime.machine.operations import Effect, Returns
from toolchain.linker.operations.user_operations import NestedCall
from toolchain.native.image import Image
from toolchain.native.planning.conventions import Conventions
from toolchain.native.planning.flow import Liveness, successors
from toolchain.native.planning.hot_code import hot_code, places_of_return, search
from toolchain.native.planning.knowledge import find_knowledge
from toolchain.native.planning.routines import Routine, choose_parameters, divide
from toolchain.native.planning.sharing import share_routines, spreading_entries

Block = list[Address]

_ONLY_LOOKING = ("apply-primitive-procedure", "call-primitive", "delay-it")  # they never change the machine's state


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


def never_returns(address: Address) -> bool:
    return (operation := address.operation) is not None and operation.returns is Returns.NEVER


class Plan:
    def __init__(self, image: Image, *, counts: bool) -> None:
        self.image = image
        self.counts = counts
        self.knowledge = find_knowledge(image)
        self.liveness = Liveness(image)
        self.value_labels: list[LabelValue] = [
            label for label in image.value_labels if label not in self.knowledge.unused_labels
        ]
        self.conventions = Conventions(image, self.liveness, self.value_labels)
        starts = [*(form.start for form in image.forms), *(label.address for label in self.value_labels)]
        self.reachable = set(search(starts, self.successors).order)
        self._hot = hot_code(image, self.conventions, self.reachable, self.successors)
        self.spreading_entries = spreading_entries(image) if self.conventions.is_regular else {}
        for entry, count in self.spreading_entries.items():
            self._hot.difference_update(entry.segment.addresses[entry.index : entry.index + 1 + count])

        # To this search a call leads to its place of return, so it also finds the loops that have calls in them.
        hot = [each for each in (*starts, *self.liveness.addresses) if each in self._hot]
        order, back_edges = search(hot, self._next_in_procedure)
        self.ends_of_loops = {source for source, _ in back_edges}
        entries = {*starts, *(target for _, target in back_edges), *(each.next for each in hot if is_nested_call(each))}
        self.routine_of = divide(order, entries, self.successors)
        self.routines = list(dict.fromkeys(self.routine_of.values()))
        for routine in self.routines:
            if self.conventions.is_destination(routine.entry):
                routine.parameters = self.conventions.parameters(self.conventions.passed_to(routine.entry))
            else:
                routine.parameters = choose_parameters(routine, self.liveness.before(routine.entry))
        if self.conventions.is_regular:
            share_routines(self.routines, self.conventions, self.liveness, counts=counts)

        self._ways_in = Counter(following for address in order for following in self.successors(address))
        self.uncounted: dict[Address, Uncounted] = {}  # before each instruction
        self.blocks = {routine: self._blocks(routine) for routine in self.routines}

    def successors(self, address: Address) -> tuple[Address, ...]:
        if never_returns(address):
            return ()
        return successors(address)[1:] if self.knowledge.always_jumps(address) else successors(address)

    def _next_in_procedure(self, address: Address) -> list[Address]:
        return [each for each in (*self.successors(address), *places_of_return(address)) if each in self._hot]

    def _blocks(self, routine: Routine) -> list[Block]:
        blocks: list[Block] = []
        previous, uncounted = None, Uncounted()
        for address in routine.code:
            if not (previous and self._continues(previous, address)):
                blocks.append([])
                uncounted = Uncounted()
            blocks[-1].append(address)
            self.uncounted[address] = uncounted
            previous, uncounted = address, uncounted.after(address)
        return blocks

    def _continues(self, previous: Address, address: Address) -> bool:
        """Whether the only way to an instruction is straight on from the one before."""
        is_next = not isinstance(previous.instruction, Goto) and self.successors(previous)[:1] == (address,)
        return is_next and self._ways_in[address] == 1

    def is_conditional(self, address: Address) -> bool:
        return isinstance(address.instruction, Branch) and not self.knowledge.always_jumps(address)
