"""The operations of the driver loop in section 5.4.4."""

from typing import NoReturn

from runtime.data.errors import SchemeError
from runtime.data.values import UNSPECIFIC, Value
from runtime.machine.context import Context
from runtime.machine.operations import Effect, OperationGroup, Returns
from runtime.machine.procedures import CompiledProcedure, CompoundProcedure
from runtime.operations.ports import console
from runtime.text.printer import brief, display

GROUP = OperationGroup("The driver loop")


@GROUP.operation("prompt-for-input", effect=Effect.WRITES, uses_context=True)
def prompt_for_input(context: Context, prompt: Value) -> Value:
    """Print a prompt on a line of its own, after an empty one."""
    console(context).write(f"\n\n{display(prompt)}\n")
    return UNSPECIFIC


@GROUP.operation("announce-output", effect=Effect.WRITES, uses_context=True)
def announce_output(context: Context, heading: Value) -> Value:
    """Print a heading on a line of its own."""
    console(context).write(f"\n{display(heading)}\n")
    return UNSPECIFIC


@GROUP.operation("user-print", effect=Effect.WRITES, uses_context=True)
def user_print(context: Context, value: Value) -> Value:
    """Display a value. A procedure is shown without its environment."""
    if isinstance(value, CompoundProcedure):
        text = f"(compound-procedure {display(value.parameters)} {display(value.body)} <procedure-env>)"
    else:
        text = "<compiled-procedure>" if isinstance(value, CompiledProcedure) else display(value)
    console(context).write(text)
    return UNSPECIFIC


@GROUP.operation("%abandon-evaluation", effect=Effect.WRITES, returns=Returns.NEVER, uses_context=True)
def abandon_evaluation(context: Context, reason: Value) -> NoReturn:
    """Signal an error, because the evaluator has gone back to its driver loop with no value, as `signal-error` does."""
    console(context).fresh_line()
    raise SchemeError(f"the evaluator signalled an error: {brief(reason)}")
