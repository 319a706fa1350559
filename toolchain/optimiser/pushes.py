"""Whether a form could push more at -O2, which saves each live variable, than at -O0, which saves one `env` for all.

At both levels, a save runs once each time that a certain form does. So the two can be compared form by form.
"""

from collections.abc import Iterator

from runtime.data.source import Span
from runtime.machine.instructions import Save, Statement
from toolchain.compiler.generators import Compiler, Linkage
from toolchain.compiler.sequences import Code
from toolchain.optimiser.graph import Graph, Leave
from toolchain.python_limits import deep_recursion
from toolchain.syntax.forms import Application, Begin, Form, If, Lambda

_ALWAYS_AFFORDABLE = 2  # the book saves as many around a call: `continue`, and `env` or `proc`


def may_push_more(graph: Graph, form: Form, target: str, linkage: Linkage) -> bool:
    """Whether some path through the form, or through one of its procedures, pushes more than the book's code does."""
    saves = _saves_by_call(graph)
    if all(count <= _ALWAYS_AFFORDABLE for count in saves.values()):
        return False
    of_procedures: list[int] = []

    def excess(book: Code, operator: Form | None = None) -> int:
        """How many more pushes -O2 makes on its worst path. A lambda's body runs here only if it is the `operator`."""
        form, parts = book.form, list(_own_parts(book))
        while isinstance(form, Begin) and len(form.body) == 1:  # it has no code but that of the one form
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
    """The calls that a macro makes can share a span, and then each is charged as much as the dearest."""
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
