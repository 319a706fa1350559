"""The special forms that the book's compiler and evaluator know, and bodies with their internal definitions."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import takewhile

from runtime.data.source import Span
from runtime.data.values import NIL, OPTIONAL, UNASSIGNED, UNSPECIFIC, Pair, Symbol, symbol
from toolchain.syntax.expander.expansion import Expansion
from toolchain.syntax.expander.keywords import CONTEXTUAL, ELSE, Keyword, Macro, Special, Use, special
from toolchain.syntax.expander.limits import STEP_COST
from toolchain.syntax.expander.syntax import Alias, Syntax
from toolchain.syntax.forms import (
    Application,
    Assignment,
    Begin,
    Constant,
    Definition,
    Form,
    If,
    Lambda,
    Reference,
    Variable,
)

Deferred = Callable[[], Form]
"""The second pass over one form of a body. Call it, once all the body's definitions are declared, to get the form."""


def ok(span: Span) -> Form:
    """The value of a definition: `ok`, or in Racket void. It stands in for a form that leaves nothing to run."""
    return unspecific(span) if span.source.dialect.is_racket else Constant(symbol("ok"), span, quoted=True)


def unspecific(span: Span) -> Form:
    return Constant(UNSPECIFIC, span)


@special("quote", "(quote datum), or 'datum")
def expand_quote(expansion: Expansion, use: Use) -> Form:
    [datum] = use.operands("datum", most=1)
    return Constant(expansion.literal(datum), use.span, quoted=True)


@special("if", "(if test consequent alternative), where the alternative may be left out")
def expand_if(expansion: Expansion, use: Use) -> Form:
    operands = use.operands("test", "consequent")
    for operand in operands[1:]:
        if expansion.means(operand, ELSE):
            raise use.error("the alternative is written without else", operand)
    if len(operands) > 3:
        hint = "to do several things in one branch, put them in (begin ...); for more branches, use cond"
        raise use.error(f"too many parts: {operands[3]} is left over", operands[3], hint)
    predicate, consequent, *alternative = expansion.expressions(operands)
    return If(predicate, consequent, alternative[0] if alternative else expansion.false(use.span), use.span)


@special("set!", "(set! variable value)")
def expand_assignment(expansion: Expansion, use: Use) -> Form:
    name, value = use.operands("variable", "value", most=2)
    if name.is_pair:
        is_access = expansion.keyword_of(name) is CONTEXTUAL["access"].keyword
        target = expansion.expression(name) if is_access else None
        if isinstance(target, Reference):
            variable = expansion.namespace.variable(expansion.namespace.spelling(target.variable))
            return _assignment(expansion, use, variable, value)
        hint = "to change part of a pair or a vector, use set-car!, set-cdr! or vector-set!"
        raise use.error(f"only a variable can be assigned, and {name} is not one", name, hint)
    meaning = expansion.meaning(use.identifier(name).datum)
    if isinstance(meaning, Keyword):
        raise use.error(f"{name} is a special form, not a variable", name, f"define can give {name} a new meaning")
    is_own = any(top.variables.get(name.datum) is meaning for top in expansion.top.and_outside())
    if meaning.is_global and isinstance(name.datum, Symbol) and not is_own:
        hint = "only the module that defines a variable can assign it: have it export a procedure that does"
        raise use.error(f"{name} is imported, so it cannot be assigned", name, hint)
    return _assignment(expansion, use, meaning, value)


def _assignment(expansion: Expansion, use: Use, variable: Variable, value: Syntax) -> Form:
    variable.assigned = True
    return Assignment(expansion.record_use(variable), expansion.expression(value), use.span)


