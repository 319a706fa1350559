"""From register code to Python, by following it with what is known and writing down only what is not.

A region is all the paths that were seen from one point, as a tree. A path runs through jumps, calls and returns for
as long as it knows where they lead. It ends where it does not, where it would repeat itself, or when the region has
grown too large. Whatever the profile has not seen is a `Deviation`, which hands the machine to the step engine.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import NoReturn

from runtime.data.values import NIL, Value
from runtime.fast.assumptions import Assumptions, may_change_expressions
from runtime.fast.liveness import Liveness
from runtime.fast.path import Deviates, Line, Path, is_known_as
from runtime.fast.path_limits import History, should_end
from runtime.fast.profile import ITSELF, LENGTH, PRIMITIVE, Feature, Point, Profile
from runtime.fast.rules import MustStep, Use, constants_among, features_of, translate_operation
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


class _Ended(Exception):
    """The path has been written to its end."""


class Translator:
    """It keeps the regions that it has translated, so that a later unit need redo only those that have gone stale."""

    def __init__(self, machine: Machine, profile: Profile, first_number: int) -> None:
        self._machine = machine
        self._profile = profile
        self._first_number = first_number
        self._liveness = Liveness(machine)
        self._assumptions = machine.context.state(Assumptions)
        self._numbers: dict[Point, int] = {}
        self._to_do: list[Point] = []
        self._cuts: set[Point] = set()  # where a path was too large to go on, though there is no head
        self._region = Region(0, 0)  # the one in hand
        self.names = Names()
        self.regions: dict[Point, Region] = {}

    def translate(self, starts: Iterable[Point]) -> None:
        """Translate the regions at these points afresh, and any new ones that they lead to."""
        for start in starts:
            self._numbers.setdefault(start, self._first_number + len(self._numbers))
            self._to_do.append(start)
        for start in self._to_do:  # which grows meanwhile
            self._region = self.regions[start] = Region(self._numbers[start], self._profile.news)
            self._region.lines = self._follow(Path(self.names, start), History(heads=(start,)))
        self._to_do.clear()

    def _follow(self, path: Path, history: History, *, arrived: bool = True) -> list[Line]:
        try:
            while True:
                if arrived and path.steps:
                    history = self._arrive(path, history)
                history, arrived = self._instruction(path, history), True
        except Deviates:
            path.emit("raise Deviation")
            self._finished(path)
        except MustStep:
            self._want(self._profile.at(path.point.address.next, path.point.site))
            path.write("pc = 0")  # no region is to blame: it would do no better if it were translated again
            self._leave_to_step_engine(path)
        except _Ended:
            pass
        return path.lines

    # Where paths end

    def _arrive(self, path: Path, history: History) -> History:
        point = path.point
        has_region = point in self._numbers
        # Every path ends at a cut, or a long body that forks often would be translated again from each instruction.
        if point in self._cuts or should_end(path, history, self._region, has_region=has_region):
            if not (has_region or history.at_head or point in history.since_head):
                self._cuts.add(point)
            if self._want(point):
                self._settle(path, partial(self._liveness.is_live, start=point.address))
                path.write(f"pc = {self._numbers[point]}; continue")
            else:
                self._leave_to_step_engine(path)
            raise _Ended
        return history.including(point)

    def _want(self, point: Point) -> bool:
        """Have a region start here, if the machine has ever been here."""
        if point not in self._numbers and point.address.instruction and point.heat:
            self._numbers[point] = self._first_number + len(self._numbers)
            self._to_do.append(point)
        return point in self._numbers

    def _leave_to_step_engine(self, path: Path) -> None:
        self._settle(path, partial(self._liveness.is_live, start=path.point.address))
        path.write(f"point = {self.names.constant(path.point)}; break")

    def _settle(self, path: Path, live: Callable[[str], bool]) -> None:
        for value in (*path.saved, *(value for name, value in path.registers.items() if live(name))):
            label = value.value if isinstance(value, Known) else None
            if isinstance(label, LabelValue) and (label.site or label.address.site):
                self._want(self._profile.after_jump(label, path.point.site))  # something is going to return there
        path.settle(live)
        self._finished(path)

    def _finished(self, path: Path) -> None:
        self._region.written += len(path.lines)
        self._region.most_steps = max(self._region.most_steps, path.steps + 1)
        self._region.most_pushes = max(self._region.most_pushes, path.pushes)

    # Instructions

    def _instruction(self, path: Path, history: History) -> History:
        self._region.instructions += 1
        address = path.point.address
        assert address.instruction
        if address.segment.machine not in (None, self._machine):
            raise Deviates
        match address.instruction:
            case Branch(LabelRef(name)):
                return self._branch(path, history, address.segment.labels[name])
            case Goto(LabelRef(name)):
                return self._jump(path, history, address.segment.labels[name])
            case Goto(Reg() as register):
                self._jump_to_contents(path, self._input(path, register))
                return history
            case Save(register):
                value = path.register(register)
                path.save(value if self._machine.unset_on_stack else self._input(path, Reg(register)))
            case Restore(register):
                path.registers[register] = path.restore()
            case Assign(target, LabelRef(name)) if not address.segment.located:
                path.registers[target] = Known(address.segment.labels[name].at(path.point.site.after))
            case Assign(target, source):
                return self._assign(path, history, target, source)
            case Test(condition):
                return self._assign(path, history, FLAG, condition)
            case Perform(action):
                return self._assign(path, history, None, action)
        self._advance(path, address.next)
        return history

    def _advance(self, path: Path, address: Address, site: Site | None = None) -> None:
        path.steps += 1
        path.point = self._profile.at(address, site or path.point.site)

    def _input(self, path: Path, source: Input) -> Abstract:
        if not isinstance(source, Reg):
            return Known(source.value if isinstance(source, Const) else path.point.address.segment.labels[source.name])
        value = path.register(source.name)
        may_be_unset = isinstance(value, Local) and self._machine.may_be_unset(source.name)
        if may_be_unset and not path.knows(value, Fact.SET, Fact.ORDINARY, Fact.BOOLEAN):
            path.deviate_if(f"{path.code(value)} is {self.names.constant(UNSET)}")
            path.note(value, Fact.SET)
        return value

    def _jump(self, path: Path, history: History, label: LabelValue) -> History:
        here = path.point.address
        # The evaluator jumps back to eval-dispatch for every expression, so its heads are found by `_assign` instead.
        is_loop = label.address.index <= here.index and "eval-dispatch" not in here.segment.labels
        self._advance(path, label.address)
        return history._replace(at_head=True) if is_loop else history

    def _jump_to_contents(self, path: Path, label: Abstract) -> None:
        if isinstance(label, Known) and isinstance(label.value, LabelValue):
            self._advance(path, label.value.address, label.value.site)
            return
        address, code = path.point.address, path.code(label)
        # Only a label has a region, so this is the check too. If it is none of this unit's, `target` is looked up.
        path.emit(f"pc = {code}.region; target = {code}")
        if not self._liveness.is_return(address):
            path.write(f"site = {self.names.constant(path.point.site)}")
        path.steps += 1
        self._settle(path, partial(self._liveness.survives_jump, address=address))
        path.write("continue")
        raise _Ended

    def _branch(self, path: Path, history: History, label: LabelValue) -> History:
        point, flag = path.point, self._input(path, Reg(FLAG))

        def go(path: Path, jumps: bool) -> History:
            if jumps:
                return self._jump(path, history, label)
            self._advance(path, point.address.next)
            return history

        if isinstance(flag, Known | Virtual):
            return go(path, not is_known_as(flag, False))
        if not (point.jumped or point.fell):
            raise Deviates
        tested, jumps_if = (flag.of, False) if isinstance(flag, Negation) else (flag, True)
        is_boolean = path.knows(tested, Fact.BOOLEAN)
        condition = tested.name if is_boolean else f"{tested.name} is not False"
        if path.last_test and path.last_test[0] is tested:  # Python is quickest when it jumps on the comparison itself
            condition = path.last_test[1]
        else:
            path.emit("")
        line = path.lines.pop()
        path.last_test = None

        def assume(path: Path, truth: bool) -> History:
            if is_boolean or not truth:
                path.learn(tested, Known(truth))
            return go(path, truth == jumps_if)

        conditions = {True: condition, False: f"not ({condition})"}
        if point.jumped != point.fell:
            truth = point.jumped == jumps_if
            path.lines.append(line._replace(text=f"if {conditions[not truth]}: raise Deviation"))
            return assume(path, truth)
        self._region.written += len(path.lines)
        jump_is_hotter = self._profile.at(label.address, point.site).heat * 2 > point.heat
        arms = {}
        for truth in (jump_is_hotter == jumps_if, jump_is_hotter != jumps_if):  # the hotter gets the budget first
            arm = path.fork()
            arms[truth] = self._follow(arm, assume(arm, truth))
        # No arm falls out of its end. With the shorter inside the `if`, nesting stays shallow and jumps stay short.
        inner = len(arms[True]) <= len(arms[False])
        path.lines += [line._replace(text=f"if {conditions[inner]}:"), *_indented(arms[inner]), *arms[not inner]]
        raise _Ended

    def _assign(self, path: Path, history: History, target: str | None, source: Expression) -> History:
        address, site = path.point.address, None
        if isinstance(source, Op):
            if may_change_expressions(address):
                raise MustStep
            operation = address.segment.operations[source.name]
            inputs = [self._input(path, each) for each in source.inputs]
            length = self._specialise(path, history, features_of(operation), inputs)
            inputs = [path.resolve(each) for each in inputs]
            value = translate_operation(Use(path, self._machine.context, self._assumptions, length), operation, inputs)
            if operation.locate:
                if (constants := constants_among(operation, inputs)) is None:
                    self._go_to_unknown_site(path, operation.locate, inputs, target, value)
                site = operation.locate(*constants)
                history = history._replace(entering=False, at_head=True) if history.entering else history
            elif operation.name == "extend-environment":
                is_compiled = isinstance(source.inputs[0], Const)
                history = history._replace(entering=not is_compiled, at_head=is_compiled)
        else:
            value = self._input(path, source)
        if target:
            path.registers[target] = value
        self._advance(path, address.next, site)
        return history

    def _go_to_unknown_site(
        self,
        path: Path,
        locate: Callable[..., Site | None],
        inputs: list[Abstract],
        target: str | None,
        value: Abstract,
    ) -> NoReturn:
        """The evaluator has selected an expression that is not known, so its translation is looked up at run time."""
        constant, following = self.names.constant, path.point.address.next
        path.write(f"site = {constant(locate)}({', '.join(map(path.code, inputs))}) or {constant(path.point.site)}")
        if target:
            path.registers[target] = value
        path.steps += 1
        self._settle(path, partial(self._liveness.is_live, start=following))
        path.write(f"pc = 0; target = {constant(LabelValue('', following))}; continue")
        raise _Ended

    def _specialise(
        self, path: Path, history: History, features: Sequence[Feature], inputs: list[Abstract]
    ) -> int | None:
        """Test for the features that the profile has seen, so that they are known. Give the LENGTH, if one is."""
        cases = path.point.cases
        if cases is None or all(isinstance(inputs[each.input], Known) and each.field == ITSELF for each in features):
            return None
        for index, feature in enumerate(features):
            subject = inputs[feature.input]
            if feature.field == LENGTH:
                return _only({case[index] for case in cases}, path.split(subject)[1])
            value = path.resolve(subject) if feature.field in (ITSELF, PRIMITIVE) else path.load(subject, feature.field)
            if isinstance(value, Local):
                value = self._choose(path, history, value, [case[index] for case in cases])
            cases = tuple(case for case in cases if is_known_as(value, case[index]))
        return None

    def _choose(self, path: Path, history: History, value: Local, seen: list[Value]) -> Known:
        """The path goes on with the last of the values seen. Each other gets a fork, at this same instruction."""
        if not seen:
            raise Deviates
        *others, last = {id(each): each for each in seen}.values()
        for other in others:
            arm = path.fork()
            arm.learn(value, Known(other))
            path.write(f"if {value.name} is {self.names.constant(other)}:")
            self._region.written += len(path.lines)
            path.lines += _indented(self._follow(arm, history, arrived=False))
            self._region.written -= len(path.lines)  # they count when this path ends
        path.deviate_if(f"{value.name} is not {self.names.constant(last)}")
        path.learn(value, known := Known(last))
        return known


def _only(lengths: set[int], rest: Abstract) -> int | None:
    """The length of a list, if the profile has seen just one. `rest` is the part of the list that is not virtual."""
    if not lengths and not is_known_as(rest, NIL):
        raise Deviates
    return lengths.pop() if len(lengths) == 1 else None


def _indented(lines: list[Line]) -> list[Line]:
    return [Line(text, snapshot, indent + 1) for text, snapshot, indent in lines]
