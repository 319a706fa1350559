"""The expansion of one top-level form: what names mean, how expressions are dispatched, and when to give up."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, TypeVar

from runtime.data.errors import Error, LimitError, SchemeError
from runtime.data.source import SourcePair, Span
from runtime.data.values import NIL, Pair, Symbol, Value, symbol
from toolchain.syntax.expander.keywords import SPLICE, UNQUOTE, Auxiliary, Keyword, Macro, Malformed, Special, Use
from toolchain.syntax.expander.scopes import Meaning, Scopes
from toolchain.syntax.expander.syntax import LIBRARY, TOP_LEVEL, Alias, Identifier, Syntax, is_plain, plain, symbol_of
from toolchain.syntax.forms import Application, Begin, Constant, Form, Reference, Variable

if TYPE_CHECKING:
    from toolchain.syntax.expander.namespace import Namespace

Result = TypeVar("Result")

# Work is counted in pairs that macros take apart or build, and other steps at about what they cost in time.
_WORK_FOR_ANY_FORM = 2_500_000
_WORK_PER_CHARACTER = 50
_EXPRESSION_WORK = 5
STEP = 25  # one use of a macro, or one turn of a loop that circular text could keep going
_DEPTH_FOR_ANY_FORM = 25_000
_DEEPEST = 100_000


class Expansion:
    def __init__(self, namespace: Namespace, form: Syntax, keep: frozenset[str], fold_case: bool) -> None:
        self.namespace = namespace
        self.form = form
        self.keep = keep  # the derived forms that stay as they are
        self.fold_case = fold_case  # in included files
        self.scopes = Scopes()
        self.depth = 0
        self._work_left = _WORK_FOR_ANY_FORM
        self._deepest = _DEPTH_FOR_ANY_FORM
        self._last_rewritten: Use | None = None
        self._lists: set[Pair] = set()
        self._traced: Error | None = None
        self.allow_for(form.span.end - form.span.start)

    # What names mean

    def meaning(self, identifier: Identifier, level: int | None = None) -> Meaning:
        """What an identifier stands for here, or at an enclosing level."""
        if level is None:
            level = self.scopes.level
        while True:
            if level > TOP_LEVEL and (local := self.scopes.find(identifier, level)):
                return local
            while level < LIBRARY:
                keywords, level = self.namespace.regions[level]
                if identifier in keywords:
                    return keywords[identifier]
            if not isinstance(identifier, Alias):
                return self.namespace.original(identifier) if level == LIBRARY else self.namespace.find(identifier)
            level, identifier = identifier.level, identifier.original

    def means(self, syntax: Syntax, keyword: Keyword) -> bool:
        return syntax.is_identifier and self.meaning(syntax.datum) is keyword

    def keyword_of(self, form: Syntax) -> Keyword | None:
        """The keyword that a form starts with, if it does."""
        datum = form.datum
        if isinstance(datum, Pair) and isinstance(datum.car, Identifier):
            meaning = self.meaning(datum.car)
            if isinstance(meaning, Keyword):
                return meaning
        return None

    def parameter(self, identifier: Identifier) -> Variable:
        """Bind a new parameter of the current scope."""
        variable = self._local(identifier)
        self.scopes.current.parameters.append(variable)
        return variable

    def temporary(self, name: str) -> Variable:
        """A new parameter of the current scope, which nothing in the program can refer to."""
        return self.parameter(Alias(symbol(name), LIBRARY))

    @property
    def defines_globals(self) -> bool:
        return self.scopes.current.defines_globals

    def declare(self, identifier: Identifier) -> Variable:
        """The variable that a definition here gives a value to."""
        if self.defines_globals:
            return self.namespace.define_variable(symbol_of(identifier))
        variable = self.scopes.current.meanings.get(identifier)
        if not isinstance(variable, Variable):
            variable = self._local(identifier)
            self.scopes.current.defined.append(variable)
        return variable

    def define_keyword(self, identifier: Identifier, keyword: Keyword) -> None:
        if self.defines_globals:
            self.namespace.define(symbol_of(identifier), keyword)
        else:
            self.scopes.bind(identifier, keyword)

    def _local(self, identifier: Identifier) -> Variable:
        variable = Variable(symbol_of(identifier))
        if isinstance(identifier, Alias):
            self.scopes.introduced.add(variable)
        self.scopes.bind(identifier, variable)
        return variable

    # Expressions

    def expression(self, syntax: Syntax) -> Form:
        datum = syntax.datum
        self.spend(_EXPRESSION_WORK)
        if isinstance(datum, Identifier):
            meaning = self.meaning(datum)
            if isinstance(meaning, Keyword):
                raise _misplaced(meaning, syntax)
            return self.reference(meaning, syntax.span)
        if datum is NIL:
            raise SchemeError("() is not an expression", syntax.span, hints=["the empty list is written '()"])
        if not isinstance(datum, Pair):
            return Constant(self.literal(syntax), syntax.span)
        self.descend()
        keyword = self.keyword_of(syntax)
        if keyword is None:
            form = self._application(syntax)
        elif isinstance(keyword, Special):
            form = keyword.expand(self, Use(keyword, syntax))
        elif isinstance(keyword, Macro):
            use = Use(keyword, syntax)
            rewritten = self.rewrite(keyword, use)
            form = self.within(use, lambda: self.expression(rewritten))
        else:
            raise _misplaced(keyword, syntax.car)
        self.depth -= 1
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
        """The value of a constant: a copy of program text, but the very object that `eval` was handed."""
        evaluated = syntax.span is self.form.span and self.form.is_pair and not isinstance(self.form.datum, SourcePair)
        return syntax.datum if evaluated and is_plain(syntax.datum) else plain(syntax.datum)

    def used(self, variable: Variable) -> Variable:
        """Note that the current scope must be able to find a variable by its name."""
        self.scopes.current.contents.append(variable)
        return variable

    def reference(self, variable: Variable, span: Span) -> Reference:
        return Reference(self.used(variable), span)

    def false(self, span: Span) -> Reference:
        """The book's value for a conditional in which no branch applies."""
        return self.reference(self.namespace.variable(symbol("false")), span)

    def call(self, name: str, operands: Sequence[Form], span: Span) -> Application:
        """A call of a library procedure, whatever the program has defined under its name."""
        procedure = self.namespace.original(symbol(name))
        assert isinstance(procedure, Variable)
        return Application(self.reference(procedure, span), tuple(operands), span)

    # Macros, and their limits

    def rewrite(self, keyword: Macro, use: Use) -> Syntax:
        if not use.is_from_library:
            self._last_rewritten = use
        self.spend(STEP)
        return keyword.rewrite(self, use)

    def within(self, use: Use, action: Callable[[], Result]) -> Result:
        """Go on with what a macro use became. An error inside the macro's own text also says where it was used."""
        try:
            return action()
        except Error as error:
            if isinstance(error, Malformed) and error.use.is_from_library and not use.is_from_library:
                raise Malformed(use, error.problem, error.span or use.span, ()) from None
            is_written_out = isinstance(use.syntax.datum.car, Symbol)
            if is_written_out and error is not self._traced:
                self._traced = error
                if error.span and not _contains(use.span, error.span):
                    error.hints.append(f"this comes from the use of {use.name} at {use.span}")
            raise

    def is_list(self, datum: Value) -> bool:
        """Whether a datum is a proper list, without walking again over a tail that has been seen to be one."""
        unknown: set[Pair] = set()
        while isinstance(datum, Pair) and datum not in self._lists and datum not in unknown:
            unknown.add(datum)
            datum = datum.cdr
        self.spend(len(unknown))
        if datum is not NIL and not (isinstance(datum, Pair) and datum in self._lists):
            return False
        self._lists |= unknown
        return True

    def allow_for(self, characters: int) -> None:
        """Raise the limits in step with the size of the text."""
        self._work_left += characters * _WORK_PER_CHARACTER
        self._deepest = min(self._deepest + characters, _DEEPEST)

    def spend(self, work: int) -> None:
        self._work_left -= work
        if self._work_left < 0:
            raise self._endless()

    def descend(self) -> None:
        """Go one form deeper. The caller takes one from `depth` when it is back."""
        self.depth += 1
        if self.depth > self._deepest:
            raise self._endless()

    def _endless(self) -> LimitError:
        use = self._last_rewritten
        if use is None:
            return LimitError("this form contains itself, or is too large to expand", self.form.span)
        hint = "a macro that uses itself needs a rule that does not, and each step must come closer to that rule"
        return LimitError(f"the expansion of {use.name} does not stop, or grows too large", use.span, hints=[hint])


def sequence(forms: Sequence[Form], span: Span) -> Form:
    """The book's `sequence->exp`: a `begin` only where there is more than one form."""
    return forms[0] if len(forms) == 1 else Begin(tuple(forms), span)


def _contains(outer: Span, inner: Span) -> bool:
    return outer.source is inner.source and outer.start <= inner.start <= outer.end


def _misplaced(keyword: Keyword, name: Syntax) -> SchemeError:
    if keyword in (UNQUOTE, SPLICE):
        hints = ["the parts of a list are separated by spaces alone", keyword.hint]
        return SchemeError(f"a comma ({keyword.name}) can only be used inside a quasiquote", name.span, hints=hints)
    if isinstance(keyword, Auxiliary):
        return SchemeError(f"{name} can only be used {keyword.place}", name.span, hints=[keyword.hint])
    message = f"{name} is a special form, so it cannot be used as a variable"
    hints = [f"it must come right after an opening parenthesis: {keyword.shape}"]
    return SchemeError(message, name.span, hints=hints)
