"""`let`, `let*`, `do` and `define-values`. Each binds its variables with a lambda that is called at once."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from runtime.data.values import NIL, UNASSIGNED, symbol
from toolchain.syntax.expander.core import body, close_scope, definition, parameter_groups, unspecific
from toolchain.syntax.expander.expansion import Expansion, sequence
from toolchain.syntax.expander.keywords import Use, macro, special
from toolchain.syntax.expander.syntax import LooseAlias, Syntax, built_in, built_in_form
from toolchain.syntax.forms import Application, Derived, Form, If, Part, Variable


class Binding(NamedTuple):
    name: Syntax
    value: Syntax
    step: Syntax | None  # the variable's next value, in a `do` loop


def parse_bindings(use: Use, bindings: Syntax, *, repeats: bool = False, steps: bool = False) -> list[Binding]:
    """The bindings in `((name value) ...)`. `repeats` allows a name twice, and `steps` allows a third part."""
    parsed: list[Binding] = []
    items = use.items(bindings, "a list of bindings")
    for binding in items:
        parts = binding.items()
        if not parts:
            hints = [f"each binding has its own parentheses: ({bindings})"] if len(items) == 2 and not parsed else []
            raise use.error(f"expected a binding such as (name value), but found {binding}", binding, *hints)
        name = use.identifier(parts[0])
        if len(parts) > 2 + steps:
            raise use.error(
                f"too many parts in the binding of {name}: {parts[2 + steps]} is left over", parts[2 + steps]
            )
        if len(parts) == 1 and steps:
            raise use.error(f"the first value of {name} is missing", binding)
        value = parts[1] if len(parts) > 1 else Syntax(UNASSIGNED, binding.span)  # as MIT Scheme allows
        parsed.append(Binding(name, value, parts[2] if len(parts) > 2 else None))
    if not repeats:
        use.distinct([binding.name for binding in parsed])
    return parsed


def derived(expansion: Expansion, use: Use, parts: Sequence[Part]) -> Derived:
    """A form that is left for the evaluator to handle.

    Its keyword is recorded as the use of a global, so that a local variable of the same name is renamed.
    """
    keyword = symbol(use.name)
    expansion.record_use(expansion.namespace.variable(keyword))
    return Derived((keyword, *parts), use.span)


@special("let", "(let ((name value) ...) body ...)")
def expand_let(expansion: Expansion, use: Use) -> Form:
    first, *forms = use.operands("list of bindings")
    if first.is_identifier:
        return _named_let(expansion, use, first, forms)
    bindings = parse_bindings(use, first)
    require_body(use, forms)
    values = expansion.expressions([binding.value for binding in bindings])
    expansion.scopes.enter()
    variables = [expansion.parameter(binding.name.datum) for binding in bindings]
    procedure = close_scope(expansion, body(expansion, use, forms), use.span)
    if "let" in expansion.keep:
        return derived(expansion, use, [tuple(zip(variables, values, strict=True)), *procedure.body])
    return Application(procedure, tuple(values), use.span)


@special("let*", "(let* ((name value) ...) body ...)")
def expand_sequential_let(expansion: Expansion, use: Use) -> Form:
    first, *forms = use.operands("list of bindings")
    bindings = parse_bindings(use, first, repeats=True)
    require_body(use, forms)
    bound: list[tuple[Variable, Form]] = []
    for binding in bindings:
        value = expansion.expression(binding.value)
        expansion.scopes.enter()
        bound.append((expansion.parameter(binding.name.datum), value))
    if not bindings:
        expansion.scopes.enter()
    innermost = nest = body(expansion, use, forms)
    for values in [[value] for _, value in reversed(bound)] or [[]]:
        nest = [Application(close_scope(expansion, nest, use.span), tuple(values), use.span)]
    return derived(expansion, use, [tuple(bound), *innermost]) if "let*" in expansion.keep else nest[0]


@macro("define-values", "(define-values (variable ...) expression)")
def rewrite_define_values(expansion: Expansion, use: Use) -> Syntax:
    """One `define` for each variable.

    All the values are first saved in a vector, so the expression sees the old value of any global that is redefined.
    """
    parameters, expression = use.operands("list of variables", "expression", most=2)
    names = [name for group in parameter_groups(use, parameters) for name in group]
    form = partial(built_in_form, use.span)
    saved = Syntax(LooseAlias(symbol("%values"), expansion.top.level), use.span)
    producer = form("lambda", Syntax(NIL, use.span), form("%values-for", form("quote", parameters), expression))
    consumer = form("lambda", parameters, form("vector", *names))
    parts = [form("define", name, form("vector-ref", saved, Syntax(at, use.span))) for at, name in enumerate(names)]
    return form("begin", form("define", saved, form("call-with-values", producer, consumer)), *parts)


def require_body(use: Use, forms: Sequence[Syntax]) -> None:
    if not forms:
        raise use.error("the body is missing", None, "the body comes after the bindings, before the last parenthesis")


def _named_let(expansion: Expansion, use: Use, name: Syntax, rest: list[Syntax]) -> Form:
    if not rest or rest[0].items() is None:
        raise use.error(f"expected a list of bindings in parentheses, but found {name}", name)
    bindings = parse_bindings(use, rest[0])
    require_body(use, rest[1:])
    return _loop(expansion, use, name, bindings, lambda _: body(expansion, use, rest[1:]))


@special("do", "(do ((variable first next) ...) (test result ...) command ...)")
def expand_do(expansion: Expansion, use: Use) -> Form:
    first, ending, *commands = use.operands("list of variables", "clause with the test")
    bindings = parse_bindings(use, first, steps=True)
    clause = use.items(ending, "a test and its results")
    if not clause:
        raise use.error("the test is missing", ending)

    def loop_body(loop: Variable) -> list[Form]:
        test, *results = expansion.expressions(clause)
        actions = expansion.expressions(commands)
        steps = expansion.expressions([binding.step or binding.name for binding in bindings])
        again = Application(expansion.reference(loop, use.span), tuple(steps), use.span)
        result = sequence(results or [unspecific(ending.span)], ending.span)
        return [If(test, result, sequence([*actions, again], use.span), use.span)]

    return _loop(expansion, use, built_in("do-loop", use.span), bindings, loop_body)


def _loop(
    expansion: Expansion, use: Use, name: Syntax, bindings: list[Binding], expand_body: Callable[[Variable], list[Form]]
) -> Form:
    """The core form of a named `let` or a `do`. The initial values are outside the scope of `name`.

    ((lambda () (define (name variable ...) body ...) (name value ...)))
    """
    expansion.scopes.enter()
    values = expansion.expressions([binding.value for binding in bindings])
    loop = expansion.declare(name.datum)
    expansion.scopes.enter()
    for binding in bindings:
        expansion.parameter(binding.name.datum)
    procedure = close_scope(expansion, expand_body(loop), use.span)
    start = Application(expansion.reference(loop, name.span), tuple(values), use.span)
    forms: list[Form] = [definition(expansion, loop, procedure, use.span), start]
    return Application(close_scope(expansion, forms, use.span), (), use.span)
