"""Passing multiple values to a known procedure, without the list that `call-with-values` would apply it to."""

from runtime.data.source import Span
from runtime.data.values import symbol
from runtime.machine.procedures import signature_of
from toolchain.optimiser.forms import Primitive
from toolchain.optimiser.whole_program.forms import members_of, primitive
from toolchain.syntax.forms import Constant, Definition, Form, Lambda, Reference, Variable


def spread_values(result: Form, consumer: Lambda, span: Span) -> tuple[list[Form], tuple[Form, ...]]:
    """The forms that evaluate a producer's `result`, and then the operands of a call of a consumer of fixed arity."""
    count = len(consumer.required)
    *before, last = members_of(result)
    match last:
        case Primitive(operation="values", operands=operands) if len(operands) == count != 1:
            return before, operands
        case Primitive(operation="%values-for", operands=(Constant(variables), inner)) if _needs(variables, count):
            *more, produced = members_of(inner)
            if (
                isinstance(produced, Primitive)
                and produced.operation == "values"
                and len(produced.operands) == count != 1
            ):
                return [*before, *more], produced.operands
        case _:
            last = primitive("match-values", span, Constant(consumer.signature(), span), last)
    values = Reference(Variable(symbol("values")), span)
    each = [primitive("value-ref", span, values, Constant(position, span)) for position in range(count)]
    return [*before, Definition(values.variable, last, span)], (values,) if count == 1 else tuple(each)


def _needs(variables: object, count: int) -> bool:
    """Whether the variables of a `receive` or a `let-values` take exactly this many values."""
    signature = signature_of(variables)
    return signature.required == signature.most == count
