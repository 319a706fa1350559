"""Finding the local procedures that need no closure, because every use of one is a call that can be seen."""

from runtime.text.printer import write
from toolchain.optimiser.fallback import MOST_NESTING
from toolchain.optimiser.knowledge import Knowledge
from toolchain.optimiser.remarks import Remarks
from toolchain.optimiser.scopes import Binding, Kind, Scope, Scopes, Use
from toolchain.syntax.trees import takes_exactly


def find_known_procedures(scopes: Scopes, knowledge: Knowledge, remarks: Remarks) -> None:
    """Make subroutines of them, unless a closure calls them: it could outlive the registers that they look in."""
    known = {binding: procedure for binding in scopes.bindings.values() if (procedure := _only_called(binding))}
    for procedure in known.values():
        procedure.kind = Kind.SUBROUTINE
    closures = [scope for scope in scopes.of.values() if scope.kind is Kind.CLOSURE]
    while closures:
        for binding in closures.pop().free:
            if procedure := known.pop(binding, None):
                procedure.kind = Kind.CLOSURE
                closures.append(procedure)
    for binding in known:
        remarks.add(f"{write(binding.variable.name)} needs no closure")


def find_loops(scopes: Scopes, knowledge: Knowledge, remarks: Remarks) -> None:
    """A subroutine that is entered from one place, and calls itself only by tail calls, becomes a loop there."""
    entries: dict[Scope, Use] = {}
    bindings = {binding.procedure: binding for binding in scopes.bindings.values()}
    nested = 0
    for procedure in reversed(scopes.of.values()):
        if procedure.kind is not Kind.SUBROUTINE:
            continue
        binding = bindings[procedure]
        inside, outside = list[Use](), list[Use]()
        for use in binding.uses:
            (inside if procedure in use.scope.outwards() else outside).append(use)
        if len(outside) != 1 or not all(_is_tail_call(use, procedure, entries) for use in inside):
            continue
        nests = outside[0].tail_of is None and outside[0].scope is not binding.scope
        nested += nests  # a chain of these nests in the code, though not in the source
        if not nests or nested <= MOST_NESTING:
            procedure.kind = Kind.LOOP
            entries[procedure] = outside[0]
            outcome = "is a loop" if inside else "is compiled where it is called"
            remarks.add(f"{write(binding.variable.name)} {outcome}")


def _only_called(binding: Binding) -> Scope | None:
    procedure = binding.procedure
    if not procedure or not procedure.form or binding.assigned or binding.early:
        return None
    fits = all(use.operands is not None and takes_exactly(procedure.form, use.operands) for use in binding.uses)
    return procedure if fits else None


def _is_tail_call(use: Use, procedure: Scope, entries: dict[Scope, Use]) -> bool:
    """A tail call of an inner loop is one of the procedure too, if the loop is entered by a tail call."""
    seen = set()
    while use.tail_of in entries and use.tail_of not in seen:
        seen.add(use.tail_of)
        use = entries[use.tail_of]
    return use.tail_of is procedure
