"""A unit: translated regions in one Python function, with the registers and the counts in its local variables.

No name or text of the user's ever becomes Python source. Registers are numbered `r0`, `r1`..., and every other value is
passed in as a constant `k0`, `k1`...
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, repeat
from typing import Any, NamedTuple

import runtime.data.values as data
from runtime.data.values import Value
from runtime.fast.profile import Point, Profile
from runtime.fast.trace import ONE_PUSH, Line, Snapshot
from runtime.fast.values import Abstract, Known, Local, Negation
from runtime.machine.addresses import LabelValue, Site
from runtime.machine.machine import Machine
from runtime.machine.operations import Operation
from runtime.machine.procedures import CompiledProcedure, CompoundProcedure
from runtime.operations.calls import CapturedStack

_STEPS_AT_A_TIME = ONE_PUSH - 1  # any more would carry over into the count of pushes (see ONE_PUSH)
_TRACES_AT_A_TIME = 8000  # until a unit returns, the values that the registers had on entry cannot be freed


class SideExit(Exception):
    """Raised by translated code when a guard fails, to hand the machine back to the step engine."""


_GLOBALS = {
    **{name: value for name, value in vars(data).items() if not name.startswith("_")},
    **{kind.__name__: kind for kind in (Operation, CompiledProcedure, CompoundProcedure, CapturedStack, SideExit)},
    "new": object.__new__,
    "repeat": repeat,
}
# Translated code keeps these in local variables, which Python reads more quickly than global ones.
_MOST_USED = ("type", "bool", "len", "isinstance", "new", "Pair", "NIL", "UNASSIGNED")


class Names:
    """The Python names that a unit uses for the registers and the constants."""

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
    """The translation of all the traces that start at one point. The unit's variable `pc` selects it by its number."""

    number: int
    version: int  # the profile's version when the region was translated
    lines: list[Line] = field(default_factory=list)
    most_steps: int = 1  # the most instructions on any one trace
    most_depth: int = 1  # the most entries that any one trace adds to the stack
    instructions: int = 0  # on all traces together
    written: int = 0  # the lines so far of the traces that have forked or ended


class Exit(NamedTuple):
    """How translated code stopped."""

    must_step: bool  # the next instruction is one for the step engine
    region: Point | None = None  # the start of the region that took a side exit, if one did


