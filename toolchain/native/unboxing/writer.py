"""Writing the copy of a routine that speculates on flonums.

Label_loop:                                   the general copy comes back here too, to try again
    if (!IS_FLONUM(reg_x)) goto General_12;
    real_x = REAL(reg_x);
Doubles_loop:
    real_x = real_x * (0.5);
    ...
    LOOP(Doubles_loop);
General_12:
    ...
"""

from collections import defaultdict
from dataclasses import replace

from runtime.machine.addresses import Address
from runtime.machine.instructions import Expression, Op
from runtime.table import is_built_in
from toolchain.native.inlining.code import all_of, boolean
from toolchain.native.inlining.inliner import Inliner
from toolchain.native.numbering import Numbering
from toolchain.native.planning.flow import Registers
from toolchain.native.planning.plan import Plan
from toolchain.native.planning.routines import Routine
from toolchain.native.routine_code import Path, RoutineWriter
from toolchain.native.unboxing.doubles import Doubles
from toolchain.native.unboxing.operations import double_of


def routine_text(plan: Plan, names: Numbering, inliner: Inliner, routine: Routine) -> str:
    """The C function for a routine, with a speculating copy if that is likely to pay."""
    may_speculate = plan.image.is_trusted and not plan.liveness.surviving
    is_all_known = all(is_built_in(each.operation) for each in routine.code if each.operation)
    if may_speculate and is_all_known and any(each in inliner.expecting_flonums for each in routine.code):
        doubles = Doubles(plan, names, routine)
        if doubles.is_worthwhile:
            return _GeneralWriter(plan, names, inliner, routine, doubles).text()
    return RoutineWriter(plan, names, inliner, routine).text()


class _GeneralWriter(RoutineWriter):
    """Writes the speculating copy first, and then the general one, which that may enter at any instruction."""

    def __init__(self, plan: Plan, names: Numbering, inliner: Inliner, routine: Routine, doubles: Doubles) -> None:
        super().__init__(plan, names, inliner, routine)
        self._speculating = _SpeculatingWriter(plan, names, inliner, routine, doubles)

    def _body(self) -> None:
        self._jumped_to.discard(self._routine.entry)  # its label is before the speculating copy
        self._lines += self._speculating.lines(self._ways_out)
        super()._body()

    def _labels(self, address: Address) -> None:
        for path in self._speculating.failures.get(address, ()):
            self._path = self._path.merged(path)
        super()._labels(address)
        if address in self._speculating.failures:
            self._lines.append(f"{_general_label(self._plan, address)}:")


def _general_label(plan: Plan, address: Address) -> str:
    return f"General_{plan.liveness.number[address]}"


class _SpeculatingWriter(RoutineWriter):
    """`failures` has each instruction at which the general copy may have to go on, with what is known on the way."""

    def __init__(self, plan: Plan, names: Numbering, inliner: Inliner, routine: Routine, doubles: Doubles) -> None:
        super().__init__(plan, names, inliner, routine)
        self._doubles = doubles
        self._boxing_ways_out: dict[str, str] = {}  # C labels that box and then go to the stepper, by their code
        self.failures: defaultdict[Address, list[Path]] = defaultdict(list)

    def lines(self, ways_out: dict[Registers, str]) -> list[str]:
        """This copy's code. It adds to the function's `ways_out` to the stepper."""
        entry, self._ways_out = self._routine.entry, ways_out
        registers = sorted({name for state in self._doubles.after.values() for name in state.doubles})
        self._emit(f"MAYBE_UNUSED double {', '.join(double_of(self._names, name) for name in registers)};")
        self._lines += [f"{super()._label(entry)}:"] if self._loops else []
        self._unbox(entry, self._doubles.before[entry].doubles, frozenset())
        self._body()
        return [*self._lines, *(f"{label}: {code}" for code, label in self._boxing_ways_out.items())]

    def _label(self, address: Address) -> str:
        return "Doubles_" + super()._label(address).removeprefix("Label_")

    # Instructions

    def _begin(self, address: Address) -> None:
        self._emit(self._boxing(self._doubles.boxed_for(address)))
        if address is self._routine.entry:  # boxing may allocate
            self._test_heap(address)
        super()._begin(address)

    def _assign(self, address: Address, target: str, source: Expression) -> None:
        operation = self._doubles.operations.get(address)
        if operation and not operation.is_comparison:
            self._speculate(address)
            self._emit(f"{double_of(self._names, target)} = {operation.value}, {self._assigned(target)} = UNBOXED;")
        else:
            super()._assign(address, target, source)

    def _outcomes(self, address: Address, op: Op) -> list[tuple[str, str]]:
        if operation := self._doubles.operations.get(address):
            self._speculate(address)
            return [("", boolean(operation.value))]
        code = self._inliner.code(address, op)
        if code.value or code.call or code.action or code.guard or code.allocates or not code.cases:
            return super()._outcomes(address, op)
        # The general copy does the rare cases, because the C compiler would keep no double in a register over IN_FULL.
        for condition, value in code.cases:
            self._emit(f"if (LIKELY({condition})) made = {value}; else")
        self._emit(f"    {self._giving_up(address, self._doubles.unboxed_during(address))}")
        return [("", "made")]

    def _speculate(self, address: Address) -> None:
        operation, unboxed = self._doubles.operations[address], self._doubles.unboxed_during(address)
        self._unbox(address, operation.flonums, unboxed)
        self._expect(address, operation.guard, unboxed)

    def _unbox(self, address: Address, registers: Registers, unboxed: Registers) -> None:
        variables = {double_of(self._names, name): self._names.register(name) for name in sorted(registers)}
        self._expect(address, all_of(*(f"IS_FLONUM({boxed})" for boxed in variables.values())), unboxed)
        self._emit(*(f"{double} = REAL({boxed});" for double, boxed in variables.items()))

    def _expect(self, address: Address, condition: str, unboxed: Registers) -> None:
        if condition:
            self._emit(f"if (UNLIKELY(!({condition}))) {self._giving_up(address, unboxed)}")

    # Leaving

    def _boxing(self, registers: Registers) -> str:
        return "".join(
            f"{self._assigned(name)} = BOXED({double_of(self._names, name)}); " for name in sorted(registers)
        )

    def _giving_up(self, address: Address, unboxed: Registers) -> str:
        """The statement that leaves an instruction to the general copy."""
        boxing = self._boxing(unboxed)
        self.failures[address].append(replace(self._path))
        return f"{{ {boxing}goto {_general_label(self._plan, address)}; }}"

    def _jump(self, address: Address, destination: Address, *, falls_in: bool = False) -> str:
        unboxed = self._doubles.after[address].unboxed & self._plan.liveness.before(destination)
        if self._plan.routine_of.get(destination) is self._routine:
            unboxed -= self._doubles.before[destination].unboxed
        return self._boxing(unboxed) + super()._jump(address, destination, falls_in=falls_in)

    def _label_to_stepper(self, address: Address) -> str:
        boxing = self._boxing(self._doubles.unboxed_during(address))
        label = super()._label_to_stepper(address)
        if not boxing:
            return label
        return self._boxing_ways_out.setdefault(f"{boxing}goto {label};", f"box_{len(self._boxing_ways_out) + 1}")
