"""`syntax-rules` macros: parsing their rules into `patterns` and `templates`, and applying the first that matches."""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

from runtime.data.values import NIL, Pair, Symbol, Vector, make_list
from toolchain.syntax.expander.expansion import Expansion
from toolchain.syntax.expander.keywords import SYNTAX_RULES, Macro, Use
from toolchain.syntax.expander.limits import STEP_COST
from toolchain.syntax.expander.patterns import (
    ConstantPattern,
    EllipsisPattern,
    ListPattern,
    LiteralPattern,
    Matcher,
    Pattern,
    PatternVariable,
)
from toolchain.syntax.expander.syntax import LIBRARY, Identifier, Syntax
from toolchain.syntax.expander.templates import (
    AtomTemplate,
    EllipsisTemplate,
    Instantiator,
    ListTemplate,
    Template,
    TemplateVariable,
)
from toolchain.syntax.forms import Variable

_MAX_SHAPES_SHOWN = 4
_MACRO_DEFINERS = ("syntax-rules", "define-syntax-rule")

Nesting: TypeAlias = tuple[Syntax, ...]
"""The ellipses that follow a part of a pattern, outermost first."""


class _Ellipsis(NamedTuple):
    """An ellipsis in a template: what it repeats, and the variables that it has so far been found to iterate over."""

    repeated: Syntax
    variables: list[TemplateVariable]


class Rules(Macro):
    """The macro that a `(syntax-rules ...)` form at `level` defines. One of the prelude's has no `expansion`."""

    def __init__(self, name: str, specification: Syntax, level: int, expansion: Expansion | None) -> None:
        super().__init__(name, "", self._apply)
        self._level = level
        self._rules = _RuleParser(Use(SYNTAX_RULES, specification), expansion).rules()

    @property
    def shape(self) -> str:
        # A library macro's last rule is its most general one.
        rules = self._rules[-1:] if self._level == LIBRARY else self._rules[:_MAX_SHAPES_SHOWN]
        shapes = [Syntax(Pair(Symbol(self.name), pattern.text.datum.cdr), pattern.text.span) for pattern, _ in rules]
        return ", or ".join([shape.written() for shape in shapes]) or "not given: the macro has no rules"

    def _apply(self, expansion: Expansion, use: Use) -> Syntax:
        matcher = Matcher(expansion, self._level)
        for pattern, template in self._rules:
            captures = matcher.captures(pattern, use.syntax)
            if captures is not None:
                return Instantiator(expansion, use, self._level, captures).instantiate(template)
        preface = "" if self._level == LIBRARY else "no rule matches this use"
        if matcher.closest is None:
            raise use.error(preface)
        _, found, problem, expected = matcher.closest
        problem = problem.format(found=found, expected=expected)
        raise use.error(f"{preface}: {problem}" if preface else problem, found)


