"""Following a machine for the diagram: the objects that its registers hold, and the calls that are in progress.

Looking at every object after every instruction would be far too slow. Each operation's declared effect says which
objects it can have changed, and only those are looked at again.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from typing import NamedTuple

from runtime.data.values import Bytevector, String, Symbol, Unique, Value, elements
from runtime.machine.addresses import Address, LabelValue
from runtime.machine.instructions import FLAG, Assign, Const, Goto, Input, Op, Reg
from runtime.machine.machine import Machine
from runtime.machine.operations import Effect, Operation
from runtime.memory.lowering import MEMORY_REGISTERS
from runtime.memory.machine import VectorMachine
from runtime.table import OPERATIONS, PRIMITIVES
from toolchain.reports.page.diagram.history import History
from toolchain.reports.page.diagram.procedure_code import procedure_name
from toolchain.reports.page.diagram.shapes import Kind, Shapes
from toolchain.reports.page.effects import Application, Effects
from toolchain.reports.values import is_frame

_ENVIRONMENT_REGISTER = re.compile(r"env|frame\d+")  # optimised code has several
_ATOMS = frozenset([int, float, bool, Symbol, Unique, Operation, LabelValue])  # the commonest, to save time
_MOST_ARGUMENTS = 20  # that are searched for an object. A list of arguments that has none is not worth drawing
_NOT_DATA = frozenset(["exp", "unev", "continue", "globals", FLAG, *MEMORY_REGISTERS])  # in a machine that runs Scheme
_ASSIGNMENTS = ("define-variable!", "set-variable-value!", "lexical-address-set!")
_CHANGE_ONE_OBJECT = ("set-car!", "set-cdr!", "vector-set!", "hash-table-set!", "set-box-contents!")
_CONTINUE = Reg("continue")


class Call(NamedTuple):
    """A call in progress: its frame, and the depth that the stack will have when it returns."""

    frame: int
    depth: int


class _Suspects(NamedTuple):
    """The objects that an instruction may change, and whether it may change the text of a string in them."""

    numbers: Iterable[int]
    at_texts: bool = False


class DiagramRecording:
    """What the diagram needs of a run. In a machine that does not run Scheme, every register is taken for data."""

    def __init__(self, machine: Machine, shapes: Shapes, effects: Effects, *, runs_scheme: bool) -> None:
        self.history = History(shapes)
        self.registers: dict[str, list[tuple[int, int | None]]] = {}  # each step at which one gets another object
        self.latest_calls: list[tuple[int, int | None]] = []  # each step at which the innermost call changes
        self.callers: dict[int, int] = {}  # for the frame of a call, the frame of the call that waits for it
        self.cut_at: int | None = None  # the first step that was not recorded
        self._runs_scheme = runs_scheme
        self._effects = effects
        self._machine = machine
        self._view: Callable[[Value], Value] = (
            machine.heap.view if isinstance(machine, VectorMachine) else lambda it: it
        )
        self._shapes = shapes
        self._calls: list[Call] = []
        self._suspects: dict[Address, _Suspects] = {}  # an operation may run other instructions before it ends

    def before(self, address: Address, application: Application) -> None:
        """Note which objects an instruction's application may change."""
        if self.cut_at is None:
            self._suspects[address] = self._suspects_of(*application)

    def after(self, address: Address, step: int, depth: int) -> None:
        """Record what an instruction has done. `step` is the first that shows it, and `depth` is the stack's."""
        if self.cut_at is not None:
            return
        self.history.step = step
        if self._calls and self._calls[-1].depth > depth:
            self._end_calls(depth + 1)
        if suspects := self._suspects.pop(address, None):
            self.history.look_again(suspects.numbers, at_texts=suspects.at_texts)
        instruction = address.instruction
        if type(instruction) is Goto and instruction.destination == _CONTINUE:
            self._end_calls(depth)
        elif type(instruction) is Assign and type(instruction.source) is Op and self._runs_scheme:
            self._note_what_is_made(instruction.target, instruction.source, depth)
        if self.history.is_full:
            self.cut_at = step
            self.history.let_go()

    def note_register(self, name: str, value: Value, step: int) -> None:
        """Record what a register holds, which may be different from the step before."""
        if self.cut_at is not None:
            return
        self.history.step = step
        number = self.number_in(name, value)
        changes = self.registers.get(name)
        if number != (changes[-1][1] if changes else None):
            self.registers.setdefault(name, []).append((step, number))

    def number_in(self, register: str, value: Value) -> int | None:
        """The number of the object that is in a register or was saved from it, if the diagram is to show it."""
        if self.cut_at is not None or type(value) in _ATOMS:
            return None
        if not self._runs_scheme:
            return self.history.see(value)
        if register in _NOT_DATA or register.startswith("%"):
            return None
        value = self._view(value)
        if _ENVIRONMENT_REGISTER.fullmatch(register):
            return self.history.see(value, is_environment=True)
        if is_frame(value):  # optimised code makes one in `val`, only to check its arguments
            return None
        if register == "argl" and not any(map(self._shapes.kind_of, islice(elements(value), _MOST_ARGUMENTS))):
            return None
        return self.history.see(value)

    def _suspects_of(self, operation: Operation, inputs: Sequence[Value]) -> _Suspects:
        history = self.history
        declared = OPERATIONS.get(operation.name) or PRIMITIVES.get(operation.name)
        if operation.effect is Effect.CONTROLS and not (declared and declared.effect is Effect.CONTROLS):
            return _Suspects(range(len(history.objects)))  # it is the user's, and may do anything
        if operation.name in _ASSIGNMENTS and len(inputs) > 2:
            return _Suspects(history.frames_from(history.known(inputs[2])))
        if operation.mutates and inputs and isinstance(inputs[0], String | Bytevector):
            return _Suspects(range(len(history.objects)), at_texts=True)
        known = [number for each in inputs if (number := history.known(each)) is not None]
        reaches_further = (declared or operation).mutates and operation.name not in _CHANGE_ONE_OBJECT
        return _Suspects(list(history.data_from(known)) if reaches_further else known)

    def _note_what_is_made(self, register: str, applied: Op, depth: int) -> None:
        if applied.name == "extend-environment" and applied.inputs:
            self._begin_call(register, applied.inputs[0], depth)
        elif applied.name == "make-box":  # a box is a pair, but the program did not ask for one
            box = self.history.see(self._view(self._machine.registers[register]))
            if box is not None:
                self.history.objects[box].facts["role"] = "box"

    def _begin_call(self, register: str, parameters: Input, depth: int) -> None:
        """Record a new frame as that of the innermost call. Any call that would return to the same place has ended.

        The evaluator, whose parameters are in a register, still has the caller's `continue` on the stack.
        """
        history, machine = self.history, self._machine
        frame = self.number_in(register, machine.registers[register])
        if frame is None or history.objects[frame].kind is not Kind.FRAME:
            return
        depth -= not isinstance(parameters, Const)
        self._end_calls(depth)
        facts, site = history.objects[frame].facts, machine.site.span
        called = history.known(machine.value_in("proc"))
        if name := procedure_name(self._effects.value_of(parameters)):
            facts["name"] = name
        elif site and site.source.text.startswith("(let", site.start):
            facts["name"] = "let"
        elif called is not None and history.objects[called].contents[:1] == history.objects[frame].contents[:1]:
            history.objects[frame].procedure = called
        if self._calls:
            self.callers[frame] = self._calls[-1].frame
        self._calls.append(Call(frame, depth))
        self.latest_calls.append((history.step, frame))

    def _end_calls(self, depth: int) -> None:
        """End the calls that return with the stack at this depth or deeper."""
        if self._calls and self._calls[-1].depth >= depth:
            while self._calls and self._calls[-1].depth >= depth:
                self._calls.pop()
            self.latest_calls.append((self.history.step, self._calls[-1].frame if self._calls else None))
