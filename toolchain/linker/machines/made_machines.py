"""The machines that a Scheme program makes with `make-machine`, taken out of the program to be run by themselves."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from runtime.data.errors import Error
from runtime.data.source import Span
from runtime.data.values import Value
from runtime.machine.assembler import Mistake
from runtime.machine.operations import Operation
from toolchain.linker.machines.found_machines import FoundMachine
from toolchain.linker.machines.loaded_machines import LoadedMachine, load_machine, with_listed_operations
from toolchain.linker.rehearsal import Birth, Made, Rehearsal, calls_of_make_machine, contains, inputs_of
from toolchain.linker.rehearsal_warnings import explained, warn_of_unused_parts
from toolchain.linker.settings import Settings
from toolchain.linker.streams import Streams
from toolchain.notations.controllers import Controller
from toolchain.notations.recognition import defined_name


@dataclass(eq=False, kw_only=True)
class MadeMachine(FoundMachine):
    """A machine as it stands when its program first starts it, or at the end of a program that never does."""

    birth: Birth
    listed: Mapping[str, Operation]  # the operations that make-machine was given
    own_simulator: Span | None  # where the program defines a make-machine of its own, if it does
    endless: set[int] = field(default_factory=set)
    has_warned: bool = False

    @cached_property
    def operations(self) -> Mapping[str, Operation]:
        return with_listed_operations(super().operations, self.listed)

    def fresh_controller(self) -> Controller:
        machines, _ = machines_made_by(self.read_again().forms, self.settings)
        return next((each.controller for each in machines if each.birth == self.birth), self.controller)

    def load(
        self,
        settings: Settings,
        streams: Streams,
        inputs: Mapping[str, Value],
        operations: Mapping[str, Operation] | None = None,
    ) -> LoadedMachine:
        """The program is rehearsed again, so that its operations have no state left from another run."""
        rehearsal = Rehearsal(self.forms, settings, self.birth, self.endless)
        rehearsal.run()
        made = next((each for each in rehearsal.machines if each.birth == self.birth), None)
        if made is None:
            raise Error("the program does not make this machine every time that it runs", self.span)
        if not self.has_warned:
            self.has_warned = True
            warn_of_unused_parts(rehearsal, made.machine, self.own_simulator, streams.stderr)
        machine = made.machine
        controller = replace(machine.controller, name=self.controller.name)
        inputs = {**inputs_of(machine), **inputs}
        try:
            loaded = load_machine(controller, settings, streams, inputs, operations, rehearsal.operations_of(machine))
        except Mistake as mistake:
            if self.own_simulator:
                mistake.hints.append("to use the program's own simulator, run the file without --set or ::NAME")
            raise
        rehearsal.go_live(loaded.session.context)
        machine.stand_for(loaded.machine, loaded.segment)
        return replace(loaded, home=rehearsal.session)


def machines_made_by(
    forms: Sequence[tuple[Value, Span]], settings: Settings
) -> tuple[list[MadeMachine], dict[str | None, Error]]:
    """A program's machines, and the errors of its failed forms, by the name that each was to define."""
    rehearsal = Rehearsal(forms, settings)
    rehearsal.run()
    machines: list[MadeMachine] = []
    seen = set()
    for made in rehearsal.machines:
        controller = made.machine.controller
        likeness = made.call.source, made.call.start, tuple(map(str, controller.statements))
        if made.variable is None and likeness in seen:  # a procedure makes the same machine each time it is called
            continue
        seen.add(likeness)
        name, *other_names = _names_of(made, rehearsal.definitions, forms) or [""]
        machine = MadeMachine(
            name,
            made.call,
            replace(controller, name=name or None),
            forms,
            settings,
            other_names,
            inputs_of(made.machine) if made.inputs is None else made.inputs,
            birth=made.birth,
            listed=rehearsal.operations_of(made.machine),
            own_simulator=rehearsal.own_simulator,
            endless=rehearsal.endless,
        )
        machines.append(machine)
    failures: dict[str | None, Error] = {}
    for failure in rehearsal.failures:
        if not failure.is_expected or "make-machine" in failure.span.text:
            failures.setdefault(failure.name, explained(failure))
    return machines, failures


def _names_of(made: Made, *form_lists: Sequence[tuple[Value, Span]]) -> list[str]:
    """The global variable that holds a machine, the procedure that makes it, and the local variable that holds it."""
    names = [made.variable]
    for datum, span in (form for forms in form_lists for form in forms if contains(form[1], made.call)):
        names.append(defined_name(datum))
        names += [name for _, place, name in calls_of_make_machine(datum, span) if contains(place, made.call)]
    return list(dict.fromkeys(filter(None, names)))
