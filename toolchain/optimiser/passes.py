"""-O2: the passes, in order. The titles are the ones that `compile --annotate` shows."""

from collections.abc import Callable
from dataclasses import replace

from runtime.machine.instructions import Note
from toolchain.compiler.generators import Linkage
from toolchain.compiler.sequences import Code
from toolchain.optimiser.allocation import allocate_variables
from toolchain.optimiser.fallback import reason_to_leave
from toolchain.optimiser.folding import fold_constants
from toolchain.optimiser.generation import generate
from toolchain.optimiser.graph import Graph
from toolchain.optimiser.hoisting import hoist_saves
from toolchain.optimiser.inlining import inline_small_procedures
from toolchain.optimiser.knowledge import Knowledge
from toolchain.optimiser.known_calls import find_known_procedures, find_loops
from toolchain.optimiser.layout import lay_out
from toolchain.optimiser.lets import open_lets
from toolchain.optimiser.lexical import LexicalCompiler
from toolchain.optimiser.open_coding import open_code_primitives
from toolchain.optimiser.pushes import may_push_more
from toolchain.optimiser.remarks import Remarks
from toolchain.optimiser.saves import place_saves
from toolchain.optimiser.scopes import Scopes
from toolchain.optimiser.tidying import (
    remove_copies,
    remove_dead_assignments,
    remove_jumps_to_jumps,
    remove_unreachable_code,
)
from toolchain.python_limits import deep_recursion
from toolchain.syntax.forms import Form

ON_FORMS: dict[str, Callable[[Form, Knowledge, Remarks], Form]] = {
    "inline small procedures": inline_small_procedures,
    "open-code primitives": open_code_primitives,
    "let without a closure": open_lets,
    "fold constants": fold_constants,
}
"""Each takes a form and gives a form."""

ON_SCOPES: dict[str, Callable[[Scopes, Knowledge, Remarks], None]] = {
    "known procedures": find_known_procedures,
    "loops": find_loops,
    "variables in registers": allocate_variables,
}
"""Each records decisions about the form's procedures and variables, which `generate` then follows."""

ON_GRAPH: dict[str, Callable[[Graph, Remarks], None]] = {
    "dead assignments": remove_dead_assignments,
    "unreachable code": remove_unreachable_code,
    "jumps to jumps": remove_jumps_to_jumps,
    "copies": remove_copies,
    "saves out of loops": hoist_saves,
    "saves": place_saves,
}
"""Each changes the generated control-flow graph."""


class OptimisingCompiler(LexicalCompiler):
    def compile_top_level(self, form: Form, target: str, linkage: Linkage) -> Code:
        self.knowledge.notice(form)
        if reason := reason_to_leave(form, self.knowledge):
            return self._compile_as_at_level_1(form, target, linkage, reason)
        notes: list[Note] = []
        with deep_recursion():
            rewritten = form
            for title, rewrite in ON_FORMS.items():
                rewritten = rewrite(rewritten, self.knowledge, Remarks(title, notes))
            scopes = Scopes(rewritten)
            for title, decide in ON_SCOPES.items():
                decide(scopes, self.knowledge, Remarks(title, notes))
            graph = generate(rewritten, target, linkage, scopes, self.knowledge, self.make_label)
        for title, improve in ON_GRAPH.items():
            improve(graph, Remarks(title, notes))
        if may_push_more(graph, form, target, linkage):
            reason = "so many values are live across its calls that saving each could push more than -O0 does"
            return self._compile_as_at_level_1(form, target, linkage, reason)
        sequence, procedures = lay_out(graph, self.make_label, form.span)
        self.procedures += procedures
        return replace(sequence, form=form, remarks=tuple(notes))

    def _compile_as_at_level_1(self, form: Form, target: str, linkage: Linkage, reason: str) -> Code:
        sequence = super().compile_top_level(form, target, linkage)
        return replace(sequence, remarks=(Note(f"compiled as at -O1: {reason}"), *sequence.remarks))
