"""Forms from particular dialects: three of MIT Scheme's, and helpful errors for those of Racket and other Lisps."""

from __future__ import annotations

from runtime.data.errors import SchemeError
from toolchain.syntax.expander.core import ok
from toolchain.syntax.expander.expansion import Expansion
from toolchain.syntax.expander.keywords import (
    CONTEXTUAL,
    Contextual,
    Special,
    Use,
    contextual,
    is_at_top_level,
    special,
)
from toolchain.syntax.expander.namespace import built_in_variables
from toolchain.syntax.expander.syntax import Syntax, symbol_of
from toolchain.syntax.forms import Begin, Form, Variable

_NO_GUILE_MODULES = "use define-library and import"
_NO_SUBMODULES = "start the file with a #lang line, and use module+ for a submodule"
_NO_DEFMACRO = "use define-syntax with syntax-rules or er-macro-transformer"
_SYSTEM_ENVIRONMENTS = ("system-global-environment", "#f")
_USER_ENVIRONMENTS = (
    "user-initial-environment",
    "(interaction-environment)",
    "(nearest-repl/environment)",
    "(the-environment)",
)
_FOREIGN_FORMS = {
    "module": ("Racket", _NO_SUBMODULES),
    "module*": ("Racket", _NO_SUBMODULES),
    "provide/contract": ("Racket", "use provide"),
    "begin-for-syntax": ("Racket", _NO_DEFMACRO),
    "define-for-syntax": ("Racket", _NO_DEFMACRO),
    "define/contract": ("Racket", "use define"),
    "use-modules": ("Guile", _NO_GUILE_MODULES),
    "define-module": ("Guile", _NO_GUILE_MODULES),
    "define-macro": ("other Lisps", _NO_DEFMACRO),
    "defmacro": ("other Lisps", _NO_DEFMACRO),
    "defun": ("Common Lisp", "a procedure is defined with (define (name parameter ...) body ...)"),
}


def _refuse(expansion: Expansion, use: Use) -> Form:
    dialect, hint = _FOREIGN_FORMS[use.name]
    message = f"{use.name} is not defined: as a special form it belongs to {dialect}, and is not supported"
    raise SchemeError(message, use.syntax.car.span, hints=[hint])


for _name in _FOREIGN_FORMS:
    CONTEXTUAL[_name] = Contextual(Special(_name, "not available", _refuse), is_at_top_level)


@special("declare", "(declare declaration ...)")
def expand_declaration(expansion: Expansion, use: Use) -> Form:
    """Nothing to run. A declaration is advice to MIT Scheme's compiler, and does not change what a program means."""
    use.operands()
    return ok(use.span)


@special("the-environment", "(the-environment)")
def expand_environment(expansion: Expansion, use: Use) -> Form:
    use.operands(most=0)
    if not expansion.defines_globals:
        hint = "eval sees only global variables: pass it user-initial-environment"
        raise SchemeError("the-environment can only be used at the top level", use.span, hints=[hint])
    return expansion.call("interaction-environment", [], use.span)


def _is_access(expansion: Expansion, form: Syntax) -> bool:
    """Whether a form is MIT Scheme's `access`, and not a call of a procedure that may be defined further down."""
    match form.items():
        case [_, name, environment] if name.is_identifier:
            return expansion.defines_globals or str(environment) in (*_SYSTEM_ENVIRONMENTS, *_USER_ENVIRONMENTS)
    return False


@contextual("access", _is_access)
@special("access", "(access name environment)")
def expand_access(expansion: Expansion, use: Use) -> Form:
    """A global variable, whatever is bound locally. The system's environment has the library's own values."""
    name, environment = use.operands("name", "environment", most=2)
    namespace, word = expansion.namespace, symbol_of(use.identifier(name).datum)
    in_library = str(environment) in _SYSTEM_ENVIRONMENTS and word.name in built_in_variables()
    meaning = namespace.find_in_library(word) if in_library else namespace.find(word)
    if not isinstance(meaning, Variable):
        raise use.error(f"{name} is a special form, not a variable", name)
    reference = expansion.reference(meaning, name.span)
    if str(environment) in (*_SYSTEM_ENVIRONMENTS, *_USER_ENVIRONMENTS):
        return reference
    return Begin(
        (expansion.call("%check-environment", [expansion.expression(environment)], use.span), reference), use.span
    )
