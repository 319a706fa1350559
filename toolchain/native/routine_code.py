"""Translating one routine to a C function. The headers in runtime/native/translated/ define the words that it uses."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from runtime.machine.addresses import Address
from runtime.machine.instructions import (
    FLAG,
    Assign,
    Branch,
    Const,
    Expression,
    Goto,
    LabelRef,
    Op,
    Perform,
    Reg,
    Restore,
    Save,
    Test,
)
from runtime.machine.liveness import PASSED_BY_RETURN, passed_by_jump
from toolchain.native.c_names import c_comment
from toolchain.native.inlining.code import Code, truth_of
from toolchain.native.inlining.inliner import Inliner
from toolchain.native.jumps import Jumps, heading
from toolchain.native.numbering import Numbering
from toolchain.native.planning.flow import Registers, is_computed_jump
from toolchain.native.planning.plan import Block, Plan, changes_the_machine, is_nested_call, never_returns
from toolchain.native.planning.routines import Routine


@dataclass
class Path:
    """What is known on every path from the top of the routine to the present instruction."""

    changed: Registers  # those whose values may not be in the array `registers`
    set: Registers = frozenset()  # those that are not unset
    room: int = 0  # how many saves need no test
    entries: int = 0  # how many restores need none
    has_tested_heap: bool = False
    has_polled: bool = False  # whether it has made any test that `demand_attention` would make fail

    def merged(self, other: "Path") -> "Path":
        return Path(
            self.changed | other.changed,
            self.set & other.set,
            min(self.room, other.room),
            min(self.entries, other.entries),
            self.has_tested_heap and other.has_tested_heap,
            self.has_polled and other.has_polled,
        )


class RoutineWriter:
    """Writes a routine: its variables, its blocks, and its ways out to the stepper."""

    def __init__(self, plan: Plan, names: Numbering, inliner: Inliner, routine: Routine) -> None:
        self._plan, self._names, self._inliner, self._routine = plan, names, inliner, routine
        instructions = [address.instruction for address in routine.code if address.instruction]
        written = frozenset[str]().union(*(each.writes for each in instructions))
        parameters = frozenset(filter(None, routine.parameters))
        self._variables = written.union(*(each.reads for each in instructions)) - parameters
        self._in_variables = self._variables | parameters
        self._jumps = Jumps(plan, names, self._in_variables)
        self._loops = any(routine.entry in plan.successors(address) for address in routine.code)
        self._path = Path(parameters | written if self._loops else parameters)
        self._arriving: dict[Address, Path] = {}  # at the blocks that have yet to be written
        self._jumped_to = {routine.entry} if self._loops else set()
        self._ways_out: dict[Registers, str] = {}  # the C labels that go to the stepper, by the registers they store
        self._lines: list[str] = []

    def text(self) -> str:
        entry = self._routine.entry
        self._declare(self._plan.liveness.before(entry))
        if self._plan.conventions.is_regular and self._plan.conventions.restores_site(entry):
            self._emit("RESTORE_SITE(reg_continue);")
        self._body()
        for live, name in self._ways_out.items():
            self._lines.append(f"{name}: {self._jumps.stores(live)}LEAVE(pc);")
        return "\n".join([heading(self._names, self._routine), *self._lines, "}"])

    def _body(self) -> None:
        blocks = self._plan.blocks[self._routine]
        for block, following in zip(blocks, [*blocks[1:], None], strict=True):
            self._path = self._arriving.pop(block[0], self._path)
            self._block(block, following[0] if following else None)

    def _emit(self, *statements: str) -> None:
        self._lines += [f"    {each.rstrip()}" for each in statements if each]

    def _declare(self, live: Registers) -> None:
        variables = (
            self._names.register(name) + (f" = {self._names.stored(name)}" if name in live else "")
            for name in sorted(self._variables)
        )
        self._emit("TEMPORARIES;", f"REGISTER {', '.join(variables)};" if self._variables else "")

    def _label(self, address: Address) -> str:
        return self._names.label_at(address)

    def _labels(self, address: Address) -> None:
        """Labels that nothing jumps to are only a comment, since a C compiler would warn of them."""
        words = [f"{self._label(address)}:"] if address in self._jumped_to else []
        words += [c_comment(" ".join(address.labels))] if address.labels else []
        self._lines += [" ".join(words)] if words else []

    # Blocks

    def _block(self, block: Block, following: Address | None) -> None:
        index = 0
        while index < len(block):
            self._labels(block[index])
            self._emit(c_comment(str(block[index].instruction)))
            index += self._instructions(block[index:])
        last = block[-1]
        if not (isinstance(last.instruction, Goto) or is_nested_call(last) or never_returns(last)):
            destination = self._plan.successors(last)[0]
            self._emit(self._jump(last, destination, falls_in=destination is following))

    def _instructions(self, rest: Sequence[Address]) -> int:
        """Translate the first of some instructions, with any that are best done together with it, and say how many."""
        address = rest[0]
        instruction = address.instruction
        assert instruction
        if is_nested_call(address) or never_returns(address):
            self._emit(f"STEP({self._way_out(address)});")
            return 1
        self._begin(address)
        match instruction:
            case Test(Op() as condition) if self._only_feeds_branch(rest):
                self._test_and_branch(address, condition)
                return 2
            case Assign("val", Op("direct-entry")) if call := self._direct_call_in(rest):
                self._direct_call(call)
                return len(call)
            case Save(register):
                self._save(register, rest)
            case Restore(register):
                self._restore(register, rest)
            case Branch() | Goto():
                self._transfer(address)
            case _:
                self._compute(address)
        return 1

    def _begin(self, address: Address) -> None:
        """The tests that an instruction needs whatever it does, and the store of its site."""
        instruction = address.instruction
        assert instruction
        if self._plan.counts and address is self._routine.entry:
            self._require(address, "HAS_STEPS_LEFT")
        if not self._plan.image.is_trusted and not isinstance(instruction, Save):
            unknown = sorted(instruction.reads - self._path.set)
            self._require(address, " && ".join(f"{self._names.register(name)} != UNSET" for name in unknown))
            self._path.set |= instruction.reads
        if self._may_repeat(address):
            self._poll(address)
        self._keep_site(address)

    def _assigned(self, register: str, *, is_set: bool = True) -> str:
        self._path.changed |= {register}
        self._path.set = self._path.set | {register} if is_set else self._path.set - {register}
        return self._names.register(register)

    def _must_keep_site(self, address: Address) -> bool:
        """Whether what comes after an instruction may have no site of its own. Until then the tables have it."""
        if is_computed_jump(address):
            return not (self._plan.conventions.returns_set_the_site and passed_by_jump(address) == PASSED_BY_RETURN)
        return bool(address.site) and any(each.instruction and not each.site for each in self._plan.successors(address))

    def _keep_site(self, address: Address) -> None:
        if self._must_keep_site(address):
            self._store_site(address)

    def _store_site(self, address: Address) -> None:
        self._emit(f"machine.site = {self._names.site(address.site)};" if address.site else "")

    # Tests that lead to the stepper

    def _require(self, address: Address, condition: str) -> None:
        if condition:
            self._emit(f"REQUIRE({condition}, {self._way_out(address)});")

    def _way_out(self, address: Address) -> str:
        return f"{self._plan.liveness.number[address]}, {self._label_to_stepper(address)}"

    def _label_to_stepper(self, address: Address) -> str:
        live = self._plan.liveness.before(address) & self._path.changed
        return self._ways_out.setdefault(live, f"step_{len(self._ways_out) + 1}")

    def _test_heap(self, address: Address) -> None:
        self._require(address, "" if self._path.has_tested_heap else "HEAP_HAS_ROOM")
        self._path.has_tested_heap = self._path.has_polled = True

    def _may_repeat(self, address: Address) -> bool:
        """Whether an instruction may close a loop, which must then notice Ctrl-C. A return only ever unwinds."""
        if is_computed_jump(address):
            return not (self._plan.conventions.is_regular and passed_by_jump(address) == PASSED_BY_RETURN)
        return address in self._plan.ends_of_loops

    def _poll(self, address: Address) -> None:
        if not self._path.has_polled:
            self._test_heap(address)

    # Operations

    def _compute(self, address: Address) -> None:
        match address.instruction:
            case Assign(target, LabelRef() as label) if not address.segment.located:
                image = self._plan.image
                macro = "WITH_SITE" if image.is_trusted and image.compound_entry is None else "WITH_SITE_AFTER"
                self._emit(f"{self._assigned(target)} = {macro}({self._names.input(address, label)});")
            case Assign(target, source):
                self._assign(address, target, source)
            case Test(condition):
                self._assign(address, FLAG, condition)
            case Perform(action):
                outcomes = self._outcomes(address, action)
                self._emit("" if outcomes == [("", "UNSPECIFIC")] else f"(void)({_choice(outcomes)});")
        if changes_the_machine(address):
            self._emit("LOAD_COUNTS();" if self._plan.counts else "")
            self._path.room = self._path.entries = 0

    def _assign(self, address: Address, target: str, source: Expression) -> None:
        value = (
            _choice(self._outcomes(address, source)) if isinstance(source, Op) else self._names.input(address, source)
        )
        if value != self._names.register(target):  # or else a C compiler would warn
            self._emit(f"{self._assigned(target)} = {value};")

    def _outcomes(self, address: Address, op: Op) -> list[tuple[str, str]]:
        """Write what comes before an operation's value, and give its cases. The last has no condition."""
        code = self._inliner.code(address, op)
        if code.allocates:
            self._test_heap(address)
        self._require(address, code.guard)
        self._emit(code.action)
        return [*code.cases, ("", code.value or self._call(address, op, code))]

    def _call(self, address: Address, op: Op, code: Code) -> str:
        """The expression that has the run-time system do an operation."""
        assert address.instruction
        liveness, changed = self._plan.liveness, self._path.changed
        wanted_by_error = liveness.surviving | (liveness.before(address) & {"continue"})
        if not code.call:
            inputs = ", ".join(self._names.input(address, each) for each in op.inputs)
            stores = self._jumps.stores(wanted_by_error & changed, ", ")
            call = f"IN_FULL({liveness.number[address]}, {inputs})"
            return f"({stores}{call})" if stores else call
        self._store_site(address)
        kept = (liveness.before(address.next) - address.instruction.writes) & self._in_variables
        stores = self._jumps.stores((wanted_by_error | kept) & changed, ", ")
        loads = "".join(f"{self._names.loading(name)}, " for name in sorted(kept))
        if not code.cases:
            self._path.changed -= kept
        return f"({stores}CALL({liveness.number[address]}, {code.call}), {loads}made)"

    # The stack

    def _save(self, register: str, rest: Sequence[Address]) -> None:
        path = self._path
        if path.room <= 0:
            path.room, path.has_polled = _furthest(rest, Save, Restore), True
            self._require(rest[0], f"HAS_ROOM({path.room})")
        path.room, path.entries = path.room - 1, path.entries + 1
        self._emit(f"*top++ = {self._names.register(register)};")

    def _restore(self, register: str, rest: Sequence[Address]) -> None:
        path = self._path
        if path.entries <= 0:
            end = next((index for index, each in enumerate(rest) if self._plan.is_conditional(each)), len(rest))
            path.entries, path.has_polled = _furthest(rest[:end], Restore, Save), True
            self._require(rest[0], f"HAS_ENTRIES({path.entries})")
        path.room, path.entries = path.room + 1, path.entries - 1
        self._emit(f"{self._assigned(register, is_set=False)} = *--top;")

    # Jumps

    def _transfer(self, address: Address) -> None:
        match address.instruction:
            case Branch() if self._plan.is_conditional(address):
                self._branch(address, f"{self._names.register(FLAG)} != FALSE")
            case Branch():
                self._skipped(address)
            case Goto(Reg(name)):
                if not self._plan.image.is_trusted:
                    self._require(address, f"is_label({self._names.register(name)})")
                self._emit(self._count(address) + self._jumps.through(address, name, self._path.changed))
            case Goto():
                self._emit(self._jump(address, self._plan.successors(address)[0]))

    def _branch(self, address: Address, condition: str) -> None:
        self._emit(f"if ({condition}) {{ {self._jump(address, self._plan.successors(address)[1])} }}")

    def _skipped(self, branch: Address) -> None:
        """Show the instructions that a branch always jumps over."""
        for address in branch.segment.addresses[branch.index + 1 : self._plan.successors(branch)[0].index]:
            self._lines += [c_comment(" ".join(address.labels))] if address.labels else []
            self._emit(c_comment(f"{address.instruction} is never reached"))

    def _only_feeds_branch(self, rest: Sequence[Address]) -> bool:
        """Whether the first instruction is a test whose result only the second looks at."""
        if len(rest) < 2 or not self._plan.is_conditional(rest[1]) or changes_the_machine(rest[0]):
            return False
        return not any(FLAG in self._plan.liveness.before(each) for each in self._plan.successors(rest[1]))

    def _test_and_branch(self, test: Address, condition: Op) -> None:
        branch = test.next
        if self._may_repeat(branch):
            self._poll(test)
        outcomes = [(case, truth_of(value)) for case, value in self._outcomes(test, condition)]
        self._labels(branch)
        self._emit(c_comment(str(branch.instruction)))
        if self._must_keep_site(branch):  # but only after the test, which must fail at its own
            self._emit(f"word = {_choice(outcomes)};")
            self._store_site(branch)
            outcomes = [("", "word")]
        self._branch(branch, _choice(outcomes))

    def _direct_call_in(self, rest: Sequence[Address]) -> Sequence[Address]:
        """The instructions from a `direct-entry` to its jump, if at most the place of return is set in between."""
        match [each.instruction for each in rest[:3]] if self._plan.conventions.is_regular else []:
            case [Assign(_, Op(_, (Reg("proc"), Const(), LabelRef()))), Goto(Reg("val")), *_]:
                return rest[:2]
            case [
                Assign(_, Op(_, (Reg("proc"), Const(), LabelRef()))),
                Assign("continue", LabelRef()),
                Goto(Reg("val")),
            ]:
                return rest[:3]
        return ()

    def _direct_call(self, call: Sequence[Address]) -> None:
        """Look up the routine at the direct entry at once. Nothing needs its label to be in `val`."""
        self._poll(call[0])
        for address in call[1:]:
            self._labels(address)
            self._emit(c_comment(str(address.instruction)))
            self._keep_site(address)
            self._compute(address)
        self._emit(self._count(call[-1]), *self._jumps.direct_call(call[0], self._path.changed))

    def _count(self, address: Address) -> str:
        """The statements that count what a block has done, up to and including this instruction."""
        if not self._plan.counts:
            return ""
        done = self._plan.uncounted[address].after(address)
        depth = "" if done.peak is None else f"NOTE_DEPTH({done.peak}); "
        return f"COUNT({done.instructions}, {done.pushes}); {depth}"

    def _jump(self, address: Address, destination: Address, *, falls_in: bool = False) -> str:
        count, path = self._count(address), self._path
        if self._plan.routine_of.get(destination) is not self._routine:
            return count + self._jumps.to(destination, path.changed)
        if destination is self._routine.entry:
            return f"{count}LOOP({self._label(destination)});"
        earlier = self._arriving.get(destination)
        self._arriving[destination] = earlier.merged(path) if earlier else replace(path)
        if falls_in:
            return count
        self._jumped_to.add(destination)
        return f"{count}goto {self._label(destination)};"


def _choice(outcomes: Sequence[tuple[str, str]]) -> str:
    """An expression for the value of the first case that applies."""
    *cases, (_, otherwise) = outcomes
    return "".join(f"LIKELY({condition}) ? {value}\n        : " for condition, value in cases) + otherwise


def _furthest(addresses: Sequence[Address], onward: type, back: type) -> int:
    """How far these instructions move the top of the stack in one direction, before any operation changes it."""
    position = furthest = 0
    for address in addresses:
        if changes_the_machine(address):
            break
        position += isinstance(address.instruction, onward) - isinstance(address.instruction, back)
        furthest = max(furthest, position)
    return furthest
