"""When to step, and when to translate.

Stepping runs up a debt. When that has reached the last translation's cost, all that is hot is translated afresh, with
what the profile has learnt since. So translating never takes much more time than stepping has already taken.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

from runtime.data import Value
from runtime.fast.profile import Point, Profile
from runtime.fast.rules import features_of
from runtime.fast.translator import Translator
from runtime.fast.unit import Unit
from runtime.machine.addresses import Address
from runtime.machine.instructions import FLAG, Branch, Const, Op, Reg, expression_of
from runtime.machine.machine import Machine

# Costs, as so many instructions stepped.
_ENTERING_A_UNIT, _TRANSLATING_AN_INSTRUCTION, _COMPILING_A_LINE = 8, 4, 16
_HOT = 8


class HotCode:
    def __init__(self, machine: Machine, first_price: int) -> None:
        self._machine = machine
        self._profile = Profile()
        self._observer = cache(self._make_observer)
        self._units: list[Unit] = []
        self._next_number = 1
        self._first_price = self._price = first_price
        self._debt = 0
        self._roots: dict[Point, None] = {}  # where this run has entered or left translated code, in order
        self._instructions_seen = 0

    def run(self) -> None:
        """Until the machine stops, or gets an observer."""
        machine, profile = self._machine, self._profile
        if machine.instructions < self._instructions_seen:  # a new top-level form, with other things to do
            self._roots, self._price, self._debt = {}, self._first_price, 0
        must_step = False
        try:
            while machine.pc.instruction and not machine.observers:
                point = profile.at(machine.pc, machine.site)
                if self._debt >= self._price and (point.unit or (point.heat >= _HOT and point.address.labels)):
                    self._translate(point)
                if point.unit and not must_step:
                    must_step = self._enter(point, point.unit)
                else:
                    self._step(point)
                    must_step = False
        finally:
            self._instructions_seen = machine.instructions

    def forget(self) -> None:
        for unit in self._units:
            for start in unit.starts.values():
                start.unit = None
        self._units.clear()

    def _enter(self, point: Point, unit: Unit) -> bool:
        self._roots[point] = None
        must_step = unit.run(point)
        self._debt += _ENTERING_A_UNIT
        if not must_step and self._machine.pc.instruction:
            self._roots[self._profile.at(self._machine.pc, self._machine.site)] = None
        return must_step

    def _translate(self, point: Point) -> None:
        self._roots[point] = None
        translator = Translator(self._machine, self._profile, self._next_number)
        unit = translator.translate([root for root in self._roots if root.heat > 1 or root.unit])
        self._units = [old for old in self._units if any(start.unit is old for start in old.starts.values())] + [unit]
        self._next_number += len(unit.starts)
        cost = translator.instructions * _TRANSLATING_AN_INSTRUCTION + len(unit.lines) * _COMPILING_A_LINE
        self._price, self._debt = max(cost if self._first_price else 0, self._price * 5 // 4 + 1), 0

    def _step(self, point: Point) -> None:
        point.heat += 1
        self._debt += 1
        if observe := self._observer(point.address):
            observe(point)
        self._machine.step()

    def _make_observer(self, address: Address) -> Callable[[Point], None] | None:
        """What records the part of the profile that an instruction has."""
        registers = self._machine.registers

        def observe_branch(point: Point) -> None:
            if registers[FLAG] is False:
                point.fell = True
            else:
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
                point.note(tuple([feature.of(inputs) for feature in features]))

        return observe_inputs
