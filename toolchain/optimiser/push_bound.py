"""The check that a form pushes no more at -O2 than at -O0.

It could push more, because -O2 saves each live variable where the book saves one `env` for them all. At both levels,
each save belongs to one subform and runs whenever that does, so the two can be compared subform by subform.
"""

from collections.abc import Iterator

from runtime.data.source import Span
from runtime.machine.instructions import Save, Statement
from toolchain.compiler.generators import Compiler, Linkage
from toolchain.compiler.sequences import Code
from toolchain.optimiser.graph import Graph, Leave
from toolchain.python_limits import deep_recursion
from toolchain.syntax.forms import Application, Begin, Form, If, Lambda

_BOOK_SAVES_PER_CALL = 2  # the book's code saves this many around a call: `continue`, and `env` or `proc`


def may_push_more(graph: Graph, form: Form, target: str, linkage: Linkage) -> bool:
    """Whether some path through the form, or through one of its procedures, pushes more than the book's code does."""
    saves = _saves_by_call(graph)
    if all(count <= _BOOK_SAVES_PER_CALL for count in saves.values()):
        return False
    of_procedures: list[int] = []

    def excess(book: Code, operator: Form | None = None) -> int:
        """How many more pushes -O2 makes than the book's code for one form, on the worst path through it.

        A lambda's body counts here only if the lambda is the `operator` of a call. Any other is checked by itself.
        """
        form, parts = book.form, list(_own_parts(book))
        while isinstance(form, Begin) and len(form.body) == 1:  # its code is just that of the form inside
            form = form.body[0]
        called = form.operator if isinstance(form, Application) else None
        inner = [excess(part, called) for part in parts if isinstance(part, Code)]
        total = inner[0] + max(inner[1:]) if isinstance(form, If) else sum(inner)
        total -= sum(isinstance(part, Save) for part in parts)
        if isinstance(form, Application):
            total += saves.get(form.span, 0)
        elif isinstance(form, Lambda) and form is not operator:
            of_procedures.append(total)
            return 0
        return total

    with deep_recursion():
        of_top_level = excess(Compiler().compile(form, target, linkage))
    return max([of_top_level, *of_procedures]) > 0


def _saves_by_call(graph: Graph) -> dict[Span | None, int]:
    """The number of saves that -O2 makes for each call, by the call's span.

    The calls that a macro makes can share a span, and then each counts as many as the one with the most.
    """
    saves: dict[Span | None, int] = {}
    for block in graph.blocks():
        if isinstance(call := block.exit, Leave) and not block.seldom:
            count = len(block.held) + sum(isinstance(each, Save) for each in block.instructions)
            saves[call.span] = max(count, saves.get(call.span, 0))
    return saves


def _own_parts(sequence: Code) -> Iterator[Code | Statement]:
    """The statements of a form's code, in order, with the whole code of each subform as one part."""
    pending = list(reversed(sequence.parts))
    while pending:
        part = pending.pop()
        if isinstance(part, Code) and part.form is None:
            pending += reversed(part.parts)
        else:
            yield part
