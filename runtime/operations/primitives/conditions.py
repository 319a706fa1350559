"""Raising errors, and looking at the ones that a handler has caught."""

from runtime.data.errors import ErrorKind, FileError, ReadError, SchemeError
from runtime.data.values import EOF, NIL, UNSPECIFIC, String, Symbol, Value, make_list
from runtime.machine.context import Context
from runtime.machine.operations import ArgumentType, Effect, OperationGroup, Returns, wrong_type
from runtime.operations.argument_types import SYMBOL
from runtime.operations.ports import ENDED_INPUT, console
from runtime.text.printer import brief, write

GROUP = OperationGroup("Control and errors")

PURE, READS, WRITES = Effect.PURE, Effect.READS, Effect.WRITES
CONDITION = ArgumentType("an error object", lambda value: isinstance(value, SchemeError))


class ProgramError(SchemeError):
    """The error object that the procedure `error` raises."""

    def __init__(self, reason: Value, irritants: tuple[Value, ...]) -> None:
        opening = reason.text if isinstance(reason, String) else write(reason)
        hints = [ENDED_INPUT] if any(irritant is EOF for irritant in irritants) else []
        super().__init__(
            " ".join([opening, *map(write, irritants)]),
            hints=hints,
            kind=ErrorKind.RAISED,
            arguments=(reason, *irritants),
        )
        self.reason = reason
        self.irritants = irritants


class Raised(SchemeError):
    """The exception that carries an object given to `raise`, when that is not itself an error object."""

    def __init__(self, value: Value) -> None:
        super().__init__(f"{brief(value)} was raised, and nothing caught it", kind=ErrorKind.RAISED, arguments=(value,))

    @property
    def payload(self) -> Value:
        return self.arguments[0]


@GROUP.primitive("error", effect=WRITES, returns=Returns.NEVER)
def error(reason: Value, *irritants: Value) -> Value:
    raise ProgramError(reason, irritants)


@GROUP.primitive("warn", effect=WRITES, uses_context=True)
def warn(context: Context, reason: Value, *irritants: Value) -> Value:
    """Print a message as `error` would, and carry on."""
    console(context).fresh_line()
    console(context).write(f";Warning: {ProgramError(reason, irritants).message}\n")
    return UNSPECIFIC


@GROUP.primitive("raise", effect=WRITES, returns=Returns.NEVER)
def raise_(payload: Value) -> Value:
    raise payload.with_traceback(None) if isinstance(payload, SchemeError) else Raised(payload)


@GROUP.primitive("assert", effect=WRITES)
def assert_(holds: Value, *explanation: Value) -> Value:
    if holds is False:
        message = " ".join(["Assertion failed:" if explanation else "Assertion failed", *map(write, explanation)])
        raise SchemeError(message, kind=ErrorKind.RAISED, arguments=explanation)
    return UNSPECIFIC


@GROUP.primitive("%handler-returned", effect=WRITES)
def handler_returned(payload: Value) -> Value:
    hints = ["leave the handler through a continuation, or use guard"]
    if isinstance(payload, SchemeError):
        raise SchemeError(f"a handler returned from the error: {payload.message}", payload.span, hints=hints)
    hints.append("raise-continuable lets a handler return")
    raise SchemeError(f"a handler returned from raising {brief(payload)}", hints=hints)


@GROUP.primitive("error? error-object? condition?", effect=PURE, returns=Returns.BOOLEAN)
def is_error(value: Value) -> bool:
    return isinstance(value, SchemeError)


@GROUP.primitive("read-error?", effect=PURE, returns=Returns.BOOLEAN)
def is_read_error(value: Value) -> bool:
    return isinstance(value, ReadError)


@GROUP.primitive("file-error?", effect=PURE, returns=Returns.BOOLEAN)
def is_file_error(value: Value) -> bool:
    return isinstance(value, FileError)


@GROUP.primitive("error-object-message error-message", CONDITION, effect=READS)
def error_object_message(condition: SchemeError) -> Value:
    if not isinstance(condition, ProgramError):
        return String(condition.message)
    return condition.reason


@GROUP.primitive("error-object-irritants error-irritants", CONDITION, effect=READS)
def error_object_irritants(condition: SchemeError) -> Value:
    return make_list(condition.irritants) if isinstance(condition, ProgramError) else NIL


@GROUP.primitive("condition/report-string", CONDITION, effect=READS)
def report_string(condition: SchemeError) -> String:
    """The message and the irritants, as an uncaught error shows them."""
    return String(condition.message)


@GROUP.primitive("access-condition", CONDITION, SYMBOL, effect=READS)
def access_condition(condition: SchemeError, field: Symbol) -> Value:
    if field.name == "message":
        return error_object_message(condition)
    if field.name == "irritants":
        return error_object_irritants(condition)
    raise wrong_type("access-condition", 2, "message or irritants", field)
