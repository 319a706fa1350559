"""How large the copy of a procedure may be. Sizes are numbers of forms."""

from typing import NamedTuple

from toolchain.optimiser.whole_program.variables import evaluated_parts
from toolchain.syntax.forms import Form, Lambda, Variable

SMALL = 30  # about the size of the call's own code, with its saves and restores
IN_LIBRARY = 60  # the library's procedures test for optional arguments, which a copy need not
GIVEN_A_PROCEDURE = 160  # a copy that knows the procedure which it was passed can inline that too
UNROLLED = 100  # all the copies that a recursive procedure gets of itself


class Candidate(NamedTuple):
    """A procedure that may be copied. If it has `needed` positions, one of those operands must be a known procedure."""

    procedure: Lambda
    size: int
    is_library: bool
    needed: list[int] | None
    called_once: dict[Variable, int]

    def limit(self, procedures: list[bool]) -> int:
        """The largest acceptable copy, given which operands are known procedures. It is 0 if none is worth trying."""
        if self.needed is not None and not any(procedures[position] for position in self.needed):
            return 0
        if self.is_library:
            return IN_LIBRARY + GIVEN_A_PROCEDURE if any(procedures) else IN_LIBRARY
        limit = GIVEN_A_PROCEDURE if any(procedures) else SMALL
        return limit if self.size <= limit else 0


def size_of(form: Form, most: int) -> int:
    """The number of forms in a form, or just over `most` if there are more."""
    size, pending = 0, [form]
    while pending and size <= most:
        size += 1
        pending += evaluated_parts(pending.pop())
    return size
