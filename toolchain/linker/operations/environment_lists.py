"""Our environments as the book's lists, for operations that are written in Scheme.

In section 4.1.3 an environment is a list of frames, and a frame is (variables . values). Ours are laid out for speed
instead (see `runtime/data/environments.py`). So such an operation is given a *view*: pairs whose cars and cdrs read and
write the real environment. `set-car!` on a list of values assigns a variable, and lengthening both of a frame's lists
defines one. When the operation returns a view, the machine gets the real environment back.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import Any
from weakref import WeakValueDictionary

from runtime.data.environments import ENCLOSING, SCOPE, Frame, Globals, bindings
from runtime.data.errors import SchemeError
from runtime.data.values import NIL, UNASSIGNED, Pair, Symbol, Value, is_list, make_list, symbol
from runtime.machine.context import Context
from runtime.machine.procedures import Signature
from runtime.memory.views import EnvironmentView
from runtime.operations.environments import FRAME, define_variable, set_variable_value
from runtime.text.printer import brief

_UNASSIGNED = symbol("*unassigned*")  # what the book keeps in a variable that has no value yet


class EnvironmentLists:
    """Converts the inputs and the value of an operation. An environment has one view, so `eq?` works on views."""

    def __init__(self, context: Context) -> None:
        self._views: WeakValueDictionary[int, _Environment] = WeakValueDictionary()
        self._globals: dict[Globals, _Environment] = {}  # these are kept, since their lists of names are long
        self.wanted: dict[Symbol, None] = {}  # the symbols that operations have been given along with an environment

    def for_scheme(self, inputs: Sequence[Value]) -> list[Value]:
        arguments = [self.view(each.datum if isinstance(each, Signature) else each) for each in inputs]
        if any(isinstance(each, Pair) for each in arguments):
            self.wanted.update((each, None) for each in arguments if isinstance(each, Symbol))
        return arguments

    def for_machine(self, value: Value) -> Value:
        if isinstance(value, _Column):
            value.leave_operation()
        return value.environment if isinstance(value, _Environment) else value

    def view(self, value: Value) -> Value:
        """An environment as a list of frames. Any other value is returned as it is."""
        if not (FRAME.accepts(value) or isinstance(value, EnvironmentView)):
            return value
        if (view := self._views.get(id(value))) is None:
            view = self._views[id(value)] = _Environment(self, value)
            if FRAME.accepts(value) and isinstance(value[SCOPE], Globals):
                self._globals[value[SCOPE]] = view
        return view


def is_view(value: Value) -> bool:
    return isinstance(value, _Environment | _Frame | _Column)


def environment_behind(view: Value) -> Frame | EnvironmentView | None:
    """The environment that a view stands for, or None if it is only a part of one."""
    return view.environment if isinstance(view, _Environment) else None


def _refuse(view: Pair, value: Value) -> None:
    hint = "for environments that are lists throughout, define extend-environment and the-global-environment too"
    message = "a built-in environment can have its values changed and variables added, but cannot be changed like this"
    raise SchemeError(message, hints=[hint])


class _Environment(Pair):
    """(frame . enclosing environment)"""

    def __init__(self, lists: EnvironmentLists, environment: Frame | EnvironmentView) -> None:
        self.environment = environment
        self._frame: _Frame
        if isinstance(environment, EnvironmentView):
            self._frame, self._enclosing = _HeapFrame(environment), environment.enclosing
        elif isinstance(environment[SCOPE], Globals):
            self._frame, self._enclosing = _GlobalFrame(environment, lists), NIL
        else:
            self._frame, self._enclosing = _LocalFrame(environment), environment[ENCLOSING]
        self._lists = lists

    car: Any = property(lambda self: self._frame, _refuse)
    cdr: Any = property(lambda self: self._lists.view(self._enclosing), _refuse)


class _Frame(Pair, ABC):
    """(variables . values). A subclass says how to reach the bindings of one kind of frame."""

    def __init__(self) -> None:
        self._new_variables: list[Value] = []
        self._new_values: list[Value] = []
        self._columns: tuple[Sequence[Symbol], Value, Value] = (), NIL, NIL

    @abstractmethod
    def names(self) -> Sequence[Symbol]: ...

    @abstractmethod
    def get(self, name: Symbol) -> Value: ...

    @abstractmethod
    def bind(self, name: Symbol, value: Value) -> None:
        """Assign a variable of this frame, or add it if there is none."""

    def expect_change(self, name: Symbol) -> None:
        """Prepare for register code to assign a variable with `set-car!`, in the middle of translated code."""

    def _column(self, *, of_values: bool) -> Value:
        names = self.names()
        if names is not self._columns[0] and names != self._columns[0]:
            self._columns = names, _Column(self, names, 0, False), _Column(self, names, 0, True)
        return self._columns[1 + of_values]

    def lengthen(self, old: Value, new: Value, *, of_values: bool) -> None:
        """Replace a part of one of the two lists by the same with more in front. A binding is made once both have."""
        added: list[Value] = []
        while new is not old:
            if isinstance(new, _Column) or not isinstance(new, Pair) or not (added or is_list(new)):
                _refuse(self, new)
            added.append(new.car)
            new = new.cdr
        (self._new_values if of_values else self._new_variables).extend(added)
        while self._new_variables and self._new_values:
            name, value = self._new_variables.pop(), self._new_values.pop()
            if not isinstance(name, Symbol):
                raise SchemeError(f"a variable of a frame must be a symbol, but it is {brief(name)}")
            self.bind(name, value)

    car: Any = property(
        lambda self: self._column(of_values=False), lambda self, new: self.lengthen(self.car, new, of_values=False)
    )
    cdr: Any = property(
        lambda self: self._column(of_values=True), lambda self, new: self.lengthen(self.cdr, new, of_values=True)
    )


class _Column(Pair):
    """A frame's variables or its values, from one position on."""

    def __init__(self, frame: _Frame, names: Sequence[Symbol], position: int, of_values: bool) -> None:
        self._frame, self._names, self._position, self._of_values = frame, names, position, of_values

    def leave_operation(self) -> None:
        if self._of_values:
            self._frame.expect_change(self._names[self._position])

    def _get(self) -> Value:
        name = self._names[self._position]
        if not self._of_values:
            return name
        value = self._frame.get(name)
        return _UNASSIGNED if value is UNASSIGNED else value

    def _set(self, value: Value) -> None:
        if not self._of_values:
            _refuse(self, value)
        self._frame.bind(self._names[self._position], value)

    @cached_property
    def _rest(self) -> Value:
        following = self._position + 1
        return _Column(self._frame, self._names, following, self._of_values) if following < len(self._names) else NIL

    car: Any = property(_get, _set)
    cdr: Any = property(
        lambda self: self._rest, lambda self, new: self._frame.lengthen(self._rest, new, of_values=self._of_values)
    )


