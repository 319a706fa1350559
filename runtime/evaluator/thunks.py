"""The thunks of section 4.2.2, and the other operations that the lazy evaluator needs to work with compiled code."""

from runtime.data.environments import ENCLOSING, SCOPE, Frame, frames
from runtime.data.values import UNSPECIFIC, Value
from runtime.evaluator.syntax import pair_at, site_at
from runtime.machine.addresses import LabelValue, Site
from runtime.machine.context import Context
from runtime.machine.operations import ANY, ArgumentType, Effect, OperationGroup, Returns
from runtime.machine.procedures import CompoundProcedure, signature_of
from runtime.operations.argument_types import SYMBOL
from runtime.operations.calls import LABEL
from runtime.operations.environments import FRAME, argument_values
from runtime.text.printer import brief

GROUP = OperationGroup("Thunks")

READS = Effect.READS


class Thunk:
    """A delayed operand with its environment. Once it has been forced it holds the value, and has no environment."""

    __slots__ = ("environment", "expression", "site", "value")

    def __init__(self, expression: Value, environment: Frame, site: Site | None) -> None:
        self.expression = expression
        self.environment: Frame | None = environment
        self.site = site
        self.value: Value = None

    def __repr__(self) -> str:
        return f"#[thunk {brief(self.expression, 40)}]" if self.environment else "#[evaluated-thunk]"


@GROUP.operation("thunk?", effect=READS, returns=Returns.BOOLEAN)
def is_thunk(value: Value) -> bool:
    """Whether a value is a thunk that has not been forced."""
    return type(value) is Thunk and value.environment is not None


@GROUP.operation("evaluated-thunk?", effect=READS, returns=Returns.BOOLEAN)
def is_evaluated_thunk(value: Value) -> bool:
    """Whether a value is a thunk that has been forced."""
    return type(value) is Thunk and value.environment is None


THUNK = ArgumentType("a thunk", lambda value: type(value) is Thunk)


@GROUP.operation("delay-it", ANY, FRAME, effect=Effect.CONTROLS, uses_context=True)
def delay_it(context: Context, expression: Value, environment: Frame) -> Thunk:
    """A thunk for an expression and its environment.

    It remembers the machine's site, which a selector such as `first-operand` has just moved to that expression.
    """
    return Thunk(expression, environment, context.machine.site)


@GROUP.operation("delay-first-operand", ANY, FRAME, effect=READS)
def delay_first_operand(operands: Value, environment: Frame) -> Thunk:
    """A thunk for the first of a list of operands, in an environment.

    Unlike `first-operand`, it leaves the machine's site at the call, where a wrong number of arguments is reported.
    """
    return Thunk(pair_at(operands, 0).car, environment, site_at(operands, 0))


@GROUP.operation("thunk-exp", THUNK, effect=READS, locate=lambda thunk: thunk.site)
def thunk_expression(thunk: Thunk) -> Value:
    """The expression that was delayed."""
    return thunk.expression


@GROUP.operation("thunk-env", ArgumentType("a thunk that has not been forced", is_thunk), effect=READS)
def thunk_environment(thunk: Thunk) -> Value:
    """The environment in which to evaluate a thunk's expression."""
    return thunk.environment


@GROUP.operation("thunk-value", ArgumentType("an evaluated thunk", is_evaluated_thunk), effect=READS)
def thunk_value(thunk: Thunk) -> Value:
    """The value that a thunk has remembered."""
    return thunk.value


@GROUP.operation("set-thunk-value!", THUNK, ANY, effect=Effect.WRITES)
def set_thunk_value(thunk: Thunk, value: Value) -> Value:
    """Make a thunk remember its value, so that it becomes an evaluated thunk."""
    thunk.value, thunk.environment = value, None
    return UNSPECIFIC


@GROUP.operation("strict-argument?", effect=READS, returns=Returns.BOOLEAN)
def is_strict_argument(procedure: Value, arguments: Value) -> bool:
    """Given a procedure and its arguments so far, whether the next operand must be evaluated and not delayed.

    Only a named parameter of an interpreted procedure may hold a thunk.
    """
    if type(procedure) is not CompoundProcedure:
        return True
    signature = signature_of(procedure.parameters)
    return signature.rest and len(argument_values(arguments)) >= signature.required + signature.optional


@GROUP.operation("visible-to-compiled-code?", SYMBOL, FRAME, effect=READS, returns=Returns.BOOLEAN, uses_context=True)
def is_visible_to_compiled_code(context: Context, name: Value, environment: Frame) -> bool:
    """Whether compiled code could read a variable: it is global, and some of the program is compiled."""
    if not context.has_compiled_code:
        return False
    local = [frame[SCOPE] for frame in frames(environment) if frame[ENCLOSING] is not None]
    return not any(name in scope.positions or name in scope.late for scope in local)


@GROUP.operation("same-label?", LABEL, LABEL, effect=Effect.PURE, returns=Returns.BOOLEAN)
def is_same_label(one: LabelValue, other: LabelValue) -> bool:
    """Whether two labels lead to the same instruction."""
    return one.address is other.address
