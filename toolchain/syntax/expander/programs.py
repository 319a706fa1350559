"""The forms that put a program together, and kind refusals of those that belong to other dialects."""

from __future__ import annotations

from runtime.data.errors import FileError, LimitError, SchemeError
from runtime.data.source import Source
from runtime.data.values import String
from runtime.operations.primitives.system import FEATURES
from runtime.text.reader import read_all
from toolchain.syntax.expander.core import ok
from toolchain.syntax.expander.expansion import STEP, Expansion
from toolchain.syntax.expander.keywords import ELSE, Use, macro, special
from toolchain.syntax.expander.syntax import Syntax, built_in_form
from toolchain.syntax.forms import Form
from toolchain.syntax.loading import LoadedSource, is_being_loaded, is_built_in_file, path_to_load

_STANDARD = "base case-lambda char complex cxr eval file inexact lazy load process-context r5rs read repl time write"
_LIBRARIES = frozenset(
    [
        *[f"(scheme {name})" for name in _STANDARD.split()],
        *[f"(srfi {number})" for number in (0, 1, 6, 8, 9, 11, 16, 23, 30, 39, 62, 69, 87)],
        "(mit legacy runtime)",
    ]
)

_NO_MODULES = 'there are no modules: (load "file") runs another file, and all its definitions can then be used'
_NO_STRUCTS = "use define-record-type or define-structure"
_NO_DEFMACRO = "use define-syntax with syntax-rules"
_FOREIGN = {
    "require": ("Racket", _NO_MODULES),
    "provide": ("Racket", "remove it: every definition of a loaded file can be used"),
    "module": ("Racket", _NO_MODULES),
    "module+": ("Racket", _NO_MODULES),
    "struct": ("Racket", _NO_STRUCTS),
    "define-struct": ("Racket", _NO_STRUCTS),
    "define-syntax-rule": ("Racket", _NO_DEFMACRO),
    "define/contract": ("Racket", "use define"),
    "use-modules": ("Guile", _NO_MODULES),
    "define-module": ("Guile", _NO_MODULES),
    "define-macro": ("other Lisps", _NO_DEFMACRO),
    "defmacro": ("other Lisps", _NO_DEFMACRO),
    "defun": ("Common Lisp", "a procedure is defined with (define (name parameter ...) body ...)"),
}


def top_level(expansion: Expansion, form: Syntax) -> Form:
    """Other dialects' forms are not keywords, since programs may define the same names: `require` above all."""
    if form.is_pair and form.car.is_identifier:
        name = form.datum.car
        if name.name in _FOREIGN and not expansion.namespace.defines(name):
            if name.name == "require" and str(form.cdr) == "(sicp)":
                return ok(form.span)
            dialect, advice = _FOREIGN[name.name]
            message = f"{name.name} is not defined: as a special form it belongs to {dialect}, and is not supported"
            raise SchemeError(message, form.car.span, hints=[advice])
    return expansion.expression(form)


@special("declare", "(declare declaration ...)")
def expand_declaration(expansion: Expansion, use: Use) -> Form:
    """Advice to MIT Scheme's compiler, which does not change what a program means."""
    use.operands()
    return ok(use.span)


@special("the-environment", "(the-environment)")
def expand_environment(expansion: Expansion, use: Use) -> Form:
    use.operands(most=0)
    if not expansion.defines_globals:
        hint = "eval sees only global variables: pass it user-initial-environment"
        raise SchemeError("the-environment can only be used at the top level", use.span, hints=[hint])
    return expansion.call("interaction-environment", [], use.span)


@special("define-library", "not available")
def refuse_library(expansion: Expansion, use: Use) -> Form:
    raise SchemeError("define-library is not supported", use.syntax.car.span, hints=[_NO_MODULES])


@special("import", "(import (scheme base) (scheme write) ...)")
def expand_import(expansion: Expansion, use: Use) -> Form:
    """Everything in the built-in libraries is always there, so this only checks that it names them."""
    for library in use.operands("library"):
        while len(parts := use.items(library, "the name of a library")) > 1 and parts[1].is_pair:
            expansion.spend(len(parts) * STEP)
            if str(parts[0]) not in ("only", "except"):
                raise use.error(f"{parts[0]} is not supported: imported names cannot be changed", parts[0])
            library = parts[1]
        if str(library) not in _LIBRARIES:
            raise use.error(f"there is no library {library}", library, _NO_MODULES)
    return ok(use.span)


@macro("cond-expand", "(cond-expand (feature form ...) ... (else form ...))")
def rewrite_features(expansion: Expansion, use: Use) -> Syntax:
    def holds(requirement: Syntax) -> bool:
        expansion.spend(STEP)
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


@macro("include", '(include "file" ...)')
@macro("include-ci", '(include-ci "file" ...)')
def rewrite_inclusion(expansion: Expansion, use: Use) -> Syntax:
    forms = []
    for name in use.operands("name of the file"):
        if not isinstance(name.datum, String):
            raise use.error(f"expected the name of a file in double quotes, but found {name}", name)
        if is_built_in_file(name.datum.text, name.span):
            forms.append(built_in_form(name.span, "load", name))
            continue
        source = _included_file(name)
        expansion.allow_for(len(source.text))
        data = read_all(source, fold_case=expansion.fold_case or use.name == "include-ci")
        forms += [Syntax(datum, span) for datum, span in data]
    return built_in_form(use.span, "begin", *forms)


def _included_file(name: Syntax) -> Source:
    path = path_to_load(name.datum.text, name.span)
    if is_being_loaded(path, name.span):
        raise LimitError(f"{path} includes itself", name.span)
    try:
        return LoadedSource(path, name.span)
    except FileError as error:
        error.span = error.span or name.span
        raise
