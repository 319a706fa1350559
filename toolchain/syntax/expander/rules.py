"""Macros that `syntax-rules` makes: reading their rules, and applying them."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from runtime.data.values import NIL, Pair, Symbol, Vector, make_list
from toolchain.syntax.expander.expansion import STEP, Expansion
from toolchain.syntax.expander.keywords import SYNTAX_RULES, Macro, Use
from toolchain.syntax.expander.patterns import Anything, Datum, Elements, Literal, Matcher, Pattern, Repeat
from toolchain.syntax.expander.syntax import LIBRARY, Identifier, Syntax
from toolchain.syntax.expander.templates import Build, Filler, Hole, Loop, Template, Text

_MOST_SHAPES_SHOWN = 4

Nesting: TypeAlias = tuple[Syntax, ...]
"""The ellipses that follow a part of a pattern, outermost first."""


class _Ellipsis(NamedTuple):
    """One in a template: what it repeats, and the holes that it has been found to step through."""

    repeated: Syntax
    holes: list[Hole]


class Rules(Macro):
    """The macro of a `(syntax-rules ...)` form that stands at `level`. `spend` is told what reading it costs."""

    def __init__(self, name: str, specification: Syntax, level: int, spend: Callable[[int], None]) -> None:
        super().__init__(name, "", self._apply)
        self._level = level
        self._rules = _Reader(Use(SYNTAX_RULES, specification), spend).rules()

    @property
    def shape(self) -> str:
        # A library macro's last rule is its most general one.
        rules = self._rules[-1:] if self._level == LIBRARY else self._rules[:_MOST_SHAPES_SHOWN]
        shapes = [Syntax(Pair(Symbol(self.name), pattern.text.datum.cdr), pattern.text.span) for pattern, _ in rules]
        return ", or ".join([shape.written() for shape in shapes]) or "not given: the macro has no rules"

    def _apply(self, expansion: Expansion, use: Use) -> Syntax:
        matcher = Matcher(expansion, self._level)
        for pattern, template in self._rules:
            captures = matcher.captures(pattern, use.syntax)
            if captures is not None:
                return Filler(expansion, use, self._level, captures).fill(template)
        preface = "" if self._level == LIBRARY else "no rule matches this use"
        if matcher.closest is None:
            raise use.error(preface)
        _, found, problem, expected = matcher.closest
        problem = problem.format(found=found, expected=expected)
        raise use.error(f"{preface}: {problem}" if preface else problem, found)


class _Reader:
    """Checks the rules of one `syntax-rules` form, and turns them into patterns and templates."""

    def __init__(self, use: Use, spend: Callable[[int], None]) -> None:
        self._use = use
        self._spend = spend
        first, *self._clauses = use.operands("list of literals")
        self._ellipsis: Identifier | None = None  # if it is not the usual one
        if first.is_identifier and self._clauses:
            self._ellipsis, first = first.datum, self._clauses.pop(0)
        self._literals = set()
        for literal in use.items(first, "a list of literals"):
            hint = "the list of literals comes before the rules, and is () when there are none"
            if not literal.is_identifier:
                raise use.error(f"a literal must be a name, but found {literal}", literal, hint)
            self._literals.add(literal.datum)
        self._variables: dict[Identifier, Nesting] = {}  # of the current pattern

    def rules(self) -> list[tuple[Elements, Template]]:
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
            operands = self._elements(pattern.cdr, ())
            whole = Elements(pattern, [Anything(None), *operands.before], operands.repeat, operands.tail)
            rules.append((whole, self._template(template, [], escaped=False)))
        return rules

    def _is_ellipsis(self, text: Syntax) -> bool:
        if not text.is_identifier or text.datum in self._literals:
            return False
        return text.datum is self._ellipsis if self._ellipsis else bool(text.datum.name == "...")

    def _parts(self, text: Syntax) -> tuple[list[Syntax], Syntax | None]:
        """The elements of a list or a vector, and what follows a dot."""
        items, end = (
            Syntax(make_list(text.datum.items), text.span) if isinstance(text.datum, Vector) else text
        ).split()
        if end.is_pair:
            raise self._use.error("a rule cannot be circular", text)
        self._spend(STEP * len(items))
        return items, None if end.datum is NIL else end

    def _pattern(self, text: Syntax, nesting: Nesting) -> Pattern:
        datum = text.datum
        if datum is NIL or isinstance(datum, Pair | Vector):
            return self._elements(text, nesting)
        if not text.is_identifier:
            return Datum(text)
        if datum in self._literals:
            return Literal(datum)
        if self._is_ellipsis(text):
            raise self._use.error(f"{text} must follow the pattern that it repeats, once in a list", text)
        if datum.name == "_":
            return Anything(None)
        if datum in self._variables:
            raise self._use.error(f"the pattern variable {text} appears twice", text)
        self._variables[datum] = nesting
        return Anything(datum)

    def _elements(self, text: Syntax, nesting: Nesting) -> Elements:
        items, end = self._parts(text)
        repeated = next((at for at, following in enumerate(items[1:]) if self._is_ellipsis(following)), len(items))
        before = [self._pattern(item, nesting) for item in items[:repeated]]
        repeat = None
        if repeated < len(items):
            known = len(self._variables)
            pattern = self._pattern(items[repeated], (*nesting, items[repeated + 1]))
            variables = list(self._variables)[known:]
            repeat = Repeat(pattern, variables, [self._pattern(item, nesting) for item in items[repeated + 2 :]])
        return Elements(text, before, repeat, self._pattern(end, nesting) if end else None)

    def _template(self, text: Syntax, loops: list[_Ellipsis], *, escaped: bool) -> Template:
        """`loops` are the ellipses round this template, outermost first."""
        if isinstance(text.datum, Pair | Vector):
            return self._build(text, loops, escaped=escaped)
        if not escaped and self._is_ellipsis(text):
            raise self._use.error(f"{text} must follow the template that it repeats", text)
        if not text.is_identifier or text.datum not in self._variables:
            return Text(text)
        return self._hole(text, loops)

    def _hole(self, text: Syntax, loops: list[_Ellipsis]) -> Hole:
        """Where there are more ellipses than a variable needs, the innermost step through it and the others repeat it.

        But those that step through something nested deeper in its own pattern leave it alone, so that the pattern
        ((a b ...) ...) and the template ((a b) ... ...) pair each `a` with its own `b`s.
        """
        nesting = self._variables[text.datum]
        depth = len(nesting)
        first = len(loops) - depth
        if first < 0:
            raise self._use.error(f"{text} is repeated in the pattern, so it needs ... after it here too", text)
        if depth and first:
            nested = [len(other) for other in self._nestings_in(loops[-1].repeated) if other[:depth] == nesting]
            first = max(0, len(loops) - max(nested))
        hole = Hole(text.datum, first)
        for loop in loops[first : first + depth]:
            if hole not in loop.holes:
                loop.holes.append(hole)
        return hole

    def _nestings_in(self, template: Syntax) -> list[Nesting]:
        if isinstance(template.datum, Pair | Vector):
            items, end = self._parts(template)
            return [nesting for part in (*items, end) if part for nesting in self._nestings_in(part)]
        is_variable = template.is_identifier and template.datum in self._variables
        return [self._variables[template.datum]] if is_variable else []

    def _build(self, text: Syntax, loops: list[_Ellipsis], *, escaped: bool) -> Template:
        items, end = self._parts(text)
        if not escaped and text.is_pair and len(items) == 2 and not end and self._is_ellipsis(items[0]):
            return self._template(items[1], loops, escaped=True)
        groups: list[list[Syntax]] = []  # each an element and the ellipses after it
        for item in items:
            if groups and not escaped and self._is_ellipsis(item):
                groups[-1].append(item)
            else:
                groups.append([item])
        elements = []
        for item, *ellipses in groups:
            own = [_Ellipsis(item, []) for _ in ellipses]
            element: Template | Loop = self._template(item, loops + own, escaped=escaped)
            for ellipsis, (_, holes) in zip(ellipses, reversed(own), strict=True):
                if not holes:
                    raise self._use.error(f"nothing in {item} is repeated that often in the pattern", ellipsis)
                element = Loop(element, holes)
            elements.append(element)
        return Build(text, elements, self._template(end, loops, escaped=escaped) if end else None)
