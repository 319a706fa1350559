"""The special forms that define macros, and `syntax-error`."""

from __future__ import annotations

from runtime.data.errors import SchemeError
from runtime.data.values import String
from toolchain.syntax.expander.core import body, close_block, ok
from toolchain.syntax.expander.expansion import Expansion, sequence
from toolchain.syntax.expander.keywords import SYNTAX_RULES, Keyword, Macro, Use, contextual, macro, special
from toolchain.syntax.expander.rules import Rules
from toolchain.syntax.expander.syntax import Syntax, built_in_form, syntax_list
from toolchain.syntax.expander.transformers import TRANSFORMERS, Transformer
from toolchain.syntax.forms import Form


def _transformer(expansion: Expansion, use: Use, name: Syntax, specification: Syntax, level: int) -> Keyword:
    """The keyword that a macro definition gives its name to: a new macro, or an existing keyword."""
    while isinstance(keyword := expansion.keyword_of(specification), Macro):
        specification = expansion.rewrite(keyword, Use(keyword, specification))
    if keyword is SYNTAX_RULES:
        return Rules(name.datum.name, specification, level, expansion)
    if keyword and keyword in TRANSFORMERS:
        return Transformer(expansion, name.datum.name, Use(keyword, specification), level)
    if specification.is_identifier and isinstance(meaning := expansion.meaning(specification.datum), Keyword):
        return meaning
    if specification.is_pair and str(specification.car) in ("syntax-case", "lambda", "λ", "ir-macro-transformer"):
        problem = f"macros written with {specification.car} are not supported"
        raise use.error(f"{problem}: use syntax-rules or er-macro-transformer", specification)
    raise use.error(f"expected (syntax-rules ...), but found {specification}", specification)


@special("define-syntax", SYNTAX_RULES.shape, declares=True)
def expand_macro_definition(expansion: Expansion, use: Use) -> Form:
    name, specification = use.operands("name", "syntax-rules form", most=2)
    use.identifier(name, "the macro")
    expansion.define_keyword(name.datum, _transformer(expansion, use, name, specification, expansion.macro_level))
    return ok(use.span)


@contextual("define-syntax-rule", lambda expansion, form: True)
@macro("define-syntax-rule", "(define-syntax-rule (name pattern ...) template)")
def rewrite_single_rule(expansion: Expansion, use: Use) -> Syntax:
    """Racket's shorthand for a `syntax-rules` macro with one rule."""
    pattern, template = use.operands("pattern", "template", most=2)
    if not pattern.is_pair:
        raise use.error(f"expected a name and a pattern in parentheses, but found {pattern}", pattern)
    rule = syntax_list([pattern, template], use.span)
    rules = built_in_form(use.span, "syntax-rules", syntax_list([], use.span), rule)
    return built_in_form(use.span, "define-syntax", use.identifier(pattern.car, "the macro"), rules)


@special("let-syntax", "(let-syntax ((name (syntax-rules ...)) ...) body ...)", declares=True)
@special("letrec-syntax", "(letrec-syntax ((name (syntax-rules ...)) ...) body ...)", declares=True)
def expand_local_macros(expansion: Expansion, use: Use) -> Form:
    first, *forms = use.operands("list of macros", "body")
    at_top_level, outer = expansion.defines_globals, expansion.macro_level
    region = expansion.namespace.new_top_level(expansion.namespace.top_levels[outer]) if at_top_level else None
    inner = region.level if region else outer + 1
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
    if region:
        scope.defines_globals, scope.macro_level = True, inner
        region.meanings.update(zip([name.datum for name in names], keywords, strict=True))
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
