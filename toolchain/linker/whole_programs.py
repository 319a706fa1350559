"""A whole program as one instruction sequence, for listings and for analysis."""

from collections.abc import Sequence
from typing import NamedTuple

from runtime.data.source import Span
from runtime.data.values import Value
from toolchain.compiler.generators import CONTINUE, ENV, NEXT, VAL, Linkage, Procedure
from toolchain.compiler.sequences import EMPTY, Code, preserving
from toolchain.optimiser import compiler_for
from toolchain.python_limits import seldom_collecting
from toolchain.syntax.expander import Expander


class CompiledProgram(NamedTuple):
    code: Code
    procedures: list[Procedure]  # in the order of the source


def compile_program(
    data: Sequence[tuple[Value, Span]], level: int = 0, target: str = VAL, linkage: Linkage = NEXT
) -> CompiledProgram:
    """Compile the top-level forms in order, and join them as `begin` would."""
    expander, compiler = Expander(), compiler_for(level, program=data)
    with seldom_collecting():
        forms = [expander.expand(datum, span) for datum, span in data]
        sequences = [compiler.compile_top_level(form, target, linkage if form is forms[-1] else NEXT) for form in forms]
    program = sequences.pop() if sequences else EMPTY
    for sequence in reversed(sequences):
        program = preserving([ENV, CONTINUE], sequence, program)
    return CompiledProgram(program, sorted(compiler.procedures, key=lambda procedure: procedure.form.span.start))
