"""What names mean at the top level: first the program's own definitions, then the library's."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from runtime import prelude
from runtime.data.environments import LIBRARY_PREFIX
from runtime.data.values import Symbol, symbol
from toolchain.syntax.expander.keywords import BUILT_IN, Keyword
from toolchain.syntax.expander.rules import Rules
from toolchain.syntax.expander.scopes import Meaning
from toolchain.syntax.expander.syntax import LIBRARY, Identifier, Syntax
from toolchain.syntax.forms import Variable


class Region(NamedTuple):
    """The macros of a top-level `let-syntax`. They outlast their form, for the global macros that it defines."""

    keywords: dict[Identifier, Keyword]
    outside: int  # the level of what encloses it


class Namespace:
    def __init__(self, *, library: bool) -> None:
        self._library = library
        self._definitions: dict[Symbol, Meaning] = {}
        self._replaced: list[tuple[Symbol, Meaning | None]] = []
        self._variables: dict[Symbol, Variable] = {}
        self._keywords: dict[str, Keyword | None] = dict(BUILT_IN)
        self.regions: dict[int, Region] = {}  # by level, counting down from the library's
        self.required: set[str] = set()  # the paths of files

    def new_region(self, outside: int) -> int:
        level = LIBRARY - 1 - len(self.regions)
        self.regions[level] = Region({}, outside)
        return level

    def find(self, name: Symbol) -> Meaning:
        if name in self._definitions:
            return self._definitions[name]
        return (self._is_visible(name.name) and self._keyword(name.name)) or self.variable(name)

    def original(self, name: Symbol) -> Meaning:
        """What a name means in the library."""
        return self._keyword(name.name) or self.variable(name if self._library else symbol(LIBRARY_PREFIX + name.name))

    def variable(self, name: Symbol) -> Variable:
        if name not in self._variables:
            self._variables[name] = Variable(name, is_global=True)
        return self._variables[name]

    def defines(self, name: Symbol) -> bool:
        return name in self._definitions

    def define(self, name: Symbol, meaning: Meaning) -> None:
        self._replaced.append((name, self._definitions.get(name)))
        self._definitions[name] = meaning

    def define_variable(self, name: Symbol) -> Variable:
        variable = self.variable(name)
        variable.assigned |= self._definitions.get(name) is variable
        self.define(name, variable)
        return variable

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Undo the definitions of a form that fails to expand, so that a slip at the prompt loses no keyword."""
        self._replaced = []
        try:
            yield
        except BaseException:
            for name, meaning in reversed(self._replaced):
                if meaning is None:
                    del self._definitions[name]
                else:
                    self._definitions[name] = meaning
            raise

    def keywords(self) -> list[str]:
        names = {name for name in (*BUILT_IN, *prelude.macro_names()) if self._is_visible(name)}
        names -= {name.name for name in self._definitions}
        names |= {name.name for name, meaning in self._definitions.items() if isinstance(meaning, Keyword)}
        return sorted(names)

    def _is_visible(self, name: str) -> bool:
        return self._library or not name.startswith("%")

    def _keyword(self, name: str) -> Keyword | None:
        if name not in self._keywords:
            self._keywords[name] = _library_macro(name)
        return self._keywords[name]


def _library_macro(name: str) -> Keyword | None:
    found = prelude.macro(name)
    if found is None:
        return None
    specification = Syntax(*found).cdr.cdr.car
    return Rules(name, specification, LIBRARY, spend=lambda work: None)
