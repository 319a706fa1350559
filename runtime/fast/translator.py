"""The translator, a partial evaluator from register code to Python.

It follows the code with abstract values in the registers. What depends only on known values is done at once, and Python
is written for the rest.

A region is the tree of all the traces that the profile has seen from one point. A trace runs through jumps, calls and
returns for as long as their targets are known. It ends at an unknown target, where it would repeat itself, or when the
region has grown too large. Any case that the profile has not seen becomes a side exit to the step engine.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import NoReturn

from runtime.data.values import NIL, Value
from runtime.fast.assumptions import Assumptions, may_change_expressions
from runtime.fast.liveness import Liveness
from runtime.fast.profile import CALLEE, ITSELF, LENGTH, PRIMITIVE, Feature, Point, Profile
from runtime.fast.rules.control import CALL_REGISTERS, handler_call
from runtime.fast.rules.general import constants_among, note_proved_types, translate_operation
from runtime.fast.rules.rule import MustStep, Signals, Use
from runtime.fast.rules.table import RULES, features_of
from runtime.fast.trace import AbortTrace, Line, Trace, is_known_as
from runtime.fast.trace_limits import History, should_end
from runtime.fast.unit import Names, Region
from runtime.fast.values import Abstract, Fact, Known, Local, Negation, Virtual
from runtime.machine.addresses import Address, LabelValue, Site
from runtime.machine.execution import UNSET
from runtime.machine.instructions import (
    FLAG,
    Assign,
    Branch,
    Const,
    Expression,
    Goto,
    Input,
    LabelRef,
    Op,
    Perform,
    Reg,
    Restore,
    Save,
    Test,
)
from runtime.machine.machine import Machine
from runtime.machine.operations import Operation
from runtime.machine.snapshots import CONTINUE


class _TraceEnded(Exception):
    """Raised when the last line of a trace has been written."""


class Translator:
    """Translates regions and keeps them, so that a later unit needs only the new and the stale ones translated."""

    def __init__(self, machine: Machine, profile: Profile, first_number: int) -> None:
        self._machine = machine
        self._profile = profile
        self._first_number = first_number
        self._liveness = Liveness(machine)
        self._assumptions = machine.context.state(Assumptions)
        self._numbers: dict[Point, int] = {}
        self._worklist: list[Point] = []
        self._cuts: set[Point] = set()  # points other than heads at which a trace was ended for its size
        self._region = Region(0, 0)  # the region that is being translated
        self.names = Names()
        self.regions: dict[Point, Region] = {}

    def translate(self, starts: Iterable[Point]) -> None:
        """Translate the regions at these points afresh, and any new ones that they lead to."""
        for start in starts:
            self._numbers.setdefault(start, self._first_number + len(self._numbers))
            self._worklist.append(start)
        for start in self._worklist:  # translating a region may add others to the list
            self._region = self.regions[start] = Region(self._numbers[start], self._profile.version)
            self._region.lines = self._follow(Trace(self.names, start), History(heads=(start,)))
        self._worklist.clear()

    def _follow(self, trace: Trace, history: History, *, may_end: bool = True) -> list[Line]:
        """Translate a trace to its end, and return its lines. `may_end` is whether it may end where it now is."""
        try:
            while True:
                if may_end and trace.steps:
                    history = self._end_or_continue(trace, history)
                history, may_end = self._instruction(trace, history), True
        except AbortTrace:
            trace.write_with_snapshot("raise SideExit")
            self._record_size(trace)
        except MustStep:
            self._request_region(self._profile.at(trace.point.address.next, trace.point.site))
            trace.write("pc = 0")  # so that no region is marked as stale: a new translation would be no better
            self._leave_to_step_engine(trace)
        except Signals as signals:
            self._go_to_handler(trace, signals)
        except _TraceEnded:
            pass
        return trace.lines

    # Where traces end

    def _end_or_continue(self, trace: Trace, history: History) -> History:
        """End the trace if it should end at its present point. If not, return its updated history."""
        point = trace.point
        has_region = point in self._numbers
        # Once one trace has been cut at a point, all end there. Otherwise each fork of a long body would be cut at a
        # different instruction, and the rest of the body would be translated again from each of them.
        if point in self._cuts or should_end(trace, history, self._region, has_region=has_region):
            if not (has_region or history.at_head or point in history.since_head):
                self._cuts.add(point)
            if self._request_region(point):
                self._write_back(trace, partial(self._liveness.is_live, start=point.address))
                trace.write(f"pc = {self._numbers[point]}; continue")
            else:
                self._leave_to_step_engine(trace)
            raise _TraceEnded
        return history.including(point)

    def _request_region(self, point: Point) -> bool:
        """Arrange for a region to start at this point, if it was ever visited. Return whether one does."""
        if point not in self._numbers and point.address.instruction and point.visits:
            self._numbers[point] = self._first_number + len(self._numbers)
            self._worklist.append(point)
        return point in self._numbers

    def _leave_to_step_engine(self, trace: Trace) -> None:
        """End the trace by returning from the unit, with the machine at the trace's present point."""
        self._write_back(trace, partial(self._liveness.is_live, start=trace.point.address))
        trace.write(f"point = {self.names.constant(trace.point)}; break")

    def _write_back(self, trace: Trace, live: Callable[[str], bool]) -> None:
        """Write back the trace's state, and request a region for each return address in that state."""
        for value in (*trace.saved, *(value for name, value in trace.registers.items() if live(name))):
            label = value.value if isinstance(value, Known) else None
            if isinstance(label, LabelValue) and (label.site or label.address.site):
                self._request_region(self._profile.after_jump(label, trace.point.site))  # a call will return there
        trace.write_back(live)
        self._record_size(trace)

    def _record_size(self, trace: Trace) -> None:
        self._region.written += len(trace.lines)
        self._region.most_steps = max(self._region.most_steps, trace.steps + 1)
        self._region.most_depth = max(self._region.most_depth, trace.height + trace.peak)

    # Instructions

    def _instruction(self, trace: Trace, history: History) -> History:
        """Translate one instruction, move the trace past it, and return the updated history."""
        self._region.instructions += 1
        address = trace.point.address
        assert address.instruction
        if address.segment.machine not in (None, self._machine):
            raise AbortTrace
        match address.instruction:
            case Branch(LabelRef(name)):
                return self._branch(trace, history, address.segment.labels[name])
            case Goto(LabelRef(name)):
                return self._jump(trace, history, address.segment.labels[name])
            case Goto(Reg() as register):
                self._jump_to_contents(trace, self._input(trace, register))
                return history
            case Save(register):
                value = trace.register(register)
                trace.save(value if self._machine.unset_on_stack else self._input(trace, Reg(register)))
            case Restore(register):
                trace.registers[register] = trace.restore()
            case Assign(target, LabelRef(name)) if not address.segment.located:
                trace.registers[target] = Known(address.segment.labels[name].at(trace.point.site.after))
            case Assign(target, source):
                return self._assign(trace, history, target, source)
            case Test(condition):
                return self._assign(trace, history, FLAG, condition)
            case Perform(action):
                return self._assign(trace, history, None, action)
        self._advance(trace, address.next)
        return history

    def _advance(self, trace: Trace, address: Address, site: Site | None = None) -> None:
        trace.steps += 1
        trace.point = self._profile.at(address, site or trace.point.site)

    def _input(self, trace: Trace, source: Input) -> Abstract:
        """The value of an instruction's input, with a guard if it is a register that may be unset."""
        if not isinstance(source, Reg):
            return Known(source.value if isinstance(source, Const) else trace.point.address.segment.labels[source.name])
        value = trace.register(source.name)
        may_be_unset = isinstance(value, Local) and self._machine.may_be_unset(source.name)
        if may_be_unset and not trace.knows(value, Fact.SET, Fact.ORDINARY, Fact.BOOLEAN):
            trace.guard(fails_if=f"{trace.code(value)} is {self.names.constant(UNSET)}")
            trace.add_fact(value, Fact.SET)
        return value

    def _jump(self, trace: Trace, history: History, label: LabelValue) -> History:
        here = trace.point.address
        # A backward jump closes a loop, except in the evaluator, which jumps back to eval-dispatch for every
        # expression. `_assign` finds the evaluator's heads instead.
        is_loop = label.address.index <= here.index and "eval-dispatch" not in here.segment.labels
        self._advance(trace, label.address)
        return history._replace(at_head=True) if is_loop else history

    def _jump_to_contents(self, trace: Trace, label: Abstract) -> None:
        """Translate `(goto (reg ...))`. The trace follows a known label, and ends at an unknown one."""
        if isinstance(label, Known) and isinstance(label.value, LabelValue):
            self._advance(trace, label.value.address, label.value.site)
            return
        address, code = trace.point.address, trace.code(label)
        # Only a label has a `region`, so reading it also checks the type. If the number is not that of a region in
        # this unit, the unit looks `target` up in the profile.
        trace.write_with_snapshot(f"pc = {code}.region; target = {code}")
        if not self._liveness.is_return(address):
            trace.write(f"site = {self.names.constant(trace.point.site)}")
        trace.steps += 1
        self._write_back(trace, partial(self._liveness.survives_jump, address=address))
        trace.write("continue")
        raise _TraceEnded

    def _branch(self, trace: Trace, history: History, label: LabelValue) -> History:
        """Translate a `branch`.

        If the flag is known, no code is needed. If the profile has seen the branch go only one way, it becomes a guard.
        If it has gone both ways, the trace forks into the two arms of an `if`.
        """
        point, flag = trace.point, self._input(trace, Reg(FLAG))

        def go(trace: Trace, jumps: bool) -> History:
            if jumps:
                return self._jump(trace, history, label)
            self._advance(trace, point.address.next)
            return history

        if isinstance(flag, Known | Virtual):
            return go(trace, not is_known_as(flag, False))
        if not (point.jumped or point.fell_through):
            raise AbortTrace
        tested, jumps_if = (flag.of, False) if isinstance(flag, Negation) else (flag, True)
        is_boolean = trace.knows(tested, Fact.BOOLEAN)
        condition = tested.name if is_boolean else f"{tested.name} is not False"
        if trace.last_test and trace.last_test[0] is tested:  # put the test itself in the `if`, which is quicker
            condition = trace.last_test[1]
        else:
            trace.write_with_snapshot("")  # only for its snapshot: the text is filled in below
        line = trace.lines.pop()
        trace.last_test = None

        def assume(trace: Trace, truth: bool) -> History:
            if is_boolean or not truth:
                trace.learn(tested, Known(truth))
            return go(trace, truth == jumps_if)

        conditions = {True: condition, False: f"not ({condition})"}
        if point.jumped != point.fell_through:
            truth = point.jumped == jumps_if
            trace.lines.append(line._replace(text=f"if {conditions[not truth]}: raise SideExit"))
            return assume(trace, truth)
        self._region.written += len(trace.lines)
        jump_is_hotter = self._profile.at(label.address, point.site).visits * 2 > point.visits
        arms = {}  # the arm that is translated first can grow longer before the region is full
        for truth in (jump_is_hotter == jumps_if, jump_is_hotter != jumps_if):  # the hotter arm first
            arm = trace.fork()
            arms[truth] = self._follow(arm, assume(arm, truth))
        # Each arm ends by leaving the trace, so no `else` is needed. Putting the shorter arm inside the `if` keeps the
        # nesting shallow and Python's jumps short.
        inner = len(arms[True]) <= len(arms[False])
        trace.lines += [line._replace(text=f"if {conditions[inner]}:"), *_indented(arms[inner]), *arms[not inner]]
        raise _TraceEnded

    def _assign(self, trace: Trace, history: History, target: str | None, source: Expression) -> History:
        """Translate an `assign`, a `test` (whose target is the flag) or a `perform` (which has no target)."""
        address, site = trace.point.address, None
        if isinstance(source, Op):
            if may_change_expressions(address):
                raise MustStep
            operation = address.segment.operations[source.name]
            inputs = [self._input(trace, each) for each in source.inputs]
            note_proved_types(trace, inputs, source.known_types)
            length = self._specialise(trace, history, features_of(operation), inputs)
            inputs = [trace.resolve(each) for each in inputs]
            use = Use(trace, self._machine.context, self._assumptions, RULES, length, source.known_types)
            value = translate_operation(use, operation, inputs)
            if operation.locate:
                if (constants := constants_among(operation, inputs)) is None:
                    self._go_to_unknown_site(trace, operation.locate, inputs, target, value)
                site = operation.locate(*constants)
                history = history._replace(entering=False, at_head=True) if history.entering else history
            elif operation.name == "extend-environment":
                is_compiled = isinstance(source.inputs[0], Const)
                history = history._replace(entering=not is_compiled, at_head=is_compiled)
        else:
            value = self._input(trace, source)
        if target:
            trace.registers[target] = value
        self._advance(trace, address.next, site)
        return history

    def _go_to_unknown_site(
        self,
        trace: Trace,
        locate: Callable[..., Site | None],
        inputs: list[Abstract],
        target: str | None,
        value: Abstract,
    ) -> NoReturn:
        """End the trace where the evaluator selects an expression that is not known.

        The point that follows depends on that expression's site, so it is looked up at run time.
        """
        constant, following = self.names.constant, trace.point.address.next
        trace.write(f"site = {constant(locate)}({', '.join(map(trace.code, inputs))}) or {constant(trace.point.site)}")
        if target:
            trace.registers[target] = value
        trace.steps += 1
        self._write_back(trace, partial(self._liveness.is_live, start=following))
        trace.write(f"pc = 0; target = {constant(LabelValue('', following))}; continue")
        raise _TraceEnded

    def _go_to_handler(self, trace: Trace, signals: Signals) -> None:
        """End the trace at an operation that signals an error, with the call of the program's handler.

        The instruction does not count, since it fails. If there is no handler, the error leaves the unit.
        """
        constant, machine = self.names.constant, self._machine
        signal = constant(handler_call(machine, trace.point))
        arguments = ", ".join([trace.code(trace.register(CONTINUE)), signals.function, *signals.arguments])
        label = trace.compute_on_real_stack(f"{signal}({arguments})", machine.stack)
        for name in CALL_REGISTERS:
            trace.registers[name] = trace.compute(f"{constant(machine.registers)}[{constant(name)}]")
        keeps_all = self._liveness.results(trace.point.address) is None
        self._write_back(trace, lambda name: keeps_all or name in CALL_REGISTERS)
        trace.write(f"pc = 0; target = {label.name}; site = {constant(trace.point.site)}; continue")

    def _specialise(
        self, trace: Trace, history: History, features: Sequence[Feature], inputs: list[Abstract]
    ) -> int | None:
        """Guard on the features that the profile has seen for an operation, so that they become known.

        Return the length of the list that a LENGTH feature describes, if it has always been the same.
        """
        cases = trace.point.cases
        if cases is None or all(isinstance(inputs[each.input], Known) and each.field == ITSELF for each in features):
            return None
        for index, feature in enumerate(features):
            subject = inputs[feature.input]
            if feature.field == LENGTH:
                return _single_length({case[index] for case in cases}, trace.split(subject)[1])
            if feature.field == CALLEE:
                self._switch_on_callee(trace, history, trace.resolve(subject), [case[index] for case in cases])
                return None
            value = (
                trace.resolve(subject) if feature.field in (ITSELF, PRIMITIVE) else trace.load(subject, feature.field)
            )
            if isinstance(value, Local):
                value = self._switch_on(trace, history, value, [case[index] for case in cases])
            cases = tuple(case for case in cases if is_known_as(value, case[index]))
        return None

    def _switch_on_callee(self, trace: Trace, history: History, procedure: Abstract, seen: list[Value]) -> None:
        """Make a procedure known if it has always been a primitive, or its entry if it has never been one."""
        primitives = [each for each in seen if type(each) is Operation]
        if not isinstance(procedure, Local) or 0 < len(primitives) < len(seen):
            return
        if isinstance(value := procedure if primitives else trace.load(procedure, "entry"), Local):
            self._switch_on(trace, history, value, seen)

    def _switch_on(self, trace: Trace, history: History, value: Local, seen: list[Value]) -> Known:
        """Make a value known, by testing for each of the values that the profile has seen.

        This trace goes on with the last of them, behind a guard. Each of the others gets a fork, which starts at the
        same instruction.
        """
        if not seen:
            raise AbortTrace
        *others, last = {id(each): each for each in seen}.values()
        for other in others:
            arm = trace.fork()
            arm.learn(value, Known(other))
            trace.write(f"if {value.name} is {self.names.constant(other)}:")
            self._region.written += len(trace.lines)
            trace.lines += _indented(self._follow(arm, history, may_end=False))
            self._region.written -= len(trace.lines)  # these lines are counted when this trace ends
        trace.guard(fails_if=f"{value.name} is not {self.names.constant(last)}")
        trace.learn(value, known := Known(last))
        return known


def _single_length(lengths: set[int], rest: Abstract) -> int | None:
    """The length of a list, if the profile has seen just one. `rest` is the part of the list that is not virtual."""
    if not lengths and not is_known_as(rest, NIL):
        raise AbortTrace
    return lengths.pop() if len(lengths) == 1 else None


def _indented(lines: list[Line]) -> list[Line]:
    return [Line(text, snapshot, indent + 1) for text, snapshot, indent in lines]
