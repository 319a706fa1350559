"""Forms from particular dialects: two of MIT Scheme's, and helpful errors for those of Racket and other Lisps."""

from __future__ import annotations

from runtime.data.errors import SchemeError
from toolchain.syntax.expander.core import ok
from toolchain.syntax.expander.expansion import Expansion
from toolchain.syntax.expander.keywords import Use, special
from toolchain.syntax.expander.syntax import Syntax
from toolchain.syntax.forms import Form

NO_MODULES = 'there are no modules: (load "file") runs another file, and all its definitions can then be used'
_NO_STRUCTS = "use define-record-type or define-structure"
_NO_DEFMACRO = "use define-syntax with syntax-rules"
_FOREIGN_FORMS = {
    "require": ("Racket", NO_MODULES),
    "provide": ("Racket", "remove it: every definition of a loaded file can be used"),
    "module": ("Racket", NO_MODULES),
    "module+": ("Racket", NO_MODULES),
    "struct": ("Racket", _NO_STRUCTS),
    "define-struct": ("Racket", _NO_STRUCTS),
    "define-syntax-rule": ("Racket", _NO_DEFMACRO),
    "define/contract": ("Racket", "use define"),
    "use-modules": ("Guile", NO_MODULES),
    "define-module": ("Guile", NO_MODULES),
    "define-macro": ("other Lisps", _NO_DEFMACRO),
    "defmacro": ("other Lisps", _NO_DEFMACRO),
    "defun": ("Common Lisp", "a procedure is defined with (define (name parameter ...) body ...)"),
}


def expand_top_level(expansion: Expansion, form: Syntax) -> Form:
    """The core form of a top-level form, or an error if it is a special form of another dialect.

    Those forms are not keywords, because a program may define the same names, as section 4.3 does with `require`.
    """
    if form.is_pair and form.car.is_identifier:
        name = form.datum.car
        if name.name in _FOREIGN_FORMS and not expansion.namespace.defines(name):
            if name.name == "require" and str(form.cdr) == "(sicp)":
                return ok(form.span)
            dialect, hint = _FOREIGN_FORMS[name.name]
            message = f"{name.name} is not defined: as a special form it belongs to {dialect}, and is not supported"
            raise SchemeError(message, form.car.span, hints=[hint])
    return expansion.expression(form)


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
