"""The compilers for each level of optimisation."""

from collections.abc import Sequence

from runtime.data import Value
from runtime.source import Span
from toolchain.compiler.generators import Compiler


def compiler_for(level: int, *, library: bool = False, program: Sequence[tuple[Value, Span]] | None = None) -> Compiler:
    """A new compiler.

    One for the `library` may assume that no global is ever redefined. One that is told the `program` may assume that no
    other top-level forms will run, except those that the program itself brings about.
    """
    return Compiler()
