"""Open coding of the procedures that a record type defines, where it is known which of them a call calls."""

from collections.abc import Callable

from runtime.data.source import Span
from runtime.data.values import elements
from toolchain.optimiser.forms import Primitive
from toolchain.optimiser.whole_program.forms import is_atom, primitive
from toolchain.syntax.forms import Constant, Form

PROCEDURE_MAKERS = frozenset(
    ["%record-constructor", "%struct-constructor", "%record-predicate", "%record-accessor", "%record-modifier"]
)


def open_code_record_call(
    maker: Primitive, operands: tuple[Form, ...], span: Span, value_of: Callable[[Form], Form | None]
) -> Form | None:
    """The operation that does what a call of the procedure that `maker` made would do, if there is one.

    `value_of` gives the expression that a variable is known to have got its value from.
    """
    match maker.operands:
        case (record_type, Constant() as name, *rest) if is_atom(record_type):
            size = _number_of_fields(value_of(record_type))
            positions = [each.value for each in rest if isinstance(each, Constant)]
        case _:
            return None
    if size is None or len(positions) != len(rest) or not all(each in range(size) for each in positions):
        return None
    match maker.operation, len(operands):
        case "%record-predicate", 1:
            return primitive("record-of-type?", span, *operands, record_type)
        case "%record-accessor", 1:
            return primitive("record-ref", span, *operands, record_type, *rest, name)
        case "%record-modifier", 2:
            return primitive("record-set!", span, *operands, record_type, *rest, name)
        case "%struct-constructor", count if count == size:
            return primitive("make-record", span, record_type, *operands)
        case "%record-constructor", count if count == len(positions):
            if positions == sorted(positions) or all(map(is_atom, operands)):  # the order of evaluation is kept
                given = dict(zip(positions, operands, strict=True))
                fields = [given.get(position, Constant(False, span)) for position in range(size)]
                return primitive("make-record", span, record_type, *fields)
    return None


def _number_of_fields(record_type: Form | None) -> int | None:
    match record_type:
        case Primitive(operation="%record-type", operands=(_, Constant(fields))):
            return len(list(elements(fields)))
        case Primitive(operation="%struct-type", operands=(_, Constant(fields), _, Constant(False))):
            return len(list(elements(fields)))
    return None
