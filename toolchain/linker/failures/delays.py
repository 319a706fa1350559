"""A `cons-stream` or a `delay` that the program defines as a procedure, and that therefore delays nothing.

Such a definition is right under the lazy evaluator, and harmless for a finite stream. So it is blamed only for a
failure that comes while the operand that should have been delayed is being evaluated.
"""

from collections.abc import Iterable, Mapping

from runtime.data.errors import Error, ErrorKind, LimitError
from runtime.data.source import Span
from runtime.machine.snapshots import Snapshot
from toolchain.linker.failures.callers import waiting_calls
from toolchain.linker.failures.outline import Node, Outline
from toolchain.syntax.forms import DELAYING, Application, Assignment, Definition, Form, If, Reference, Variable

_MANY_TIMES = 100
DELAY_ADVICE = "cons-stream and delay must be special forms, and both are built in: delete your definitions of them"


def stop_endless_stream(snapshot: Snapshot, forms: Iterable[Form], top_level: Span | None) -> None:
    """Raise an error if the stack is filling with a stream's call of itself that no test can ever stop."""
    outline = Outline(forms)
    for call, times in waiting_calls(snapshot, outline, top_level).items():
        if times >= _MANY_TIMES and delayer_around(call, outline) and always_calls_itself(call, outline):
            raise LimitError(f"{call.procedure_name} calls itself without end", call.span)


def delay_hints(error: Error, failed: Node | None, waiting: Mapping[Node, int], outline: Outline) -> list[str]:
    """The hint for a recursion that fills the stack, or a stream that needs its own value, for want of a delay."""
    suspects = []
    if error.kind is ErrorKind.LIMIT:
        suspects = [call for call, times in waiting.items() if times > 1]
    elif error.kind in (ErrorKind.UNBOUND, ErrorKind.UNASSIGNED) and failed:
        places = [failed, *waiting]
        if any(_defines(outer.form, error.arguments[0]) for place in places for outer in place.enclosing()):
            suspects = places
    for suspect in suspects:
        if delayer := delayer_around(suspect, outline):
            return [delayer_hint(delayer), DELAY_ADVICE]
    return []


def delayer_hint(delayer: Definition) -> str:
    return (
        f"{delayer.variable.name.name} is defined as a procedure at {delayer.span}, so it delays nothing: "
        "a procedure's operands are evaluated first"
    )


def _defines(form: Form, name: object) -> bool:
    return isinstance(form, Definition) and form.variable.name.name == name


def delayer_around(node: Node, outline: Outline) -> Definition | None:
    """The definition of the procedure `cons-stream` or `delay` in whose last operand an expression is, if it is."""
    for part in [node, *node.enclosing()]:
        match part.parent and part.parent.form:
            case Application(Reference(variable), [*_, last]) if last is part.form and variable.name.name in DELAYING:
                stores = _stores(variable, outline)
                return stores[-1] if stores and isinstance(stores[-1], Definition) else None
    return None


def always_calls_itself(call: Node, outline: Outline) -> bool:
    """Whether a call is of the very procedure that it is in, and that has no conditional with which to stop.

    The operands of the call could still fail, or escape through a continuation, but then there is no stream either.
    """
    procedure = call.procedure
    if procedure is None or not (isinstance(call.form, Application) and isinstance(call.form.operator, Reference)):
        return False
    stores = _stores(call.form.operator.variable, outline)
    pending = list(procedure.children)
    while pending:
        node = pending.pop()
        if isinstance(node.form, If):
            return False
        pending += [] if node.is_procedure else node.children
    return bool(stores) and stores[-1].value is procedure.form


def _stores(variable: Variable, outline: Outline) -> list[Definition | Assignment]:
    """The definitions of a variable and the assignments to it, in the order of the program."""
    return [form for form in outline.nodes if isinstance(form, Definition | Assignment) and form.variable is variable]
