"""The -O3 compiler: its passes, in the order in which they run. Each goes over all the forms before the next starts.

  forms -> FORM_PASSES -> generate -> GRAPH_PASSES -> lay_out -> instruction sequences

A pass's title is the one that `compile --annotate` shows.
"""

from collections.abc import Sequence

from runtime.machine.instructions import Note
from toolchain.compiler.generators import Linkage
from toolchain.compiler.sequences import Code
from toolchain.optimiser import passes
from toolchain.optimiser.fallback import reason_to_fall_back
from toolchain.optimiser.remarks import Remarks
from toolchain.optimiser.whole_program.boxes import box_assigned_variables
from toolchain.optimiser.whole_program.closures import convert_closures
from toolchain.optimiser.whole_program.control_flow.passes import GRAPH_PASSES
from toolchain.optimiser.whole_program.escapes import escape_by_jumping
from toolchain.optimiser.whole_program.first_passes import FIRST_PASSES, FormPass
from toolchain.optimiser.whole_program.generation import Directory, generate
from toolchain.optimiser.whole_program.inlining import inline_procedures
from toolchain.optimiser.whole_program.known_globals import KnownGlobals
from toolchain.optimiser.whole_program.library import uses_library_state, with_local_recursion
from toolchain.optimiser.whole_program.lifting import lift_lambdas
from toolchain.optimiser.whole_program.loops import make_loops
from toolchain.optimiser.whole_program.unrolling import unroll_recursion
from toolchain.python_limits import deep_recursion
from toolchain.syntax.forms import Form, Lambda

FORM_PASSES: list[tuple[str, FormPass]] = [
    *FIRST_PASSES.items(),
    ("inlining", inline_procedures),
    ("loops", make_loops),
    ("inlining", inline_procedures),  # again, since a procedure that was passed to another may now be called just once
    ("loops", make_loops),
    ("escapes", escape_by_jumping),
    ("unrolling", unroll_recursion),
    ("boxes", box_assigned_variables),
    ("lambda lifting", lift_lambdas),
    ("flat closures", convert_closures),
]
"""Each takes a form, and gives a form with the same meaning."""


class WholeProgramCompiler(passes.OptimisingCompiler):
    """The -O3 compiler. A form that is compiled alone knows the procedures of no other, and calls them as -O2 does."""

    def compile_top_level(self, form: Form, target: str, linkage: Linkage) -> Code:
        if self.facts.library and uses_library_state(form):
            return super().compile_top_level(form, target, linkage)
        return self.compile_together([(form, linkage)], target)[0]

    def compile_together(self, forms: Sequence[tuple[Form, Linkage]], target: str) -> list[Code]:
        for form, _ in forms:
            self.facts.record_changes(form)
        reasons = {form: reason_to_fall_back(form, self.facts) for form, _ in forms}
        notes: dict[Form, list[Note]] = {form: [] for form, reason in reasons.items() if not reason}
        with deep_recursion():
            rewritten = self._rewritten(notes)
            directory = Directory(rewritten.values(), self.make_label)
            sequences = []
            for form, linkage in forms:
                if reason := reasons[form]:
                    sequences.append(self._compile_as_at_level_1(form, target, linkage, reason))
                    continue
                graph = generate(rewritten[form], target, linkage, directory, self.make_label)
                for title, improve in GRAPH_PASSES:
                    improve(graph, Remarks(title, notes[form]))
                sequences.append(self._laid_out(form, graph, list(dict.fromkeys(notes[form]))))
        return sequences

    def _rewritten(self, notes: dict[Form, list[Note]]) -> dict[Form, Form]:
        """What the passes make of each of the forms that have a list for their notes."""
        known = KnownGlobals(self.facts)
        latest = {
            form: with_local_recursion(form) if self.facts.library and isinstance(form, Lambda) else form
            for form in notes
        }
        for title, rewrite in FORM_PASSES:
            known.notice(latest.values())
            latest = {form: rewrite(each, known, Remarks(title, notes[form])) for form, each in latest.items()}
        return latest
