"""When to step, and when to translate.

Stepping runs up a debt. When that has reached the likely price of translating, the code in use gets a new unit, with
what the profile has learnt since the last. So translating never takes much more time than stepping has already taken.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

from runtime.data.values import Value
from runtime.fast.assumptions import Assumptions, may_change_expressions
from runtime.fast.liveness import Liveness
from runtime.fast.profile import Point, Profile
from runtime.fast.rules import features_of
from runtime.fast.translator import Translator
from runtime.fast.unit import Unit
from runtime.machine.addresses import Address
from runtime.machine.instructions import FLAG, Branch, Const, Op, Reg, expression_of
from runtime.machine.machine import Machine

# Costs, as so many instructions stepped.
_ENTERING_A_UNIT, _TRANSLATING_AN_INSTRUCTION, _COMPILING_A_LINE = 8, 4, 12
_LINES_SEARCHED = 40  # by Python in the time of one, to find where an exception was raised
_WARM, _HOT = 4, 10  # visits that earn a point a region, and that let it bring about a translation
_LONG_RUN, _FURTHEST_RETURN = 100_000, 200
_SPARE_POINTS = 100_000
_SPARE_LINES = 1200  # a unit that has doubled, and grown by this much, is started again from what is still in use


class HotCode:
    def __init__(self, machine: Machine, first_price: int) -> None:
        self._machine = machine
        self._profile = Profile()
        self._observer = cache(self._make_observer)
        self._may_change_expressions = cache(may_change_expressions)
        self._assumptions = machine.context.state(Assumptions)
        self._first_price = first_price
        self._debt, self._price = 0, first_price
        self._in_use: dict[Point, None] = {}  # where translated code was entered or left since the last translation
        self._stale: dict[Point, None] = {}  # the regions that have deviated since then
        self._next_number = self._assumptions.enrol(self.forget)
        self._most_points = _SPARE_POINTS
        self._translated: set[Point] = set()
        self._start_again()

    def run(self) -> None:
        """Until the machine stops, or gets an observer."""
        machine, profile = self._machine, self._profile
        if not machine.pc.segment.built_in:  # whoever starts a user's code may have changed its expressions
            self._assumptions.check_expressions()
        must_step = False
        while machine.pc.instruction and not machine.observers:
            if machine.pc.machine is None and machine.pc.site and not self._assumptions.pairs:
                machine.step()  # much of a program runs only once, and is not worth a point
                must_step = False
                continue
            if len(profile) > self._most_points:
                self._forget_cold_points()
            point = profile.at(machine.pc, machine.site)
            if self._debt >= self._price and (point.unit or (point.heat >= _HOT and point.address.labels)):
                self._translate(point)
            if point.unit and not must_step:
                must_step = self._enter(point, point.unit)
            else:
                self._step(point)
                must_step = False

    def forget(self) -> None:
        """The next translation has to be earned like the last, or a program could spend its time on translating."""
        price = self._price
        for point in self._translated:
            point.unit = None
        self._translated.clear()
        self._in_use, self._stale = {}, {}
        self._start_again()
        self._price = price

    def _forget_cold_points(self) -> None:
        """An expression that `eval` interprets has its points used once, and they would keep it alive for good."""
        for key in [key for key, point in self._profile.items() if point.heat == 1 and not point.unit]:
            del self._profile[key]
        self._observer.cache_clear()
        self._may_change_expressions.cache_clear()
        self._most_points = 2 * len(self._profile) + _SPARE_POINTS
        self.forget()

    def _start_again(self) -> None:
        self._translator = Translator(self._machine, self._profile, self._next_number)
        self._price = self._first_price
        self._lines = self._first_lines = 0

    def _enter(self, point: Point, unit: Unit) -> bool:
        """Run translated code, and say whether the next instruction must be stepped."""
        before = self._machine.instructions
        must_step, stale = unit.run(point)
        self._debt += _ENTERING_A_UNIT + (self._lines // _LINES_SEARCHED if stale else 0)
        self._in_use[point] = None
        if not must_step and self._machine.pc.instruction:
            self._in_use[self._profile.at(self._machine.pc, self._machine.site)] = None
        if stale and stale not in self._stale:
            self._stale[stale] = None
            if self._first_price and (region := self._translator.regions.get(stale)):
                self._price += region.instructions * _TRANSLATING_AN_INSTRUCTION
        if self._machine.instructions - before > _LONG_RUN:
            self._step_to_a_return()
        return must_step

    def _step_to_a_return(self) -> None:
        """And there empty the dead registers. Translated code leaves old values in them, such as a stream's head."""
        machine, liveness = self._machine, Liveness(self._machine)
        for _ in range(_FURTHEST_RETURN if liveness.results(machine.pc) else 0):
            address = machine.pc
            if not address.instruction or machine.observers:
                return
            self._step(self._profile.at(address, machine.site))
            if liveness.is_return(address):
                machine.registers.update(
                    {name: False for name in machine.registers if not liveness.survives_jump(name, address)}
                )
                return

    def _translate(self, point: Point) -> None:
        if self._lines > 2 * self._first_lines + _SPARE_LINES:
            self._start_again()
        regions = self._translator.regions
        new = [each for each in (point, *self._in_use) if each not in regions and (each.heat >= _WARM or each.unit)]
        if new or any(each in regions and regions[each].news < self._profile.news for each in self._stale):
            try:
                self._translator.translate(dict.fromkeys([*new, *self._stale]))
                self._translated.update(regions)
                self._next_number = max(region.number for region in regions.values()) + 1
                self._lines = len(Unit(self._machine, self._profile, self._translator.names, regions).lines)
            except BaseException:  # Ctrl-C at the REPL, which goes on, and must not find half a region
                self.forget()
                raise
            self._first_lines = self._first_lines or self._lines
        self._price = self._first_price and self._first_price + self._lines * _COMPILING_A_LINE
        self._debt, self._in_use, self._stale = 0, {}, {}

    def _step(self, point: Point) -> None:
        point.heat += 1
        self._debt += 1
        if observe := self._observer(point.address):
            observe(point)
        try:
            self._machine.step()
        finally:
            if self._assumptions.pairs and self._may_change_expressions(point.address):
                self._assumptions.check_expressions()

    def _make_observer(self, address: Address) -> Callable[[Point], None] | None:
        """What records the part of the profile that an instruction has."""
        registers, profile = self._machine.registers, self._profile

        def observe_branch(point: Point) -> None:
            if registers[FLAG] is False:
                profile.news += not point.fell
                point.fell = True
            else:
                profile.news += not point.jumped
                point.jumped = True

        if isinstance(address.instruction, Branch):
            return observe_branch
        features = features_of(address.operation) if address.operation else ()
        op = expression_of(address.instruction) if features and address.instruction else None
        if not isinstance(op, Op):
            return None
        sources = op.inputs

        def observe_inputs(point: Point) -> None:
            if point.cases is not None:
                inputs: list[Value] = [
                    registers[each.name] if isinstance(each, Reg) else each.value if isinstance(each, Const) else None
                    for each in sources
                ]
                profile.news += point.note(tuple([feature.of(inputs) for feature in features]))

        return observe_inputs
