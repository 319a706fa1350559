"""The operations that make procedures and call them, for compiled code and the evaluator alike."""

from typing import NoReturn

from runtime.data.errors import ErrorKind, SchemeError
from runtime.data.values import NIL, Pair, Value, elements, is_list, make_list
from runtime.machine.addresses import LabelValue
from runtime.machine.context import Context
from runtime.machine.operations import (
    ANY,
    ArgumentType,
    Effect,
    Inspects,
    Operation,
    OperationGroup,
    Returns,
    wrong_count,
    wrong_type,
)
from runtime.machine.procedures import CompiledProcedure, CompoundProcedure, is_procedure
from runtime.machine.stack import Capture
from runtime.operations.argument_types import LIST, PROCEDURE
from runtime.operations.environments import FRAME, argument_values
from runtime.text.printer import brief

GROUP = OperationGroup("Procedures and calls")

PRIMITIVE = ArgumentType("a primitive procedure", lambda value: type(value) is Operation)
COMPOUND = ArgumentType("an interpreted procedure", lambda value: type(value) is CompoundProcedure)
COMPILED = ArgumentType("a compiled procedure", lambda value: type(value) is CompiledProcedure)
LABEL = ArgumentType("a label", lambda value: type(value) is LabelValue)


@GROUP.operation(
    "primitive-procedure?",
    effect=Effect.PURE,
    inline="type({0}) is Operation",
    returns=Returns.BOOLEAN,
    inspects=Inspects.IDENTITY,
)
def is_primitive(value: Value) -> bool:
    return type(value) is Operation


@GROUP.operation(
    "compound-procedure?", effect=Effect.PURE, inline="type({0}) is CompoundProcedure", returns=Returns.BOOLEAN
)
def is_compound(value: Value) -> bool:
    return type(value) is CompoundProcedure


@GROUP.operation(
    "compiled-procedure?", effect=Effect.PURE, inline="type({0}) is CompiledProcedure", returns=Returns.BOOLEAN
)
def is_compiled(value: Value) -> bool:
    return type(value) is CompiledProcedure


@GROUP.operation("apply-primitive-procedure", PRIMITIVE, effect=Effect.CONTROLS, uses_context=True)
def apply_primitive_procedure(context: Context, procedure: Operation, arguments: Value) -> Value:
    """The result of applying a primitive procedure to a list of arguments."""
    return procedure.apply(context, argument_values(arguments))


@GROUP.operation("make-compiled-procedure", LABEL, effect=Effect.READS)
def make_compiled_procedure(entry: LabelValue, environment: Value) -> CompiledProcedure:
    """A new compiled procedure with the given entry point and environment."""
    return CompiledProcedure(entry, environment)


@GROUP.operation("compiled-procedure-entry", effect=Effect.PURE)
def compiled_procedure_entry(procedure: Value) -> LabelValue:
    """The entry point of a procedure. For an interpreted procedure it is the evaluator's `compound-entry`."""
    if type(procedure) not in (CompiledProcedure, CompoundProcedure) or procedure.entry is None:
        not_a_procedure(procedure)
    entry: LabelValue = procedure.entry
    return entry


@GROUP.operation("compiled-procedure-env", COMPILED, effect=Effect.PURE, blames_caller=True)
def compiled_procedure_env(procedure: CompiledProcedure) -> Value:
    """The environment that a compiled procedure was made in."""
    return procedure.environment


@GROUP.operation("make-procedure", ANY, ANY, FRAME, effect=Effect.READS, uses_context=True)
def make_procedure(context: Context, parameters: Value, body: Value, environment: Value) -> CompoundProcedure:
    """A new interpreted procedure with the given parameters, body and environment."""
    return CompoundProcedure(parameters_for(parameters, body), body, environment, context.compound_entry)


MAKE_PROCEDURE_IN_LISTS = Operation("make-procedure", make_procedure, effect=Effect.READS, uses_context=True)
"""What `make-procedure` means when a user's `extend-environment` makes environments, which may then be any value."""


