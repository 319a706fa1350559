"""The -O2 compiler: its passes, in the order in which they run on each top-level form.

  form -> FORM_PASSES -> SCOPE_PASSES -> generate -> GRAPH_PASSES -> lay_out -> instruction sequence

A pass's title is the one that `compile --annotate` shows.
"""

from collections.abc import Callable
from dataclasses import replace

from runtime.machine.instructions import Note
from toolchain.compiler.generators import Linkage
from toolchain.compiler.sequences import Code
from toolchain.optimiser.allocation import allocate_variables
from toolchain.optimiser.dead_code import remove_copies, remove_dead_assignments, remove_unreachable_code
from toolchain.optimiser.fallback import reason_to_fall_back
from toolchain.optimiser.folding import fold_constants
from toolchain.optimiser.generation import generate
from toolchain.optimiser.global_facts import GlobalFacts
from toolchain.optimiser.graph import Graph
from toolchain.optimiser.hoisting import hoist_saves
from toolchain.optimiser.inlining import inline_small_procedures
from toolchain.optimiser.jump_threading import remove_jumps_to_jumps
from toolchain.optimiser.known_calls import find_known_procedures, find_loops
from toolchain.optimiser.layout import lay_out
from toolchain.optimiser.lets import recognise_lets
from toolchain.optimiser.lexical import LexicalCompiler
from toolchain.optimiser.open_coding import open_code_primitives
from toolchain.optimiser.push_bound import may_push_more
from toolchain.optimiser.remarks import Remarks
from toolchain.optimiser.saves import place_saves
from toolchain.optimiser.scopes import Scopes
from toolchain.python_limits import deep_recursion
from toolchain.syntax.forms import Form

FORM_PASSES: dict[str, Callable[[Form, GlobalFacts, Remarks], Form]] = {
    "inline small procedures": inline_small_procedures,
    "open-code primitives": open_code_primitives,
    "let without a closure": recognise_lets,
    "fold constants": fold_constants,
}
"""Each takes a form, and gives a form with the same meaning."""

SCOPE_PASSES: dict[str, Callable[[Scopes, GlobalFacts, Remarks], None]] = {
    "known procedures": find_known_procedures,
    "loops": find_loops,
    "variables in registers": allocate_variables,
}
"""Each takes the form's scopes, and records in them how to represent procedures or variables, for `generate`."""

GRAPH_PASSES: dict[str, Callable[[Graph, Remarks], None]] = {
    "dead assignments": remove_dead_assignments,
    "unreachable code": remove_unreachable_code,
    "jumps to jumps": remove_jumps_to_jumps,
    "copies": remove_copies,
    "saves out of loops": hoist_saves,
    "saves": place_saves,
}
"""Each takes the control-flow graph that `generate` gives, and changes it in place."""


class OptimisingCompiler(LexicalCompiler):
    """The -O2 compiler. It inherits from the -O1 compiler so that it can fall back on it for a form."""

    def compile_top_level(self, form: Form, target: str, linkage: Linkage) -> Code:
        self.facts.record_changes(form)
        if reason := reason_to_fall_back(form, self.facts):
            return self._compile_as_at_level_1(form, target, linkage, reason)
        notes: list[Note] = []
        with deep_recursion():
            rewritten = form
            for title, rewrite in FORM_PASSES.items():
                rewritten = rewrite(rewritten, self.facts, Remarks(title, notes))
            scopes = Scopes(rewritten)
            for title, decide in SCOPE_PASSES.items():
                decide(scopes, self.facts, Remarks(title, notes))
            graph = generate(rewritten, target, linkage, scopes, self.facts, self.make_label)
        for title, improve in GRAPH_PASSES.items():
            improve(graph, Remarks(title, notes))
        if may_push_more(graph, form, target, linkage):
            reason = "so many values are live across its calls that saving each could push more than -O0 does"
            return self._compile_as_at_level_1(form, target, linkage, reason)
        return self._laid_out(form, graph, notes)

    def _laid_out(self, form: Form, graph: Graph, notes: list[Note]) -> Code:
        sequence, procedures = lay_out(graph, self.make_label, form.span)
        self.procedures += procedures
        return replace(sequence, form=form, remarks=tuple(notes))

    def _compile_as_at_level_1(self, form: Form, target: str, linkage: Linkage, reason: str) -> Code:
        sequence = super().compile_top_level(form, target, linkage)
        return replace(sequence, remarks=(Note(f"compiled as at -O1: {reason}"), *sequence.remarks))
