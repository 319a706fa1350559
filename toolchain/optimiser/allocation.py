"""Register allocation. A variable gets a register named after it, unless the program's meaning needs it in a frame."""

from runtime.text.printer import write
from toolchain.compiler.generators import ENV
from toolchain.optimiser.fallback import MAX_LIVE_VALUES
from toolchain.optimiser.global_facts import GlobalFacts
from toolchain.optimiser.registers import RegisterNames
from toolchain.optimiser.remarks import Remarks
from toolchain.optimiser.scopes import Binding, Kind, Scope, Scopes


def allocate_variables(scopes: Scopes, facts: GlobalFacts, remarks: Remarks) -> None:
    """Take the scopes, and record each variable's register, and its position in a frame if it needs one."""
    captured = {binding for scope in scopes.of.values() if scope.kind is Kind.CLOSURE for binding in scope.free}
    shared, calling = _used_by_subroutines(scopes), _scopes_with_calls(scopes)

    def reason_for_frame(binding: Binding) -> str | None:
        """Why a variable must live in a frame, or None if a register will do.

        Saving a register copies the variable, so an assignment between a save and its restore would be undone.
        """
        if binding in captured:
            return "a closure captures it"
        if binding.may_be_unassigned:
            return "it may be used before it has a value"
        if binding.assigned and binding in shared:
            return "it is assigned, and a subroutine uses it"
        if facts.may_reenter and (binding.assigned or binding.defined_after_call) and binding.scope in calling:
            return "a continuation may come back to it after it has changed"
        if binding.scope.form and len(binding.scope.form.defined) > MAX_LIVE_VALUES:
            return "its body has so many definitions"
        return None

    names = RegisterNames()
    in_registers = []
    for binding in scopes.bindings.values():
        if binding.procedure and binding.procedure.kind is not Kind.CLOSURE:
            continue
        binding.register = names.fresh(binding.variable.name.name)
        if reason := reason_for_frame(binding):
            binding.position = len(binding.scope.frame)
            binding.scope.frame.append(binding)
            remarks.add(f"{write(binding.variable.name)} stays in a frame, since {reason}")
        else:
            in_registers.append(write(binding.variable.name))
    if in_registers:
        remarks.add(" ".join(dict.fromkeys(in_registers)))
    _place_frames(scopes, facts.library)


def _used_by_subroutines(scopes: Scopes) -> set[Binding]:
    """The free variables of all subroutines, and of the loops that are compiled inside them."""
    pending = [scope for scope in scopes.of.values() if scope.kind is Kind.SUBROUTINE]
    used: set[Binding] = set()
    while pending:
        for binding in pending.pop().free:
            if binding not in used and binding.procedure and binding.procedure.kind is Kind.LOOP:
                pending.append(binding.procedure)
            used.add(binding)
    return used


def _scopes_with_calls(scopes: Scopes) -> set[Scope]:
    """The scopes during which a procedure may be called.

    Entering a loop is only a jump, but the loop's body may make calls. The scopes around the loop's definition get
    those from the body itself, so the jump counts as a call only for the scopes between it and that definition.
    """
    calling: set[Scope] = set()
    for scope, operator in scopes.calls:
        is_loop = operator and operator.procedure and operator.procedure.kind is Kind.LOOP
        calling.update(scope.enclosing(until=operator.scope if operator and is_loop else None))
    return calling


def _place_frames(scopes: Scopes, library: bool) -> None:
    """Record which register holds each scope's environment, and how many frames deep the scope is.

    A closure's environment is in `env`, and the frames that it adds are in `frame1`, `frame2` and so on, by depth. A
    program's global environment needs no register, since an operation fetches it. The library's is only in `env`.
    """
    scopes.top.environment = ENV if library else None
    for scope in scopes.of.values():
        assert scope.parent
        around = scope.parent.environment
        scope.outer_environment = ENV if around and scope.kind is Kind.CLOSURE else around
        scope.frame_depth = scope.parent.frame_depth + bool(scope.frame)
        scope.environment = f"frame{scope.frame_depth}" if scope.frame else scope.outer_environment
