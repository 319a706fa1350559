"""Which procedures can be copied to a call, and in what form."""

from runtime.data.values import Symbol
from runtime.machine.operations import Returns
from runtime.table import OPERATIONS
from toolchain.optimiser.forms import Primitive
from toolchain.optimiser.remarks import Remarks
from toolchain.optimiser.whole_program.forms import can_be_copied
from toolchain.optimiser.whole_program.known_globals import KnownGlobals
from toolchain.optimiser.whole_program.loops import make_loops
from toolchain.optimiser.whole_program.places import PreludeSpan
from toolchain.optimiser.whole_program.size_limits import GIVEN_A_PROCEDURE, Candidate, size_of
from toolchain.optimiser.whole_program.specialisation import is_recursive, with_static_arguments
from toolchain.optimiser.whole_program.unused import without_unused
from toolchain.optimiser.whole_program.variables import called_once, evaluated_parts
from toolchain.syntax.forms import Constant, Form, Lambda

_ONLY_LOOKING = frozenset(
    [
        "memq",
        "memv",
        "display",
        "write",
        "write-string",
        "string-append",
        "assigned-value",
        "%values-for",
        "match-values",
    ]
)
"""Operations that may be given a constant string or list without the program getting hold of it. See `has_own_data`."""


def candidate_for(procedure: Lambda, name: Symbol | None, known: KnownGlobals) -> Candidate | None:
    """How to inline a procedure, which is the global `name` if it has one. It is None if the procedure cannot be."""
    is_library, needed = isinstance(procedure.span, PreludeSpan), None
    if not name:
        pruned = without_unused(procedure)
        assert isinstance(pruned, Lambda)
        procedure = pruned
    size = size_of(procedure.body[0], GIVEN_A_PROCEDURE)
    if not is_library and (size > GIVEN_A_PROCEDURE or has_own_data(procedure)):
        return None
    if name and is_recursive(name, procedure):
        if (specialisable := with_static_arguments(name, procedure)) is None:
            return None
        with_loops = make_loops(specialisable.procedure, known, Remarks("", []))
        assert isinstance(with_loops, Lambda)
        procedure, needed = with_loops, None if is_library else specialisable.called
    return Candidate(procedure, size, is_library, needed, called_once(procedure))


def has_library_procedure(form: Form) -> bool:
    """Whether a form has one of the library's lambdas. Its errors belong to its caller, so it cannot be copied."""
    pending = [form]
    while pending:
        if isinstance(part := pending.pop(), Lambda) and isinstance(part.span, PreludeSpan):
            return True
        pending += evaluated_parts(part)
    return False


def has_own_data(form: Form) -> bool:
    """Whether a program could get hold of a string or a list that is written in a form.

    In a listing, each copy of the form would have one of its own, and `eq?` or `set-car!` would show that.
    """
    pending = [form]
    while pending:
        match part := pending.pop():
            case Constant(value) if not can_be_copied(value):
                return True
            case Primitive(operands=operands, operation=name):
                only_looks = name in _ONLY_LOOKING or OPERATIONS[name].returns is not Returns.ANYTHING
                pending += [each for each in operands if not (only_looks and isinstance(each, Constant))]
            case _:
                pending += evaluated_parts(part)
    return False
