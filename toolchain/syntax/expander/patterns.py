"""The patterns of `syntax-rules`, and how a macro use is matched against one."""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

from runtime.data.values import NIL, Vector, make_list
from runtime.operations.primitives.equivalence import is_equal
from toolchain.syntax.expander.expansion import Expansion
from toolchain.syntax.expander.syntax import Identifier, Syntax

Captured: TypeAlias = "Syntax | list[Captured]"
"""What a pattern variable matched, inside one list for each ellipsis. The innermost may be left as a Scheme list."""

Captures: TypeAlias = dict[Identifier, Captured]


class PatternVariable(NamedTuple):
    """A name that matches anything, and captures it."""

    identifier: Identifier | None  # None for the underscore


class LiteralPattern(NamedTuple):
    """A name from the macro's list of literals, such as `else`. It matches a name that has the same meaning."""

    identifier: Identifier


class ConstantPattern(NamedTuple):
    """A number, a string or another constant, which matches one that is `equal?` to it."""

    text: Syntax


class EllipsisPattern(NamedTuple):
    """A pattern with an ellipsis after it, and the patterns that follow in the same list."""

    pattern: Pattern
    variables: list[Identifier]
    after: list[Pattern]


class ListPattern(NamedTuple):
    """A list or a vector: the patterns `before` any ellipsis, the repeated part, and the pattern after a dot."""

    text: Syntax
    before: list[Pattern]
    repeat: EllipsisPattern | None
    tail: Pattern | None


Pattern: TypeAlias = PatternVariable | LiteralPattern | ConstantPattern | ListPattern


class Mismatch(NamedTuple):
    """Why a pattern did not match, for the error if no rule does."""

    progress: int  # how many parts had matched
    found: Syntax
    problem: str  # with {found} and {expected} to fill in
    expected: object


class Matcher:
    """Tries patterns on one use of a macro that was defined at `level`, and remembers which came closest."""

    def __init__(self, expansion: Expansion, level: int) -> None:
        self._expansion = expansion
        self._level = level
        self._progress = 0
        self.closest: Mismatch | None = None

    def captures(self, pattern: Pattern, form: Syntax) -> Captures | None:
        """What each pattern variable captures, or None if the form does not match the pattern."""
        self._progress = 0
        captures: Captures = {}
        matched = self._match(pattern, form, captures)
        self._expansion.limits.spend(self._progress)
        return captures if matched else None

    def _match(self, pattern: Pattern, form: Syntax, captures: Captures) -> bool:
        self._progress += 1
        if isinstance(pattern, PatternVariable):
            if pattern.identifier:
                captures[pattern.identifier] = form
            return True
        if isinstance(pattern, ListPattern):
            return self._match_elements(pattern, form, captures)
        if isinstance(pattern, LiteralPattern):
            meaning, identity = self._expansion.meaning, self._expansion.namespace.identity
            wanted = identity(meaning(pattern.identifier, self._level))
            is_same = form.is_identifier and identity(meaning(form.datum)) is wanted
            return is_same or self._fail(form, _UNEXPECTED, pattern.identifier.name)
        return is_equal(pattern.text.datum, form.datum) or self._fail(form, _UNEXPECTED, pattern.text)

    def _match_elements(self, pattern: ListPattern, form: Syntax, captures: Captures) -> bool:
        rest = form
        if isinstance(pattern.text.datum, Vector):
            if not isinstance(form.datum, Vector):
                return self._fail(form, _UNEXPECTED, pattern.text)
            self._progress += len(form.datum.items)
            rest = Syntax(make_list(form.datum.items), form.span)
        for element in pattern.before:
            if not rest.is_pair:
                return self._fail(form, _TOO_SHORT if rest.datum is NIL else _UNEXPECTED, pattern.text)
            if not self._match(element, rest.car, captures):
                return False
            rest = rest.cdr
        if repeat := pattern.repeat:
            is_all_the_rest = isinstance(repeat.pattern, PatternVariable) and not repeat.after and not pattern.tail
            if is_all_the_rest and self._expansion.is_list(rest.datum):
                # The list is captured without copying, so that a macro which recurses down it takes linear time.
                return self._match(repeat.pattern, rest, captures)
            items, rest = rest.split()
            if len(items) < len(repeat.after):
                return self._fail(form, _TOO_SHORT, pattern.text)
            if not self._match_repeat(repeat, items, captures):
                return False
        if pattern.tail:
            return self._match(pattern.tail, rest, captures)
        if rest.is_pair:
            return self._fail(rest.car, "too many parts: {found} is left over", None)
        return rest.datum is NIL or self._fail(form, _UNEXPECTED, pattern.text)

    def _match_repeat(self, repeat: EllipsisPattern, items: list[Syntax], captures: Captures) -> bool:
        count = len(items) - len(repeat.after)
        rows: list[Captures] = [{} for _ in range(count)]
        patterns = [repeat.pattern] * count + repeat.after
        for pattern, item, row in zip(patterns, items, rows + [captures] * len(repeat.after), strict=True):
            if not self._match(pattern, item, row):
                return False
        for variable in repeat.variables:
            captures[variable] = [row[variable] for row in rows]
        return True

    def _fail(self, found: Syntax, problem: str, expected: object) -> bool:
        """Record a mismatch if it is the closest so far, and return False."""
        if self.closest is None or self._progress >= self.closest.progress:
            self.closest = Mismatch(self._progress, found, problem, expected)
        return False


_UNEXPECTED = "expected {expected}, but found {found}"
_TOO_SHORT = "a part of {found} is missing"
