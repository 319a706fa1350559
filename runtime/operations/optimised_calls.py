"""The operations with which optimised code finds a procedure, and calls it with its arguments in registers."""

from runtime.data.environments import LIBRARY_PREFIX, SCOPE, Cell
from runtime.data.errors import MachineFault
from runtime.data.values import Symbol, Value
from runtime.machine.addresses import LabelValue
from runtime.machine.context import Context
from runtime.machine.operations import ANY, Effect, Inspects, Operation, OperationGroup, Returns
from runtime.machine.procedures import CompiledProcedure
from runtime.operations.argument_types import INDEX, SYMBOL
from runtime.operations.calls import PRIMITIVE
from runtime.operations.environments import get_global_environment, lookup_variable_value

GROUP = OperationGroup("Optimised calls")


def _global_cells(context: Context, *names: Symbol) -> list[Cell] | None:
    scope = get_global_environment(context)[SCOPE]
    cells = [scope.cell(name) for name in names]
    return cells if all(cells) else None


@GROUP.operation(
    "redefined?",
    SYMBOL,
    effect=Effect.READS,
    cells=_global_cells,
    returns=Returns.BOOLEAN,
    uses_context=True,
    inspects=Inspects.IDENTITY,
)
def is_redefined(context: Context, *names: Symbol) -> bool:
    """Whether any of these global variables no longer holds the primitive of its name."""
    cells = _global_cells(context, *names)
    return cells is None or not all(map(is_primitive_named, [cell.value for cell in cells], names))


@GROUP.operation(
    "primitive-named?", ANY, SYMBOL, effect=Effect.PURE, returns=Returns.BOOLEAN, inspects=Inspects.IDENTITY
)
def is_primitive_named(value: Value, name: Symbol) -> bool:
    """Whether a value is the primitive of this name."""
    return type(value) is Operation and value.name == name.name.removeprefix(LIBRARY_PREFIX)


def argument_registers(count: int) -> list[str]:
    return [f"arg{number + 1}" for number in range(count)]


def direct_entry_name(entry: str, count: int) -> str:
    """The label at which the procedure whose entry is `entry` takes `count` arguments in `arg1`, `arg2` and so on."""
    return f"{entry}/{count}"


@GROUP.operation("direct-entry", ANY, INDEX, effect=Effect.PURE)
def direct_entry(procedure: Value, count: int, otherwise: LabelValue) -> LabelValue:
    """The entry point at which a procedure takes this many arguments in registers, or else the given label."""
    if type(procedure) is not CompiledProcedure:
        return otherwise
    entry = procedure.entry
    return entry.address.segment.labels.get(direct_entry_name(entry.name, count), otherwise)


@GROUP.operation("call-primitive", PRIMITIVE, ANY, effect=Effect.CONTROLS, uses_context=True)
def call_primitive(context: Context, procedure: Operation, *arguments: Value) -> Value:
    """The result of applying a primitive procedure to some arguments, which need not be put in a list first."""
    return procedure.apply(context, arguments)


@GROUP.operation(
    "global-constant", SYMBOL, effect=Effect.READS, cells=_global_cells, uses_context=True, inspects=Inspects.IDENTITY
)
def global_constant(context: Context, name: Symbol) -> Value:
    """The value of a global variable that the compiler knows to have been defined, and never to change."""
    return lookup_variable_value(name, get_global_environment(context))


@GROUP.operation(
    "library-constant",
    SYMBOL,
    effect=Effect.READS,
    cells=lambda *context_and_name: (),
    uses_context=True,
    inspects=Inspects.IDENTITY,
)
def library_constant(context: Context, name: Symbol) -> Value:
    """The library's value of a name, whatever the program has defined."""
    if context.library_frame is None:
        raise MachineFault("this machine has no library")
    return lookup_variable_value(name, context.library_frame)
