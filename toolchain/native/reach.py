"""Closing the world: finding all the code, global variables and data that a run can reach from where it starts."""

import re

from runtime.data.environments import LIBRARY_PREFIX, SCOPE, Globals, frames
from runtime.data.source import Span
from runtime.data.values import Symbol, Value
from runtime.machine.addresses import Address, LabelValue, Segment
from runtime.machine.instructions import Assign, Const, LabelRef, Op, Perform, Test, expression_of, inputs_of
from runtime.machine.operations import Operation
from runtime.machine.procedures import CompiledProcedure, Signature
from runtime.table import is_built_in
from toolchain.linker.operations.user_operations import NestedCall
from toolchain.native.constants import Unavailable, canonical, datum_for
from toolchain.native.image import GlobalVariable, Image
from toolchain.native.planning.flow import successors
from toolchain.native.refusals import Refusal, Refusals, is_users, refuse_instruction
from toolchain.syntax.mentions import symbols_in

_ASSIGNING = ("define-variable!", "set-variable-value!")
_NAMING = ("lookup-variable-value", "global-constant", "library-constant", "redefined?", *_ASSIGNING)


class Reach:
    """Adds to an image all that is reachable from the values, segments and variables that it is given."""

    def __init__(self, image: Image) -> None:
        self.refusals = Refusals()
        self.symbols: dict[Symbol, None] = {}  # all that are in the image's data
        self.operations = image.operations
        self.looks_up_any_name = False  # whether an instruction takes the name of a variable from a register
        self._image = image
        self._missing: dict[GlobalVariable, Span | None] = {}  # where the user first looks up each that is unavailable
        self._parameters: set[Symbol] = set()  # the names that may be local variables
        self._has_run: set[Address] = set()  # the code that made procedures while the image was made, and is over
        self._seen: dict[int, Value] = {}  # by identity
        self._values: list[Value] = []
        self._segments: list[Segment] = []

    def add_value(self, value: Value) -> None:
        self._values.append(value)

    def add_segment(self, segment: Segment, globals_: Globals) -> None:
        if segment not in self._image.segments:
            self._image.segments[segment] = globals_
            self._segments.append(segment)

    def add_variable(self, globals_: Globals, name: Symbol) -> None:
        """Add a global variable and its first value. The library compiles a procedure when it is first asked for it."""
        if (globals_, name) in self._image.variables:
            return
        cell = globals_.cell(name)
        value = cell.value if cell else None
        if name not in globals_.defined and self.refusals.is_refused(value):
            value = Unavailable(name.name.removeprefix(LIBRARY_PREFIX))
        self._image.variables[globals_, name] = value
        self._values += [name, value]

    def has(self, value: Value) -> bool:
        return id(value) in self._seen

    def close(self) -> None:
        """Follow all that has been added so far."""
        while self._values or self._segments:
            if self._values:
                self._follow(self._values.pop())
            else:
                self._follow_segment(self._segments.pop())

    def _follow(self, value: Value) -> None:
        value = canonical(value)
        if id(value) in self._seen:
            return
        self._seen[id(value)] = value
        match value:
            case Symbol():
                self.symbols[value] = None
            case Signature():
                self._parameters.update(value.names)
            case Operation():
                self.operations.add(value)
            case CompiledProcedure(entry=entry, environment=list() as environment):
                segment = entry.address.segment
                if segment not in self._image.segments and entry.address is not segment.start:
                    self._has_run |= _top_level_code(segment)
                self.add_segment(segment, list(frames(environment))[-1][SCOPE])
            case LabelValue() if value is not self._image.done:
                label = value.address.segment.labels[value.name] if value.site else value
                self._image.value_labels[label] = self._image.labels_in_data[label] = None
                self.add_segment(value.address.segment, self._image.program_globals)
        if datum := datum_for(value):
            self._values += datum.parts
            if isinstance(datum.detail, Globals) and datum.detail not in self._image.global_frames:
                self._image.global_frames.append(datum.detail)

    def _follow_segment(self, segment: Segment) -> None:
        for address in segment.addresses:
            if address not in self._has_run:
                self._follow_instruction(address)
        for name, label in segment.labels.items():
            entry, _, count = name.rpartition("/")
            if entry in segment.labels and re.fullmatch("0|[1-9][0-9]{0,3}", count):
                self._image.direct_entries.setdefault(segment.labels[entry], {})[int(count)] = label
                self._image.value_labels[label] = None

    def _follow_instruction(self, address: Address) -> None:
        instruction, segment = address.instruction, address.segment
        if instruction is None or (expression := expression_of(instruction)) is None:
            return
        for each in inputs_of(expression):
            match each:
                case Const(value):
                    self._values.append(value)
                case LabelRef(name):
                    if isinstance(instruction, Assign | Perform | Test):
                        self._image.value_labels[segment.labels[name]] = None
                    self.add_segment(segment.labels[name].address.segment, self._image.segments[segment])
        if isinstance(expression, Op):
            self._follow_operation(address, expression)

    def _follow_operation(self, address: Address, op: Op) -> None:
        operation, globals_ = address.segment.operations[op.name], self._image.segments[address.segment]
        if operation.name == "library-constant":
            globals_ = self._image.library_globals
        elif operation.name == "global-constant":
            globals_ = self._image.program_globals
        self.operations.add(operation)
        refuse_instruction(address, self.refusals)
        if isinstance(operation.function, NestedCall):
            self._values.append(operation.function.procedure)
        elif operation.name in ("extend-environment", "match-arguments") and isinstance(op.inputs[0], Const):
            self._parameters.update(symbols_in(op.inputs[0].value, quoted_too=True))
        elif is_built_in(operation) and operation.name in _NAMING:
            for each in op.inputs if operation.name == "redefined?" else op.inputs[:1]:
                if isinstance(each, Const) and isinstance(each.value, Symbol):
                    self._name(address, (globals_, each.value))
                else:
                    self.looks_up_any_name = True

    def _name(self, address: Address, variable: GlobalVariable) -> None:
        assert address.instruction and address.operation
        self.add_variable(*variable)
        if address.operation.name != "define-variable!":
            self._image.names_looked_up.add(variable[1])
        if address.operation.name in _ASSIGNING:
            self._image.assigned.add(variable)
        elif isinstance(self._image.variables[variable], Unavailable) and is_users(address.instruction.span):
            self._missing.setdefault(variable, address.instruction.span)

    def refuse_what_is_missing(self) -> None:
        """Refuse a listing, or an operation in Scheme, that uses what an executable does not have."""
        for variable, span in self._missing.items():
            if variable not in self._image.assigned and variable[1] not in self._parameters:
                raise Refusal(variable[1].name.removeprefix(LIBRARY_PREFIX), span)


def _top_level_code(segment: Segment) -> set[Address]:
    """The instructions that a user's top-level form runs itself, and so not those of the procedures that it makes."""
    found: set[Address] = set()
    pending = [segment.start] if segment.located and segment.results is not None else []
    while pending:
        address = pending.pop()
        if address not in found and address.segment is segment:
            found.add(address)
            pending += successors(address)
            match address.instruction:
                case Assign("continue", LabelRef(name)):
                    pending.append(segment.labels[name].address)
    return found
