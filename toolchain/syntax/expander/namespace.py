"""What names mean at the top level of the program and of each module: first its own definitions, then the library's.

A running program has one global environment. So each variable of a module is a global with a name of its own, such as
`stack:push!`, and so is each top-level variable that a macro introduces, such as `state.1`.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, KeysView
from contextlib import contextmanager
from functools import cache
from typing import TYPE_CHECKING, Any, TypeVar

from runtime import prelude
from runtime.data.dialects import RACKET_PREFIX
from runtime.data.environments import LIBRARY_PREFIX
from runtime.data.values import Symbol, Unique, symbol
from runtime.table import PRIMITIVES
from toolchain.syntax.expander.keywords import BUILT_IN, Keyword, Use
from toolchain.syntax.expander.rules import Rules
from toolchain.syntax.expander.scopes import Meaning
from toolchain.syntax.expander.syntax import LIBRARY, TOP_LEVEL, Alias, Identifier, LooseAlias, Syntax, symbol_of
from toolchain.syntax.forms import Variable

if TYPE_CHECKING:
    from toolchain.syntax.expander.modules.importing import Exports, Module

Key = TypeVar("Key")
Entry = TypeVar("Entry")

_ABSENT = Unique("absent")


@cache
def built_in_variables() -> KeysView[str]:
    """The names of the variables that a program finds bound."""
    made_by_the_linker = ("apply", "user-initial-environment", "system-global-environment")
    names = [*PRIMITIVES, *made_by_the_linker, *prelude.variable_names()]
    return dict.fromkeys(name for name in names if not name.startswith("%")).keys()


def has_racket_meaning(name: str) -> bool:
    """Whether the library has a variable or a macro that a name stands for in Racket alone."""
    return name in _racket_meanings()


@cache
def _racket_meanings() -> frozenset[str]:
    names = [*PRIMITIVES, *prelude.variable_names(), *prelude.macro_names()]
    return frozenset(name.removeprefix(RACKET_PREFIX) for name in names if name.startswith(RACKET_PREFIX))


class TopLevel:
    """The bindings of the program, of a module, or of a `let-syntax` at the top level of either.

    Those of a `let-syntax` are kept after it has been expanded, because a global macro that it defines may use them.
    """

    def __init__(self, level: int, outside: TopLevel | None, prefix: str) -> None:
        self.level = level
        self.outside = outside  # where a name is looked up next
        self.prefix = prefix  # of the names of its variables in the global environment
        self.meanings: dict[Identifier, Meaning] = {}  # what it defines or imports
        self.variables: dict[Identifier, Variable] = {}  # its own, which includes those that are used but not defined
        self.origins: dict[Identifier, Module | None] = {}  # the module that a meaning was imported from
        self.imports: dict[Module, Exports] = {}  # for `all-from-out`
        self.provisions: list[Use] = []  # its `provide` forms
        self.structs: dict[Symbol, list[Syntax]] = {}  # the names that each `struct` defines, for `struct-out`
        self.submodules: dict[Symbol, list[Syntax]] = {}  # the forms that `module+` has collected
        self.folders: tuple[str, ...] = ()  # of the files whose imports led to this library

    def and_outside(self) -> Iterator[TopLevel]:
        top: TopLevel | None = self
        while top:
            yield top
            top = top.outside


class Namespace:
    """The global variables and keywords of one run. With `library`, it is the prelude that is being expanded."""

    def __init__(self, *, library: bool) -> None:
        self._library = library
        self.program = TopLevel(TOP_LEVEL, None, "")
        self.top_levels = {TOP_LEVEL: self.program}
        self.modules: dict[Hashable, Module] = {}  # those that have been instantiated, or are being
        self.libraries: dict[str, Use] = {}  # each `define-library`, by the library's name
        self.definitions: dict[Variable, tuple[Use, TopLevel]] = {}  # each global's latest, in the program's order
        self.racket_names: frozenset[Symbol] = frozenset()  # those with Racket's meanings in the current form
        self._keywords: dict[str, Keyword | None] = dict(BUILT_IN)
        self._names: set[Symbol] = set()  # those that globals have been given
        self._spellings: dict[Variable, Symbol] = {}
        self._defined: dict[Variable, bool] = {}
        self._undo_log: list[tuple[dict[Any, Any], Any, Any]] = []

    def new_top_level(self, outside: TopLevel | None, name: str = "") -> TopLevel:
        """An empty top level, with a level of its own below the library's. `name` is the module's, if it is one."""
        prefix = f"{name}:" if f"{name}:" != LIBRARY_PREFIX else f"{name}.1:"
        top = TopLevel(LIBRARY - len(self.top_levels), outside, prefix)
        self.top_levels[top.level] = top
        return top

    # Looking names up

    def find(self, identifier: Identifier, level: int = TOP_LEVEL) -> Meaning | None:
        """What an identifier means at a top level, or None if it is an alias that has no binding there."""
        if level == LIBRARY:
            return None if isinstance(identifier, Alias) else self.find_in_library(identifier)
        top = self.top_levels[level]
        while identifier not in top.meanings:
            if top.outside is None:
                return None if isinstance(identifier, Alias) else self._unbound(identifier, top)
            top = top.outside
        return top.meanings[identifier]

    def _unbound(self, name: Symbol, top: TopLevel) -> Meaning:
        """The meaning of a name that nothing has defined: the library's, or else a variable that has no value yet."""
        if top is self.program and name in self.racket_names:
            return self.find_in_library(symbol(RACKET_PREFIX + name.name))
        if self._is_visible(name.name) and (keyword := self._keyword(name.name)):
            return keyword
        if top is not self.program and name.name in built_in_variables():
            return self.find_in_library(name)
        return self.variable(name, top)

    def find_in_library(self, name: Symbol) -> Meaning:
        """What a name means in the library, whatever the program has defined. A variable is named like `sys:memv`."""
        if keyword := self._keyword(name.name):
            return keyword
        variable = self.variable(name if self._library else symbol(LIBRARY_PREFIX + name.name))
        self._spellings[variable] = name
        return variable

    def variable(self, identifier: Identifier, top: TopLevel | None = None) -> Variable:
        """The one `Variable` that a top level has for an identifier. By default it is the program's."""
        top = top or self.program
        if identifier not in top.variables:
            variable = top.variables[identifier] = Variable(self._new_name(identifier, top), is_global=True)
            self._names.add(variable.name)
            self._spellings[variable] = symbol_of(identifier)
        return top.variables[identifier]

    def _new_name(self, identifier: Identifier, top: TopLevel) -> Symbol:
        """A name that no other global has. The program's own variables keep theirs, if it is still free."""
        if top is self.program and isinstance(identifier, Symbol) and identifier not in self._names:
            return identifier
        stem = top.prefix + identifier.name
        name = stem if isinstance(identifier, Symbol) else f"{stem}.1"
        number = 0
        while symbol(name) in self._names or name in built_in_variables():
            number += 1
            name = f"{stem}.{number}"
        return symbol(name)

    def spelling(self, variable: Variable) -> Symbol:
        """A variable's name as it was written."""
        return self._spellings.get(variable, variable.name)

    def is_undefined(self, meaning: Meaning) -> bool:
        """Whether this is a global variable that no form has defined so far. It may be one of the library's."""
        return isinstance(meaning, Variable) and meaning.is_global and meaning not in self._defined

    def identity(self, meaning: Meaning) -> Meaning | Symbol:
        """What decides whether two names mean the same. Undefined ones do if they are spelt alike, in any module."""
        return self.spelling(meaning) if isinstance(meaning, Variable) and self.is_undefined(meaning) else meaning

    def keywords(self) -> list[str]:
        meanings = {name.name: meaning for name, meaning in self.program.meanings.items() if isinstance(name, Symbol)}
        names = {name for name in (*BUILT_IN, *prelude.macro_names()) if self._is_visible(name)} - set(meanings)
        return sorted(names | {name for name, meaning in meanings.items() if isinstance(meaning, Keyword)})

    def _is_visible(self, name: str) -> bool:
        """Whether code here can see a name of the library. Those that start with % are private to the prelude."""
        return self._library or not name.startswith("%")

    def _keyword(self, name: str) -> Keyword | None:
        if name not in self._keywords:
            self._keywords[name] = _library_macro(name)
        return self._keywords[name]

    # Binding names

    def define(self, top: TopLevel, identifier: Identifier, meaning: Meaning, origin: Module | None = None) -> None:
        """Bind an identifier at a top level. An imported one has an `origin`."""
        if isinstance(identifier, LooseAlias):
            self.define(top, identifier.original, meaning, origin)
        self.record(top.meanings, identifier, meaning)
        self.record(top.origins, identifier, origin)

    def define_variable(self, top: TopLevel, identifier: Identifier) -> Variable:
        name = identifier
        while isinstance(name, LooseAlias):
            name = name.original
        variable = self.variable(name, top)
        variable.assigned |= variable in self._defined
        self.record(self._defined, variable, True)
        self.define(top, identifier, variable)
        return variable

    def record(self, table: dict[Key, Entry], key: Key, entry: Entry) -> None:
        """Make an entry the last of a table, in such a way that `transaction` can undo it."""
        self._undo_log.append((table, key, table.pop(key, _ABSENT)))
        table[key] = entry

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Undo the definitions of a form that fails to expand, so that a mistake at the REPL redefines no keyword."""
        self._undo_log = []
        try:
            yield
        except BaseException:
            for table, key, entry in reversed(self._undo_log):
                if entry is _ABSENT:
                    del table[key]
                else:
                    table[key] = entry
            raise


def _library_macro(name: str) -> Keyword | None:
    """The macro that the prelude defines under a name, or None. It is read only when it is first asked for."""
    found = prelude.macro(name)
    if found is None:
        return None
    specification = Syntax(*found).cdr.cdr.car
    return Rules(name.removeprefix(RACKET_PREFIX), specification, LIBRARY, None)
