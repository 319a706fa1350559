"""The syntax procedures of section 4.1.2, as operations. Expressions are lists whose pairs know their sites."""

from collections.abc import Callable
from typing import NoReturn

from runtime.data.errors import MachineFault, SchemeError
from runtime.data.values import NIL, Pair, Symbol, Value, symbol
from runtime.machine.addresses import Site
from runtime.machine.operations import Effect, OperationGroup, Returns
from runtime.machine.procedures import Signature
from runtime.text.printer import brief

FALSE = symbol("false")


class Syntax(Pair):
    """A pair that is part of an expression of the program. Built-in code never changes one.

    If its car is an expression, `site` is where that was written. A symbol or a number could not hold its own site.
    """

    __slots__ = ("derived", "site")
    derived: dict[str, Value]  # what operations such as cond->if have made of it, once any has

    def __init__(self, car: Value, cdr: Value, site: Site | None = None) -> None:
        super().__init__(car, cdr)
        self.site = site


class Call(Syntax):
    """The first pair of an application. It is never taken for a special form, even if its operator is named `if`."""

    __slots__ = ()


class Body(Syntax):
    """The first pair of a lambda's body. It carries the lambda's signature to `make-procedure`."""

    __slots__ = ("signature",)

    def __init__(self, first: Syntax, signature: Signature) -> None:
        super().__init__(first.car, first.cdr, first.site)
        self.signature = signature


def pair_at(expression: Value, index: int) -> Pair:
    """The pair that holds a list's element at this index, counting from 0."""
    rest = expression
    for _ in range(index):
        rest = rest.cdr if isinstance(rest, Pair) else None
    if not isinstance(rest, Pair):
        raise MachineFault(f"this operation needs a list of at least {index + 1}, but has {brief(expression)}")
    return rest


def site_at(expression: Value, index: int) -> Site | None:
    """The site of a list's element at this index, if it has one."""
    pair = pair_at(expression, index)
    return pair.site if isinstance(pair, Syntax) else None


def is_tagged(expression: Value, keyword: Symbol) -> bool:
    return isinstance(expression, Pair) and expression.car is keyword and not isinstance(expression, Call)


class SyntaxGroup(OperationGroup):
    """A group with short ways of declaring the usual kinds of syntax procedure."""

    def syntax(
        self, names: str, function: Callable[[Value], Value], locate: Callable[[Value], Site | None] | None = None
    ) -> None:
        """Declare an operation that takes an expression apart, or makes another from it."""
        self.operation(names, effect=Effect.PURE, is_syntax=True, locate=locate)(function)

    def test(self, names: str, function: Callable[[Value], bool]) -> None:
        """Declare a predicate on expressions."""
        self.operation(names, effect=Effect.PURE, is_syntax=True, returns=Returns.BOOLEAN)(function)

    def keyword_test(self, name: str, keyword: str) -> None:
        """Declare the test for lists that start with a keyword."""
        tag = symbol(keyword)
        self.test(name, lambda expression: is_tagged(expression, tag))

    def selector(self, names: str, index: int) -> None:
        """Declare an operation that gives the element at this index, and moves the machine's site to it."""
        self.syntax(names, lambda form: pair_at(form, index).car, lambda form: site_at(form, index))

    def rest_selector(self, names: str, index: int) -> None:
        """Declare an operation that gives the list of the elements from this index on."""
        self.syntax(names, lambda form: pair_at(form, index - 1).cdr)


GROUP = SyntaxGroup("Core forms")


def is_self_evaluating(expression: Value) -> bool:
    return not isinstance(expression, Pair | Symbol) and expression is not NIL


def is_variable(expression: Value) -> bool:
    return isinstance(expression, Symbol)


def is_application(expression: Value) -> bool:
    return isinstance(expression, Pair)


def is_empty(expressions: Value) -> bool:
    return expressions is NIL


def is_last(expressions: Value) -> bool:
    return pair_at(expressions, 0).cdr is NIL


def definition_variable(expression: Value) -> Value:
    target = pair_at(expression, 1).car
    return target.car if isinstance(target, Pair) else target


def definition_value(expression: Value) -> Value:
    """The expression for a definition's value.

    The expander always writes `(define name value)`, but `read` may give `(define (name parameter ...) body ...)`.
    """
    target, body = pair_at(expression, 1).car, pair_at(expression, 2)
    return Pair(symbol("lambda"), Pair(target.cdr, body)) if isinstance(target, Pair) else body.car


def has_alternative(expression: Value) -> bool:
    return pair_at(expression, 2).cdr is not NIL


GROUP.test("self-evaluating?", is_self_evaluating)
GROUP.test("variable?", is_variable)

GROUP.keyword_test("quoted?", "quote")
GROUP.selector("text-of-quotation", 1)

GROUP.keyword_test("assignment?", "set!")
GROUP.selector("assignment-variable", 1)
GROUP.selector("assignment-value", 2)

GROUP.keyword_test("definition?", "define")
GROUP.syntax("definition-variable", definition_variable)
GROUP.syntax("definition-value", definition_value, lambda expression: site_at(expression, 2))

GROUP.keyword_test("if?", "if")
GROUP.selector("if-predicate", 1)
GROUP.selector("if-consequent", 2)
GROUP.syntax(
    "if-alternative",
    lambda expression: pair_at(expression, 3).car if has_alternative(expression) else FALSE,
    lambda expression: site_at(expression, 3) if has_alternative(expression) else None,
)

GROUP.keyword_test("lambda?", "lambda")
GROUP.selector("lambda-parameters", 1)
GROUP.rest_selector("lambda-body", 2)

GROUP.keyword_test("begin?", "begin")
GROUP.rest_selector("begin-actions", 1)

GROUP.test("application?", is_application)
GROUP.selector("operator first-operand first-exp", 0)
GROUP.rest_selector("operands rest-operands rest-exps", 1)
GROUP.test("no-operands? no-more-exps? no-exps?", is_empty)
GROUP.test("last-operand? last-exp?", is_last)


@GROUP.operation("signal-unknown-expression", effect=Effect.WRITES, returns=Returns.NEVER)
def unknown_expression(expression: Value) -> NoReturn:
    """Signal the error of evaluating something that is not an expression."""
    raise SchemeError(f"the evaluator does not know this kind of expression: {brief(expression)}")
