"""The C for jumps between routines, and the tables in which a jump through a register finds its routine."""

from collections.abc import Iterable, Iterator

from runtime.machine.addresses import Address, LabelValue
from runtime.machine.instructions import Assign, Const, LabelRef, Op
from runtime.machine.liveness import PASSED_BY_CALL, PASSED_BY_RETURN, passed_by_direct_call, passed_by_jump
from runtime.machine.procedures import CompiledProcedure
from toolchain.native.c_names import c_array
from toolchain.native.inlining.code import after_pairs, all_of, has_length
from toolchain.native.numbering import Numbering
from toolchain.native.planning.conventions import Parameters, argument_count
from toolchain.native.planning.flow import Registers
from toolchain.native.planning.plan import Plan
from toolchain.native.planning.routines import Routine

# A routine's first four parameters are named after their registers. The last two have fixed names, because GCC may
# keep them in reserved registers of the processor. See runtime/native/translated/routines.h.
_NAMED = 4
_LAST = ("fifth", "sixth")


def routine_name(names: Numbering, routine: Routine) -> str:
    return "routine_" + names.label_at((routine.same_as or routine).entry).removeprefix("Label_")


def heading(names: Numbering, routine: Routine) -> str:
    """The start of a routine's function, which puts its parameters in the variables of their registers."""
    return _heading(names, routine_name(names, routine), routine.parameters)


def _heading(names: Numbering, function: str, parameters: Parameters) -> str:
    variables = [names.register(name) if name else f"spare_{number}" for number, name in enumerate(parameters, 1)]
    last = zip(variables[_NAMED:], _LAST, strict=False)
    lines = [f"    REGISTER {variable} = {parameter};" for variable, parameter in last]
    return "\n".join([f"ROUTINE({function}, {', '.join(variables[:_NAMED])}) {{", *lines])


class Jumps:
    """Writes the jumps out of one routine, which has some registers in variables.

    `changed` are always those whose values may not be in the array `registers`.
    """

    def __init__(self, plan: Plan, names: Numbering, variables: Registers) -> None:
        self._plan, self._names, self._variables = plan, names, variables

    def stores(self, registers: Iterable[str], separator: str = "; ") -> str:
        return "".join(self._names.storing(name) + separator for name in sorted(registers))

    def to(self, destination: Address, changed: Registers) -> str:
        """A jump to a known place, which may be left to the stepper."""
        plan, live = self._plan, self._plan.liveness.before(destination)
        if (routine := plan.routine_of.get(destination)) is None:
            return f"{self.stores(live & changed)}LEAVE({plan.liveness.number[destination]});"
        arguments = self._arguments(routine.parameters, live, "NOTHING")
        if plan.conventions.is_regular and plan.conventions.restores_site(destination):
            arguments[0] = "DONE"  # a label that remembers no site
        return self._jump(routine_name(self._names, routine), routine.parameters, arguments, live & changed)

    def through(self, jump: Address, register: str, changed: Registers) -> str:
        """A `(goto (reg ...))`."""
        label, live = self._names.register(register), self._plan.liveness.passed_by(jump)
        parameters = self._plan.conventions.parameters(passed_by_jump(jump))
        if self._plan.conventions.is_regular:
            arguments = self._arguments(parameters, live | {"continue"}, "NOTHING")
            return self._jump(f"ROUTINE_AT({label})", parameters, arguments, live & changed)
        arguments = [label, *self._arguments(parameters[1:], live, "UNSET")]
        return f"RESTORE_SITE({label}); " + self._jump(f"ROUTINE_AT({label})", parameters, arguments, live & changed)

    def direct_call(self, address: Address, changed: Registers) -> list[str]:
        """A jump to the value of the `direct-entry` at this address."""
        count, otherwise = _direct_entry_inputs(address)
        if (known := self._known_direct_entry(address, count)) is not None:
            return [self.to(known.address, changed)]
        live = passed_by_direct_call(count)
        parameters = self._plan.conventions.parameters(live)
        routine = f"DIRECT_ROUTINE(reg_proc, {count})"
        call = self._jump(routine, parameters, self._arguments(parameters, live, "NOTHING"), live & changed)
        return [f"if (HAS_DIRECT_ROUTINE(reg_proc, {count})) {{ {call} }}", self.to(otherwise.address, changed)]

    def _known_direct_entry(self, address: Address, count: int) -> LabelValue | None:
        """Where a direct call goes, if the code just before it puts a procedure of the library in `proc`."""
        image = self._plan.image
        while address.index and not address.labels:
            address = address.segment.addresses[address.index - 1]
            match address.instruction:
                case Assign("proc", Op("library-constant", (Const(name),))):
                    procedure = image.fixed_value((image.library_globals, name))
                    if isinstance(procedure, CompiledProcedure):
                        return image.direct_entries.get(procedure.entry, {}).get(count)
            if address.instruction is None or "proc" in address.instruction.writes:
                break
        return None

    def _arguments(self, parameters: Parameters, live: Registers, if_dead: str) -> list[str]:
        return [self._contents(name) if name and name in live else if_dead for name in parameters]

    def _contents(self, register: str) -> str:
        return self._names.register(register) if register in self._variables else self._names.stored(register)

    def _jump(self, routine: str, parameters: Parameters, arguments: list[str], unstored: Registers) -> str:
        return self.stores(unstored.difference(parameters)) + _jump(routine, arguments)


