"""MIT Scheme's `trace`, `trace-entry`, `trace-exit` and `trace-both`. The prelude's tracing.scm does the work."""

from __future__ import annotations

from contextlib import suppress

from runtime.data.errors import Error
from toolchain.syntax.expander.expansion import Expansion
from toolchain.syntax.expander.keywords import Use, contextual, macro
from toolchain.syntax.expander.syntax import Syntax, built_in, built_in_form, symbol_of
from toolchain.syntax.forms import Variable
from toolchain.syntax.languages import names_defined_in

_TRACERS = {
    "trace": "%trace-both",
    "trace-both": "%trace-both",
    "trace-entry": "%trace-entry",
    "trace-exit": "%trace-exit",
}


def _is_tracing(expansion: Expansion, form: Syntax) -> bool:
    """Whether a form traces procedures by name, and is not a call of a `trace` that the program defines later."""
    keyword, *operands = form.items() or [form]
    if not operands or not all(_may_name_procedure(expansion, operand) for operand in operands):
        return False
    with suppress(Error):
        return expansion.defines_globals or symbol_of(keyword.datum) not in names_defined_in(form.span.source)
    return True


def _may_name_procedure(expansion: Expansion, operand: Syntax) -> bool:
    """Whether an operand is a variable that `define` binds. The trace of a parameter is likelier a matrix's."""
    meaning = expansion.meaning(operand.datum) if operand.is_identifier else None
    return isinstance(meaning, Variable) and (meaning.is_global or expansion.scopes.is_defined(meaning))


def _rewrite_trace(expansion: Expansion, use: Use) -> Syntax:
    return built_in_form(use.span, "%trace!", built_in(_TRACERS[use.name], use.span), *use.operands())


for _name in _TRACERS:
    contextual(_name, _is_tracing)(macro(_name, f"({_name} name ...)")(_rewrite_trace))
