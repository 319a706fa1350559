"""`cond`, `case`, `and`, `or`, `when` and `unless`, each of which is a chain of `if`."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from runtime.data.source import Span
from runtime.data.values import Pair, String, Vector, symbol
from toolchain.syntax.expander.bindings import derived
from toolchain.syntax.expander.core import close_scope, unspecific
from toolchain.syntax.expander.expansion import Expansion, sequence
from toolchain.syntax.expander.keywords import ARROW, ELSE, Keyword, Use, special
from toolchain.syntax.expander.syntax import Syntax
from toolchain.syntax.forms import Application, Assignment, Begin, Constant, Form, If, Part, Reference, Variable

_MAX_TEMPORARIES = 16


class IfChain:
    """Builds nested `if` forms. Add the branches from first to last, and then call `otherwise` for the result."""

    def __init__(self, expansion: Expansion) -> None:
        self._expansion = expansion
        self._links: list[Callable[[Form], Form]] = []
        self._temporaries: list[Variable] = []

    def branch(self, test: Form, consequent: Form, span: Span) -> None:
        self._links.append(lambda rest: If(test, consequent, rest, span))

    def bind_temporary(self, value: Form, span: Span, name: str = "value") -> Reference:
        """Evaluate a form once into a temporary variable, and return a reference to it for the branches that follow."""
        expansion = self._expansion
        if len(self._temporaries) < _MAX_TEMPORARIES:
            expansion.scopes.enter()
            self._temporaries.append(expansion.temporary(name))
            self._links.append(lambda rest: Application(close_scope(expansion, [rest], span), (value,), span))
        else:
            # Reuse the last temporary. With a frame for each test, look-ups would slow down as the chain grew.
            reused = self._temporaries[-1]
            reused.assigned = True
            self._links.append(lambda rest: Begin((Assignment(reused, value, span), rest), span))
        return expansion.reference(self._temporaries[-1], span)

    def value_if_true(self, test: Form, span: Span) -> None:
        """Add a branch whose result is the value of its own test, as in `or`."""
        value = test if isinstance(test, Reference | Constant) else self.bind_temporary(test, span)
        self.branch(value, _copy(value), span)

    def otherwise(self, form: Form) -> Form:
        """The whole chain, with `form` as its last alternative."""
        for link in reversed(self._links):
            form = link(form)
        return form


def _copy(form: Reference | Constant) -> Form:
    """A new node for the same reference or constant. The expander's output is a tree, so no node may appear twice."""
    if isinstance(form, Reference):
        return Reference(form.variable, form.span)
    return Constant(form.value, form.span, form.quoted)


class Clause(NamedTuple):
    test: Syntax | None  # None for else
    actions: list[Syntax]
    receiver: Syntax | None  # what follows =>
    span: Span


def _clauses(expansion: Expansion, use: Use, clauses: list[Syntax]) -> list[Clause]:
    parsed = []
    for clause in clauses:
        if expansion.means(clause, ELSE):
            raise use.error("else needs parentheses round it and its result: (else result)", clause)
        parts = clause.items()
        if parts is None:
            hint = "each clause has parentheses of its own, round both its test and its result"
            raise use.error(f"expected a clause in parentheses, but found {clause}", clause, hint)
        if not parts:
            raise use.error("a clause cannot be empty", clause)
        test, *actions = parts
        is_else = expansion.means(test, ELSE)
        if is_else and clause is not clauses[-1]:
            raise use.error("else must be the last clause, since nothing after it can be reached", test)
        if is_else and not actions:
            raise use.error("the result of the else clause is missing", clause)
        receiver = None
        if actions and expansion.means(actions[0], ARROW):
            if len(actions) != 2:
                raise use.error("=> must be followed by exactly one procedure", actions[0])
            receiver, actions = actions[1], []
        parsed.append(Clause(None if is_else else test, actions, receiver, clause.span))
    return parsed


def _consequent(expansion: Expansion, clause: Clause) -> Form:
    return sequence(expansion.expressions(clause.actions), clause.span)


def _call_receiver(expansion: Expansion, receiver: Syntax, value: Reference) -> Form:
    """The call that a clause `(test => receiver)` makes."""
    return Application(expansion.expression(receiver), (_copy(value),), receiver.span)


