"""Assembling a hand-written controller, and checking what is asked of its registers."""

from collections.abc import Callable, Iterable, Mapping

from runtime.data.errors import SchemeError, symbol_suggestions
from runtime.machine.addresses import LabelValue, Segment
from runtime.machine.assembler import assemble, find_mistakes, raise_together
from runtime.machine.execution import UNSET
from runtime.machine.instructions import FLAG
from runtime.machine.machine import Machine
from runtime.machine.operations import Operation
from runtime.operations.actions import READ_OR_STOP
from runtime.table import OPERATIONS
from toolchain.notations.controllers import Controller
from toolchain.notations.listings import is_listing


def assemble_controller(
    controller: Controller, operations: Mapping[str, Operation], assemble: Callable[..., Segment] = assemble
) -> Segment:
    """Assemble a controller, or raise all its mistakes together.

    Only a compiler's listing may use the prelude's private operations. A hand-written machine that never tests for the
    end of its input stops when `read` reaches it.
    """
    if not is_listing(controller):
        read = None if "eof-object?" in controller.operations else OPERATIONS["read"]
        operations = {
            name: READ_OR_STOP if each is read else each
            for name, each in operations.items()
            if not (name.startswith("%") and each is OPERATIONS.get(name))
        }
    if controller.mistakes:
        raise_together([*controller.mistakes, *find_mistakes(controller.statements, operations)])
    return assemble(controller.statements, operations)


def reset_continue(machine: Machine, segment: Segment) -> None:
    """Point `continue` at the end of the controller, for a bare subroutine to return to, unless it holds an input."""
    if machine.registers["continue"] is UNSET or isinstance(machine.registers["continue"], LabelValue):
        end = segment.end
        machine.registers["continue"] = segment.labels[end.labels[0]] if end.labels else LabelValue("end", end)


def check_register(name: str, known: Iterable[str], asker: str = "") -> None:
    known = list(dict.fromkeys(known))
    if name not in known:
        listed = " ".join(each for each in known if each != FLAG)
        hints = symbol_suggestions(name, known) or [f"its registers are: {listed}" if listed else "it has no registers"]
        raise SchemeError(f"{asker}the machine has no register {name}", hints=hints)
