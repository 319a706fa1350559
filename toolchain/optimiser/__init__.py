"""The compilers for each level of optimisation.

-O1 is `lexical`, the book's compiler with its exercises done. -O2 is the list of passes in `passes`. Both act on the
`knowledge` of global variables that a `survey` of the whole program gives.
"""

from collections.abc import Sequence

from runtime.data.source import Span
from runtime.data.values import Value
from toolchain.compiler.generators import Compiler


def compiler_for(level: int, *, library: bool = False, program: Sequence[tuple[Value, Span]] | None = None) -> Compiler:
    """A new compiler.

    One for the `library` may assume that no procedure is ever redefined. One that is told the `program` may assume that
    no other top-level forms will run, except those that the program itself brings about.
    """
    if level == 0:
        return Compiler()
    from toolchain.optimiser.knowledge import Knowledge
    from toolchain.optimiser.lexical import LexicalCompiler
    from toolchain.optimiser.survey import survey

    knowledge = Knowledge(complete=library, library=library) if program is None else survey(program)
    if level == 1:
        return LexicalCompiler(knowledge)
    from toolchain.optimiser.passes import OptimisingCompiler

    return OptimisingCompiler(knowledge)
