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
    """The macros that a top-level `let-syntax` binds.

    They are kept after that form has been expanded, because a global macro that it defines may refer to them.
    """

    keywords: dict[Identifier, Keyword]
    outside: int  # the level of the enclosing region, or the top level


class Namespace:
    """The global variables and keywords of one run. With `library`, it is the prelude that is being expanded."""

    def __init__(self, *, library: bool) -> None:
        self._library = library
        self._definitions: dict[Symbol, Meaning] = {}
        self._undo_log: list[tuple[Symbol, Meaning | None]] = []
        self._variables: dict[Symbol, Variable] = {}
        self._keywords: dict[str, Keyword | None] = dict(BUILT_IN)
        self.regions: dict[int, Region] = {}  # by level, counting down from the library's
        self.required: set[str] = set()  # the real paths of the files that #%require has loaded

    def new_region(self, outside: int) -> int:
        """Make an empty region inside the level `outside`, and return its level."""
        level = LIBRARY - 1 - len(self.regions)
        self.regions[level] = Region({}, outside)
        return level

    def find(self, name: Symbol) -> Meaning:
        """What a name means at the program's top level. A name that nothing defines is a global variable."""
        if name in self._definitions:
            return self._definitions[name]
        return (self._is_visible(name.name) and self._keyword(name.name)) or self.variable(name)

    def find_in_library(self, name: Symbol) -> Meaning:
        """What a name means in the library, whatever the program has defined. A variable is named like `sys:memv`."""
        return self._keyword(name.name) or self.variable(name if self._library else symbol(LIBRARY_PREFIX + name.name))

    def variable(self, name: Symbol) -> Variable:
        """The one `Variable` that stands for the global of this name."""
        if name not in self._variables:
            self._variables[name] = Variable(name, is_global=True)
        return self._variables[name]

    def defines(self, name: Symbol) -> bool:
        return name in self._definitions

    def define(self, name: Symbol, meaning: Meaning) -> None:
        self._undo_log.append((name, self._definitions.get(name)))
        self._definitions[name] = meaning

    def define_variable(self, name: Symbol) -> Variable:
        variable = self.variable(name)
        variable.assigned |= self._definitions.get(name) is variable
        self.define(name, variable)
        return variable

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Undo the definitions of a form that fails to expand, so that a mistake at the REPL redefines no keyword."""
        self._undo_log = []
        try:
            yield
        except BaseException:
            for name, meaning in reversed(self._undo_log):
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
        """Whether code here can see a name of the library. Those that start with % are private to the prelude."""
        return self._library or not name.startswith("%")

    def _keyword(self, name: str) -> Keyword | None:
        if name not in self._keywords:
            self._keywords[name] = _library_macro(name)
        return self._keywords[name]


def _library_macro(name: str) -> Keyword | None:
    """The macro that the prelude defines under a name, or None. It is read only when it is first asked for."""
    found = prelude.macro(name)
    if found is None:
        return None
    specification = Syntax(*found).cdr.cdr.car
    return Rules(name, specification, LIBRARY, spend=lambda fuel: None)
