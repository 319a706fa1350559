"""The image: a closed world of code and data, which holds all that a run can ever need. See runtime/native/image.h."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from runtime.data.environments import Globals
from runtime.data.errors import Error
from runtime.data.source import Span
from runtime.data.values import Symbol, Value
from runtime.machine.addresses import Address, LabelValue, Segment, Site
from runtime.machine.operations import Operation
from runtime.table import OPERATIONS, is_built_in
from toolchain.syntax.forms import Form


@dataclass(frozen=True)
class TopLevelForm:
    """A top-level form of a program, or the controller of a machine."""

    start: Address
    site: Site
    registers: Mapping[str, Value]  # what they hold when it starts
    printed: str = ""  # what its macros printed while it was expanded
    checks_streams: bool = False  # whether the program has defined its own cons-stream or delay by now
    is_preparation: bool = False  # it is a listing that runs before the program, and counts for nothing


class LoadedForm(NamedTuple):
    thunk: Value  # a procedure that runs it, or the error that expanding it raised
    span: Span
    printed: str


@dataclass
class Load:
    """What one call of `load` runs."""

    call: Span
    forms: list[LoadedForm] = field(default_factory=list)
    error: Error | None = None  # why its files cannot be read


@dataclass(frozen=True)
class MachineRegisters:
    """What the executable of a hand-written machine or a listing needs to know of its registers."""

    reported: Sequence[str]
    settable: Sequence[str]
    runs_scheme: bool
    has_eval_dispatch: bool


GlobalVariable = tuple[Globals, Symbol]


@dataclass
class Image:
    """The first two global frames are the program's and the library's. Others belong to operations in Scheme."""

    global_frames: list[Globals]
    done: LabelValue
    forms: list[TopLevelForm] = field(default_factory=list)
    loads: dict[str, Load] = field(default_factory=dict)  # by the place of the call
    expanded: list[Form] = field(default_factory=list)  # the core forms, from which an error's callers are worked out
    known_names: list[str] = field(default_factory=list)  # what an unbound variable may be a slip for
    controller: MachineRegisters | None = None

    segments: dict[Segment, Globals] = field(default_factory=dict)  # each with the frame in which its environments end
    variables: dict[GlobalVariable, Value | None] = field(default_factory=dict)  # their first values. None is unbound
    assigned: set[GlobalVariable] = field(default_factory=set)  # those that any code defines or assigns by name
    value_labels: dict[LabelValue, None] = field(default_factory=dict)  # those that a register may ever hold
    direct_entries: dict[LabelValue, dict[int, LabelValue]] = field(default_factory=dict)  # by how many arguments
    labels_in_data: dict[LabelValue, None] = field(default_factory=dict)  # such as the entries of the library
    operations: set[Operation] = field(default_factory=set)  # all that an instruction uses, or that are values
    names_looked_up: set[Symbol] = field(default_factory=set)  # those that an instruction uses, other than to define
    stepped: set[Segment] = field(default_factory=set)  # those that run too seldom to be worth translating

    level: int = 0
    compiled_code: set[Segment] = field(default_factory=set)  # what our compiler has made, if the image is trusted
    conventional: set[Segment] = field(default_factory=set)  # those that follow the calling convention
    users_evaluator: Segment | None = None
    call: LabelValue | None = None  # where a call of any procedure can start
    compound_entry: LabelValue | None = None
    has_compiled_code: bool = False
    is_trusted: bool = False  # schemec made all the code, so it reads no unset register and misuses no operation
    passes_unassigned: bool = True  # whether #!unassigned can be an argument, or the value of a definition
    needs_counts: bool = False  # it prints the stack's statistics

    @property
    def loaded_files(self) -> list[Load]:
        return list(self.loads.values())

    @property
    def program_globals(self) -> Globals:
        return self.global_frames[0]

    @property
    def library_globals(self) -> Globals:
        return self.global_frames[1]

    @property
    def has_subtypes(self) -> bool:
        """Whether one record type may extend another."""
        return OPERATIONS["%struct-type"] in self.operations

    @property
    def primitives_looked_up(self) -> list[Operation]:
        """The built-in primitives that instructions get from global variables."""
        values = (value for (_, name), value in self.variables.items() if name in self.names_looked_up)
        return list(dict.fromkeys(each for each in values if isinstance(each, Operation) and is_built_in(each)))

    def fixed_value(self, variable: GlobalVariable) -> Value | None:
        """The value of a global variable that is bound from the start and can never change, or else None."""
        return self.variables.get(variable) if self.is_trusted and variable not in self.assigned else None
