"""One module system, with two notations: R7RS's libraries and Racket's modules.

A module is expanded where it is first imported, and its definitions become part of the importing form. So whatever
comes after the expander sees an ordinary program, and no file is read for a module once that form runs.

  importing         what both notations share: instantiating a module once, and choosing and binding its names
  r7rs              define-library, import and cond-expand
  r7rs_libraries    the names in each of the standard libraries
  racket            require, #%require and module+
  provisions        provide and #%provide
  racket_libraries  the names in each of Racket's libraries
"""

# Importing these modules enters their special forms in the table of keywords.
from toolchain.syntax.expander.modules import provisions, r7rs, racket  # noqa: F401