@special("begin", "(begin expression ...)")
def expand_begin(expansion: Expansion, use: Use) -> Form:
    forms = use.operands()
    head = use.syntax.datum.car
    if forms and expansion.defines_globals and isinstance(head, Alias) and not use.is_from_library:
        # The names that a macro defines are its own, so an earlier form could not find them by their spelling.
        return Begin(tuple(in_two_passes(expansion, forms)) or (unspecific(use.span),), use.span)
    if forms:
        return Begin(tuple(expansion.expressions(forms)), use.span)
    if expansion.limits.depth > 1 and isinstance(head, Symbol):
        raise use.error("there must be at least one expression")
    return unspecific(use.span)


# Procedures


@special("lambda", "(lambda (parameter ...) body ...)")
@special("λ", "(λ (parameter ...) body ...)")
def expand_lambda(expansion: Expansion, use: Use) -> Form:
    parameters, *forms = use.operands("list of parameters", "body")
    return _procedure(expansion, use, parameters, lambda: body(expansion, use, forms), None)


@special("named-lambda", "(named-lambda (name parameter ...) body ...)")
def expand_named_lambda(expansion: Expansion, use: Use) -> Form:
    header, *forms = use.operands("name", "body")
    if not header.is_pair:
        raise use.error(f"expected a name and parameters in parentheses, but found {header}", header)
    name = use.identifier(header.car, "the procedure").datum.name
    return _procedure(expansion, use, header.cdr, lambda: body(expansion, use, forms), name)


def _procedure(
    expansion: Expansion, use: Use, parameters: Syntax, expand_body: Callable[[], list[Form]], name: str | None
) -> Lambda:
    """The lambda with these parameters. `expand_body` is called once they are in scope."""
    if use.span.source.dialect.has_racket_names and any(each.is_pair for each in parameters.split()[0]):
        return _procedure_with_defaults(expansion, use, parameters, expand_body, name)
    groups = parameter_groups(use, parameters)
    scope = expansion.scopes.enter()
    required, optional, rest = [tuple([expansion.parameter(each.datum) for each in group]) for group in groups]
    forms = expand_body()
    expansion.scopes.leave()
    return Lambda(required, optional, rest[0] if rest else None, tuple(scope.defined), tuple(forms), name, use.span)


def _procedure_with_defaults(
    expansion: Expansion, use: Use, parameters: Syntax, expand_body: Callable[[], list[Form]], name: str | None
) -> Lambda:
    """The lambda for Racket's parameters with default values, as in `(lambda (a [b 2]) body)`.

    That becomes `(lambda (a #!optional given) (let ((b (if (default-object? given) 2 given))) body))`. Each default
    has a `let` of its own, so that it sees the parameters to its left.
    """
    items, end = parameters.split()
    plain = list(takewhile(lambda item: not item.is_pair, items))
    defaults = [_name_and_default(use, item) for item in items[len(plain) :]]
    last = [] if end.datum is NIL else [end]
    names = [*plain, *(each for each, _ in defaults), *last]
    use.distinct([use.identifier(each, "a parameter") for each in names], "a parameter")

    scope = expansion.scopes.enter()
    required = tuple([expansion.parameter(each.datum) for each in plain])
    optional = tuple([expansion.temporary("given") for _ in defaults])
    rest = expansion.parameter(end.datum) if last else None
    values = []
    for given, (parameter, default) in zip(optional, defaults, strict=True):
        is_missing = expansion.call("default-object?", [expansion.reference(given, use.span)], use.span)
        values.append(If(is_missing, expansion.expression(default), expansion.reference(given, use.span), use.span))
        expansion.scopes.enter()
        expansion.parameter(parameter.datum)
    forms = expand_body()
    for value in reversed(values):
        forms = [Application(close_scope(expansion, forms, use.span), (value,), use.span)]
    expansion.scopes.leave()
    return Lambda(required, optional, rest, tuple(scope.defined), tuple(forms), name, use.span)


def _name_and_default(use: Use, parameter: Syntax) -> tuple[Syntax, Syntax]:
    parts, end = parameter.split()
    if len(parts) != 2 or end.datum is not NIL:
        hint = "the parameters that have default values come after those that do not"
        raise use.error(f"expected [name default-value], but found {parameter}", parameter, hint)
    return parts[0], parts[1]


