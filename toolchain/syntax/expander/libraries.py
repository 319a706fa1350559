"""R7RS's `import`, `define-library` and `cond-expand`. The standard libraries are built in, and there are no others."""

from __future__ import annotations

from runtime.data.errors import SchemeError
from runtime.operations.primitives.system import FEATURES
from toolchain.syntax.expander.core import ok
from toolchain.syntax.expander.dialects import NO_MODULES
from toolchain.syntax.expander.expansion import Expansion
from toolchain.syntax.expander.keywords import ELSE, Use, macro, special
from toolchain.syntax.expander.limits import STEP_COST
from toolchain.syntax.expander.syntax import Syntax, built_in_form
from toolchain.syntax.forms import Form

_STANDARD = "base case-lambda char complex cxr eval file inexact lazy load process-context r5rs read repl time write"
_LIBRARIES = frozenset(
    [
        *[f"(scheme {name})" for name in _STANDARD.split()],
        *[f"(srfi {number})" for number in (0, 1, 6, 8, 9, 11, 16, 23, 30, 39, 62, 69, 87)],
        "(mit legacy runtime)",
    ]
)


@special("define-library", "not available")
def refuse_library(expansion: Expansion, use: Use) -> Form:
    raise SchemeError("define-library is not supported", use.syntax.car.span, hints=[NO_MODULES])


@special("import", "(import (scheme base) (scheme write) ...)")
def expand_import(expansion: Expansion, use: Use) -> Form:
    """Nothing to run. The built-in libraries are always available, so this only checks that each one named exists."""
    for library in use.operands("library"):
        while len(parts := use.items(library, "the name of a library")) > 1 and parts[1].is_pair:
            expansion.limits.spend(len(parts) * STEP_COST)
            if str(parts[0]) not in ("only", "except"):
                raise use.error(f"{parts[0]} is not supported: imported names cannot be changed", parts[0])
            library = parts[1]
        if str(library) not in _LIBRARIES:
            raise use.error(f"there is no library {library}", library, NO_MODULES)
    return ok(use.span)


@macro("cond-expand", "(cond-expand (feature form ...) ... (else form ...))")
def rewrite_cond_expand(expansion: Expansion, use: Use) -> Syntax:
    """The forms of the first clause whose feature requirement holds, in a `begin`."""

    def holds(requirement: Syntax) -> bool:
        expansion.limits.spend(STEP_COST)
        if requirement.is_identifier:
            return requirement.datum.name in FEATURES
        match requirement.items():
            case [head, *parts] if str(head) in ("and", "or"):
                answers = [holds(part) for part in parts]
                return all(answers) if str(head) == "and" else any(answers)
            case [head, part] if str(head) == "not":
                return not holds(part)
            case [head, library] if str(head) == "library":
                return str(library) in _LIBRARIES
        raise use.error(
            f"expected a feature, or a test with and, or, not or library, but found {requirement}", requirement
        )

    clauses = use.operands()
    for clause in clauses:
        if not (parts := use.items(clause, "a clause")):
            raise use.error("a clause cannot be empty", clause)
        is_else = expansion.means(parts[0], ELSE)
        if is_else and clause is not clauses[-1]:
            raise use.error("else must be the last clause, since nothing after it can be reached", parts[0])
        if is_else or holds(parts[0]):
            return built_in_form(use.span, "begin", *parts[1:])
    return built_in_form(use.span, "begin")
