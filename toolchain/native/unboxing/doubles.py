"""Which registers are in doubles at each instruction of a routine's speculating copy: a forward analysis."""

from typing import NamedTuple

from runtime.machine.addresses import Address
from runtime.machine.instructions import FLAG, Assign, Test, expression_of
from toolchain.native.numbering import Numbering
from toolchain.native.planning.flow import Registers, is_computed_jump
from toolchain.native.planning.plan import Plan
from toolchain.native.planning.routines import Routine
from toolchain.native.unboxing.guesses import likely_integers
from toolchain.native.unboxing.operations import OnDoubles, on_doubles


class State(NamedTuple):
    """The registers whose values are in `doubles`, and those of them that are `unboxed`, and so are only there."""

    doubles: Registers = frozenset()
    unboxed: Registers = frozenset()

    def merged(self, other: "State") -> "State":
        doubles = self.doubles & other.doubles
        return State(doubles, (self.unboxed | other.unboxed) & doubles)

    def only(self, live: Registers) -> "State":
        return State(self.doubles & live, self.unboxed & live)


class Doubles:
    """The state `before` and `after` each instruction, and the `operations` that are done on doubles."""

    def __init__(self, plan: Plan, names: Numbering, routine: Routine) -> None:
        self._plan, self._names, self._routine = plan, names, routine
        self._integers = likely_integers(routine.code)
        self.before: dict[Address, State] = {}
        self.after: dict[Address, State] = {}
        self.operations: dict[Address, OnDoubles] = {}
        # A loop starts with the doubles that its first iteration ends with, less any that a later one may not.
        at_entry = self._follow(State())
        while at_entry and (again := at_entry.merged(self._follow(at_entry) or at_entry)) != at_entry:
            at_entry = again

    @property
    def is_worthwhile(self) -> bool:
        """Whether some operation takes a double from another, and so is spared unboxing it."""
        return any(
            address.operation and address.instruction and address.instruction.reads & self.before[address].unboxed
            for address in self.operations
        )

    def boxed_for(self, address: Address) -> Registers:
        """The registers that must be boxed before an instruction."""
        assert address.instruction
        unboxed = self.before[address].unboxed
        if is_computed_jump(address) or (address.operation and address.operation.name == "direct-entry"):
            return unboxed
        return frozenset() if address in self.operations else unboxed & address.instruction.reads

    def unboxed_during(self, address: Address) -> Registers:
        """Those that must be boxed if an instruction is left to the general copy or to the stepper."""
        return self.before[address].unboxed - self.boxed_for(address)

    def _follow(self, at_entry: State) -> State | None:
        """Go through the routine once, and give the state with which it goes round again, if it is a loop."""
        entry, arriving = self._routine.entry, {self._routine.entry: at_entry}
        self.operations = {}
        for address in self._routine.code:
            self.before[address] = arriving.pop(address)
            after = self.after[address] = self._step(address)
            for following in self._plan.successors(address):
                if self._plan.routine_of.get(following) is self._routine:
                    state = after.only(self._plan.liveness.before(following))
                    arriving[following] = arriving.get(following, state).merged(state)
        return arriving.get(entry)

    def _step(self, address: Address) -> State:
        instruction, (doubles, unboxed) = address.instruction, self.before[address]
        assert instruction
        if not (operation := self._operation(address, doubles)):
            return State(doubles - instruction.writes, self.unboxed_during(address) - instruction.writes)
        self.operations[address], doubles = operation, doubles | operation.flonums
        if operation.is_comparison:
            return State(doubles - instruction.writes, unboxed - instruction.writes)
        return State(doubles | instruction.writes, unboxed | instruction.writes)

    def _operation(self, address: Address, doubles: Registers) -> OnDoubles | None:
        instruction = address.instruction
        if not isinstance(instruction, Assign | Test) or not (expression := expression_of(instruction)):
            return None
        operation = on_doubles(expression, doubles, self._integers[address], self._names)
        return operation if operation and (operation.is_comparison or FLAG not in instruction.writes) else None