def parameter_groups(use: Use, parameters: Syntax) -> tuple[list[Syntax], list[Syntax], list[Syntax]]:
    """The required parameters, the optional ones, and the rest parameter if there is one."""
    names, end = parameters.split()
    required, optional = names, []
    for position, name in enumerate(names):
        if name.datum is OPTIONAL:
            required, optional = names[:position], names[position + 1 :]
            if not optional:
                raise use.error("#!optional must be followed by a parameter", name)
            break
    rest = [] if end.datum is NIL else [end]
    everything = [use.identifier(name, "a parameter") for name in (*required, *optional, *rest)]
    use.distinct(everything, "a parameter")
    return required, optional, rest


def close_scope(expansion: Expansion, forms: Sequence[Form], span: Span) -> Lambda:
    """Leave the current scope, and return a lambda that binds its variables and has `forms` as its body."""
    scope = expansion.scopes.current
    expansion.scopes.leave()
    return Lambda(tuple(scope.parameters), (), None, tuple(scope.defined), tuple(forms), None, span)


def close_block(expansion: Expansion, forms: list[Form], span: Span) -> list[Form]:
    """Leave a scope that has no parameters, and return its forms, in a lambda of their own if it defines variables."""
    procedure = close_scope(expansion, forms, span)
    return [Application(procedure, (), span)] if procedure.defined else forms


# Definitions


@special("define", "(define name value), or (define (name parameter ...) body ...)")
@special("define-integrable", "(define-integrable (name parameter ...) body ...)")
def expand_definition(expansion: Expansion, use: Use) -> Form:
    return _declare_definition(expansion, use)()


def _declare_definition(expansion: Expansion, use: Use) -> Deferred:
    """Check a definition and bind its name. Expanding its value is deferred."""
    name, value = _parse_definition(expansion, use)
    variable = expansion.declare(name.datum)
    if variable.is_global:
        namespace = expansion.namespace
        namespace.record(namespace.definitions, variable, (use, namespace.top_levels[expansion.macro_level]))
    return lambda: definition(expansion, variable, value(), use.span)


def defined_value(expansion: Expansion, use: Use) -> Form:
    """The value in a definition, without the definition."""
    name, value = _parse_definition(expansion, use)
    return _named(value(), name.datum.name)


def _parse_definition(expansion: Expansion, use: Use) -> tuple[Syntax, Deferred]:
    target, *forms = use.operands("name")
    name, parameter_lists = _header(expansion, target)
    use.identifier(name, "what is being defined")
    if parameter_lists and not forms:
        raise use.error(f"the body of {name} is missing", None, "check whether a parenthesis closes too early")
    if not parameter_lists and len(forms) > 1:
        hints = []
        if (items := forms[0].items()) is not None and all(each.is_identifier for each in items):
            header = " ".join(map(str, [name, *items]))
            hints.append(f"a procedure's name goes inside the parentheses: (define ({header}) ...)")
        raise use.error(f"{name} can have only one value, so {forms[1]} is left over", forms[1], *hints)

    def procedure(remaining: int) -> Form:
        """The lambda for one parameter list. MIT Scheme's curried `(define ((f a) b) ...)` nests one for each."""

        def inside() -> list[Form]:
            return [procedure(remaining - 1)] if remaining else body(expansion, use, forms)

        return _procedure(expansion, use, parameter_lists[remaining], inside, None)

    def value() -> Form:
        if parameter_lists:
            return procedure(len(parameter_lists) - 1)
        return expansion.expression(forms[0]) if forms else Constant(UNASSIGNED, use.span)

    return name, value


