"""`letrec` and `letrec*`, which become the internal definitions of a lambda that is called at once."""

from __future__ import annotations

from dataclasses import replace

from runtime.machine.operations import Effect
from runtime.table import PRIMITIVES
from toolchain.syntax.expander.bindings import parse_bindings, require_body
from toolchain.syntax.expander.core import body, close_block, close_scope, definition
from toolchain.syntax.expander.expansion import Expansion
from toolchain.syntax.expander.keywords import Use, special
from toolchain.syntax.expander.syntax import built_in
from toolchain.syntax.forms import Application, Begin, Constant, Definition, Form, If, Lambda, Reference, Variable
from toolchain.syntax.languages import language_of
from toolchain.syntax.trees import subforms


@special("letrec", "(letrec ((name value) ...) body ...)")
@special("letrec*", "(letrec* ((name value) ...) body ...)")
def expand_recursive_let(expansion: Expansion, use: Use) -> Form:
    first, *forms = use.operands("list of bindings")
    bindings = parse_bindings(use, first)
    require_body(use, forms)
    scope = expansion.scopes.enter()
    variables = [expansion.declare(binding.name.datum) for binding in bindings]
    definitions = [
        definition(expansion, variable, expansion.expression(binding.value), binding.name.span)
        for variable, binding in zip(variables, bindings, strict=True)
    ]
    if use.name == "letrec" and scope.defined == variables:
        definitions = _storing_last(expansion, use, definitions)
    expansion.scopes.enter()
    inside = close_block(expansion, body(expansion, use, forms), use.span)
    return Application(close_scope(expansion, [*definitions, *inside], use.span), (), use.span)


def _storing_last(expansion: Expansion, use: Use, definitions: list[Definition]) -> list[Definition]:
    """The definitions of a `letrec`, changed so that no value is stored while another is still being computed.

    That matters only to an expression that can read one of the variables, or can return twice through a continuation.
    Usually there is none, and the definitions are those of `letrec*`.
    """
    variables = {each.variable for each in definitions}
    last = max((at for at, each in enumerate(definitions) if _can_tell(expansion, each.value, variables)), default=0)
    if last == 0 or _is_rackets(use):
        return definitions
    computed = [each for each in definitions[: last + 1] if not isinstance(each.value, Lambda | Constant)]
    others = [each for each in definitions if each not in computed]
    if len(computed) == 1:
        return [*computed, *others]
    # The values are computed from left to right, as definitions would be, and wait in a vector.
    span = use.span
    thunks = [Lambda((), (), None, (), (each.value,), None, each.value.span) for each in computed]
    held = expansion.declare(built_in("letrec-values", span).datum)
    stores = [definition(expansion, held, expansion.call("%call-each", thunks, span), span)]
    for at, each in enumerate(computed):
        value = expansion.call("vector-ref", [expansion.reference(held, span), Constant(at, span)], span)
        stores.append(replace(each, value=value))
    return [*stores, *others]


def _can_tell(expansion: Expansion, form: Form, variables: set[Variable]) -> bool:
    """Whether evaluating a form might read one of the variables, or run a procedure that is not a primitive."""
    waiting = [form]
    while waiting:
        match part := waiting.pop():
            case Reference(variable) if variable in variables:
                return True
            case Constant() | Lambda() | Reference():
                pass
            case Application(Reference(operator), operands) if _is_primitive(expansion, operator):
                waiting += operands
            case If() | Begin():
                waiting += subforms(part)
            case _:
                return True
    return False


def _is_primitive(expansion: Expansion, variable: Variable) -> bool:
    primitive = PRIMITIVES.get(expansion.namespace.spelling(variable).name)
    is_the_librarys = expansion.namespace.is_undefined(variable) and not variable.assigned
    return is_the_librarys and primitive is not None and primitive.effect < Effect.CONTROLS


def _is_rackets(use: Use) -> bool:
    """Whether the form is in a file in Racket's own language, whose `letrec` is `letrec*`."""
    language = language_of(use.span.source)
    return language is not None and language.text.partition("/")[0] in ("racket", "scheme")
