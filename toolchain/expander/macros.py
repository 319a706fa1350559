"""The forms that give names to macros."""

from __future__ import annotations

from runtime.data import String
from runtime.errors import SchemeError
from toolchain.expander.core import body, close_block, ok
from toolchain.expander.expansion import Expansion, sequence
from toolchain.expander.keywords import SYNTAX_RULES, Keyword, Macro, Use, special
from toolchain.expander.rules import Rules
from toolchain.expander.syntax import TOP_LEVEL, Syntax
from toolchain.forms import Form

_PROCEDURAL = ("er-macro-transformer", "rsc-macro-transformer", "sc-macro-transformer", "syntax-case", "lambda")


def _transformer(expansion: Expansion, use: Use, name: Syntax, specification: Syntax, level: int) -> Keyword:
    """What a name is to stand for: new rules, or the same as another keyword."""
    while isinstance(keyword := expansion.keyword_of(specification), Macro):
        specification = expansion.rewrite(keyword, Use(keyword, specification))
    if keyword is SYNTAX_RULES:
        return Rules(name.datum.name, specification, level, expansion.spend)
    if specification.is_identifier and isinstance(meaning := expansion.meaning(specification.datum), Keyword):
        return meaning
    if specification.is_pair and str(specification.car) in _PROCEDURAL:
        raise use.error(f"macros written with {specification.car} are not supported: use syntax-rules", specification)
    raise use.error(f"expected (syntax-rules ...), but found {specification}", specification)


@special("define-syntax", SYNTAX_RULES.shape)
def expand_macro_definition(expansion: Expansion, use: Use) -> Form:
    name, specification = use.operands("name", "syntax-rules form", most=2)
    use.identifier(name, "the macro")
    level = TOP_LEVEL if expansion.defines_globals else expansion.scopes.level
    expansion.define_keyword(name.datum, _transformer(expansion, use, name, specification, level))
    return ok(use.span)


@special("let-syntax", "(let-syntax ((name (syntax-rules ...)) ...) body ...)")
@special("letrec-syntax", "(letrec-syntax ((name (syntax-rules ...)) ...) body ...)")
def expand_local_macros(expansion: Expansion, use: Use) -> Form:
    first, *forms = use.operands("list of macros", "body")
    level = expansion.scopes.level + (use.name == "letrec-syntax")
    names, keywords = [], []
    for binding in use.items(first, "a list of macros"):
        parts = use.items(binding, "a name and its rules")
        if len(parts) != 2:
            raise use.error(f"expected a name and its rules, but found {binding}", binding)
        names.append(use.identifier(parts[0], "a macro"))
        keywords.append(_transformer(expansion, use, parts[0], parts[1], level))
    use.distinct(names)

    # As in MIT Scheme, definitions in one at the top level are global.
    at_top_level = expansion.defines_globals
    expansion.scopes.enter().defines_globals = at_top_level
    for name, keyword in zip(names, keywords, strict=True):
        expansion.scopes.bind(name.datum, keyword)
    if at_top_level:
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
