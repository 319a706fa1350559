"""Where each variable lives: in a register of its own name if that cannot be told from a frame, and else in a frame."""

import re
from collections import Counter

from runtime.text.printer import write
from toolchain.compiler.generators import ENV
from toolchain.optimiser.fallback import MOST_VALUES
from toolchain.optimiser.knowledge import Knowledge
from toolchain.optimiser.remarks import Remarks
from toolchain.optimiser.scopes import Binding, Kind, Scope, Scopes

# The registers of compiled code, of the evaluator and of the garbage collectors.
_RESERVED = re.compile(
    r"(arg|tmp|frame)\d+|env|proc|val|argl|continue|globals|flag|pc|exp|unev"
    r"|free|scan|root|old|new|oldcr|relocate-continue|(the|new)-c[ad]rs"
)


def allocate_variables(scopes: Scopes, knowledge: Knowledge, remarks: Remarks) -> None:
    captured = {binding for scope in scopes.of.values() if scope.kind is Kind.CLOSURE for binding in scope.free}
    shared, calling = _used_by_subroutines(scopes), _scopes_with_calls(scopes)

    def reason_for_frame(binding: Binding) -> str | None:
        """Saving a register copies a variable, so an assignment must never come between a save and its restore."""
        if binding in captured:
            return "a closure captures it"
        if binding.early:
            return "it may be used before it has a value"
        if binding.assigned and binding in shared:
            return "it is assigned, and a subroutine uses it"
        if knowledge.reenters and (binding.assigned or binding.after_call) and binding.scope in calling:
            return "a continuation may come back to it after it has changed"
        if binding.scope.form and len(binding.scope.form.defined) > MOST_VALUES:
            return "its body has so many definitions"
        return None

    names = _Names()
    in_registers = []
    for binding in scopes.bindings.values():
        if binding.procedure and binding.procedure.kind is not Kind.CLOSURE:
            continue
        binding.register = names.like(binding.variable.name.name)
        if reason := reason_for_frame(binding):
            binding.position = len(binding.scope.frame)
            binding.scope.frame.append(binding)
            remarks.add(f"{write(binding.variable.name)} stays in a frame, since {reason}")
        else:
            in_registers.append(write(binding.variable.name))
    if in_registers:
        remarks.add(" ".join(dict.fromkeys(in_registers)))
    _place_frames(scopes, knowledge.library)


class _Names:
    def __init__(self) -> None:
        self._taken: set[str] = set()
        self._numbers: Counter[str] = Counter()

    def like(self, stem: str) -> str:
        name = stem
        while name in self._taken or _RESERVED.fullmatch(name):
            self._numbers[stem] += 1
            name = f"{stem}-{self._numbers[stem] + 1}"
        self._taken.add(name)
        return name


def _used_by_subroutines(scopes: Scopes) -> set[Binding]:
    """Their free variables, and those of the loops that are compiled within them."""
    pending = [scope for scope in scopes.of.values() if scope.kind is Kind.SUBROUTINE]
    used: set[Binding] = set()
    while pending:
        for binding in pending.pop().free:
            if binding not in used and binding.procedure and binding.procedure.kind is Kind.LOOP:
                pending.append(binding.procedure)
            used.add(binding)
    return used


def _scopes_with_calls(scopes: Scopes) -> set[Scope]:
    """Going to a loop is no call. But the loop may make some, which the scopes that do not contain it cannot see."""
    calling: set[Scope] = set()
    for scope, operator in scopes.calls:
        is_loop = operator and operator.procedure and operator.procedure.kind is Kind.LOOP
        calling.update(scope.outwards(until=operator.scope if operator and is_loop else None))
    return calling


def _place_frames(scopes: Scopes, library: bool) -> None:
    """A closure has its environment in `env`, and each frame that it makes has another register.

    A program's global environment needs none, since an operation gives it. The library's can be found only from `env`.
    """
    scopes.top.environment = ENV if library else None
    for scope in scopes.of.values():
        assert scope.parent
        around = scope.parent.environment
        scope.inherited = ENV if around and scope.kind is Kind.CLOSURE else around
        scope.frames = scope.parent.frames + bool(scope.frame)
        scope.environment = f"frame{scope.frames}" if scope.frame else scope.inherited
