"""The expansion of one top-level form: looking up and binding names, and dispatching on each expression's keyword."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, TypeVar

from runtime.data.errors import Error, SchemeError
from runtime.data.source import SourcePair, Span
from runtime.data.values import NIL, Pair, Symbol, Value, symbol
from toolchain.syntax.expander.keywords import (
    CONTEXTUAL,
    SPLICE,
    UNQUOTE,
    Auxiliary,
    Keyword,
    Macro,
    Malformed,
    Special,
    Unavailable,
    Use,
)
from toolchain.syntax.expander.limits import EXPRESSION_COST, STEP_COST, Limits
from toolchain.syntax.expander.scopes import Meaning, Scopes
from toolchain.syntax.expander.syntax import LIBRARY, TOP_LEVEL, Alias, Identifier, Syntax, is_plain, plain, symbol_of
from toolchain.syntax.forms import Application, Begin, Constant, Form, Reference, Variable

if TYPE_CHECKING:
    from toolchain.syntax.expander.namespace import Namespace, TopLevel
    from toolchain.syntax.expander.transformers import ExpansionTime

Result = TypeVar("Result")


class Expansion:
    """The state of the expander while it works on one top-level form, or on one module. Special forms are handed it."""

    def __init__(
        self,
        namespace: Namespace,
        top: TopLevel,
        form: Syntax,
        keep: frozenset[str],
        fold_case: bool,
        expansion_time: ExpansionTime | None,
    ) -> None:
        self.namespace = namespace
        self.top = top  # the program's top level, or a module's
        self.form = form
        self.keep = keep  # the keywords whose forms are left for the evaluator, as `Derived`
        self.fold_case = fold_case  # whether included files are read in lower case
        self.expansion_time = expansion_time  # None if macro transformers cannot be run
        self.scopes = Scopes(top.level)
        self.limits = Limits(form.span)
        self._known_lists: set[Pair] = set()
        self._annotated_error: Error | None = None  # so that an error names at most one macro use

    def at(self, top: TopLevel) -> Expansion:
        """A new expansion, for forms that belong to another top level."""
        return Expansion(self.namespace, top, self.form, self.keep, self.fold_case, self.expansion_time)

    # What names mean

    def meaning(self, identifier: Identifier, level: int | None = None) -> Meaning:
        """The variable or keyword that an identifier stands for at `level`, which by default is the current scope.

        An alias that has no binding of its own is looked up again, as its original, where its macro was defined.
        """
        if level is None:
            level = self.scopes.level if self.scopes.level > TOP_LEVEL else self.top.level
        while True:
            if level > TOP_LEVEL:
                if local := self.scopes.find(identifier, level):
                    return local
                level = self.top.level
            if found := self.namespace.find(identifier, level):
                return found
            assert isinstance(identifier, Alias)
            level, identifier = identifier.level, identifier.original

    @property
    def macro_level(self) -> int:
        """The level at which a macro that is defined here will look up the names that it introduces."""
        return self.scopes.current.macro_level if self.defines_globals else self.scopes.level

    def means(self, syntax: Syntax, keyword: Keyword) -> bool:
        return syntax.is_identifier and self.meaning(syntax.datum) is keyword

    def keyword_of(self, form: Syntax) -> Keyword | None:
        """The keyword that a form starts with, or None if it starts with anything else."""
        datum = form.datum
        if isinstance(datum, Pair) and isinstance(datum.car, Identifier):
            meaning = self.meaning(datum.car)
            if isinstance(meaning, Keyword):
                return meaning
            found = CONTEXTUAL.get(datum.car.name)
            if found and self.namespace.is_undefined(meaning) and found.applies(self, form):
                return found.keyword
        return None

    def parameter(self, identifier: Identifier) -> Variable:
        """Bind a new parameter of the current scope."""
        variable = self._bind_local(identifier)
        self.scopes.current.parameters.append(variable)
        return variable

    def temporary(self, name: str) -> Variable:
        """A new parameter of the current scope, which nothing in the program can refer to."""
        return self.parameter(Alias(symbol(name), LIBRARY))

    @property
    def defines_globals(self) -> bool:
        return self.scopes.current.defines_globals

    def declare(self, identifier: Identifier) -> Variable:
        """The variable that a definition in the current scope gives a value to. It is bound now if it is new."""
        if self.defines_globals:
            return self.namespace.define_variable(self.top, identifier)
        variable = self.scopes.current.meanings.get(identifier)
        if not isinstance(variable, Variable):
            variable = self._bind_local(identifier)
            self.scopes.current.defined.append(variable)
        return variable

    def define_keyword(self, identifier: Identifier, keyword: Keyword) -> None:
        if self.defines_globals:
            self.namespace.define(self.top, identifier, keyword)
        else:
            self.scopes.bind(identifier, keyword)

    def _bind_local(self, identifier: Identifier) -> Variable:
        variable = Variable(symbol_of(identifier))
        if isinstance(identifier, Alias):
            self.scopes.introduced.add(variable)
        self.scopes.bind(identifier, variable)
        return variable

    # Expressions

    def expression(self, syntax: Syntax) -> Form:
        """The core form of an expression. Like the book's `eval`, this dispatches on the type of the expression."""
        datum = syntax.datum
        self.limits.spend(EXPRESSION_COST)
        if isinstance(datum, Identifier):
            meaning = self.meaning(datum)
            if isinstance(meaning, Keyword):
                raise _misplaced_keyword_error(meaning, syntax)
            return self.reference(meaning, syntax.span)
        if datum is NIL:
            if syntax.span.source.from_sexpdata:  # sexpdata reads the variable `nil` as the empty list
                return Constant(NIL, syntax.span)
            raise SchemeError("() is not an expression", syntax.span, hints=["the empty list is written '()"])
        if not isinstance(datum, Pair):
            return Constant(self.literal(syntax), syntax.span)
        self.limits.descend()
        keyword = self.keyword_of(syntax)
        if keyword is None:
            form = self._application(syntax)
        elif isinstance(keyword, Special):
            form = keyword.expand(self, Use(keyword, syntax))
        elif isinstance(keyword, Macro):
            use = Use(keyword, syntax)
            rewritten = self.rewrite(keyword, use)
            form = self.within_macro_use(use, lambda: self.expression(rewritten))
        else:
            raise _misplaced_keyword_error(keyword, syntax.car)
        self.limits.depth -= 1
        return form

    def expressions(self, syntaxes: Sequence[Syntax]) -> list[Form]:
        return [self.expression(each) for each in syntaxes]

    def _application(self, syntax: Syntax) -> Form:
        parts, end = syntax.split()
        if end.is_pair:
            raise SchemeError("a circular list is not an expression", syntax.span)
        if end.datum is not NIL:
            hint = f"a pair as data is quoted: '{syntax}; to pass a list of arguments, use apply"
            raise SchemeError("a procedure call cannot have a dot in it", syntax.span, hints=[hint])
        operator, *operands = self.expressions(parts)
        return Application(operator, tuple(operands), syntax.span)

    def literal(self, syntax: Syntax) -> Value:
        """The value of a constant. Program text is copied, but data given to `eval` keeps its identity."""
        evaluated = syntax.span is self.form.span and self.form.is_pair and not isinstance(self.form.datum, SourcePair)
        return syntax.datum if evaluated and is_plain(syntax.datum) else plain(syntax.datum)

    def record_use(self, variable: Variable) -> Variable:
        """Record that the current scope uses a variable, so that `renaming` keeps it visible here, and return it."""
        self.scopes.current.contents.append(variable)
        return variable

    def reference(self, variable: Variable, span: Span) -> Reference:
        return Reference(self.record_use(variable), span)

    def false(self, span: Span) -> Reference:
        """A reference to `false`, which in the book is the value of a conditional when no branch applies.

        In Racket that value is void. It is looked up too, so that the counts are the same.
        """
        if self.form.span.source.dialect.is_racket:
            return self._library_variable("%void", span)
        return self.reference(self.namespace.variable(symbol("false")), span)

    def call(self, name: str, operands: Sequence[Form], span: Span) -> Application:
        """A call of a library procedure, whatever the program has defined under its name."""
        return Application(self._library_variable(name, span), tuple(operands), span)

    def _library_variable(self, name: str, span: Span) -> Reference:
        variable = self.namespace.find_in_library(symbol(name))
        assert isinstance(variable, Variable)
        return self.reference(variable, span)

    # Macros

    def rewrite(self, keyword: Macro, use: Use) -> Syntax:
        """The syntax that one use of a macro becomes. It has still to be expanded."""
        if not use.is_from_library:
            self.limits.last_macro_use = use
        self.limits.spend(STEP_COST)
        return keyword.rewrite(self, use)

    def within_macro_use(self, use: Use, action: Callable[[], Result]) -> Result:
        """Run `action`, which expands the result of a macro use, and relate any error in it to that use.

        A mistake in a form that a library macro made is reported as a mistake in what the user wrote. An error in the
        template of a user's macro gains a hint that says where the macro was used.
        """
        try:
            return action()
        except Error as error:
            if isinstance(error, Malformed) and error.use.is_from_library and not use.is_from_library:
                raise Malformed(use, error.problem, error.span or use.span, ()) from None
            is_written_out = isinstance(use.syntax.datum.car, Symbol)
            if is_written_out and error is not self._annotated_error:
                self._annotated_error = error
                if error.span and not _contains(use.span, error.span):
                    error.hints.append(f"this comes from the use of {use.name} at {use.span}")
            raise

    def is_list(self, datum: Value) -> bool:
        """Whether a datum is a proper list. Tails that are known to be lists are remembered, and not walked again."""
        unknown: set[Pair] = set()
        while isinstance(datum, Pair) and datum not in self._known_lists and datum not in unknown:
            unknown.add(datum)
            datum = datum.cdr
        self.limits.spend(len(unknown))
        if datum is not NIL and not (isinstance(datum, Pair) and datum in self._known_lists):
            return False
        self._known_lists |= unknown
        return True


def sequence(forms: Sequence[Form], span: Span) -> Form:
    """The book's `sequence->exp`: a `begin` only where there is more than one form."""
    return forms[0] if len(forms) == 1 else Begin(tuple(forms), span)


def _contains(outer: Span, inner: Span) -> bool:
    return outer.source is inner.source and outer.start <= inner.start <= outer.end


def _misplaced_keyword_error(keyword: Keyword, name: Syntax) -> SchemeError:
    """The error for a keyword that is used as a variable, or outside the form that it belongs in."""
    if keyword in (UNQUOTE, SPLICE):
        hints = ["the parts of a list are separated by spaces alone", keyword.hint]
        return SchemeError(f"a comma ({keyword.name}) can only be used inside a quasiquote", name.span, hints=hints)
    if isinstance(keyword, Unavailable):
        return SchemeError(f"{keyword.shape} is not available", name.span, hints=["define it yourself, above this use"])
    if isinstance(keyword, Auxiliary):
        return SchemeError(f"{name} can only be used {keyword.place}", name.span, hints=[keyword.hint])
    message = f"{name} is a special form, so it cannot be used as a variable"
    hints = [f"it must come right after an opening parenthesis: {keyword.shape}"]
    return SchemeError(message, name.span, hints=hints)