def _jump(routine: str, arguments: list[str]) -> str:
    last = zip(_LAST, arguments[_NAMED:], strict=False)
    assignments = "".join(f"{name} = {value}; " for name, value in last if value != "NOTHING")
    return f"{assignments}JUMP({routine}, {', '.join(arguments[:_NAMED])});"


def _direct_entry_inputs(address: Address) -> tuple[int, LabelValue]:
    match address.instruction:
        case Assign(_, Op("direct-entry", (_, Const(int(count)), LabelRef(name)))):
            return count, address.segment.labels[name]
    raise AssertionError(address.instruction)


class JumpTables:
    """The routine for each label that a register can hold. Where the code is not translated, one goes to the stepper.

    Make this before any label has a number, so that the tables need rows only for the first few.
    """

    def __init__(self, plan: Plan, names: Numbering) -> None:
        self._plan, self._names = plan, names
        conventions = plan.conventions
        entries = [each for each in plan.value_labels if conventions.passed_to(each.address) == PASSED_BY_CALL]
        self._entries = dict.fromkeys([plan.image.done, *entries])
        self._labels = list(dict.fromkeys([*self._entries, *plan.value_labels]))
        for label in self._labels:
            names.label(label)
        self._shared: dict[str, str] = {}  # the definitions of routines that serve many labels, by their names

    def definitions(self) -> list[str]:
        """These come before the routines, so they begin by declaring them."""
        routines = self._plan.routines
        tables = [
            c_array("Routine *const all_routines", ["NULL", *(routine_name(self._names, each) for each in routines)]),
            c_array("MAYBE_UNUSED static Routine *const routine_of_label", map(self._routine_at, self._labels)),
            *self._direct_tables(),
        ]
        declarations = "\n".join(
            f"static Routine {routine_name(self._names, each)};" for each in routines if not each.same_as
        )
        shared = [f"static Routine {name};" for name in self._shared]
        return ["\n".join([declarations, *shared]), *tables, *self._shared.values()]

    def _direct_tables(self) -> Iterator[str]:
        """For each number of arguments, the routine at the direct entry that goes with each entry."""
        plan = self._plan
        calls = (each for each in plan.routine_of if each.operation and each.operation.name == "direct-entry")
        counts = {_direct_entry_inputs(each)[0] for each in calls if plan.conventions.is_regular}
        for count in sorted(counts.union(plan.spreading_entries.values())):
            rows = [
                f"[{self._names.label(entry)}] = {self._routine_at(direct[count])}"
                for entry, direct in plan.image.direct_entries.items()
                if count in direct and entry in self._entries
            ]
            name = f"MAYBE_UNUSED static Routine *const direct_routines_{count}"
            yield c_array(name, rows, length=len(self._entries), empty="NULL")

    def _routine_at(self, label: LabelValue) -> str:
        if routine := self._plan.routine_of.get(label.address):
            return routine_name(self._names, routine)
        if label.address in self._plan.spreading_entries:
            return self._spreading(self._plan.spreading_entries[label.address])
        return self._to_stepper(self._plan.conventions.passed_to(label.address))

    def _to_stepper(self, passed: Registers) -> str:
        """The routine that works out which label has been jumped to, and has the stepper go on from there."""
        if not self._plan.conventions.is_regular:
            name, destination = "step_from_label", "spare_1"
        elif passed == PASSED_BY_RETURN:
            name, destination = "step_from_return", "reg_continue"
        elif (count := argument_count(passed)) is None:
            name, destination = "step_from_entry", "op_compiled_procedure_entry(reg_proc)"
        else:
            name, destination = f"step_from_entry_{count}", f"op_direct_entry(reg_proc, FIXNUM({count}), DONE)"
        stores = "".join(f"{self._names.storing(each)}; " for each in self._plan.conventions.parameters(passed) if each)
        return self._define(name, passed, [f"{stores}STEP_FROM({destination});"])

    def _spreading(self, count: int) -> str:
        """The routine for each of the plan's `spreading_entries` that takes so many arguments."""
        is_simple = all_of(has_length("reg_argl", count), "HAS_STEPS_LEFT" if self._plan.counts else "")
        arguments = ["reg_continue", "reg_proc", *(f"CAR({after_pairs('reg_argl', each)})" for each in range(count))]
        statements = [
            f"if (UNLIKELY(!({is_simple}))) {_jump(self._to_stepper(PASSED_BY_CALL), [*arguments[:2], 'reg_argl'])}",
            *([f"COUNT({1 + count}, 0);"] if self._plan.counts else []),
            _jump(f"DIRECT_ROUTINE(reg_proc, {count})", arguments),
        ]
        return self._define(f"spread_{count}_arguments", PASSED_BY_CALL, statements)

    def _define(self, name: str, passed: Registers, statements: Iterable[str]) -> str:
        start = _heading(self._names, name, self._plan.conventions.parameters(passed))
        self._shared[name] = "\n".join([start, *(f"    {each}" for each in statements), "}"])
        return name
