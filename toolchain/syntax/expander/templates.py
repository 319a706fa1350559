"""The templates of `syntax-rules`, and how one is instantiated with what its pattern captured."""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

from runtime.data.source import Span
from runtime.data.values import NIL, Vector
from toolchain.syntax.expander.expansion import Expansion
from toolchain.syntax.expander.keywords import Use
from toolchain.syntax.expander.patterns import Captured, Captures
from toolchain.syntax.expander.syntax import LIBRARY, Alias, Identifier, Syntax, syntax_list


class TemplateVariable(NamedTuple):
    """A use of a pattern variable.

    Of the ellipses around it, counted from the outermost, number `first` is the first to iterate over its captures.
    """

    identifier: Identifier
    first: int


class AtomTemplate(NamedTuple):
    """A constant, or a name that is not a pattern variable."""

    text: Syntax


class EllipsisTemplate(NamedTuple):
    """A template with an ellipsis after it, and the variables that the ellipsis iterates over."""

    body: Template | EllipsisTemplate
    variables: list[TemplateVariable]


class ListTemplate(NamedTuple):
    """A list or a vector."""

    text: Syntax
    elements: list[Template | EllipsisTemplate]
    tail: Template | None


Template: TypeAlias = TemplateVariable | AtomTemplate | ListTemplate


class Instantiator:
    """Instantiates a template for one use of a macro that was defined at `level`."""

    def __init__(self, expansion: Expansion, use: Use, level: int, captures: Captures) -> None:
        self._expansion = expansion
        self._use = use
        self._level = level
        self._captures = captures
        self._current_repetition: dict[TemplateVariable, Captured] = {}
        self._aliases: dict[Identifier, Alias] = {}

    def instantiate(self, template: Template) -> Syntax:
        """The syntax that a template stands for. Each name that it introduces becomes an alias."""
        if isinstance(template, TemplateVariable):
            captured = self._captured(template)
            assert isinstance(captured, Syntax)
            return captured
        if isinstance(template, ListTemplate):
            return self._instantiate_list(template)
        datum = template.text.datum
        if isinstance(datum, Identifier):
            datum = self._aliases.get(datum) or self._aliases.setdefault(datum, Alias(datum, self._level))
        return Syntax(datum, self._span_for(template.text))

    def _span_for(self, text: Syntax) -> Span:
        """The place to give to a part of a template. A library macro's parts get the use's, so errors point there."""
        if self._level == LIBRARY:
            return self._use.span
        # Each expansion gets a span of its own, by which the callers of an error tell one use of a macro from another.
        return Span(text.span.source, text.span.start, text.span.end)

    def _captured(self, variable: TemplateVariable) -> Captured:
        return (
            self._current_repetition[variable]
            if variable in self._current_repetition
            else self._captures[variable.identifier]
        )

    def _instantiate_list(self, template: ListTemplate) -> Syntax:
        span, elements = self._span_for(template.text), template.elements
        is_vector = isinstance(template.text.datum, Vector)
        tail = self.instantiate(template.tail).datum if template.tail else NIL
        if elements and not template.tail and not is_vector and (shared := self._shared_tail(elements[-1])):
            elements, tail = elements[:-1], shared.datum
        items: list[Syntax] = []
        for element in elements:
            self._extend(items, element)
        self._expansion.limits.spend(len(elements))
        if is_vector:
            return Syntax(Vector([item.datum for item in items]), span)
        return syntax_list(items, span, tail)

    def _shared_tail(self, element: Template | EllipsisTemplate) -> Syntax | None:
        """The captured list that a final `x ...` stands for, if it can be the result's tail without being copied."""
        if isinstance(element, EllipsisTemplate) and isinstance(element.body, TemplateVariable):
            captured = self._captured(element.body)
            if isinstance(captured, Syntax):
                return captured
        return None

    def _extend(self, items: list[Syntax], element: Template | EllipsisTemplate) -> None:
        """Add an element's syntax to `items`: once, or for each repetition if an ellipsis follows it."""
        if not isinstance(element, EllipsisTemplate):
            items.append(self.instantiate(element))
            return
        columns = [_repetitions(self._captured(variable)) for variable in element.variables]
        if len({len(column) for column in columns}) > 1:
            names = " and ".join(variable.identifier.name for variable in element.variables)
            raise self._use.error(f"{names} are repeated together, but there are not equally many of each")
        self._expansion.limits.spend(2 * len(columns[0]) + 1)
        outer = self._current_repetition
        self._current_repetition = dict(outer)
        for row in zip(*columns, strict=True):
            self._current_repetition.update(zip(element.variables, row, strict=True))
            self._extend(items, element.body)
        self._current_repetition = outer


def _repetitions(captured: Captured) -> list[Captured]:
    return list(captured.split()[0]) if isinstance(captured, Syntax) else captured