class _RuleParser:
    """Checks the rules of one `syntax-rules` form, and turns them into patterns and templates."""

    def __init__(self, use: Use, expansion: Expansion | None) -> None:
        self._use = use
        self._expansion = expansion
        self._inner_macros = 0  # how many definitions of other macros are around this part of a template
        first, *self._clauses = use.operands("list of literals")
        self._ellipsis: Identifier | None = None  # the macro's own choice of ellipsis, if it is not ...
        if first.is_identifier and self._clauses:
            self._ellipsis, first = first.datum, self._clauses.pop(0)
        self._literals = set()
        for literal in use.items(first, "a list of literals"):
            hint = "the list of literals comes before the rules, and is () when there are none"
            if not literal.is_identifier:
                raise use.error(f"a literal must be a name, but found {literal}", literal, hint)
            self._literals.add(literal.datum)
        self._variables: dict[Identifier, Nesting] = {}  # the pattern variables of the current rule

    def rules(self) -> list[tuple[ListPattern, Template]]:
        rules = []
        for clause in self._clauses:
            parts = clause.items()
            if parts is None or len(parts) != 2:
                hints = ["for a template of several forms, use (begin ...)"] if parts and len(parts) > 2 else []
                raise self._use.error(f"expected a rule such as (pattern template), but found {clause}", clause, *hints)
            pattern, template = parts
            if not pattern.is_pair:
                raise self._use.error(f"a pattern is a list such as (_ x y), but found {pattern}", pattern)
            self._variables = {}
            operands = self._list_pattern(pattern.cdr, ())
            whole = ListPattern(pattern, [PatternVariable(None), *operands.before], operands.repeat, operands.tail)
            rules.append((whole, self._template(template, [], escaped=False)))
        return rules

    def _is_ellipsis(self, text: Syntax) -> bool:
        if not text.is_identifier or text.datum in self._literals:
            return False
        return text.datum is self._ellipsis if self._ellipsis else self._is_word(text.datum, "...")

    def _is_word(self, identifier: Identifier, word: str) -> bool:
        """Whether an identifier is `...` or `_`. Where one of those is bound locally, it is an ordinary name."""
        if self._expansion is None or not identifier.name.endswith(word):
            return identifier.name == word
        meaning = self._expansion.meaning(identifier)
        spelling = self._expansion.namespace.spelling
        return isinstance(meaning, Variable) and meaning.is_global and spelling(meaning).name == word

    def _parts(self, text: Syntax) -> tuple[list[Syntax], Syntax | None]:
        """The elements of a list or a vector, and what follows a dot."""
        items, end = (
            Syntax(make_list(text.datum.items), text.span) if isinstance(text.datum, Vector) else text
        ).split()
        if end.is_pair:
            raise self._use.error("a rule cannot be circular", text)
        if self._expansion:
            self._expansion.limits.spend(STEP_COST * len(items))
        return items, None if end.datum is NIL else end

    def _pattern(self, text: Syntax, nesting: Nesting) -> Pattern:
        datum = text.datum
        if datum is NIL or isinstance(datum, Pair | Vector):
            return self._list_pattern(text, nesting)
        if not text.is_identifier:
            return ConstantPattern(text)
        if datum in self._literals:
            return LiteralPattern(datum)
        if self._is_ellipsis(text):
            raise self._use.error(f"{text} must follow the pattern that it repeats, once in a list", text)
        if self._is_word(datum, "_"):
            return PatternVariable(None)
        if datum in self._variables:
            raise self._use.error(f"the pattern variable {text} appears twice", text)
        self._variables[datum] = nesting
        return PatternVariable(datum)

    def _list_pattern(self, text: Syntax, nesting: Nesting) -> ListPattern:
        items, end = self._parts(text)
        repeated = next((at for at, following in enumerate(items[1:]) if self._is_ellipsis(following)), len(items))
        before = [self._pattern(item, nesting) for item in items[:repeated]]
        repeat = None
        if repeated < len(items):
            known = len(self._variables)
            pattern = self._pattern(items[repeated], (*nesting, items[repeated + 1]))
            variables = list(self._variables)[known:]
            repeat = EllipsisPattern(
                pattern, variables, [self._pattern(item, nesting) for item in items[repeated + 2 :]]
            )
        return ListPattern(text, before, repeat, self._pattern(end, nesting) if end else None)

    def _template(self, text: Syntax, enclosing: list[_Ellipsis], *, escaped: bool) -> Template:
        """Parse a template. `enclosing` has the ellipses around it, outermost first.

        It is `escaped` inside `(... template)`, where an ellipsis is an ordinary name.
        """
        if isinstance(text.datum, Pair | Vector):
            return self._list_template(text, enclosing, escaped=escaped)
        if not escaped and self._is_ellipsis(text):
            raise self._use.error(f"{text} must follow the template that it repeats", text, *self._escape_hint(text))
        if not text.is_identifier or text.datum not in self._variables:
            return AtomTemplate(text)
        return self._template_variable(text, enclosing)

    def _escape_hint(self, ellipsis: Syntax) -> list[str]:
        hint = f"the outer macro takes this {ellipsis} for its own: for the inner macro, write ({ellipsis} {ellipsis})"
        return [hint] if self._inner_macros else []

    def _template_variable(self, text: Syntax, enclosing: list[_Ellipsis]) -> TemplateVariable:
        """Parse a use of a pattern variable, and decide which of the enclosing ellipses iterate over it.

        A variable under n ellipses in the pattern needs n in the template. If there are more, the innermost n iterate
        over it, and the outer ones repeat it unchanged.

        The exception is an inner ellipsis that iterates over a more deeply nested variable from the same part of the
        pattern. It is skipped, so that the pattern ((a b ...) ...) and the template ((a b) ... ...) pair each `a` with
        its own `b`s.
        """
        nesting = self._variables[text.datum]
        depth = len(nesting)
        first = len(enclosing) - depth
        if first < 0:
            raise self._use.error(f"{text} is repeated in the pattern, so it needs ... after it here too", text)
        if depth and first:
            nested = [len(other) for other in self._nestings_in(enclosing[-1].repeated) if other[:depth] == nesting]
            first = max(0, len(enclosing) - max(nested))
        variable = TemplateVariable(text.datum, first)
        for ellipsis in enclosing[first : first + depth]:
            if variable not in ellipsis.variables:
                ellipsis.variables.append(variable)
        return variable

    def _nestings_in(self, template: Syntax) -> list[Nesting]:
        """The nesting, in the pattern, of each pattern variable that a template uses."""
        if isinstance(template.datum, Pair | Vector):
            items, end = self._parts(template)
            return [nesting for part in (*items, end) if part for nesting in self._nestings_in(part)]
        is_variable = template.is_identifier and template.datum in self._variables
        return [self._variables[template.datum]] if is_variable else []

    def _list_template(self, text: Syntax, enclosing: list[_Ellipsis], *, escaped: bool) -> Template:
        items, end = self._parts(text)
        if not escaped and text.is_pair and len(items) == 2 and not end and self._is_ellipsis(items[0]):
            return self._template(items[1], enclosing, escaped=True)
        defines_macro = bool(items) and items[0].is_identifier and items[0].datum.name in _MACRO_DEFINERS
        self._inner_macros += defines_macro
        groups: list[list[Syntax]] = []  # each an element and the ellipses after it
        for item in items:
            if groups and not escaped and self._is_ellipsis(item):
                groups[-1].append(item)
            else:
                groups.append([item])
        elements = []
        for item, *ellipses in groups:
            own = [_Ellipsis(item, []) for _ in ellipses]
            element: Template | EllipsisTemplate = self._template(item, enclosing + own, escaped=escaped)
            for ellipsis, (_, variables) in zip(ellipses, reversed(own), strict=True):
                if not variables:
                    raise self._use.error(
                        f"nothing in {item} is repeated that often in the pattern",
                        ellipsis,
                        *self._escape_hint(ellipsis),
                    )
                element = EllipsisTemplate(element, variables)
            elements.append(element)
        self._inner_macros -= defines_macro
        return ListTemplate(text, elements, self._template(end, enclosing, escaped=escaped) if end else None)
