"""The operations that sections 5.1 and 5.2 give to machines, beyond Scheme's primitives."""

from runtime.data.errors import Exit
from runtime.data.values import UNSPECIFIC, Value
from runtime.machine.context import Context
from runtime.machine.operations import Effect, Operation, OperationGroup, Returns
from runtime.operations.ports import InputPort
from runtime.operations.primitives.input import OPEN_INPUT_PORT, chosen_input, next_datum
from runtime.operations.primitives.output import current_output_port, fresh_line, newline
from runtime.text.printer import write

GROUP = OperationGroup("Printing and statistics")


class EndOfInput(Exit):
    """Raised when a machine reads past the end of its input. This is the normal way for its loop to end."""

    def __init__(self) -> None:
        super().__init__(0)


def read_or_stop(context: Context, port: InputPort | None = None) -> Value:
    datum = next_datum(context, chosen_input(context, "read", port))
    if datum is None:
        raise EndOfInput
    return datum


READ_OR_STOP = Operation(
    "read", read_or_stop, [OPEN_INPUT_PORT], Effect.CONTROLS, returns=Returns.DATUM, uses_context=True
)
"""What `read` means in a machine that never tests for the end of input itself."""


@GROUP.operation("print", effect=Effect.WRITES, uses_context=True)
def print_value(context: Context, value: Value) -> Value:
    """Write a value on a line of its own."""
    print_line(context, current_output_port(context).text_for(write, value))
    return UNSPECIFIC


@GROUP.operation("initialize-stack", effect=Effect.CONTROLS, uses_context=True)
def initialize_stack(context: Context) -> Value:
    """Empty the stack, and reset its counts of pushes and depth."""
    context.machine.stack.initialize()
    return UNSPECIFIC


@GROUP.operation("print-stack-statistics", effect=Effect.CONTROLS, uses_context=True)
def print_stack_statistics(context: Context) -> Value:
    """Print the number of pushes and the maximum depth since the stack was initialized."""
    stack = context.machine.stack
    print_statistics(context, stack.pushes, stack.max_depth)
    return UNSPECIFIC


def print_statistics(context: Context, pushes: int, max_depth: int) -> None:
    """Print a stack's statistics in the book's format, which has a line break before them and none after."""
    newline(context)
    current_output_port(context).write(f"(total-pushes = {pushes} maximum-depth = {max_depth})")


def print_line(context: Context, text: str) -> None:
    """Print text on a line of its own, on the current output port."""
    fresh_line(context)
    current_output_port(context).write(text + "\n")
