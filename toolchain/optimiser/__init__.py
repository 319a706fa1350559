"""The optimising compilers. Each takes a core form and gives an instruction sequence, as the book's compiler does.

For -O1, read `lexical`, which is the book's compiler with exercises 5.38 to 5.44 done, and then `slow_paths`. For -O2,
read `passes` first: it lists the passes in order. -O3 is in `whole_program`.
docs/optimiser.md shows the code that each level makes.

All the levels use:

  survey          the whole-program analysis, which finds out which globals can change
  global_facts    what that analysis tells the compilers
  open_coding     turns calls of primitives into operations of the machine
  forms           the forms that passes add to the core forms
  remarks         the notes that `compile --annotate` shows

-O2 rewrites the form, decides how to represent its procedures and variables, and then improves a control-flow graph:

  inlining, lets, folding           the passes over the form
  tail_positions                    keeps for the callers of an error what inlining would hide
  scopes                            where each local variable is bound and used
  known_calls, allocation, registers  escape analysis, loops and register allocation
  generation, generator, emitter    code generation, from the form to a graph
  late_lookups                      its last step, which keeps no frame alive just to look up a global
  graph, liveness                   the graph, and the registers that are live in it
  dead_code, jump_threading         the passes that simplify the graph
  hoisting, saves                   the passes that place `save` and `restore`
  layout                            from the graph to an instruction sequence
  fallback, unassigned, push_bound  which forms are compiled as at -O1 instead
"""

from collections.abc import Sequence

from runtime.data.source import Span
from runtime.data.values import Value
from toolchain.compiler.generators import Compiler


def compiler_for(level: int, *, library: bool = False, program: Sequence[tuple[Value, Span]] | None = None) -> Compiler:
    """A new compiler for a level of optimisation.

    With `library`, it compiles the prelude, and assumes that no procedure is ever redefined. Given the whole `program`,
    it assumes that no other top-level forms will run, except those that the program itself loads or evaluates.
    """
    if level == 0:
        return Compiler()
    from toolchain.optimiser.global_facts import GlobalFacts
    from toolchain.optimiser.lexical import LexicalCompiler
    from toolchain.optimiser.survey import survey

    facts = GlobalFacts(closed_world=library, library=library) if program is None else survey(program)
    if level == 1:
        return LexicalCompiler(facts)
    if level == 2:
        from toolchain.optimiser.passes import OptimisingCompiler

        return OptimisingCompiler(facts)
    from toolchain.optimiser.whole_program.compiler import WholeProgramCompiler

    return WholeProgramCompiler(facts)
