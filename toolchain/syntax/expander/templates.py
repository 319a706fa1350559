"""The templates of `syntax-rules`, and how one is filled in with what its pattern captured."""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

from runtime.data.source import Span
from runtime.data.values import NIL, Vector
from toolchain.syntax.expander.expansion import Expansion
from toolchain.syntax.expander.keywords import Use
from toolchain.syntax.expander.patterns import Captured, Captures
from toolchain.syntax.expander.syntax import LIBRARY, Alias, Identifier, Syntax, syntax_list


class Hole(NamedTuple):
    """A pattern variable. Of the ellipses round it, outermost first, the one at `first` starts to step through it."""

    variable: Identifier
    first: int


class Text(NamedTuple):
    """A name or a constant of the macro's own."""

    text: Syntax


class Loop(NamedTuple):
    """A template with an ellipsis after it, and the holes that the ellipsis steps through."""

    body: Template | Loop
    holes: list[Hole]


class Build(NamedTuple):
    """A list or a vector."""

    text: Syntax
    elements: list[Template | Loop]
    tail: Template | None


Template: TypeAlias = Hole | Text | Build


class Filler:
    """Fills in a template for one use of a macro that was defined at `level`."""

    def __init__(self, expansion: Expansion, use: Use, level: int, captures: Captures) -> None:
        self._expansion = expansion
        self._use = use
        self._level = level
        self._captures = captures
        self._stepped: dict[Hole, Captured] = {}
        self._aliases: dict[Identifier, Alias] = {}

    def fill(self, template: Template) -> Syntax:
        if isinstance(template, Hole):
            captured = self._captured(template)
            assert isinstance(captured, Syntax)
            return captured
        if isinstance(template, Build):
            return self._build(template)
        datum = template.text.datum
        if isinstance(datum, Identifier):
            datum = self._aliases.get(datum) or self._aliases.setdefault(datum, Alias(datum, self._level))
        return Syntax(datum, self._place(template.text))

    def _place(self, text: Syntax) -> Span:
        """Errors point inside the user's own macros, but never into the library."""
        return self._use.span if self._level == LIBRARY else text.span

    def _captured(self, hole: Hole) -> Captured:
        return self._stepped[hole] if hole in self._stepped else self._captures[hole.variable]

    def _build(self, template: Build) -> Syntax:
        span, elements = self._place(template.text), template.elements
        is_vector = isinstance(template.text.datum, Vector)
        tail = self.fill(template.tail).datum if template.tail else NIL
        if elements and not template.tail and not is_vector and (shared := self._whole_list(elements[-1])):
            elements, tail = elements[:-1], shared.datum
        items: list[Syntax] = []
        for element in elements:
            self._extend(items, element)
        self._expansion.spend(len(elements))
        if is_vector:
            return Syntax(Vector([item.datum for item in items]), span)
        return syntax_list(items, span, tail)

    def _whole_list(self, element: Template | Loop) -> Syntax | None:
        """The list that `x ...` stands for, if it can be used without copying."""
        if isinstance(element, Loop) and isinstance(element.body, Hole):
            captured = self._captured(element.body)
            if isinstance(captured, Syntax):
                return captured
        return None

    def _extend(self, items: list[Syntax], element: Template | Loop) -> None:
        if not isinstance(element, Loop):
            items.append(self.fill(element))
            return
        columns = [_repetitions(self._captured(hole)) for hole in element.holes]
        if len({len(column) for column in columns}) > 1:
            names = " and ".join(hole.variable.name for hole in element.holes)
            raise self._use.error(f"{names} are repeated together, but there are not equally many of each")
        self._expansion.spend(2 * len(columns[0]) + 1)
        outer = self._stepped
        self._stepped = dict(outer)
        for row in zip(*columns, strict=True):
            self._stepped.update(zip(element.holes, row, strict=True))
            self._extend(items, element.body)
        self._stepped = outer


def _repetitions(captured: Captured) -> list[Captured]:
    return list(captured.split()[0]) if isinstance(captured, Syntax) else captured
