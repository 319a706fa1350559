"""One module system, with two notations: R7RS's libraries and Racket's modules.

A module is expanded where it is first imported, and its definitions become part of the importing form. So whatever
comes after the expander sees an ordinary program, and no file is read for a module once that form runs.

  importing         what both notations share: instantiating a module once, and choosing and binding its names
  r7rs              define-library, import and cond-expand
  r7rs_libraries    the names in each of the standard libraries
  racket            require, #%require and module+
  provisions        provide and #%provide
  racket_libraries  the names in each of Racket's libraries

Only the keywords are declared here, so that a program without modules does not pay for importing the rest.
"""

from toolchain.syntax.expander.expansion import Expansion
from toolchain.syntax.expander.keywords import Use, contextual, is_at_top_level, macro, special
from toolchain.syntax.expander.syntax import Syntax
from toolchain.syntax.forms import Form


@special("define-library", "(define-library (name ...) (export name ...) (import library ...) (begin form ...))")
def expand_library(expansion: Expansion, use: Use) -> Form:
    from toolchain.syntax.expander.modules import r7rs

    return r7rs.expand_library(expansion, use)


@special("import", "(import (scheme base) (prefix (only library name ...) prefix) ...)", declares=True)
def expand_import(expansion: Expansion, use: Use) -> Form:
    from toolchain.syntax.expander.modules import r7rs

    return r7rs.expand_import(expansion, use)


@macro("cond-expand", "(cond-expand (feature form ...) ... (else form ...))")
def rewrite_cond_expand(expansion: Expansion, use: Use) -> Syntax:
    from toolchain.syntax.expander.modules import r7rs

    return r7rs.rewrite_cond_expand(expansion, use)


@contextual("require", is_at_top_level)
@special("require", '(require "file.rkt" (only-in racket/list name ...) ...)', declares=True)
@special("#%require", '(#%require "file" (only racket/base name ...) ...)', declares=True)
def expand_require(expansion: Expansion, use: Use) -> Form:
    from toolchain.syntax.expander.modules import racket

    return racket.expand_require(expansion, use)


@contextual("module+", is_at_top_level)
@special("module+", "(module+ main form ...), or (module+ test form ...)", declares=True)
def expand_submodule(expansion: Expansion, use: Use) -> Form:
    from toolchain.syntax.expander.modules import racket

    return racket.expand_submodule(expansion, use)


@contextual("provide", is_at_top_level)
@special("provide", "(provide name ...), or (provide (all-defined-out))", declares=True)
@special("#%provide", "(#%provide name ...), or (#%provide (all-defined))", declares=True)
def expand_provide(expansion: Expansion, use: Use) -> Form:
    from toolchain.syntax.expander.modules import provisions

    return provisions.expand_provide(expansion, use)
