"""The special forms that define macros, and `syntax-error`."""

from __future__ import annotations

from runtime.data.errors import SchemeError
from runtime.data.values import String
from toolchain.syntax.expander.core import body, close_block, ok
from toolchain.syntax.expander.expansion import Expansion, sequence
from toolchain.syntax.expander.keywords import SYNTAX_RULES, Keyword, Macro, Use, special
from toolchain.syntax.expander.rules import Rules
from toolchain.syntax.expander.syntax import Syntax
from toolchain.syntax.forms import Form

_PROCEDURAL_TRANSFORMERS = (
    "er-macro-transformer",
    "rsc-macro-transformer",
    "sc-macro-transformer",
    "syntax-case",
    "lambda",
)


def _level(expansion: Expansion) -> int:
    """The level at which a macro that is defined here will look up the names in its templates."""
    return expansion.scopes.current.macro_level if expansion.defines_globals else expansion.scopes.level


def _transformer(expansion: Expansion, use: Use, name: Syntax, specification: Syntax, level: int) -> Keyword:
    """The keyword that a macro definition gives its name to: a new `syntax-rules` macro, or an existing keyword."""
    while isinstance(keyword := expansion.keyword_of(specification), Macro):
        specification = expansion.rewrite(keyword, Use(keyword, specification))
    if keyword is SYNTAX_RULES:
        return Rules(name.datum.name, specification, level, expansion.limits.spend)
    if specification.is_identifier and isinstance(meaning := expansion.meaning(specification.datum), Keyword):
        return meaning
    if specification.is_pair and str(specification.car) in _PROCEDURAL_TRANSFORMERS:
        raise use.error(f"macros written with {specification.car} are not supported: use syntax-rules", specification)
    raise use.error(f"expected (syntax-rules ...), but found {specification}", specification)


@special("define-syntax", SYNTAX_RULES.shape)
def expand_macro_definition(expansion: Expansion, use: Use) -> Form:
    name, specification = use.operands("name", "syntax-rules form", most=2)
    use.identifier(name, "the macro")
    expansion.define_keyword(name.datum, _transformer(expansion, use, name, specification, _level(expansion)))
    return ok(use.span)


@special("let-syntax", "(let-syntax ((name (syntax-rules ...)) ...) body ...)")
@special("letrec-syntax", "(letrec-syntax ((name (syntax-rules ...)) ...) body ...)")
def expand_local_macros(expansion: Expansion, use: Use) -> Form:
    first, *forms = use.operands("list of macros", "body")
    at_top_level, outer = expansion.defines_globals, _level(expansion)
    inner = expansion.namespace.new_region(outer) if at_top_level else outer + 1
    level = inner if use.name == "letrec-syntax" else outer
    names, keywords = [], []
    for binding in use.items(first, "a list of macros"):
        parts = use.items(binding, "a name and its rules")
        if len(parts) != 2:
            raise use.error(f"expected a name and its rules, but found {binding}", binding)
        names.append(use.identifier(parts[0], "a macro"))
        keywords.append(_transformer(expansion, use, parts[0], parts[1], level))
    use.distinct(names)

    # As in MIT Scheme, the definitions inside a top-level `let-syntax` are global.
    scope = expansion.scopes.enter()
    for name, keyword in zip(names, keywords, strict=True):
        expansion.scopes.bind(name.datum, keyword)
    if at_top_level:
        scope.defines_globals, scope.macro_level = True, inner
        expansion.namespace.regions[inner].keywords.update(zip([name.datum for name in names], keywords, strict=True))
        inside = expansion.expressions(forms)
    else:
        expansion.scopes.enter()
        inside = close_block(expansion, body(expansion, use, forms), use.span)
    expansion.scopes.leave()
    return sequence(inside, use.span)


@special("syntax-error", '(syntax-error "message" irritant ...)')
def expand_syntax_error(expansion: Expansion, use: Use) -> Form:
    message, *irritants = use.operands("message")
    text = message.datum.text if isinstance(message.datum, String) else str(message)
    raise SchemeError(" ".join([text, *map(str, irritants)]), use.span)
