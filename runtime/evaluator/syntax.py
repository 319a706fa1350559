"""The syntax procedures of section 4.1.2, as operations. Expressions are lists whose pairs know their sites."""

from collections.abc import Callable
from typing import NoReturn

from runtime.data import NIL, Pair, Symbol, Value, symbol
from runtime.errors import MachineFault, SchemeError
from runtime.machine.addresses import Site
from runtime.operations import Effect, operation
from runtime.procedures import Signature
from runtime.text.printer import brief

SYNTAX: set[str] = set()
"""The operations whose one input is an expression, or a list of them, and whose value depends on nothing else."""

FALSE = symbol("false")


class Syntax(Pair):
    """A pair of an expression, which nothing changes. `site` is that of its car, if its car is an expression."""

    __slots__ = ("derived", "site")
    derived: dict[str, Value]  # what operations such as cond->if have made of it, once any has

    def __init__(self, car: Value, cdr: Value, site: Site | None = None) -> None:
        super().__init__(car, cdr)
        self.site = site


class Call(Syntax):
    """The first pair of an application. It is one even if its operator is a variable that is called `if`."""

    __slots__ = ()


class Body(Syntax):
    """The first pair of a lambda's body."""

    __slots__ = ("signature",)

    def __init__(self, first: Syntax, signature: Signature) -> None:
        super().__init__(first.car, first.cdr, first.site)
        self.signature = signature


def syntax(
    names: str, function: Callable[[Value], Value], locate: Callable[[Value], Site | None] | None = None
) -> None:
    """Declare a syntax procedure."""
    operation(names, effect=Effect.PURE, locate=locate)(function)
    SYNTAX.update(names.split())


def pair_at(expression: Value, index: int) -> Pair:
    rest = expression
    for _ in range(index):
        rest = rest.cdr if isinstance(rest, Pair) else None
    if not isinstance(rest, Pair):
        raise MachineFault(f"this operation needs a list of at least {index + 1}, but has {brief(expression)}")
    return rest


def site_at(expression: Value, index: int) -> Site | None:
    pair = pair_at(expression, index)
    return pair.site if isinstance(pair, Syntax) else None


def is_tagged(expression: Value, keyword: Symbol) -> bool:
    return isinstance(expression, Pair) and expression.car is keyword and not isinstance(expression, Call)


def keyword_test(name: str, keyword: str) -> None:
    """Declare the test for lists that start with a keyword."""
    tag = symbol(keyword)

    def test(expression: Value) -> bool:
        return is_tagged(expression, tag)

    syntax(name, test)


def selector(names: str, index: int) -> None:
    """Declare the operation that gives one element."""
    syntax(names, lambda expression: pair_at(expression, index).car, lambda expression: site_at(expression, index))


def rest_selector(names: str, index: int) -> None:
    """Declare the operation that gives the elements from one on."""
    syntax(names, lambda expression: pair_at(expression, index - 1).cdr)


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
    """The expander always writes `(define name value)`, but register code may have made the other shape."""
    rest = pair_at(expression, 1)
    if isinstance(rest.car, Pair):
        return Pair(symbol("lambda"), Pair(rest.car.cdr, rest.cdr))
    return pair_at(expression, 2).car


def has_alternative(expression: Value) -> bool:
    return pair_at(expression, 2).cdr is not NIL


syntax("self-evaluating?", is_self_evaluating)
syntax("variable?", is_variable)

keyword_test("quoted?", "quote")
selector("text-of-quotation", 1)

keyword_test("assignment?", "set!")
selector("assignment-variable", 1)
selector("assignment-value", 2)

keyword_test("definition?", "define")
syntax("definition-variable", definition_variable)
syntax("definition-value", definition_value, lambda expression: site_at(expression, 2))

keyword_test("if?", "if")
selector("if-predicate", 1)
selector("if-consequent", 2)
syntax(
    "if-alternative",
    lambda expression: pair_at(expression, 3).car if has_alternative(expression) else FALSE,
    lambda expression: site_at(expression, 3) if has_alternative(expression) else None,
)

keyword_test("lambda?", "lambda")
selector("lambda-parameters", 1)
rest_selector("lambda-body", 2)

keyword_test("begin?", "begin")
rest_selector("begin-actions", 1)

syntax("application?", is_application)
selector("operator first-operand first-exp", 0)
rest_selector("operands rest-operands rest-exps", 1)
syntax("no-operands? no-more-exps? no-exps?", is_empty)
syntax("last-operand? last-exp?", is_last)


@operation("signal-unknown-expression", effect=Effect.WRITES)
def unknown_expression(expression: Value) -> NoReturn:
    """The error of evaluating something that is not an expression."""
    raise SchemeError(f"the evaluator does not know this kind of expression: {brief(expression)}")
