"""The assembler of section 5.2.2: it gives each instruction an address, and checks the names that it uses."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from runtime.data.errors import Error, ErrorKind, symbol_suggestions
from runtime.machine.addresses import Address, LabelValue, Segment, Site
from runtime.machine.instructions import Label, LabelRef, Op, Statement, expression_of, inputs_of
from runtime.machine.operations import Operation, wrong_count


class Mistake(Error):
    """An error in register code that is found without running it. `schemec check` reports it under its `code`."""

    kind = ErrorKind.SYNTAX
    code = "malformed-instruction"

    def with_code(self, code: str) -> "Mistake":
        self.code = code
        return self


def raise_together(mistakes: Iterable[Error]) -> None:
    """Raise the mistake that comes first in the source, with the rest as its `others`. Do nothing if there are none."""
    ordered = sorted(mistakes, key=lambda mistake: mistake.span.start if mistake.span else 0)
    if ordered:
        ordered[0].others = ordered[1:]
        raise ordered[0]


def find_mistakes(
    statements: Sequence[Statement], operations: Mapping[str, Operation], outer_labels: Iterable[str] = ()
) -> Iterator[Mistake]:
    """Labels that are defined twice or not at all, unknown operations, and operations with the wrong input count."""
    labels: dict[str, Label] = {}
    for label in statements:
        if isinstance(label, Label) and (first := labels.setdefault(label.name, label)) is not label:
            hints = [f"it is first defined on line {first.span.line}"] if first.span else []
            yield Mistake(f"the label {label} is defined twice", label.span, hints=hints).with_code("duplicate-label")
    known = {*labels, *outer_labels}
    for statement in statements:
        if (expression := expression_of(statement)) is None:
            continue
        for used in inputs_of(expression):
            if isinstance(used, LabelRef) and used.name not in known:
                hints = symbol_suggestions(used.name, known)
                yield Mistake(f"there is no label {used.name}", statement.span, hints=hints).with_code(
                    "undefined-label"
                )
        if isinstance(expression, Op):
            yield from _operation_mistakes(expression, statement, operations)


def _operation_mistakes(op: Op, statement: Statement, operations: Mapping[str, Operation]) -> Iterator[Mistake]:
    operation = operations.get(op.name)
    if operation is None:
        hints = symbol_suggestions(op.name, [name for name in operations if not name.startswith("%")])
        yield Mistake(f"there is no operation {op.name}", statement.span, hints=hints).with_code("unknown-operation")
    elif not operation.takes(len(op.inputs)):
        message = wrong_count(op.name, operation.fewest, operation.most, len(op.inputs)).message
        yield Mistake(message, statement.span).with_code("wrong-argument-count")


def assemble(
    statements: Sequence[Statement],
    operations: Mapping[str, Operation],
    *,
    outer_labels: Mapping[str, LabelValue] | None = None,
    located: bool = True,
    built_in: bool = False,
    results: frozenset[str] | None = None,
) -> Segment:
    """Assemble one segment, which may also jump to the `outer_labels`. `Segment` explains the other options."""
    raise_together(find_mistakes(statements, operations, outer_labels or ()))
    segment = Segment(operations, dict(outer_labels or {}), located, built_in, results)
    address = Address(segment, 0)
    segment.addresses.append(address)
    for statement in statements:
        if isinstance(statement, Label):
            address.labels += (statement.name,)
            segment.labels[statement.name] = LabelValue(statement.name, address, statement.procedure)
            continue
        address.instruction = statement
        operation = address.operation
        if located and statement.span and not (operation and operation.blames_caller):
            address.site = Site(statement.span)
        address.next = Address(segment, address.index + 1)
        address = address.next
        segment.addresses.append(address)
    return segment
