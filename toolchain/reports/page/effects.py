"""Which instructions can change data. Most cannot, and after those a recording has only the registers to look at."""

from functools import cache
from typing import NamedTuple

from runtime.data.values import Value, elements, is_list
from runtime.machine.addresses import Address
from runtime.machine.instructions import Const, Input, Op, Reg, expression_of
from runtime.machine.machine import Machine
from runtime.machine.operations import Effect, Operation
from runtime.memory.heap import FREE
from runtime.memory.lowering import NEW_PAIR, origin_of

_CALLS = ("apply-primitive-procedure", "call-primitive")
_NEW_CELLS = (Reg(FREE), Reg(NEW_PAIR))


class Application(NamedTuple):
    """An operation that may change something, and the values that it is about to be given."""

    operation: Operation
    inputs: list[Value]


class Effects:
    """Tells what a machine's next instruction may change."""

    def __init__(self, machine: Machine) -> None:
        self._machine = machine
        self._writing_operation = cache(_writing_operation)

    def of(self, address: Address) -> Application | None:
        """The application that the instruction is about to make, unless it can change nothing.

        For a call of a primitive it is that of the primitive itself, which nearly always has no effect.
        """
        if not (writing := self._writing_operation(address)):
            return None
        operation, inputs = writing
        if operation.name in _CALLS and inputs and isinstance(primitive := self.value_of(inputs[0]), Operation):
            if primitive.effect < Effect.WRITES:
                return None
            if operation.name == "call-primitive":
                return Application(primitive, [*map(self.value_of, inputs[1:])])
            if inputs[1:] and is_list(arguments := self.value_of(inputs[1])):
                return Application(primitive, list(elements(arguments)))
        return Application(operation, [*map(self.value_of, inputs)])

    def value_of(self, given: Input) -> Value:
        if isinstance(given, Reg):
            return self._machine.value_in(given.name)
        return given.value if isinstance(given, Const) else None


def _writing_operation(address: Address) -> tuple[Operation, tuple[Input, ...]] | None:
    """An instruction's operation and its inputs, if it writes. Filling a cell that nothing points at does not count."""
    operation, applied = address.operation, address.instruction and expression_of(address.instruction)
    if not operation or operation.effect < Effect.WRITES or not isinstance(applied, Op):
        return None
    is_lowered = origin_of(address)[0] is not address.instruction
    fills_a_cell = operation.name == "vector-set!" and applied.inputs[1:2] and applied.inputs[1] in _NEW_CELLS
    if is_lowered and (fills_a_cell or operation.name in ("count-push", "count-pop")):
        return None
    return operation, tuple(applied.inputs)
