"""`#%require` and `#%provide`, the module forms of `#lang sicp`. Here all files share one top level."""

from __future__ import annotations

import os.path
import re

from runtime.data.errors import SchemeError
from runtime.data.values import String, symbol
from toolchain.syntax.expander.core import ok
from toolchain.syntax.expander.expansion import Expansion, sequence
from toolchain.syntax.expander.keywords import Use, special
from toolchain.syntax.expander.limits import STEP_COST
from toolchain.syntax.expander.syntax import Syntax
from toolchain.syntax.forms import Application, Constant, Form
from toolchain.syntax.loading import path_to_load

_PARTLY_BUILT_IN = r"sicp|r5rs|(racket|scheme|srfi)(/.*)?"
_REPLACEMENT_HINTS = {
    "rackunit": "remove it, and write (assert (equal? actual expected)) for each check",
    "sicp-pict": "there are no graphics: painters that are procedures of your own can print their lines",
}


@special("#%provide", "(#%provide name ...)")
def expand_provide(expansion: Expansion, use: Use) -> Form:
    """Nothing to run, because every definition of a file can be used by the others anyway."""
    use.operands()
    return ok(use.span)


@special("#%require", '(#%require "file" ...), or (#%require (only racket/base name ...))')
def expand_require(expansion: Expansion, use: Use) -> Form:
    """A `load` of each file that has not been required before. A supported library of Racket's needs no loading."""
    loads = []
    for module in [_module(expansion, use, each) for each in use.operands()]:
        if isinstance(module.datum, String):
            path = os.path.realpath(path_to_load(module.datum.text, module.span))
            if path not in expansion.namespace.required:
                expansion.namespace.required.add(path)
                loads.append(_load(expansion, module))
        elif not re.fullmatch(_PARTLY_BUILT_IN, str(module)):
            hint = _REPLACEMENT_HINTS.get(
                str(module), "only files of your own can be required, by a name in double quotes"
            )
            raise SchemeError(f"Racket's library {module} is not available", module.span, hints=[hint])
    return sequence([*loads, ok(use.span)], use.span)


def _module(expansion: Expansion, use: Use, requirement: Syntax) -> Syntax:
    """The file or library that a requirement names, without any `(only ...)` or the like around it."""
    while requirement.is_pair:
        expansion.limits.spend(STEP_COST)
        match requirement.items():
            case [head, inner, *_] if str(head) in ("only", "all-except", "file"):
                requirement = inner
            case [head, *_] if str(head) in ("rename", "prefix", "prefix-all-except"):
                raise use.error(f"{head} is not supported: imported names cannot be changed", head)
            case _:
                break
    return requirement


def _load(expansion: Expansion, file: Syntax) -> Form:
    """A call of the library's `load`, under its plain name unless the program has defined that."""
    name, operands = symbol("load"), (Constant(expansion.literal(file), file.span),)
    if expansion.namespace.defines(name):
        return expansion.call("load", operands, file.span)
    return Application(expansion.reference(expansion.namespace.variable(name), file.span), operands, file.span)
