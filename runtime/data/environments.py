"""Environments.

A frame is a Python list, `[scope, enclosing frame, value, value, ...]`. Its scope says which name has which position,
and is shared by all frames of the same shape. The outermost frame holds no values: its scope keeps a cell for each
global.

The fast engine specialises its code on what scopes and cells hold now. It sets their `on_change` callback, so that it
can discard that code when they change.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeAlias

from runtime.data.values import Symbol, Value

Frame: TypeAlias = list[Any]
SCOPE, ENCLOSING, FIRST_VALUE = 0, 1, 2

LIBRARY_PREFIX = "sys:"
"""`sys:append` is the library's `append`, whatever the program has since defined. Library macros expand into these."""


class _Watched:
    """Something that calls `on_change` once, the next time that it changes."""

    on_change: Callable[[], None] | None = None

    def changed(self) -> None:
        if self.on_change:
            self.on_change()
            self.on_change = None


class Scope(_Watched):
    """The names of a frame, and their positions in it.

    A name that is defined in a frame which was made without a place for it is `late`. Its value is kept in a dictionary
    at the end of that frame.
    """

    def __init__(self, names: tuple[Symbol, ...], enclosing: Scope | None) -> None:
        self.names = names
        self.enclosing = enclosing
        self.positions = {name: position for position, name in enumerate(names, FIRST_VALUE)}
        self.late: set[Symbol] = set()
        self._inner: dict[tuple[Symbol, ...], Scope] = {}

    def inner(self, names: tuple[Symbol, ...]) -> Scope:
        """The scope of a frame that binds these names, and is enclosed by a frame of this scope."""
        return self._inner.get(names) or self._inner.setdefault(names, Scope(names, self))

    def late_bindings(self, frame: Frame) -> dict[Symbol, Value]:
        return frame[-1] if len(frame) > FIRST_VALUE + len(self.names) else {}


class Cell(_Watched):
    """A global variable. It is `volatile` once `set!` has been used on it."""

    def __init__(self, value: Value) -> None:
        self.value = value
        self.volatile = False


class Globals(Scope):
    """A global environment, into which the library's names are loaded on first use.

    `provide` returns the library's value for a name, or None if it has none. `provided` lists the library's names.
    """

    def __init__(self, provide: Callable[[str], Value | None], provided: Callable[[], Iterable[str]]) -> None:
        super().__init__((), None)
        self.cells: dict[Symbol, Cell] = {}
        self.defined: dict[Symbol, None] = {}  # the names that the program has defined, in order
        self.frame: Frame = [self, None]
        self._provide = provide
        self._provided = provided

    def cell(self, name: Symbol) -> Cell | None:
        if name not in self.cells and (value := self._provide(name.name)) is not None:
            self.cells[name] = Cell(value)
        return self.cells.get(name)

    def define(self, name: Symbol, value: Value) -> None:
        cell = self.cells.setdefault(name, Cell(value))
        cell.value = value
        cell.changed()
        self.defined[name] = None

    def bound_names(self) -> list[str]:
        return [*(name.name for name in self.defined), *self._provided()]

    def __repr__(self) -> str:
        return "#[environment]"


def frames(frame: Frame | None) -> Iterator[Frame]:
    """A frame and all that enclose it, the global one last."""
    while frame is not None:
        yield frame
        frame = frame[ENCLOSING]


def bindings(frame: Frame) -> dict[Symbol, Value]:
    """The names and values of one frame. For the global frame, these are only the ones that the program defined."""
    scope = frame[SCOPE]
    if isinstance(scope, Globals):
        return {name: scope.cells[name].value for name in scope.defined}
    return {**{name: frame[position] for name, position in scope.positions.items()}, **scope.late_bindings(frame)}
