"""The expander's compile-time environment: the local bindings that are in force as a form is expanded."""

from __future__ import annotations

from bisect import bisect_right
from operator import itemgetter
from typing import TypeAlias

from toolchain.syntax.expander.keywords import Keyword
from toolchain.syntax.expander.syntax import TOP_LEVEL, Identifier
from toolchain.syntax.forms import Variable

Meaning: TypeAlias = Variable | Keyword


class Scope:
    """The bindings of one lambda, of one `let-syntax`, or of the top-level form itself."""

    __slots__ = ("contents", "defined", "defines_globals", "initialised", "macro_level", "meanings", "parameters")

    def __init__(self) -> None:
        self.defines_globals = False  # true of the top level, and of a `let-syntax` there
        self.macro_level = TOP_LEVEL  # if it defines globals: the level at which its macros look up their names
        self.meanings: dict[Identifier, Meaning] = {}
        self.parameters: list[Variable] = []
        self.defined: list[Variable] = []
        self.initialised: set[Variable] = set()  # those of `defined` whose definition has been expanded
        self.contents: list[Variable | Scope] = []  # for `renaming`: the variables it uses, and its inner scopes


class Scopes:
    """The stack of open scopes. A scope's position in the stack is its level.

    Each identifier has a stack of its own meanings, so a look-up does not slow down as the nesting deepens.
    """

    def __init__(self, macro_level: int) -> None:
        self.current = Scope()
        self.current.defines_globals, self.current.macro_level = True, macro_level
        self.level = TOP_LEVEL
        self.introduced: set[Variable] = set()  # the variables that a macro or a built-in form has bound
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

    def is_defined(self, variable: Variable) -> bool:
        """Whether a local variable is bound by an internal definition, and is not a parameter."""
        return any(variable in scope.defined for scope in (self.current, *self._outer))

    def find(self, identifier: Identifier, level: int) -> Meaning | None:
        """The innermost binding of exactly this identifier at `level` or further out, or None if it has none."""
        meanings = self._meanings.get(identifier)
        if not meanings:
            return None
        visible = bisect_right(meanings, level, key=itemgetter(0))
        return meanings[visible - 1][1] if visible else None