@special("cond", "(cond (test result ...) ... (else result ...))")
def expand_cond(expansion: Expansion, use: Use) -> Form:
    clauses = _clauses(expansion, use, use.operands())
    if "cond" in expansion.keep and all(map(_is_basic_clause, clauses)):
        return derived(expansion, use, [_derived_clause(expansion, clause) for clause in clauses])
    chain = IfChain(expansion)
    for clause in clauses:
        span = use.span if clause is clauses[0] else clause.span
        if clause.test is None:
            if clause.receiver:
                raise use.error("else has no value to pass on with =>", clause.receiver)
            return chain.otherwise(_consequent(expansion, clause))
        if clause.test.is_identifier and isinstance(expansion.meaning(clause.test.datum), Keyword):
            raise use.error("a clause needs parentheses of its own, round the test and its result", clause.test)
        test = expansion.expression(clause.test)
        if clause.receiver:
            value = chain.bind_temporary(test, span)
            chain.branch(value, _call_receiver(expansion, clause.receiver, value), span)
        elif clause.actions:
            chain.branch(test, _consequent(expansion, clause), span)
        else:
            chain.value_if_true(test, span)
    return chain.otherwise(expansion.false(use.span))


def _is_basic_clause(clause: Clause) -> bool:
    """Whether a clause is one that the book's evaluator understands: a test or `else`, followed by expressions."""
    tests_variable_else = clause.test is not None and clause.test.is_identifier and clause.test.datum.name == "else"
    return bool(clause.actions) and not tests_variable_else


def _derived_clause(expansion: Expansion, clause: Clause) -> Part:
    test = expansion.expression(clause.test) if clause.test else symbol("else")
    return (test, *expansion.expressions(clause.actions))


@special("case", "(case key ((datum ...) result ...) ... (else result ...))")
def expand_case(expansion: Expansion, use: Use) -> Form:
    first, *rest = use.operands("key")
    clauses = _clauses(expansion, use, rest)
    chain = IfChain(expansion)
    key = expansion.expression(first)
    if not isinstance(key, Reference) or any(clause.receiver for clause in clauses):
        key = chain.bind_temporary(key, use.span, "key")
    for clause in clauses:
        if clause.test:
            use.items(clause.test, "the data of a clause")
        if not clause.actions and not clause.receiver:
            raise use.error("the result of this clause is missing", Syntax(None, clause.span))
        result = _call_receiver(expansion, clause.receiver, key) if clause.receiver else _consequent(expansion, clause)
        if clause.test is None:
            return chain.otherwise(result)
        data = Constant(expansion.literal(clause.test), clause.test.span, quoted=True)
        test = expansion.call(_membership_test(use, clause.test), [_copy(key), data], clause.test.span)
        chain.branch(test, result, use.span if clause is clauses[0] else clause.span)
    return chain.otherwise(unspecific(use.span))


def _membership_test(use: Use, data: Syntax) -> str:
    """Scheme's `case` compares with `eqv?`. Racket's uses `equal?`, so that strings and lists can match too."""
    has_contents = any(isinstance(each.datum, String | Pair | Vector) for each in data.split()[0])
    return "member" if has_contents and use.span.source.dialect.has_racket_names else "memv"


@special("and", "(and test ...)")
def expand_and(expansion: Expansion, use: Use) -> Form:
    tests = expansion.expressions(use.operands())
    if "and" in expansion.keep:
        return derived(expansion, use, tests)
    form = tests.pop() if tests else Constant(True, use.span)
    for test in reversed(tests):
        form = If(test, form, Constant(False, use.span), use.span)
    return form


@special("or", "(or test ...)")
def expand_or(expansion: Expansion, use: Use) -> Form:
    tests = use.operands()
    if "or" in expansion.keep:
        return derived(expansion, use, expansion.expressions(tests))
    chain = IfChain(expansion)
    for test in tests[:-1]:
        chain.value_if_true(expansion.expression(test), use.span)
    return chain.otherwise(expansion.expression(tests[-1]) if tests else Constant(False, use.span))


@special("when", "(when test expression ...)")
def expand_when(expansion: Expansion, use: Use) -> Form:
    test, *actions = expansion.expressions(use.operands("test", "body"))
    return If(test, sequence(actions, use.span), unspecific(use.span), use.span)


@special("unless", "(unless test expression ...)")
def expand_unless(expansion: Expansion, use: Use) -> Form:
    test, *actions = expansion.expressions(use.operands("test", "body"))
    return If(test, unspecific(use.span), sequence(actions, use.span), use.span)
