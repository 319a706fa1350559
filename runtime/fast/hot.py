"""Deciding when to step and when to translate.

The cost of stepping is added up. When it reaches a threshold, which is the estimated cost of translating, the code in
use is translated into a new unit, with all that the profile has learnt since the last one. So translating never takes
much more time than stepping has already taken.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

from runtime.data.values import Value
from runtime.fast.assumptions import Assumptions, is_trusted, may_change_expressions
from runtime.fast.profile import Point, Profile
from runtime.fast.rules.table import features_of
from runtime.fast.translator import Translator
from runtime.fast.unit import Unit
from runtime.machine.addresses import Address
from runtime.machine.dead_registers import DeadRegisters
from runtime.machine.instructions import FLAG, Branch, Const, Op, Reg, expression_of
from runtime.machine.machine import STEPS_BETWEEN_CLEARINGS, Machine

# Costs are estimates of time, in which stepping one instruction costs 1.
_COST_OF_ENTERING = 8  # to enter a unit
_COST_PER_INSTRUCTION = 4  # to translate an instruction
_COST_PER_LINE = 12  # for Python to compile a line
_LINES_SEARCHED_PER_STEP = 40  # after a side exit, Python searches the unit's lines for the one that raised

_WARM_VISITS = 4  # a point with this many gets a region in the next translation
_HOT_VISITS = 10  # a point with this many can set off a translation
_SPARE_POINTS = 100_000  # the profile is pruned when it has doubled, and grown by this many points more
_SPARE_LINES = 1200  # a unit that has doubled, and grown by this many lines more, is rebuilt from the code still in use


class HotCode:
    """The profile and the translated code of one machine."""

    def __init__(self, machine: Machine, base_threshold: int) -> None:
        self._machine = machine
        self._profile = Profile()
        self._recorder = cache(self._make_recorder)
        self._may_change_expressions = cache(may_change_expressions)
        self._assumptions = machine.context.state(Assumptions)
        self._base_threshold = base_threshold
        self._stepping_cost, self._threshold = 0, base_threshold
        self._in_use: dict[Point, None] = {}  # where a unit was entered or left since the last translation
        self._stale: dict[Point, None] = {}  # the regions that have taken a side exit since then
        self._next_number = self._assumptions.subscribe(self.forget)
        self._most_points = _SPARE_POINTS
        self._next_interval = 0  # it outlasts a call of `run`, which ends at every error that a handler takes
        self._translated: set[Point] = set()
        self._starved: Unit | None = None  # a unit that may have no fuel, because a limit is near
        self._reset_translator()

    def run(self) -> None:
        """Run until the machine stops or gains an observer, in translated code wherever there is some."""
        machine, profile = self._machine, self._profile
        if not is_trusted(machine.pc.segment):
            self._assumptions.check_expressions()  # an expression may have been changed since the last run
        must_step = False
        while machine.pc.instruction and not machine.observers:
            if (instructions := machine.earlier_instructions + machine.instructions) >= self._next_interval:
                self._next_interval = instructions + STEPS_BETWEEN_CLEARINGS
                self._release_garbage()
                machine.at_intervals()
            if machine.pc.machine is None and machine.pc.site and not self._assumptions.pairs:
                machine.step()  # an instruction's first run is not profiled, since much code runs only once
                must_step = False
                continue
            if len(profile) > self._most_points:
                self._forget_cold_points()
            point = profile.at(machine.pc, machine.site)
            if self._starved and not self._starved.fuel():
                # A limit is too near for translated code to run. That is not for want of translating, so this step
                # is neither profiled nor counted as a cost.
                self._step_unprofiled(point.address)
                must_step = False
                continue
            self._starved = None
            if self._stepping_cost >= self._threshold and (
                point.unit or (point.visits >= _HOT_VISITS and point.address.labels)
            ):
                self._translate(point)
            if point.unit and not must_step:
                must_step = self._enter(point, point.unit)
            else:
                self._step(point)
                must_step = False

    def forget(self) -> None:
        """Discard all translated code.

        The threshold stays as it is. Otherwise a program that kept invalidating its code could spend all its time in
        the translator.
        """
        threshold = self._threshold
        for point in self._translated:
            point.unit = None
        self._translated.clear()
        self._in_use, self._stale = {}, {}
        self._reset_translator()
        self._threshold = threshold

    def _forget_cold_points(self) -> None:
        """Remove from the profile the points that were visited only once.

        Each expression that `eval` interprets gets points of its own, which would otherwise keep it in memory for ever.
        """
        for key in [key for key, point in self._profile.items() if point.visits == 1 and not point.unit]:
            del self._profile[key]
        self._recorder.cache_clear()
        self._may_change_expressions.cache_clear()
        self._most_points = 2 * len(self._profile) + _SPARE_POINTS
        self.forget()

    def _reset_translator(self) -> None:
        self._translator = Translator(self._machine, self._profile, self._next_number)
        self._threshold = self._base_threshold
        self._lines = self._first_lines = 0
        self._starved = None

    def _enter(self, point: Point, unit: Unit) -> bool:
        """Run translated code from a point, and return whether the next instruction must be stepped."""
        must_step, stale = unit.run(point)
        self._starved = unit if must_step else None
        self._stepping_cost += _COST_OF_ENTERING + (self._lines // _LINES_SEARCHED_PER_STEP if stale else 0)
        self._in_use[point] = None
        if not must_step and self._machine.pc.instruction:
            self._in_use[self._profile.at(self._machine.pc, self._machine.site)] = None
        if stale and stale not in self._stale:
            self._stale[stale] = None
            if self._base_threshold and (region := self._translator.regions.get(stale)):
                self._threshold += region.instructions * _COST_PER_INSTRUCTION
        return must_step

    def _release_garbage(self) -> None:
        """Clear the dead registers, even in code from -O0.

        Translated code does not store to a dead register, so the register keeps an older value than it would on the
        step engine. If that is the head of a stream, say, none of the stream could be freed.
        """
        machine = self._machine
        if machine.dead_registers or machine.all_registers_matter:
            machine.release_garbage()
        else:
            DeadRegisters(machine).clear()

    def _translate(self, point: Point) -> None:
        """Make a new unit, if there are new regions to add or stale ones that the profile now knows more about."""
        if self._lines > 2 * self._first_lines + _SPARE_LINES:
            self._reset_translator()
        regions = self._translator.regions
        new = [
            each
            for each in (point, *self._in_use)
            if each not in regions and (each.visits >= _WARM_VISITS or each.unit)
        ]
        if new or any(each in regions and regions[each].version < self._profile.version for each in self._stale):
            before, were_in_use = self._lines, any(each.unit for each in new)
            try:
                self._translator.translate(dict.fromkeys([*new, *self._stale]))
                self._translated.update(regions)
                self._next_number = max(region.number for region in regions.values()) + 1
                self._starved = unit = Unit(self._machine, self._profile, self._translator.names, regions)
                self._lines = len(unit.lines)
            except BaseException:  # the REPL goes on after Ctrl-C, and must not find a half-written region
                self.forget()
                raise
            # Code that the last rebuilding dropped, but that is still in use, is not growth. Otherwise a loop of more
            # than _SPARE_LINES lines would be rebuilt for ever.
            if were_in_use or not before:
                self._first_lines += max(0, self._lines - before)
        # A base threshold of 0 means that translation is never put off, so the threshold stays 0.
        self._threshold = self._base_threshold and self._base_threshold + self._lines * _COST_PER_LINE
        self._stepping_cost, self._in_use, self._stale = 0, {}, {}

    def _step(self, point: Point) -> None:
        """Step one instruction, and record it in the profile."""
        point.visits += 1
        self._stepping_cost += 1
        if record := self._recorder(point.address):
            record(point)
        self._step_unprofiled(point.address)

    def _step_unprofiled(self, address: Address) -> None:
        try:
            self._machine.step()
        finally:
            if self._assumptions.pairs and self._may_change_expressions(address):
                self._assumptions.check_expressions()

    def _make_recorder(self, address: Address) -> Callable[[Point], None] | None:
        """The function that adds this instruction's behaviour to the profile, or None if there is none to add."""
        registers, profile = self._machine.registers, self._profile

        def record_branch(point: Point) -> None:
            if registers[FLAG] is False:
                profile.version += not point.fell_through
                point.fell_through = True
            else:
                profile.version += not point.jumped
                point.jumped = True

        if isinstance(address.instruction, Branch):
            return record_branch
        features = features_of(address.operation) if address.operation else ()
        op = expression_of(address.instruction) if features and address.instruction else None
        if not isinstance(op, Op):
            return None
        sources = op.inputs

        def record_inputs(point: Point) -> None:
            if point.cases is not None:
                inputs: list[Value] = [
                    registers[each.name] if isinstance(each, Reg) else each.value if isinstance(each, Const) else None
                    for each in sources
                ]
                profile.version += point.record_case(tuple([feature.of(inputs) for feature in features]))

        return record_inputs