class _LocalFrame(_Frame):
    """The parameters come first, then the body's definitions, and then whatever has been added."""

    def __init__(self, frame: Frame) -> None:
        super().__init__()
        self._frame = frame

    def names(self) -> Sequence[Symbol]:
        return tuple(bindings(self._frame))

    def get(self, name: Symbol) -> Value:
        return bindings(self._frame)[name]

    def bind(self, name: Symbol, value: Value) -> None:
        define_variable(name, value, self._frame)


class _GlobalFrame(_Frame):
    """The program's definitions come first, the latest in front, and the library's many names follow.

    A search goes through the names one by one, so those of the library that operations have been asked about come
    before the others.
    """

    def __init__(self, frame: Frame, lists: EnvironmentLists) -> None:
        super().__init__()
        self._scope: Globals = frame[SCOPE]
        self._wanted = lists.wanted
        self._names: Sequence[Symbol] = ()
        self._sizes = -1, -1  # how many names were defined and wanted when `_names` was made

    def names(self) -> Sequence[Symbol]:
        scope = self._scope
        if (sizes := (len(scope.defined), len(self._wanted))) != self._sizes:
            in_order = [*reversed(scope.defined), *filter(scope.cell, self._wanted), *map(symbol, scope.bound_names())]
            self._names, self._sizes = tuple(dict.fromkeys(in_order)), sizes
        return self._names

    def get(self, name: Symbol) -> Value:
        cell = self._scope.cell(name)
        return cell.value if cell else UNASSIGNED

    def bind(self, name: Symbol, value: Value) -> None:
        (set_variable_value if self._scope.cell(name) else define_variable)(name, value, self._scope.frame)

    def expect_change(self, name: Symbol) -> None:
        self.bind(name, self.get(name))  # the fast engine never takes a variable for a constant once it is assigned


class _HeapFrame(_Frame):
    """A frame in vector memory, whose values are a real list already. Its names are a tuple."""

    def __init__(self, environment: EnvironmentView) -> None:
        super().__init__()
        self._frame = environment.frame

    def names(self) -> Sequence[Symbol]:
        names: Sequence[Symbol] = self._frame.car
        return names

    def get(self, name: Symbol) -> Value:
        return self._pair_after(self.names().index(name) + 1).car

    def bind(self, name: Symbol, value: Value) -> None:
        names = self.names()
        if name in names:
            self._pair_after(names.index(name) + 1).car = value
        else:
            self._pair_after(len(names)).cdr = make_list([value])
            self._frame.car = (*names, name)

    def _pair_after(self, count: int) -> Value:
        pair = self._frame
        for _ in range(count):
            pair = pair.cdr
        return pair
