"""The hygienic macro expander. It takes a top-level form as the reader gives it, and gives a core form.

Read `syntax` first, which explains hygiene, and then `expansion` and `core`.

  syntax        syntax objects, and the aliases that keep a macro's names apart from the user's
  keywords      the kinds of keyword, and the table of the built-in ones
  expansion     looks up names, and dispatches on a form's keyword
  scopes        what names mean locally
  namespace     what names mean at the top level
  renaming      renames the variables that would otherwise shadow each other wrongly
  limits        the fuel and the depth limit that stop an endless expansion

These modules define the special forms. Those that are plain `syntax-rules` macros are in the prelude.

  core          quote, if, set!, begin, lambda, define, and bodies
  bindings      the let family, do, define-values
  conditionals  cond, case, and, or, when, unless
  quasiquote    quasiquote
  records       define-record-type, define-structure
  macros        define-syntax, let-syntax; `rules`, `patterns` and `templates` implement syntax-rules
  inclusion     include
  libraries     import, cond-expand
  modules       #%require, #%provide
  dialects      MIT Scheme's declare and the-environment, and errors for the forms of other Lisps
"""

from runtime.data.errors import Error, ErrorKind
from runtime.data.source import Span
from runtime.data.values import Symbol, Value
from toolchain.python_limits import deep_recursion

# Importing these modules enters their special forms in the table of keywords.
from toolchain.syntax.expander import (  # noqa: F401
    bindings,
    conditionals,
    core,
    dialects,
    inclusion,
    libraries,
    macros,
    modules,
    quasiquote,
    records,
)
from toolchain.syntax.expander.expansion import Expansion
from toolchain.syntax.expander.keywords import Keyword
from toolchain.syntax.expander.namespace import Namespace
from toolchain.syntax.expander.renaming import rename_variables
from toolchain.syntax.expander.syntax import Syntax
from toolchain.syntax.forms import Form

__all__ = ["Expander"]


class Expander:
    """Expands the forms of one run, in order, and remembers the macros that they define.

    With `library`, the forms are the prelude's own. `keep` names the derived forms that the evaluator in use handles.
    With `fold_case`, `include` reads symbols in lower case.
    """

    def __init__(self, *, library: bool = False, keep: frozenset[str] = frozenset(), fold_case: bool = False) -> None:
        self._namespace = Namespace(library=library)
        self._keep = keep
        self._fold_case = fold_case

    def expand(
        self, datum: Value, span: Span, *, keep_derived: bool = False, keep: frozenset[str] = frozenset()
    ) -> Form:
        """The core form of one top-level form. The datum is not changed.

        With `keep_derived`, the forms that the evaluator handles are left as `Derived` forms. Otherwise only those
        named in `keep` are, which is for a user's compiler that handles them.
        """
        syntax = Syntax(datum, span)
        expansion = Expansion(self._namespace, syntax, self._keep if keep_derived else keep, self._fold_case)
        try:
            with deep_recursion(), self._namespace.transaction():
                form = dialects.expand_top_level(expansion, syntax)
                rename_variables(expansion.scopes)
        except Error as error:
            if error.kind is ErrorKind.OTHER:
                error.kind = ErrorKind.SYNTAX
            raise
        return form

    def is_keyword(self, name: Symbol) -> bool:
        """Whether a name is a special form or a macro at the top level."""
        return isinstance(self._namespace.find(name), Keyword)

    def keywords(self) -> list[str]:
        """The names that are special forms or macros at the top level."""
        return self._namespace.keywords()
