"""Raising errors, and looking at the ones that a handler has caught."""

from runtime.data.errors import ErrorKind, FileError, ReadError, SchemeError
from runtime.data.limits import as_output
from runtime.data.values import DEFAULT, EOF, NIL, UNSPECIFIC, String, Value, make_list
from runtime.machine.context import Context
from runtime.machine.operations import ArgumentType, Effect, OperationGroup, OutOfRange, Returns
from runtime.operations.ports import ENDED_INPUT, console
from runtime.operations.primitives.formatting import racket_error_message
from runtime.text.printer import brief, write

GROUP = OperationGroup("Control and errors")

PURE, READS, WRITES = Effect.PURE, Effect.READS, Effect.WRITES
CONDITION = ArgumentType("an error object", lambda value: isinstance(value, SchemeError))


class ProgramError(SchemeError):
    """The error object that the procedure `error` raises."""

    def __init__(self, reason: Value, irritants: tuple[Value, ...]) -> None:
        opening = reason.text if isinstance(reason, String) else as_output(write, reason)
        hints = [ENDED_INPUT] if any(irritant is EOF for irritant in irritants) else []
        super().__init__(
            " ".join([opening, *[as_output(write, each) for each in irritants]]),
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


class ConditionType:
    """One of MIT Scheme's types of condition. It inherits its parent's fields, and its reporter by default."""

    def __init__(self, name: str, parent: "ConditionType | None", fields: list[str], reporter: Value = False) -> None:
        self.name = name
        self.ancestors: list[ConditionType] = [parent, *parent.ancestors] if parent else []
        self.fields: list[str] = [*parent.fields, *fields] if parent else fields
        self.reporter: Value = reporter or (parent.reporter if parent else False)

    def is_a(self, other: "ConditionType") -> bool:
        return other is self or other in self.ancestors

    def __repr__(self) -> str:
        return f"#[condition-type {self.name}]"


class Condition(SchemeError):
    """A condition that the program has made from a type. Its `arguments` are the values of the type's fields."""

    def __init__(self, condition_type: ConditionType, values: tuple[Value, ...]) -> None:
        super().__init__(f"a condition of type {condition_type.name}", kind=ErrorKind.RAISED, arguments=values)
        self.type = condition_type


@GROUP.primitive("error", effect=WRITES, returns=Returns.NEVER, uses_context=True)
def error(context: Context, reason: Value, *irritants: Value) -> Value:
    """Signal a new error. As in MIT Scheme, a condition that is given alone is signalled again."""
    if isinstance(reason, SchemeError) and not irritants:
        return raise_(reason)
    condition = ProgramError(reason, irritants)
    if context.dialect.is_racket:
        condition.message = racket_error_message(context.dialect, reason, irritants)
    raise condition


@GROUP.primitive("error:bad-range-argument", effect=WRITES, returns=Returns.NEVER)
def bad_range_argument(argument: Value, caller: Value) -> Value:
    message = f"{brief(caller)}: the argument {brief(argument)} is not in the correct range"
    raise OutOfRange(message, kind=ErrorKind.TYPE, arguments=(brief(caller), 0, argument))


@GROUP.primitive("error:wrong-type-argument", effect=WRITES, returns=Returns.NEVER)
def wrong_type_argument(argument: Value, expected: Value, caller: Value = DEFAULT) -> Value:
    """Older versions of MIT Scheme take only the argument and the caller."""
    name = brief(expected if caller is DEFAULT else caller)
    wanted = f"a {expected.text}" if isinstance(expected, String) and caller is not DEFAULT else "of the correct type"
    message = f"{name}: the argument {brief(argument)} is not {wanted}"
    raise SchemeError(message, kind=ErrorKind.TYPE, arguments=(name, 0, argument))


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


@GROUP.primitive("condition?", effect=PURE, returns=Returns.BOOLEAN)
def is_condition(value: Value) -> bool:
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


@GROUP.primitive("condition/report-string error-message-string", CONDITION, effect=READS)
def report_string(condition: SchemeError) -> String:
    """The message and the irritants, as an uncaught error shows them."""
    return String(condition.message)