def _header(expansion: Expansion, target: Syntax) -> tuple[Syntax, list[Syntax]]:
    """The name in the header of a definition, and its lists of parameters, the innermost procedure's first."""
    parameter_lists = []
    while target.is_pair:
        expansion.limits.spend(STEP_COST)
        parameter_lists.append(target.cdr)
        target = target.car
    return target, parameter_lists


def definition(expansion: Expansion, variable: Variable, value: Form, span: Span) -> Definition:
    """The core form that defines a declared variable. An unnamed lambda takes the variable's name.

    A local variable that already has a value, from an earlier definition or as a parameter, is marked as assigned.
    """
    value = _named(value, expansion.namespace.spelling(variable).name)
    scope = expansion.scopes.current
    if not variable.is_global:
        variable.assigned |= variable in scope.initialised or variable in scope.parameters
        scope.initialised.add(variable)
    return Definition(expansion.record_use(variable), value, span)


def _named(value: Form, name: str) -> Form:
    return replace(value, name=name) if isinstance(value, Lambda) and value.name is None else value


# Bodies


def body(expansion: Expansion, use: Use, forms: Sequence[Syntax]) -> list[Form]:
    """The core forms of a body.

    The first pass declares the internal definitions and the second expands the expressions, so that each definition is
    in scope in the whole body (section 4.1.6).
    """
    return in_two_passes(expansion, forms) or [ok(use.span)]


def in_two_passes(expansion: Expansion, forms: Sequence[Syntax]) -> list[Form]:
    expansion.limits.descend()
    expanded = [finish() for finish in _declare_all(expansion, forms)]
    expansion.limits.depth -= 1
    return expanded


def _declare_all(expansion: Expansion, forms: Sequence[Syntax]) -> list[Deferred]:
    return [pending for form in forms if (pending := _declare(expansion, form))]


def _declare(expansion: Expansion, form: Syntax) -> Deferred | None:
    """The first pass over one form of a body. It returns the second pass, or None if the form leaves nothing to run."""
    keyword = expansion.keyword_of(form)
    if keyword is None:
        return lambda: expansion.expression(form)
    use = Use(keyword, form)
    if isinstance(keyword, Macro):
        rewritten = expansion.rewrite(keyword, use)
        expansion.limits.descend()
        finish = expansion.within_macro_use(use, lambda: _declare(expansion, rewritten))
        expansion.limits.depth -= 1
        return finish and (lambda: expansion.within_macro_use(use, finish))
    if isinstance(keyword, Special):
        if keyword.expand is expand_definition:
            return _declare_definition(expansion, use)
        if keyword.expand is expand_begin:
            expansion.limits.descend()
            parts = _declare_all(expansion, use.operands())
            expansion.limits.depth -= 1
            return (lambda: Begin(tuple([part() for part in parts]), use.span)) if parts else None
        if expansion.defines_globals:
            declared = keyword.expand(expansion, use) if keyword.declares else None
            return lambda: declared or expansion.expression(form)
        if keyword.name in ("define-syntax", "declare"):
            keyword.expand(expansion, use)
            return None
        _declare_in_branches(expansion, form)
    return lambda: expansion.expression(form)


def _declare_in_branches(expansion: Expansion, conditional: Syntax) -> None:
    """Declare what the branches of a conditional define: the book's evaluator puts that in the body's frame too."""
    waiting = [conditional]
    seen: set[Pair] = set()
    while waiting:
        form = waiting.pop()
        keyword = expansion.keyword_of(form)
        if not isinstance(keyword, Special) or form.datum in seen:
            continue
        seen.add(form.datum)
        if keyword.name in ("if", "when", "unless", "begin"):
            waiting += reversed(form.split()[0])
        elif keyword.name == "cond":
            waiting += reversed([part for clause in form.split()[0] for part in clause.split()[0]])
        elif keyword.expand is expand_definition and form.cdr.is_pair:
            name, _ = _header(expansion, form.cdr.car)
            if name.is_identifier:
                expansion.declare(name.datum)
