"""The hygienic macro expander. It takes a top-level form as the reader gives it, and gives a core form.

Read `syntax` first, which explains hygiene, and then `expansion` and `core`.

  syntax        syntax objects, and the aliases that keep a macro's names apart from the user's
  keywords      the kinds of keyword, and the table of the built-in ones
  expansion     looks up names, and dispatches on a form's keyword
  scopes        what names mean locally
  namespace     what names mean at the top level
  languages     what a #lang line changes
  renaming      renames the variables that would otherwise shadow each other wrongly
  limits        the fuel and the depth limit that stop an endless expansion

These modules define the special forms. Those that are plain `syntax-rules` macros are in the prelude.

  core          quote, if, set!, begin, lambda, define, and bodies
  bindings      let, let*, do, define-values; `recursive_bindings` has letrec and letrec*
  conditionals  cond, case, and, or, when, unless
  quasiquote    quasiquote
  records       define-record-type, define-structure, struct
  macros        define-syntax, let-syntax; `rules`, `patterns` and `templates` implement syntax-rules
  transformers  er-macro-transformer and the other macros that are procedures
  inclusion     include
  modules/      define-library, import, cond-expand, require, provide, module+
  tracing       trace
  dialects      MIT Scheme's declare, access and the-environment, and errors for the forms of other Lisps
"""

from collections.abc import Callable

from runtime.data.errors import Error, ErrorKind, case_hint
from runtime.data.limits import note_place
from runtime.data.source import SourcePair, Span
from runtime.data.values import String, Symbol, Value, symbol
from toolchain.python_limits import deep_recursion

# Importing these modules enters their special forms in the table of keywords.
from toolchain.syntax.expander import (  # noqa: F401
    bindings,
    conditionals,
    core,
    dialects,
    inclusion,
    macros,
    modules,
    quasiquote,
    records,
    recursive_bindings,
    tracing,
)
from toolchain.syntax.expander.expansion import Expansion
from toolchain.syntax.expander.keywords import Keyword, Macro
from toolchain.syntax.expander.languages import printing_values, racket_names_in
from toolchain.syntax.expander.namespace import Namespace
from toolchain.syntax.expander.renaming import rename_variables
from toolchain.syntax.expander.syntax import Syntax, built_in_form
from toolchain.syntax.expander.transformers import ExpansionTime, MacroEvaluator
from toolchain.syntax.forms import Begin, Form
from toolchain.syntax.languages import prints_values
from toolchain.syntax.mentions import symbols_in

__all__ = ["Expander", "MacroEvaluator"]


class Expander:
    """Expands the forms of one run, in order, and remembers the macros that they define.

    With `library`, the forms are the prelude's own. `keep` names the derived forms that the evaluator in use handles.
    With `fold_case`, `include` reads symbols in lower case. `macro_evaluator` is called if a macro's transformer is a
    procedure. Without one, each use of such a macro becomes a call of `eval`, which stands for code that is unknown.
    """

    def __init__(
        self,
        *,
        library: bool = False,
        keep: frozenset[str] = frozenset(),
        fold_case: bool = False,
        macro_evaluator: Callable[[], MacroEvaluator] | None = None,
    ) -> None:
        self._namespace = Namespace(library=library)
        self._keep = keep
        self._fold_case = fold_case
        self._expansion_time = ExpansionTime(macro_evaluator) if macro_evaluator else None

    def expand(
        self, datum: Value, span: Span, *, keep_derived: bool = False, keep: frozenset[str] = frozenset()
    ) -> Form:
        """The core form of one top-level form. The datum is not changed.

        With `keep_derived`, the forms that the evaluator handles are left as `Derived` forms. Otherwise only those
        named in `keep` are, which is for a user's compiler that handles them.
        """
        note_place(span)
        syntax, namespace = Syntax(datum, span), self._namespace
        namespace.racket_names = racket_names_in(span.source)
        keep = self._keep if keep_derived else keep
        expansion = Expansion(namespace, namespace.program, syntax, keep, self._fold_case, self._expansion_time)
        try:
            with deep_recursion(), namespace.transaction():
                form = expansion.expression(syntax)
                if isinstance(form, Begin) and _prints_each_part(expansion, syntax):
                    form = Begin((*printing_values(expansion, form.body[:-1]), form.body[-1]), form.span)
                rename_variables(expansion.scopes)
        except Error as error:
            if error.kind is ErrorKind.OTHER:
                error.kind = ErrorKind.SYNTAX
            error.hints += self._case_hints(datum)
            raise
        return form

    def unused_modules(self) -> list[tuple[Value, Span]]:
        """Forms that instantiate each library and submodule of the program that nothing has imported, for checking."""
        namespace = self._namespace
        libraries = [use.syntax.cdr.car for use in namespace.libraries.values() if use not in namespace.modules]
        forms = [built_in_form(name.span, "import", built_in_form(name.span, "only", name)) for name in libraries]
        for name, body in namespace.program.submodules.items():
            if body and (namespace.program, name) not in namespace.modules:
                span = body[0].span
                path = built_in_form(span, "submod", Syntax(String("."), span), Syntax(name, span))
                forms.append(built_in_form(span, "#%require", built_in_form(span, "only", path)))
        return [(form.datum, form.span) for form in forms]

    def _case_hints(self, datum: Value) -> list[str]:
        """A hint for a form that cannot be expanded, if it has a keyword in capitals, such as LAMBDA or ELSE."""
        for name in sorted(each.name for each in symbols_in(datum)):
            if name != name.lower() and self.is_keyword(symbol(name.lower())):
                return [case_hint(f"{name} is not the keyword {name.lower()}.")]
        return []

    def is_keyword(self, name: Symbol) -> bool:
        """Whether a name is a special form or a macro at the top level."""
        return isinstance(self._namespace.find(name), Keyword)

    def is_redefined(self, name: Symbol) -> bool:
        """Whether the program has bound a name at the top level, or has imported it from a module of its own."""
        program = self._namespace.program
        origin = program.origins.get(name)
        return name in program.meanings and (origin is None or origin.top is not None)

    def keywords(self) -> list[str]:
        """The names that are special forms or macros at the top level."""
        return self._namespace.keywords()


def _prints_each_part(expansion: Expansion, syntax: Syntax) -> bool:
    """Whether a form is a `begin` at the top of a file that prints its values. Whoever runs it prints the last one."""
    if not (isinstance(syntax.datum, SourcePair) and prints_values(syntax.span.source)):
        return False
    keyword = expansion.keyword_of(syntax)
    return isinstance(keyword, Macro) or (keyword is not None and keyword.name == "begin")
