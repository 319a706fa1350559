"""How abstract values move through variables.

As in 0-CFA, each variable in the text has one cell for all its values.
"""

from collections.abc import Callable, Collection, Sequence

from runtime.data.environments import LIBRARY_PREFIX
from runtime.machine.procedures import Signature
from runtime.table import PRIMITIVES
from toolchain.analysis.abstract_values import (
    FOREIGN,
    PREDICATE,
    PRIMITIVE,
    UNKNOWN,
    Abstract,
    Arguments,
    Cell,
    Frame,
    Network,
)
from toolchain.analysis.library import LibraryText
from toolchain.optimiser.survey import RUNS_UNSEEN_CODE
from toolchain.syntax.forms import Constant


class Variables:
    """The operations on environments, applied to cells. `defined` holds every name that the code defines anywhere."""

    def __init__(self, network: Network, defined: Collection[str]) -> None:
        self._network = network
        self._defined = defined
        self.library = LibraryText()
        self.replaced: set[str] = set()  # library names that the program is sure to have redefined by now
        self.globals = Frame((), None)

    def extend(self, signature: Signature, arguments: Cell, enclosing: Cell) -> Frame:
        """The frame that binds a procedure's parameters to its arguments."""
        frame = Frame(tuple(name.name for name in signature.names), enclosing)
        named = signature.required + signature.optional
        for name in frame.names[:named]:
            first, arguments = self.split(arguments)
            self._network.connect(first, self._variable(frame, name))
        if signature.rest:
            self._network.escape(arguments)
            self._network.add(self._variable(frame, frame.names[named]), UNKNOWN)
        return frame

    def match(self, signature: Signature, arguments: Cell) -> Cell:
        """The cell for a list with one value for each of a procedure's parameters."""
        frame, values = self.extend(signature, arguments, Cell()), Cell()
        for name in reversed(frame.names):
            values = self._network.holding(Arguments(self._variable(frame, name), values))
        return values

    def frame_of(self, values: Sequence[Cell]) -> Frame:
        """A frame that stands for a box or a flat closure, whose variables have only positions."""
        frame = Frame(tuple(map(str, range(len(values)))), Cell())
        for name, value in zip(frame.names, values, strict=True):
            self._network.connect(value, self._variable(frame, name))
        return frame

    def split(self, lists: Cell) -> tuple[Cell, Cell]:
        """Cells for the car and the cdr of the argument lists in a cell."""
        first, rest = Cell(), Cell()

        def take_apart(value: Abstract) -> None:
            if isinstance(value, Arguments):
                self._network.connect(value.first, first)
                self._network.connect(value.rest, rest)
            elif value is UNKNOWN:
                self._network.add(first, UNKNOWN)
                self._network.add(rest, UNKNOWN)

        self._network.each(lists, take_apart)
        return first, rest

    def look_up(self, name: str, environment: Cell, result: Cell) -> None:
        self._each_frame(environment, lambda frame: self._network.connect(self._visible(frame, name), result), result)

    def assign(self, name: str, value: Cell, environment: Cell) -> None:
        seen = set()

        def assign_in(frame: Frame) -> None:
            if frame not in seen:
                seen.add(frame)
                self._network.connect(value, self._variable(frame, name))
                if frame.enclosing and name not in frame.names:
                    self._each_frame(frame.enclosing, assign_in, stored=value)

        self._each_frame(environment, assign_in, stored=value)

    def define(self, name: str, value: Cell, environment: Cell) -> None:
        self._each_frame(
            environment, lambda frame: self._network.connect(value, self._variable(frame, name)), stored=value
        )

    def access(self, address: tuple[int, int], environment: Cell, result: Cell | None, stored: Cell | None) -> None:
        """Read a variable into `result`, or write `stored` to it, at a lexical address."""
        distance, displacement = address

        def visit(frame: Frame) -> None:
            if distance and frame.enclosing:
                self.access((distance - 1, displacement), frame.enclosing, result, stored)
            elif not distance and displacement < len(frame.names):
                variable = self._variable(frame, frame.names[displacement])
                self._network.connect(stored or variable, result or variable)

        self._each_frame(environment, visit, result, stored)

    def expose(self, frame: Frame) -> None:
        """Allow for a frame having escaped: other code may now read and change its variables."""
        for variable in frame.variables.values():
            self._share(variable)
        if frame.enclosing:
            self._network.escape(frame.enclosing)

    def _each_frame(
        self, environment: Cell, visit: Callable[[Frame], None], result: Cell | None = None, stored: Cell | None = None
    ) -> None:
        """Call `visit` with each frame that an environment may be.

        If the environment is unknown, then the `result` is unknown too, and whatever is `stored` in it escapes.
        """

        def listener(value: Abstract) -> None:
            if isinstance(value, Frame):
                visit(value)
            elif value is UNKNOWN:
                self._network.connect(stored or self._network.unknown, result or self._network.escaped)

        self._network.each(environment, listener)

    def _variable(self, frame: Frame, name: str) -> Cell:
        if name not in frame.variables:
            frame.variables[name] = Cell()
            if frame in self._network.escaped.values:
                self._share(frame.variables[name])
        return frame.variables[name]

    def _share(self, variable: Cell) -> None:
        """Allow for other code reading and changing a variable."""
        self._network.escape(variable)
        self._network.add(variable, UNKNOWN)

    def _visible(self, frame: Frame, name: str) -> Cell:
        """The cell for what looking up a name in a frame can give.

        A listing does not say which names a body defines. So a name that is not among the frame's parameters may be
        bound in this frame or in an enclosing one.
        """
        if name in frame.names:
            return self._variable(frame, name)
        if name not in frame.visible:
            cell = frame.visible[name] = Cell()
            if name in self._defined or not frame.enclosing:
                self._network.connect(self._variable(frame, name), cell)
            if frame.enclosing:
                self.look_up(name, frame.enclosing, cell)
            elif (value := self._initial_value(name)) is not None:
                self._network.add(cell, value)
        return frame.visible[name]

    def _initial_value(self, name: str) -> Abstract | None:
        """What a global variable holds before the program runs, or None if the program cannot see such a value."""
        if name in self.replaced or (name in self._defined and name not in self.library.names):
            return None
        name = name.removeprefix(LIBRARY_PREFIX)
        if name in RUNS_UNSEEN_CODE:  # code that we cannot see may read and change any global
            self._network.add(self._network.escaped, self.globals)
            return UNKNOWN
        if name in PRIMITIVES:
            return PREDICATE if PRIMITIVES[name].is_predicate else PRIMITIVE
        # Calling a procedure that tail-calls its argument, as apply does, is like calling an unknown procedure.
        is_procedure = (name in self.library.names or name.startswith("%")) and not isinstance(
            self.library.value(name), Constant
        )
        return UNKNOWN if is_procedure and self.library.may_tail_call_argument(name) else FOREIGN
