"""Escape analysis of local procedures. One that is only ever called, and never used as a value, needs no closure."""

from runtime.text.printer import write
from toolchain.optimiser.fallback import MAX_NESTING
from toolchain.optimiser.global_facts import GlobalFacts
from toolchain.optimiser.remarks import Remarks
from toolchain.optimiser.scopes import Binding, Kind, Scope, Scopes, Use
from toolchain.syntax.trees import takes_exactly


def find_known_procedures(scopes: Scopes, facts: GlobalFacts, remarks: Remarks) -> None:
    """Take the scopes, and mark each local procedure that does not escape as a `SUBROUTINE`.

    A procedure that a closure calls escapes too. A subroutine finds its free variables in registers, and the closure
    may be called when those registers hold something else.
    """
    known = {
        binding: procedure for binding in scopes.bindings.values() if (procedure := _non_escaping_procedure(binding))
    }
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


def find_loops(scopes: Scopes, facts: GlobalFacts, remarks: Remarks) -> None:
    """Take the scopes, and mark as a `LOOP` each subroutine that has one outside caller and only tail-calls itself.

    Its body is then compiled in place of that outside call. The general name for this is contification.
    """
    entries: dict[Scope, Use] = {}
    bindings = {binding.procedure: binding for binding in scopes.bindings.values()}
    nested = 0
    for procedure in reversed(scopes.of.values()):
        if procedure.kind is not Kind.SUBROUTINE:
            continue
        binding = bindings[procedure]
        inside, outside = list[Use](), list[Use]()
        for use in binding.uses:
            (inside if procedure in use.scope.enclosing() else outside).append(use)
        if len(outside) != 1 or not all(_is_tail_call(use, procedure, entries) for use in inside):
            continue
        nests = outside[0].tail_of is None and outside[0].scope is not binding.scope
        # Compiling a procedure at a non-tail call nests the code more deeply than the source, so that is limited.
        nested += nests
        if not nests or nested <= MAX_NESTING:
            procedure.kind = Kind.LOOP
            entries[procedure] = outside[0]
            outcome = "is a loop" if inside else "is compiled where it is called"
            remarks.add(f"{write(binding.variable.name)} {outcome}")


def _non_escaping_procedure(binding: Binding) -> Scope | None:
    """The procedure that a variable always holds, if every use is a call with the right number of operands."""
    procedure = binding.procedure
    if not procedure or not procedure.form or binding.assigned or binding.may_be_unassigned:
        return None
    fits = all(use.operands is not None and takes_exactly(procedure.form, use.operands) for use in binding.uses)
    return procedure if fits else None


def _is_tail_call(use: Use, procedure: Scope, entries: dict[Scope, Use]) -> bool:
    """Whether a use is a tail call made by `procedure`, or by an inner loop that it enters by a tail call."""
    seen = set()
    while use.tail_of in entries and use.tail_of not in seen:
        seen.add(use.tail_of)
        use = entries[use.tail_of]
    return use.tail_of is procedure
