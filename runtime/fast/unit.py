"""A unit: translated regions in one Python function, with the registers and the counts in its local variables.

No name or text of the user's ever becomes Python source. Registers are numbered, and all else is a constant.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, repeat
from typing import Any

from runtime import data
from runtime.data import Value
from runtime.fast.path import Line, Snapshot
from runtime.fast.profile import Point, Profile
from runtime.fast.values import Abstract, Known, Local, Negation, Virtual
from runtime.machine.addresses import LabelValue, Site
from runtime.machine.machine import Machine
from runtime.operations import Operation
from runtime.procedures import CompiledProcedure, CompoundProcedure

_REGIONS_AT_A_TIME = 100_000  # between updates of the machine's counts


class Deviation(Exception):
    """Translated code has met something that it was not made for."""


_VOCABULARY = {
    **{name: value for name, value in vars(data).items() if not name.startswith("_")},
    **{kind.__name__: kind for kind in (Operation, CompiledProcedure, CompoundProcedure, Deviation)},
    "new": object.__new__,
    "repeat": repeat,
}


class Names:
    """What a unit's source calls the registers and the constants."""

    def __init__(self) -> None:
        self.registers: dict[str, Local] = {}
        self.constants: dict[str, Value] = {}
        self._by_identity: dict[int, str] = {}

    def register(self, name: str) -> Local:
        return self.registers.get(name) or self.registers.setdefault(name, Local(f"r{len(self.registers)}"))

    def constant(self, value: Value) -> str:
        name = self._by_identity.setdefault(id(value), f"k{len(self._by_identity)}")
        self.constants[name] = value
        return name


class Unit:
    """Its regions have consecutive numbers, which no other unit uses."""

    def __init__(
        self,
        machine: Machine,
        profile: Profile,
        names: Names,
        regions: Mapping[Point, list[Line]],
        first_number: int,
        longest_path: int,
        most_pushes: int,
    ) -> None:
        self._machine = machine
        self._profile = profile
        self._registers = {name: local.name for name, local in names.registers.items()}
        self._longest_path = longest_path
        self._most_pushes = most_pushes
        self.starts = dict(enumerate(regions, first_number))
        self.lines = list(self._source(regions))
        namespace = {**_VOCABULARY, **names.constants, "context": machine.context, "find": self._find, "unit": self}
        exec(compile(str(self), "<translation>", "exec"), namespace)
        self._function = namespace["run"]
        for number, start in self.starts.items():
            start.unit, start.number = self, number

    def __str__(self) -> str:
        return "\n".join(" " * line.indent + line.text for line in self.lines)

    def _source(self, regions: Mapping[Point, list[Line]]) -> Iterator[Line]:
        yield Line(f"def run(pc, fuel, stack, deepest, site, {', '.join(self._registers.values())}):")
        yield Line("steps = pushes = 0; point = target = problem = None", indent=1)
        yield Line("try:", indent=1)
        yield Line("for _ in repeat(None, fuel):", indent=2)
        outside = [Line("pass")]
        bodies = [(number, start.heat + 1, regions[start]) for number, start in self.starts.items()]
        yield from _dispatch([(0, 1, outside), *bodies, (bodies[-1][0] + 1, 1, outside)], indent=3)
        yield Line("point = find(target, site)", indent=3)
        yield Line("if point.unit is not unit: break", indent=3)
        yield Line("pc = point.number; point = None", indent=3)
        yield Line("except BaseException as raised: problem = raised", indent=1)
        yield Line("return locals()", indent=1)

    def _find(self, target: LabelValue, site: Site) -> Point:
        point = self._profile.after_jump(target, site)
        if point.unit is self and (target.site or target.address.site):
            target.region = point.number
        return point

    def run(self, start: Point) -> bool:
        """Go on from a point for a while, and say whether the next instruction is one for the step engine.

        The run is too short to reach a limit, so it never has to check one.
        """
        machine, stack = self._machine, self._machine.stack
        fuel = min(
            _REGIONS_AT_A_TIME,
            (stack.limit - len(stack.entries)) // self._most_pushes,
            int(min(machine.steps_allowed - machine.instructions, 2**60)) // self._longest_path,
        )
        if fuel <= 0:
            return True
        registers = [machine.registers[name] for name in self._registers]
        state = self._function(start.number, fuel, stack.entries, stack.max_depth, start.site, *registers)
        machine.registers.update({name: state[local] for name, local in self._registers.items()})
        machine.instructions += state["steps"]
        stack.pushes += state["pushes"]
        stack.max_depth = state["deepest"]
        if problem := state.pop("problem"):
            self._recover(problem, state)
            return True
        point = state["point"] or self.starts.get(state["pc"]) or self._find(state["target"], state["site"])
        machine.pc, machine.site = point.address, point.site
        return not state["steps"]

    def _recover(self, problem: BaseException, state: dict[str, Any]) -> None:
        """Put the machine just before the instruction that failed, and fail too unless stepping can try it again."""
        assert problem.__traceback__
        snapshot = self.lines[problem.__traceback__.tb_lineno - 1].snapshot
        if snapshot:
            _reinstate(self._machine, snapshot, state)
        if not (snapshot and snapshot.repeatable and isinstance(problem, Exception)):
            raise problem


def _dispatch(regions: Sequence[tuple[int, int, list[Line]]], indent: int) -> Iterator[Line]:
    """A binary search on `pc` among regions with their numbers and weights, which finds the heavy ones soonest."""
    if len(regions) == 1:
        yield from (Line(text, snapshot, indent + more) for text, snapshot, more in regions[0][2])
        return
    sums = list(accumulate(weight for _, weight, _ in regions))
    middle = min(range(1, len(regions)), key=lambda index: abs(2 * sums[index - 1] - sums[-1]))
    yield Line(f"if pc < {regions[middle][0]}:", indent=indent)
    yield from _dispatch(regions[:middle], indent + 1)
    yield Line("else:", indent=indent)
    yield from _dispatch(regions[middle:], indent + 1)


def _reinstate(machine: Machine, snapshot: Snapshot, state: Mapping[str, Any]) -> None:
    made: dict[Virtual, Value] = {}

    def real(value: Abstract) -> Value:
        while value in snapshot.same:
            value = snapshot.same[value]
        match value:
            case Known(constant):
                return constant
            case Local(name):
                return state[name]
            case Negation(of):
                return not real(of)
        if value not in made:
            parts = {str(field): real(part) for field, part in value.fields.items()}
            made[value] = list(parts.values()) if value.type is list else value.type(**parts)
        return made[value]

    stack = machine.stack
    machine.registers.update({name: real(value) for name, value in snapshot.registers.items()})
    stack.entries.extend(map(real, snapshot.saved))
    stack.pushes += snapshot.pushes
    stack.max_depth = max(stack.max_depth, len(stack.entries) + snapshot.peak)
    machine.instructions += snapshot.steps
    machine.pc, machine.site = snapshot.point.address, snapshot.point.site
