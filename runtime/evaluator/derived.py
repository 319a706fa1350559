"""The syntax of the derived forms, and the operations that rewrite them as core forms (exercises 4.4 to 4.8, 5.23).

An expression of the program is rewritten once, however often it is evaluated, and its parts keep their sites.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeAlias

from runtime.data.errors import MachineFault, SchemeError
from runtime.data.values import NIL, Pair, Symbol, Value, elements, is_list, make_list, symbol
from runtime.evaluator.syntax import (
    FALSE,
    Body,
    Call,
    Syntax,
    SyntaxGroup,
    definition_variable,
    is_empty,
    is_last,
    is_tagged,
    pair_at,
    site_at,
)
from runtime.machine.addresses import Site
from runtime.machine.operations import Effect, Returns
from runtime.machine.procedures import Signature
from runtime.text.printer import brief

GROUP = SyntaxGroup("Derived forms")

KEYWORDS = ("cond", "let", "let*", "and", "or")
"""The derived forms that an evaluator may handle itself. If it tests for one, the expander leaves that one to it."""

BEGIN, DEFINE, ELSE, IF, LAMBDA, LET = map(symbol, ["begin", "define", "else", "if", "lambda", "let"])

Placed: TypeAlias = tuple[Value, Site | None]
"""An expression and its site."""


class DerivedForm(Syntax):
    """The first pair of a derived form. `whole` is the site of the form itself."""

    __slots__ = ("whole",)

    def __init__(self, keyword: Value, parts: Value, whole: Site) -> None:
        super().__init__(keyword, parts)
        self.whole = whole


class Builder:
    """Builds the expression that one derived form is rewritten as.

    If the form comes from the program's source, the new pairs are `Syntax` and have sites. If register code made the
    form, they are ordinary pairs.
    """

    def __init__(self, form: Value) -> None:
        self._is_syntax = isinstance(form, Syntax)
        self._span = form.whole.span if isinstance(form, DerivedForm) else None

    def list(self, items: Sequence[Placed], rest: Value = NIL) -> Value:
        for item, site in reversed(items):
            rest = Syntax(item, rest, site) if self._is_syntax else Pair(item, rest)
        return rest

    def placed(self, expression: Value) -> Placed:
        """A new expression with the site of the whole form, so that its errors are reported there."""
        return expression, Site(self._span, self._span) if self._span else None

    def form(self, keyword: Symbol, *parts: Placed, rest: Value = NIL) -> Placed:
        return self.placed(self.list([(keyword, None), *parts], rest))

    def sequence(self, expressions: Value) -> Placed:
        return _first(expressions) if is_last(expressions) else self.form(BEGIN, rest=expressions)

    def procedure(self, names: Sequence[Value], body: Value) -> Placed:
        if not isinstance(body, Syntax) or not all(isinstance(name, Symbol) for name in names):
            return self.form(LAMBDA, (make_list(names), None), rest=body)
        defined = [name for name in dict.fromkeys(_defined_by(body)) if name not in names]
        signature = Signature(names, defined=defined)
        return self.form(LAMBDA, (signature.datum, None), rest=Body(body, signature))

    def call(self, operator: Placed, operands: Sequence[Placed]) -> Placed:
        rest = self.list(operands)
        return self.placed(Call(operator[0], rest, operator[1]) if self._is_syntax else Pair(operator[0], rest))

    def let(self, bindings: Value, body: Value) -> Placed:
        parts = self.list([(bindings, None)], body)
        return self.placed(DerivedForm(LET, parts, Site(self._span)) if self._is_syntax else Pair(LET, parts))


def _first(expressions: Value) -> Placed:
    return pair_at(expressions, 0).car, site_at(expressions, 0)


def _items(items: Value) -> list[Placed]:
    if not is_list(items):
        raise MachineFault(f"this operation needs a list, but has {brief(items)}")
    placed = []
    while items is not NIL:
        placed.append(_first(items))
        items = items.cdr
    return placed


def _defined_by(body: Value) -> Iterator[Symbol]:
    """The names that a body defines, including those inside a `begin`."""
    pending = list(elements(body))
    while pending:
        expression = pending.pop()
        if is_tagged(expression, DEFINE):
            yield definition_variable(expression)
        elif is_tagged(expression, BEGIN):
            pending += elements(expression.cdr)


def rewriting(names: str) -> Callable[[Callable[[Builder, Value], Placed]], Callable[[Builder, Value], Placed]]:
    """Declare an operation that rewrites a form. The result is kept in the form, so the work is done only once."""

    def declare(rewrite: Callable[[Builder, Value], Placed]) -> Callable[[Builder, Value], Placed]:
        def once(form: Value) -> Placed:
            if not isinstance(form, Syntax):
                return rewrite(Builder(form), form)
            if not hasattr(form, "derived"):
                form.derived = {}
            if names not in form.derived:
                form.derived[names] = rewrite(Builder(form), form)
            made: Placed = form.derived[names]
            return made

        GROUP.syntax(
            names, lambda form: once(form)[0], lambda form: once(form)[1] if isinstance(form, Syntax) else None
        )
        return rewrite

    return declare


for keyword in KEYWORDS:
    GROUP.keyword_test(f"{keyword}?", keyword)


def is_else_clause(clause: Value) -> bool:
    return pair_at(clause, 0).car is ELSE


GROUP.rest_selector("cond-clauses cond-actions rest-clauses", 1)
GROUP.selector("first-clause cond-predicate", 0)
GROUP.test("no-clauses? no-more-clauses?", is_empty)
GROUP.test("last-clause?", is_last)
GROUP.test("cond-else-clause?", is_else_clause)


@rewriting("sequence->exp")
def sequence_to_expression(build: Builder, expressions: Value) -> Placed:
    return (NIL, None) if expressions is NIL else build.sequence(expressions)


@rewriting("expand-clauses")
def expand_clauses(build: Builder, clauses: Value) -> Placed:
    """Nested `if` expressions for the clauses of a `cond`, built from the last clause outwards."""
    rest = build.placed(FALSE)
    for clauses_after, (clause, _) in enumerate(reversed(_items(clauses))):
        if not is_else_clause(clause):
            rest = build.form(IF, _first(clause), build.sequence(clause.cdr), rest)
        elif clauses_after:
            raise SchemeError("cond: else must be the last clause, since nothing after it can be reached")
        else:
            rest = build.sequence(clause.cdr)
    return rest


@rewriting("cond->if")
def cond_to_if(build: Builder, form: Value) -> Placed:
    return expand_clauses(build, pair_at(form, 0).cdr)


GROUP.selector("let-bindings let*-bindings binding-value", 1)
GROUP.rest_selector("let-body let*-body", 2)
GROUP.selector("first-binding binding-variable", 0)
GROUP.rest_selector("rest-bindings", 1)
GROUP.test("no-bindings?", is_empty)


def _variables(bindings: Value) -> list[Value]:
    return [pair_at(binding, 0).car for binding, _ in _items(bindings)]


def _values(bindings: Value) -> list[Placed]:
    return [_first(pair_at(binding, 1)) for binding, _ in _items(bindings)]


@rewriting("let-variables let-vars let-parameters")
def let_variables(build: Builder, form: Value) -> Placed:
    return build.list([(name, None) for name in _variables(pair_at(form, 1).car)]), None


@rewriting("let-expressions let-exps let-operands")
def let_expressions(build: Builder, form: Value) -> Placed:
    return build.list(_values(pair_at(form, 1).car)), None


@rewriting("let->combination")
def let_to_combination(build: Builder, form: Value) -> Placed:
    rest = pair_at(form, 1)
    if not isinstance(rest.car, Symbol):
        return build.call(build.procedure(_variables(rest.car), rest.cdr), _values(rest.car))
    # A named let becomes (((lambda () (define name (lambda variables body)) name)) values).
    name, rest = (rest.car, None), pair_at(form, 2)
    definition = build.form(DEFINE, name, build.procedure(_variables(rest.car), rest.cdr))
    return build.call(build.call(build.procedure([], build.list([definition, name])), []), _values(rest.car))


@rewriting("let*->nested-lets")
def sequential_let_to_lets(build: Builder, form: Value) -> Placed:
    rest = pair_at(form, 1)
    bindings = _items(rest.car)
    nest = build.let(build.list(bindings[-1:]), rest.cdr)
    for binding in reversed(bindings[:-1]):
        nest = build.let(build.list([binding]), build.list([nest]))
    return nest


GROUP.rest_selector("and-operands and-clauses or-operands or-clauses", 1)


@rewriting("and->if")
def and_to_if(build: Builder, form: Value) -> Placed:
    *tests, rest = _items(pair_at(form, 0).cdr) or [build.placed(True)]
    for test in reversed(tests):
        rest = build.form(IF, test, rest, build.placed(False))
    return rest


@rewriting("or->if")
def or_to_if(build: Builder, form: Value) -> Placed:
    *tests, rest = _items(pair_at(form, 0).cdr) or [build.placed(False)]
    value = Symbol("value")  # not interned, so that it hides no variable of the program's
    for test in reversed(tests):
        choice = build.form(IF, build.placed(value), build.placed(value), rest)
        rest = build.call(build.procedure([value], build.list([choice])), [test])
    return rest


@GROUP.operation("tagged-list?", effect=Effect.READS, returns=Returns.BOOLEAN)
def is_tagged_list(expression: Value, tag: Value) -> bool:
    """Whether an expression is a list that starts with the given symbol.

    The expander takes a keyword that it does not know for the operator of a call, so such a tag matches calls too.
    """
    if isinstance(tag, Symbol) and tag.name in (*KEYWORDS, "quote", "set!", "define", "if", "lambda", "begin"):
        return is_tagged(expression, tag)
    return isinstance(expression, Pair) and expression.car is tag


@GROUP.operation("make-lambda", effect=Effect.READS)
def make_lambda(parameters: Value, body: Value) -> Value:
    """A `lambda` expression from its parameters and its list of expressions."""
    return Pair(LAMBDA, Pair(parameters, body))


@GROUP.operation("make-if", effect=Effect.READS)
def make_if(predicate: Value, consequent: Value, alternative: Value) -> Value:
    """An `if` expression from its three parts."""
    return make_list([IF, predicate, consequent, alternative])


@GROUP.operation("make-begin", effect=Effect.READS)
def make_begin(expressions: Value) -> Value:
    """A `begin` expression from a list of expressions."""
    return Pair(BEGIN, expressions)


@GROUP.operation("make-let", effect=Effect.READS)
def make_let(bindings: Value, body: Value) -> Value:
    """A `let` expression from its bindings and its list of expressions."""
    return Pair(LET, Pair(bindings, body))


@GROUP.operation("make-application", effect=Effect.READS)
def make_application(operator: Value, operands: Value) -> Value:
    """An application from its operator and its list of operands."""
    return Pair(operator, operands)
