"""A unit: translated regions in one Python function, with the registers and the counts in its local variables.

No name or text of the user's ever becomes Python source. Registers are numbered, and all else is a constant.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, repeat
from typing import Any, NamedTuple

import runtime.data.values as data
from runtime.data.values import Value
from runtime.fast.path import ONE_PUSH, Line, Snapshot
from runtime.fast.profile import Point, Profile
from runtime.fast.values import Abstract, Known, Local, Negation, Virtual
from runtime.machine.addresses import LabelValue, Site
from runtime.machine.machine import Machine
from runtime.machine.operations import Operation
from runtime.machine.procedures import CompiledProcedure, CompoundProcedure

_STEPS_AT_A_TIME = ONE_PUSH - 1  # so that the two counts stay apart


class Deviation(Exception):
    """Translated code has met something that it was not made for."""


_VOCABULARY = {
    **{name: value for name, value in vars(data).items() if not name.startswith("_")},
    **{kind.__name__: kind for kind in (Operation, CompiledProcedure, CompoundProcedure, Deviation)},
    "new": object.__new__,
    "repeat": repeat,
}
_MOST_USED = ("type", "bool", "len", "new", "Pair", "NIL", "UNASSIGNED")  # a little quicker as local variables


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


@dataclass
class Region:
    """The translation of all that follows one point. `pc` selects it by its number."""

    number: int
    news: int  # how much the profile had seen when it was made
    lines: list[Line] = field(default_factory=list)
    most_steps: int = 1  # on any one path
    most_pushes: int = 1
    instructions: int = 0  # on all paths together
    written: int = 0  # lines so far, in paths that have forked or ended


class Exit(NamedTuple):
    """How translated code stopped."""

    must_step: bool  # the next instruction is one for the step engine
    region: Point | None = None  # the region that did not know how to go on, if that is why


class Unit:
    """Its regions have consecutive numbers, which mean the same point in any other unit that has them."""

    def __init__(self, machine: Machine, profile: Profile, names: Names, regions: Mapping[Point, Region]) -> None:
        self._machine = machine
        self._profile = profile
        self._registers = {name: local.name for name, local in names.registers.items()}
        self._most_steps = max(region.most_steps for region in regions.values())
        self._most_pushes = max(region.most_pushes for region in regions.values())
        self.starts = {region.number: start for start, region in regions.items()}
        self.lines = list(self._source(regions))
        namespace = {**_VOCABULARY, **names.constants, "context": machine.context, "find": self._find, "unit": self}
        exec(compile(str(self), "<translation>", "exec"), namespace)
        self._function = namespace["run"]
        for number, start in self.starts.items():
            start.unit, start.number = self, number

    def __str__(self) -> str:
        return "\n".join(" " * line.indent + line.text for line in self.lines)

    def _source(self, regions: Mapping[Point, Region]) -> Iterator[Line]:
        """Each round of the loop is one path. A `pc` that selects no region falls out to look `target` up."""
        parameters = [*self._registers.values(), *(f"{name}={name}" for name in _MOST_USED)]
        yield Line(f"def run(pc, fuel, stack, deepest, site, {', '.join(parameters)}):")
        yield Line("counts = 0.0; point = target = problem = None", indent=1)
        yield Line("try:", indent=1)
        yield Line("for _ in repeat(None, fuel):", indent=2)
        outside = [Line("pass")]
        bodies = [(number, start.heat + 1, regions[start].lines) for number, start in sorted(self.starts.items())]
        yield from _dispatch([(0, 1, outside), *bodies, (bodies[-1][0] + 1, 1, outside)], indent=3)
        yield Line("point = find(target, site)", indent=3)
        yield Line("if point.unit is not unit: break", indent=3)
        yield Line("pc = point.number; point = None", indent=3)
        yield Line("except BaseException as raised: problem = raised", indent=1)
        yield Line("return locals()", indent=1)

    def _find(self, target: LabelValue, site: Site) -> Point:
        """Where a jump leads. If that does not depend on the site, the label can remember it."""
        point = self._profile.after_jump(target, site)
        if point.unit is self and (target.site or target.address.site):
            target.region = point.number
        return point

    def run(self, start: Point) -> Exit:
        """Go on from a point for a while.

        The run is too short to reach a limit, so it never has to check one.
        """
        machine, stack = self._machine, self._machine.stack
        fuel = min(
            _STEPS_AT_A_TIME // self._most_steps,
            (stack.limit - stack.depth) // self._most_pushes,
            int(min(machine.steps_allowed - machine.instructions, 2**60)) // self._most_steps,
        )
        if fuel <= 0:
            return Exit(must_step=True)
        registers = [machine.registers[name] for name in self._registers]
        frozen = stack.depth - len(stack.entries)  # popping from that part fails, and is left to the step engine
        state = self._function(start.number, fuel, stack.entries, stack.max_depth - frozen, start.site, *registers)
        machine.registers.update({name: state[local] for name, local in self._registers.items()})
        pushes, steps = divmod(int(state["counts"]), ONE_PUSH)
        machine.instructions += steps
        stack.pushes += pushes
        stack.max_depth = state["deepest"] + frozen
        last = self.starts.get(state["pc"])
        if problem := state.pop("problem"):
            self._recover(problem, state)
            return Exit(must_step=True, region=last)
        point = state["point"] or last or self._find(state["target"], state["site"])
        machine.pc, machine.site = point.address, point.site
        return Exit(must_step=not steps, region=last if state["point"] else None)

    def _recover(self, problem: BaseException, state: dict[str, Any]) -> None:
        """Put the machine just before the instruction that failed, and fail too unless stepping can try it again."""
        assert problem.__traceback__
        snapshot = self.lines[problem.__traceback__.tb_lineno - 1].snapshot
        if snapshot:
            _reinstate(self._machine, snapshot, state)
        if not (snapshot and snapshot.repeatable and isinstance(problem, Exception)):
            raise problem
        if not isinstance(problem, Deviation):
            self._profile.note_failure(snapshot.point)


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
    """Do all that a path had put off. `state` has the translation's local variables."""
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
            parts = {str(name): real(part) for name, part in value.fields.items()}
            made[value] = list(parts.values()) if value.type is list else value.type(**parts)
        return made[value]

    stack = machine.stack
    machine.registers.update({name: real(value) for name, value in snapshot.registers.items()})
    stack.entries.extend(map(real, snapshot.saved))
    stack.pushes += snapshot.pushes
    stack.max_depth = max(stack.max_depth, stack.depth + snapshot.peak)
    machine.instructions += snapshot.steps
    machine.pc, machine.site = snapshot.point.address, snapshot.point.site
