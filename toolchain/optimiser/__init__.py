"""The compilers for each level of optimisation."""

from toolchain.compiler.generators import Compiler


def compiler_for(level: int, *, library: bool = False) -> Compiler:
    """A new compiler. One for the `library` may assume that no global is ever redefined."""
    return Compiler()
