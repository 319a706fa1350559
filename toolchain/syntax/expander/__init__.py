"""The hygienic expander, which turns each top-level form into the book's core forms.

`expansion` dispatches on a form's keyword, and `scopes` and `namespace` know what names mean. The special forms are in
`core`, `bindings`, `conditionals`, `quasiquote`, `macros`, `records`, `programs` and `modules`; the forms that are
plain `syntax-rules` macros are in the prelude.
"""

from runtime.data.errors import Error, ErrorKind
from runtime.data.source import Span
from runtime.data.values import Value
from toolchain.python_limits import deep_recursion
from toolchain.syntax.expander import bindings, conditionals, core, macros, modules, programs, quasiquote, records  # noqa: F401
from toolchain.syntax.expander.expansion import Expansion
from toolchain.syntax.expander.namespace import Namespace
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

    def expand(self, datum: Value, span: Span, *, keep_derived: bool = False) -> Form:
        """One top-level form as a core form. The datum is left as it is."""
        syntax = Syntax(datum, span)
        expansion = Expansion(self._namespace, syntax, self._keep if keep_derived else frozenset(), self._fold_case)
        try:
            with deep_recursion(), self._namespace.transaction():
                form = programs.top_level(expansion, syntax)
                expansion.scopes.settle_names()
        except Error as error:
            if error.kind is ErrorKind.OTHER:
                error.kind = ErrorKind.SYNTAX
            raise
        return form

    def keywords(self) -> list[str]:
        """The names that are special forms or macros at the top level."""
        return self._namespace.keywords()