class Unit:
    """A compiled Python function that holds some regions.

    The regions have consecutive numbers. A number stands for the same point in every unit that has it.
    """

    def __init__(self, machine: Machine, profile: Profile, names: Names, regions: Mapping[Point, Region]) -> None:
        self._machine = machine
        self._profile = profile
        self._registers = {name: local.name for name, local in names.registers.items()}
        self._most_steps = max(region.most_steps for region in regions.values())
        self._most_depth = max(region.most_depth for region in regions.values())
        self.starts = {region.number: start for start, region in regions.items()}
        self.lines = list(self._source(regions))
        namespace = {**_GLOBALS, **names.constants, "context": machine.context, "find": self._find, "unit": self}
        exec(compile(str(self), "<translation>", "exec"), namespace)
        self._function = namespace["run"]
        for number, start in self.starts.items():
            start.unit, start.number = self, number

    def __str__(self) -> str:
        return "\n".join(" " * line.indent + line.text for line in self.lines)

    def _source(self, regions: Mapping[Point, Region]) -> Iterator[Line]:
        """The lines of the function. Each round of its loop runs one trace.

        If `pc` selects no region, control reaches the end of the loop, which looks up the label in `target`.
        """
        parameters = [*self._registers.values(), *(f"{name}={name}" for name in _MOST_USED)]
        yield Line(f"def run(pc, fuel, stack, deepest, ceiling, site, {', '.join(parameters)}):")
        yield Line("counts = 0.0; point = target = exception = None", indent=1)
        yield Line("try:", indent=1)
        yield Line("for _ in repeat(None, fuel):", indent=2)
        no_region = [Line("pass")]
        bodies = [(number, start.visits + 1, regions[start].lines) for number, start in sorted(self.starts.items())]
        yield from _dispatch([(0, 1, no_region), *bodies, (bodies[-1][0] + 1, 1, no_region)], indent=3)
        yield Line("point = find(target, site)", indent=3)
        yield Line("if point.unit is not unit: break", indent=3)
        yield Line("pc = point.number; point = None", indent=3)
        yield Line("except BaseException as raised: exception = raised", indent=1)
        yield Line("return locals()", indent=1)

    def _find(self, target: LabelValue, site: Site) -> Point:
        """The point that a jump leads to. If that does not depend on the site, the label caches its region's number."""
        point = self._profile.after_jump(target, site)
        if point.unit is self and (target.site or target.address.site):
            target.region = point.number
        return point

    def fuel(self) -> int:
        """The number of traces that may run in one go. It is 0 if even one could reach a limit."""
        machine, stack = self._machine, self._machine.stack
        steps = min(machine.steps_allowed - machine.instructions, _STEPS_AT_A_TIME)
        room = stack.limit - stack.depth
        return max(0, min(_TRACES_AT_A_TIME, int(steps) // self._most_steps, room // self._most_depth))

    def run(self, start: Point) -> Exit:
        """Run translated code from a point, and then copy its registers and counts back to the machine.

        It returns before it could reach the limit on steps or on the stack, so translated code never checks those.
        """
        machine, stack = self._machine, self._machine.stack
        if not (fuel := self.fuel()):
            return Exit(must_step=True)
        registers = [machine.registers[name] for name in self._registers]
        deepest = stack.max_depth - stack.frozen_depth  # popping an entry that is frozen is a side exit
        ceiling = stack.limit - fuel * self._most_depth  # the fuel is too much for a continuation that is any deeper
        state = self._function(start.number, fuel, stack.entries, deepest, ceiling, start.site, *registers)
        machine.registers.update({name: state[local] for name, local in self._registers.items()})
        pushes, steps = divmod(int(state["counts"]), ONE_PUSH)
        machine.instructions += steps
        stack.pushes += pushes
        stack.max_depth = state["deepest"] + stack.frozen_depth
        last = self.starts.get(state["pc"])
        if exception := state.pop("exception"):
            self._deoptimise(exception, state)
            return Exit(must_step=True, region=last)
        point = state["point"] or last or self._find(state["target"], state["site"])
        machine.pc, machine.site = point.address, point.site
        return Exit(must_step=not steps, region=last if state["point"] else None)

    def _deoptimise(self, exception: BaseException, state: dict[str, Any]) -> None:
        """Rebuild the machine's state as it was just before the instruction whose line raised the exception.

        The step engine can then run that instruction. If it must not be run twice, the exception is raised again
        instead.
        """
        assert exception.__traceback__
        snapshot = self.lines[exception.__traceback__.tb_lineno - 1].snapshot
        if snapshot:
            _restore_snapshot(self._machine, snapshot, state)
        if not (snapshot and snapshot.repeatable and isinstance(exception, Exception)):
            raise exception
        exception.__traceback__ = None  # it makes a cycle with the function's frame, which would keep old values alive
        if not isinstance(exception, SideExit):
            self._profile.record_failure(snapshot.point)


def _dispatch(regions: Sequence[tuple[int, int, list[Line]]], indent: int) -> Iterator[Line]:
    """The lines of a binary search on `pc`, among regions given as (number, weight, lines).

    Each test splits the weight in half, so the regions that run most often are found soonest.
    """
    if len(regions) == 1:
        yield from (Line(text, snapshot, indent + more) for text, snapshot, more in regions[0][2])
        return
    sums = list(accumulate(weight for _, weight, _ in regions))
    middle = min(range(1, len(regions)), key=lambda index: abs(2 * sums[index - 1] - sums[-1]))
    yield Line(f"if pc < {regions[middle][0]}:", indent=indent)
    yield from _dispatch(regions[:middle], indent + 1)
    yield Line("else:", indent=indent)
    yield from _dispatch(regions[middle:], indent + 1)


def _restore_snapshot(machine: Machine, snapshot: Snapshot, state: Mapping[str, Any]) -> None:
    """Do all the work that a trace had put off. `state` holds the local variables of the unit's function."""
    stack, concrete = machine.stack, _Concrete(snapshot, state)
    machine.registers.update({name: concrete[value] for name, value in snapshot.registers.items()})
    stack.entries.extend([concrete[value] for value in snapshot.saved])
    stack.pushes += snapshot.pushes
    stack.max_depth = max(stack.max_depth, stack.depth + snapshot.peak)
    machine.instructions += snapshot.steps
    machine.pc, machine.site = snapshot.point.address, snapshot.point.site


class _Concrete(dict[Abstract, Value]):
    """The values that abstract ones stand for at a side exit. A virtual object is made when it is first looked up."""

    def __init__(self, snapshot: Snapshot, state: Mapping[str, Any]) -> None:
        self._aliases, self._state = snapshot.aliases, state

    def __missing__(self, value: Abstract) -> Value:
        if value in self._aliases:
            return self[self._aliases[value]]
        if isinstance(value, Local):
            return self._state[value.name]
        if isinstance(value, Known):
            return value.value
        if isinstance(value, Negation):
            return not self[value.of]
        parts = [self[part] for part in value.fields.values()]
        made = self[value] = value.type(parts) if value.type in (list, tuple) else value.type(*parts)
        return made
