"""The local bindings that are in force as a form is expanded, and the names that its variables end up with."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from operator import itemgetter
from typing import TypeAlias

from runtime.data.values import Symbol, symbol
from toolchain.syntax.expander.keywords import Keyword
from toolchain.syntax.expander.syntax import TOP_LEVEL, Identifier
from toolchain.syntax.forms import Variable

Meaning: TypeAlias = Variable | Keyword


class Scope:
    """The region of one lambda, or of some local macros."""

    __slots__ = ("contents", "defined", "defines_globals", "lasting_level", "meanings", "parameters", "settled")

    def __init__(self) -> None:
        self.defines_globals = False
        self.lasting_level = TOP_LEVEL  # if it defines globals: the level of its macros once the form is over
        self.meanings: dict[Identifier, Meaning] = {}
        self.parameters: list[Variable] = []
        self.defined: list[Variable] = []
        self.settled: set[Variable] = set()  # those of `defined` whose definition has been expanded
        self.contents: list[Variable | Scope] = []  # the variables used directly in it, and the scopes inside it


class Scopes:
    """A stack of scopes, whose positions are the levels that aliases refer to.

    Each identifier has a stack of its own meanings, so a look-up does not slow down as the nesting deepens.
    """

    def __init__(self) -> None:
        self.current = Scope()
        self.current.defines_globals = True
        self.level = TOP_LEVEL
        self.introduced: set[Variable] = set()  # by a macro or a built-in form rather than by the user
        self._outer: list[Scope] = []
        self._meanings: dict[Identifier, list[tuple[int, Meaning]]] = {}

    def enter(self) -> Scope:
        scope = Scope()
        self.current.contents.append(scope)
        self._outer.append(self.current)
        self.current = scope
        self.level += 1
        return scope

    def leave(self) -> None:
        for identifier in self.current.meanings:
            self._meanings[identifier].pop()
        self.current = self._outer.pop()
        self.level -= 1

    def bind(self, identifier: Identifier, meaning: Meaning) -> None:
        meanings = self._meanings.setdefault(identifier, [])
        if identifier in self.current.meanings:
            meanings.pop()
        meanings.append((self.level, meaning))
        self.current.meanings[identifier] = meaning

    def find(self, identifier: Identifier, level: int) -> Meaning | None:
        """The innermost binding of exactly this identifier that can be seen from a level."""
        meanings = self._meanings.get(identifier)
        if not meanings:
            return None
        visible = bisect_right(meanings, level, key=itemgetter(0))
        return meanings[visible - 1][1] if visible else None

    def settle_names(self) -> None:
        """Rename just enough variables that each use finds its own by name alone, a macro's before the user's."""
        visible: defaultdict[Symbol, list[Variable]] = defaultdict(list)
        renamed: dict[Variable, None] = {}

        def uncover(variable: Variable) -> None:
            rivals = visible[variable.name]
            while rivals and rivals[-1] is not variable and variable not in renamed:
                if variable in self.introduced and rivals[-1] not in self.introduced and rivals[-1] not in renamed:
                    renamed[variable] = None
                else:
                    renamed[rivals.pop()] = None

        def visit(scope: Scope) -> None:
            frame: dict[Symbol, Variable] = {}
            for variable in sorted([*scope.parameters, *scope.defined], key=self.introduced.__contains__):
                if frame.setdefault(variable.name, variable) is variable:
                    visible[variable.name].append(variable)
                else:
                    renamed[variable] = None
            for each in scope.contents:
                if isinstance(each, Scope):
                    visit(each)
                else:
                    uncover(each)
            for name, variable in frame.items():
                if visible[name] and visible[name][-1] is variable:
                    visible[name].pop()

        visit(self.current)
        taken = set(visible)
        numbers: defaultdict[Symbol, int] = defaultdict(int)
        for variable in renamed:
            stem = variable.name
            while variable.name in taken:
                numbers[stem] += 1
                variable.name = symbol(f"{stem.name}.{numbers[stem]}")
            taken.add(variable.name)
