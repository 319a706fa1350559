"""A machine that has been found in a user's files, and can be analysed, or loaded any number of times."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from io import StringIO

from runtime.data.source import Span
from runtime.data.values import Value
from runtime.machine.operations import Operation
from runtime.table import OPERATIONS
from toolchain.linker.machines.loaded_machines import LoadedMachine, load_machine, with_definitions
from toolchain.linker.session import Session
from toolchain.linker.settings import Settings
from toolchain.linker.streams import Streams
from toolchain.notations.controllers import Controller, read_controller
from toolchain.syntax.programs import read_forms


@dataclass(eq=False)
class FoundMachine:
    """A machine, ready to be analysed or loaded. This class is for one that is written as register code."""

    name: str  # what FILE::NAME calls it
    span: Span | None  # where it is written or made
    controller: Controller
    forms: Sequence[tuple[Value, Span]]  # what it comes from
    settings: Settings  # those that it was found with
    other_names: Sequence[str] = ()
    inputs: Mapping[str, Value] = field(default_factory=dict)  # what the file puts in its registers before starting it

    @cached_property
    def operations(self) -> Mapping[str, Operation]:
        """All that it can use, for analysis. Definitions have to run for this: they get no input, and print nothing."""
        settings = with_definitions(self.settings, self.controller)
        if not settings.ops:
            return OPERATIONS
        return Session(settings, Streams(StringIO(), StringIO(), StringIO())).operations

    def read_again(self) -> "FoundMachine":
        """The same machine from a new reading of its text, since a run can mutate its constants."""
        places = {(span.source, span.start) for _, span in self.forms}
        sources = dict.fromkeys(span.source for _, span in self.forms)
        forms = [form for source in sources for form in read_forms(source, self.settings.fold_case, StringIO())]
        return replace(self, forms=[(datum, span) for datum, span in forms if (span.source, span.start) in places])

    def fresh_controller(self) -> Controller:
        """Its controller, with constants that no run has changed."""
        return read_controller(self.read_again().forms)

    def load(
        self,
        settings: Settings,
        streams: Streams,
        inputs: Mapping[str, Value],
        operations: Mapping[str, Operation] | None = None,
    ) -> LoadedMachine:
        """The machine in a new session, as `load_machine` gives it. Loads share only constant strings and vectors."""
        return load_machine(read_controller(self.forms), settings, streams, inputs, operations)