def parameters_for(parameters: Value, body: Value) -> Value:
    """The parameter list to store in a procedure.

    If the parameters and the body are the ones that the expander made, this is a list that carries their `Signature`.
    """
    signature = getattr(body, "signature", None)
    return signature.parameters if signature and signature.datum is parameters else parameters


@GROUP.operation("procedure-parameters", COMPOUND, effect=Effect.PURE)
def procedure_parameters(procedure: CompoundProcedure) -> Value:
    return procedure.parameters


@GROUP.operation("procedure-body", COMPOUND, effect=Effect.PURE)
def procedure_body(procedure: CompoundProcedure) -> Value:
    return procedure.body


@GROUP.operation("procedure-environment", COMPOUND, effect=Effect.PURE)
def procedure_environment(procedure: CompoundProcedure) -> Value:
    return procedure.environment


@GROUP.operation("signal-not-a-procedure", effect=Effect.WRITES, returns=Returns.NEVER)
def not_a_procedure(value: Value) -> NoReturn:
    """Signal the error of calling something that is not a procedure."""
    raise NotAProcedure(value)


class NotAProcedure(SchemeError):
    """The error of calling a value that is not a procedure.

    Its hints depend on the text of the call, so they are made when it is shown, by which time it has its span.
    """

    def __init__(self, operator: Value) -> None:
        super().__init__(f"not a procedure: {brief(operator)}", kind=ErrorKind.NOT_A_PROCEDURE, arguments=(operator,))

    def __str__(self) -> str:
        from runtime.text.error_hints import for_call

        self.hints = list(dict.fromkeys([*for_call(self.arguments[0], self.span), *self.hints]))
        return super().__str__()


@GROUP.operation("empty-arglist", effect=Effect.PURE, inspects=Inspects.IDENTITY)
def empty_arglist() -> Value:
    return NIL


@GROUP.operation("adjoin-arg", effect=Effect.READS)
def adjoin_arg(argument: Value, arguments: Value) -> Value:
    """A new list of arguments, with one more at the end."""
    return make_list(argument_values(arguments), Pair(argument, NIL))


@GROUP.operation("applied-procedure", effect=Effect.READS)
def applied_procedure(arguments: Value) -> Value:
    """The procedure that `apply` is to call, given the list of `apply`'s own arguments."""
    if not isinstance(arguments, Pair):
        raise wrong_count("apply", 1, None, 0)
    if not is_procedure(arguments.car):
        raise wrong_type("apply", 1, PROCEDURE, arguments.car)
    return arguments.car


@GROUP.operation("applied-arguments", effect=Effect.READS)
def applied_arguments(arguments: Value) -> Value:
    """A new list of the arguments that `apply` passes on, given the list of its own arguments."""
    *leading, last = argument_values(arguments)[1:] or [NIL]
    if not is_list(last):
        raise wrong_type("apply", len(leading) + 2, LIST, last)
    return make_list([*leading, *elements(last)])


class CapturedStack:
    """The rest of a computation: the stack, and where to continue."""

    def __init__(self, entries: Capture, destination: Value) -> None:
        self.entries = entries
        self.destination = destination

    def __repr__(self) -> str:
        return "#[captured-stack]"


@GROUP.operation("capture-stack", effect=Effect.CONTROLS, uses_context=True)
def capture_stack(context: Context, destination: Value) -> CapturedStack:
    """A copy of the stack, together with the label at which to continue."""
    return CapturedStack(context.machine.stack.capture(), destination)


@GROUP.operation(
    "reinstate-stack",
    ArgumentType("a captured stack", lambda value: type(value) is CapturedStack),
    effect=Effect.CONTROLS,
    uses_context=True,
)
def reinstate_stack(context: Context, captured: CapturedStack) -> Value:
    """Replace the stack with a captured one, and return the label that was captured with it."""
    context.machine.stack.reinstate(captured.entries)
    return captured.destination
